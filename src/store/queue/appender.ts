/// <reference lib="esnext.disposable" preserve="true" />
import { checkCallback, checkSynchronous } from '../../bytes/arguments.js';
import { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import { PADDING } from '../../wire/binary/codes.js';
import {
  DocumentContext,
  type DocumentOut,
  type WriteDocumentOptions,
  type WritingDocument,
} from '../../wire/documents/document.js';
import { END_OF_FILE, LENGTH_MASK } from '../../wire/documents/header.js';
import { cannotBeIncomplete } from '../../wire/documents/unframed.js';
import type { Wire } from '../../wire/wire.js';
import { BinaryWire } from '../../wire/wires.js';
import type { Access } from '../mapped/open-file.js';
import type { QueueContext } from './queue-context.js';
import type { RollFile } from './roll-file.js';
import type { Cursor } from './roll-index.js';

/** A system call for each message would cost more than the append. */
const DELETION_CHECK_MS = 10;

/**
 * Adds messages to the end of a queue. A message is built in private memory and copied in under the write lock,
 * so the lock is never held while the caller's code runs, and a write that throws leaves no trace.
 */
export class ExcerptAppender implements DocumentOut, Disposable {
  private readonly wire: Wire = new BinaryWire(
    Bytes.elastic(1024, { maxCapacity: LENGTH_MASK }).markAsCopy(),
  ).useNoFraming();
  private file: RollFile | undefined;
  /** The end of `file` as last seen. Other writers may have moved it since. */
  private end: Cursor = { position: 0, sequence: 0 };
  private lastCheck = { version: 0, time: 0 };
  private lastCycle = -1;
  private lastSequence = 0;
  private isWriting = false;
  private isClosed = false;

  /** @internal */
  constructor(private readonly queue: QueueContext) {}

  /** That of the queue. */
  get sourceId(): number {
    return this.queue.metadata.sourceId;
  }

  /** The index of the last message that this appender wrote. */
  get lastIndexAppended(): bigint {
    if (this.lastCycle < 0) throw new WireError('INVALID_USE', 'this appender has not appended a message yet');
    return this.queue.metadata.schedule.indexOf(this.lastCycle, this.lastSequence);
  }

  /** Appends what the callback writes as one message, or nothing if it throws. */
  writeDocument(write: (wire: Wire) => unknown, options?: WriteDocumentOptions): void {
    checkCallback(write);
    this.begin(options);
    try {
      checkSynchronous(write(this.wire));
    } finally {
      this.isWriting = false;
    }
    this.commit(options?.metaData === true);
  }

  writingDocument(options?: WriteDocumentOptions): WritingDocument {
    const isMetaData = options?.metaData === true;
    this.begin(options);
    return new DocumentContext(this.wire, isMetaData, 0n, (shouldRollBack) => {
      this.isWriting = false;
      if (!shouldRollBack && !this.wire.valueOut.hasFailed) this.commit(isMetaData);
    });
  }

  close(): void {
    this.isClosed = true;
    this.queue.members.delete(this);
    this.leaveFile();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  private checkOpen(): void {
    if (this.isClosed) throw new WireError('CLOSED', 'the appender is closed');
  }

  private begin(options: WriteDocumentOptions | undefined): void {
    this.checkOpen();
    if (options?.notComplete) throw cannotBeIncomplete();
    if (this.isWriting) throw new WireError('INVALID_USE', 'the appender is in the middle of another message');
    this.isWriting = true;
    this.wire.clear().valueOut.startDocument();
  }

  private commit(isMetaData: boolean): void {
    this.checkOpen();
    const { metadata, clock } = this.queue;
    const { bytes } = this.wire;
    // A header of zero would mean that nothing is there.
    if (bytes.writeAt === 0) bytes.put(PADDING);
    const now = clock();
    const cycle = metadata.schedule.cycleAt(now);
    metadata.checkAppendLock();
    metadata.writeLock.acquire();
    try {
      this.leaveFileIfDeleted(now);
      const file = this.findEnd(cycle);
      file.append(this.end, bytes, isMetaData);
      if (isMetaData) return;
      this.lastCycle = file.cycle;
      this.lastSequence = this.end.sequence - 1;
    } finally {
      metadata.writeLock.release();
    }
  }

  /** Brings `file` and `end` up to date. A clock that is behind never takes the appender back to an older file. */
  private findEnd(cycle: number): RollFile {
    let { file } = this;
    if (file === undefined || cycle > file.cycle || this.queue.metadata.highestCycle() > file.cycle) {
      file = this.roll(cycle);
    }
    while (file.headerAt(this.end.position) !== 0) {
      const nearEnd = file.nearEnd();
      if (nearEnd.position > this.end.position) this.end = nearEnd;
      if (file.advance(this.end, Infinity) === END_OF_FILE) file = this.roll(file.cycle + 1);
    }
    return file;
  }

  private roll(earliest: number): RollFile {
    const { metadata } = this.queue;
    const existing = metadata.schedule.listCycles();
    const cycle = Math.max(earliest, existing.at(-1) ?? earliest);
    this.leaveFile();
    // Whoever made a file has sealed the one before it.
    if (existing.at(-1) !== cycle) this.sealLatest(existing);
    const file = this.queue.openRollFile(cycle, 'create') as RollFile;
    metadata.publishListing(existing[0] ?? cycle, cycle);
    this.file = file;
    this.end = file.start();
    return file;
  }

  private sealLatest(cycles: readonly number[]): void {
    for (const cycle of cycles.toReversed()) {
      let end: number | undefined;
      try {
        // Reading comes first, since a sealed file may since have been made read-only.
        if (!this.withFile(cycle, 'read', (file) => (end = file.unsealedEnd()))) continue;
      } catch (error) {
        // Tailers report an old file's damage. It is no reason to refuse new messages.
        if (!(error instanceof WireError && /^(?:TRUNCATED|MALFORMED)$/.test(error.code))) throw error;
      }
      if (end !== undefined) this.withFile(cycle, 'write', (file) => file.seal(end as number));
      return;
    }
  }

  /** False if the file was never finished. */
  private withFile(cycle: number, access: Access, use: (file: RollFile) => unknown): boolean {
    const file = this.queue.openRollFile(cycle, access);
    try {
      if (file !== undefined) use(file);
    } finally {
      file?.close();
    }
    return file !== undefined;
  }

  /** Nobody could read what went into a deleted file. */
  private leaveFileIfDeleted(time: number): void {
    const version = this.queue.metadata.listingVersion();
    if (version === this.lastCheck.version && Math.abs(time - this.lastCheck.time) < DELETION_CHECK_MS) return;
    this.lastCheck = { version, time };
    if (this.file?.lens.file.isDeleted()) this.leaveFile();
  }

  private leaveFile(): void {
    this.file?.close();
    this.file = undefined;
  }
}
