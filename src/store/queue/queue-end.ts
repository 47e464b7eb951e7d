import { WireError } from '../../bytes/wire-error.js';
import { END_OF_FILE } from '../../wire/documents/header.js';
import { PauseWatch } from '../mapped/pause-watch.js';
import type { Parcel } from './batch.js';
import { CycleClock } from './cycle-clock.js';
import { PeriodicSync } from './periodic-sync.js';
import { OLD_LAYOUT, type QueueContext } from './queue-context.js';
import type { QueueMetadata } from './queue-metadata.js';
import { applyRetention } from './retention.js';
import { RollFile } from './roll-file.js';
import type { Cursor } from './roll-index.js';

/** A system call for each message would cost more than the append. */
const DELETION_CHECK_MS = 10;

/** One appender's hold on the end of a queue. It takes the write lock, rolls, and syncs. */
export class QueueEnd {
  lastCycle = -1;
  lastSequence = 0;
  private readonly metadata: QueueMetadata;
  private readonly clock: CycleClock;
  private readonly periodic: PeriodicSync | undefined;
  private readonly pauses = new PauseWatch();
  private file: RollFile | undefined;
  /** The end of `file` as last seen. Other writers may have moved it since. */
  private end: Cursor = { position: 0, sequence: 0 };
  private lastCheck = { version: 0, time: 0 };
  private isRetentionDue = false;

  constructor(private readonly queue: QueueContext) {
    const { sync, syncIntervalMs } = queue.options;
    this.metadata = queue.writable();
    this.clock = new CycleClock(queue.schedule, queue.options.clock);
    if (sync === 'periodic') this.periodic = new PeriodicSync(syncIntervalMs, () => this.flushAll());
  }

  /** False if a roll came first, and the caller should try again. */
  tryAppend(parcel: Parcel): boolean {
    const { metadata, queue } = this;
    if (this.hasChores()) {
      this.doChores();
      return false;
    }
    if (this.pauses.hasPaused()) this.checkSizes();
    const cycle = this.clock.cycleAt(this.pauses.lastUse);
    this.periodic?.beforeWrite();
    metadata.checkAppendLock();
    metadata.writeLock.acquire();
    try {
      this.leaveFileIfDeleted();
      const file = this.findEnd(cycle);
      if (this.hasChores()) return false;
      file.append(this.end, parcel, queue.options.sync === 'each');
      this.periodic?.afterWrite();
      if (parcel.messageCount > 0) {
        this.lastCycle = file.cycle;
        this.lastSequence = this.end.sequence - 1;
      }
      return true;
    } finally {
      metadata.writeLock.release();
    }
  }

  sync(): void {
    this.periodic?.throwIfFailed();
    this.flushAll();
  }

  close(): void {
    try {
      this.periodic?.finish();
    } finally {
      this.file?.close();
      this.file = undefined;
    }
  }

  private flushAll(): void {
    this.file?.lens.file.flush();
    this.metadata.table.lens.file.flush();
  }

  private hasChores(): boolean {
    const { rolls } = this.queue;
    return (this.isRetentionDue || rolls.isPending) && !rolls.isTelling;
  }

  /** These run outside the lock and before the message, so an append that throws has still appended nothing. */
  private doChores(): void {
    const { rolls, options } = this.queue;
    // The listener comes first, since it may want to archive the file.
    if (rolls.isPending) {
      rolls.tellNext();
      return;
    }
    this.isRetentionDue = false;
    if (options.retention !== undefined) applyRetention(this.queue, options.retention);
  }

  /** Brings `file` and `end` up to date. A clock that is behind never takes the appender back to an older file. */
  private findEnd(cycle: number): RollFile {
    let { file } = this;
    if (file === undefined || cycle > file.cycle || this.metadata.highestCycle() > file.cycle) file = this.roll(cycle);
    while (file.headerAt(this.end.position) !== 0) {
      const nearEnd = file.nearEnd();
      if (nearEnd.position > this.end.position) this.end = nearEnd;
      if (file.advance(this.end, Infinity) === END_OF_FILE) file = this.roll(file.cycle + 1);
    }
    return file;
  }

  private roll(earliest: number): RollFile {
    const { schedule, options } = this.queue;
    this.metadata.checkIsInPlace();
    // Set first, so that a roll that fails for lack of room is followed by deleting.
    this.isRetentionDue = options.retention !== undefined;
    const existing = schedule.listCycles();
    const newest = existing.at(-1);
    const cycle = Math.max(earliest, newest ?? earliest);
    this.leaveFile();
    // Whoever made a file has sealed the one before it.
    if (newest !== cycle) this.sealLatest(existing);
    const file = RollFile.create(schedule, cycle, options.lockTimeoutMs, options.sync !== 'none');
    if (!file.header.isAligned) {
      file.close();
      throw file.lens.file.error('UNSUPPORTED', OLD_LAYOUT);
    }
    this.file = file;
    this.end = file.start();
    this.metadata.publishListing(existing[0] ?? cycle, cycle);
    this.queue.rolls.note(existing, cycle);
    return file;
  }

  private sealLatest(cycles: readonly number[]): void {
    const { queue } = this;
    for (const cycle of cycles.toReversed()) {
      let found: { end: number | undefined } | undefined;
      try {
        // Reading comes first, since a sealed file may since have been made read-only.
        found = queue.withRollFile(cycle, (file) => ({ end: file.unsealedEnd() }));
        if (found === undefined) {
          this.completeEmptyFile(cycle);
          continue;
        }
      } catch (error) {
        // Tailers report an old file's damage. It is no reason to refuse new messages.
        if (!(error instanceof WireError && /^(?:TRUNCATED|MALFORMED)$/.test(error.code))) throw error;
      }
      const end = found?.end;
      if (end !== undefined)
        queue.withRollFile(cycle, (file) => file.seal(end, queue.options.sync !== 'none'), 'write');
      return;
    }
  }

  /** A Java writer died while making it, and Java's tailers would never get past it. */
  private completeEmptyFile(cycle: number): void {
    const { schedule, options } = this.queue;
    const file = RollFile.create(schedule, cycle, options.lockTimeoutMs, false);
    try {
      file.seal(file.end().position, false);
    } finally {
      file.close();
    }
  }

  private checkSizes(): void {
    this.metadata.table.lens.file.size();
    const file = this.file?.lens.file;
    if (file === undefined || file.size() >= this.end.position) return;
    throw file.error('TRUNCATED', `the file has been cut short: it had ${this.end.position} bytes`, file.knownSize);
  }

  /** Nobody could read what went into a deleted file. */
  private leaveFileIfDeleted(): void {
    const time = this.pauses.lastUse;
    const version = this.metadata.guardedListingVersion();
    if (version === this.lastCheck.version && time - this.lastCheck.time < DELETION_CHECK_MS) return;
    this.metadata.checkIsInPlace();
    this.lastCheck = { version, time };
    if (this.file?.lens.file.isDeleted()) this.leaveFile();
  }

  private leaveFile(): void {
    this.periodic?.finish();
    this.file?.close();
    this.file = undefined;
  }
}
