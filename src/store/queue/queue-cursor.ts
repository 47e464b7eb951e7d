import { existsSync } from 'node:fs';
import { META_DATA } from '../../wire/documents/header.js';
import { PauseWatch } from '../mapped/pause-watch.js';
import type { QueueContext } from './queue-context.js';
import type { Roll } from './queue-options.js';
import type { RollFile } from './roll-file.js';
import type { Cursor } from './roll-index.js';
import type { Address } from './roll-schedule.js';

/** How often an idle cursor looks in the folder for files that no writer has announced. */
const RELIST_AFTER_MS = 1000;

/** A place between two of a queue's documents. It holds one file open, and changes none. */
export class QueueCursor {
  /** Undefined before the first file. */
  file: RollFile | undefined;
  /** The place in `file`. */
  at: Cursor = { position: 0, sequence: 0 };
  /** With no file, the first cycle that may be read. */
  private earliestCycle = 0;
  /** Files that are known to come after this one, or before it, the nearest last. */
  private later: number[] = [];
  private earlier: number[] = [];
  /** The state of the folder when it last had no further file. */
  private lastListing: { version: number; time: number } | undefined;
  /** The positions of a run of messages, which can be found only by going forward. */
  private trail = { firstSequence: 0, positions: [] as number[] };
  private readonly pauses = new PauseWatch();

  constructor(
    private readonly queue: QueueContext,
    private readonly onRoll?: (roll: Roll) => unknown,
  ) {}

  /** That of the message after this place, if it comes in the same file. */
  get index(): bigint {
    const { file } = this;
    return this.queue.schedule.indexOf(file?.cycle ?? this.earliestCycle, file === undefined ? 0 : this.at.sequence);
  }

  /** Moves up to the next document and returns its header, which is not positive if there is none. */
  findNext(withMetaData: boolean): number {
    this.checkSizes();
    for (;;) {
      const header = this.headerOfNext(withMetaData);
      if (header > 0) return header;
      const next = this.openNextFile();
      if (next === undefined) return header;
      const previous = this.file;
      // With a later file there, nothing more is added to this one, so one more look settles whether it is done.
      let isDone = false;
      try {
        isDone = this.headerOfNext(withMetaData) <= 0;
      } finally {
        if (!isDone) next.close();
      }
      if (!isDone) continue;
      const { later } = this;
      this.switchTo(next);
      this.later = later.slice(0, -1);
      if (previous !== undefined) this.onRoll?.(this.queue.schedule.describeRoll(previous.cycle, next.cycle));
      // The listener may have closed the tailer.
      if (this.file === undefined) return 0;
    }
  }

  /** Moves past the document that `findNext` found. */
  pass(header: number): void {
    const { at } = this;
    at.position = (this.file as RollFile).after(at.position, header);
    if ((header & META_DATA) === 0) at.sequence++;
  }

  /** The place in `file` of the message before this place. */
  findPrevious(): Cursor | undefined {
    this.checkSizes();
    while (this.file === undefined || this.at.sequence === 0) {
      const current = this.file?.cycle ?? this.earliestCycle;
      const earlier = this.earlier.length > 0 ? this.earlier : this.listCycles((cycle) => cycle < current);
      const file = this.openLast(earlier);
      if (file === undefined) return undefined;
      this.moveInto(file, () => file.end());
      this.earlier = earlier.slice(0, -1);
    }
    const sequence = this.at.sequence - 1;
    const { firstSequence, positions } = this.trail;
    if (sequence < firstSequence || sequence >= firstSequence + positions.length)
      this.trail = this.file.trailTo(sequence);
    return { position: this.trail.positions[sequence - this.trail.firstSequence], sequence };
  }

  toStart(earliestCycle = 0): void {
    this.switchTo(undefined);
    this.earliestCycle = earliestCycle;
  }

  toEnd(): void {
    const file = this.openLast(this.listCycles(() => true));
    if (file === undefined) this.toStart();
    else this.moveInto(file, () => file.end());
  }

  /** Moves before a message, or just past its file's last. False, and no move, for any other address. */
  moveTo({ cycle, sequence }: Address): boolean {
    const file = this.fileOf(cycle);
    return (
      file !== undefined &&
      this.moveInto(file, () => {
        const found = file.find(sequence);
        return found.sequence === sequence ? found : undefined;
      })
    );
  }

  /** Moves before the first message that has this address or a later one. */
  moveNear({ cycle, sequence }: Address): void {
    const file = this.fileOf(cycle);
    if (file === undefined) this.toStart(Math.max(cycle, 0));
    else this.moveInto(file, () => file.find(sequence));
  }

  /** Moves back over any metadata that lies between the last message and this place. */
  backOverMetaData(): void {
    const { file, at } = this;
    if (file === undefined) return;
    this.at = at.sequence === 0 ? file.start() : file.find(at.sequence - 1);
    if (at.sequence > 0) this.pass(file.headerAt(this.at.position));
  }

  close(): void {
    this.switchTo(undefined);
  }

  checkSizes(): void {
    if (!this.pauses.hasPaused()) return;
    this.file?.lens.file.size();
    this.queue.metadata?.table.lens.file.size();
  }

  private headerOfNext(withMetaData: boolean): number {
    const { file, at } = this;
    if (file === undefined) return 0;
    return withMetaData ? file.advanceToDocument(at) : file.advance(at, at.sequence);
  }

  private fileOf(cycle: number): RollFile | undefined {
    this.checkSizes();
    if (cycle === this.file?.cycle) return this.file;
    return this.queue.schedule.hasCycle(cycle) ? this.queue.openRollFile(cycle) : undefined;
  }

  /** Leaves the cursor where it was if `locate` finds nothing or throws. */
  private moveInto(file: RollFile, locate: () => Cursor | undefined): boolean {
    try {
      const found = locate();
      if (found === undefined) return false;
      if (file !== this.file) this.switchTo(file);
      this.at = found;
      return true;
    } finally {
      if (file !== this.file) file.close();
    }
  }

  private openNextFile(): RollFile | undefined {
    const known = this.openLast(this.later);
    if (known !== undefined) return known;
    const version = this.queue.metadata?.listingVersion() ?? 0;
    const time = performance.now();
    if (this.lastListing?.version === version && time - this.lastListing.time < RELIST_AFTER_MS) return undefined;
    this.checkIsInPlace();
    const first = this.file === undefined ? this.earliestCycle : this.file.cycle + 1;
    // A listing may show a file made while it ran and miss one made just before. A second has all up to that one.
    const newest = this.listCycles((cycle) => cycle >= first).at(-1);
    if (newest !== undefined) this.later = this.listCycles((cycle) => cycle >= first && cycle <= newest).reverse();
    const file = this.openLast(this.later);
    this.lastListing = file === undefined ? { version, time } : undefined;
    return file;
  }

  /** Appenders make the newest file anew if it is deleted, and a cursor in the old one would pass over the new. */
  private checkIsInPlace(): void {
    const { file, queue } = this;
    queue.metadata?.checkIsInPlace();
    if (file === undefined || !file.lens.file.isDeleted() || !existsSync(file.lens.file.path)) return;
    if (file.unsealedEnd() === undefined) return;
    throw file.lens.file.error('IO', 'the file has been deleted and made anew; call toStart or toEnd to go on');
  }

  private listCycles(isWanted: (cycle: number) => boolean): number[] {
    return this.queue.schedule.listCycles().filter(isWanted);
  }

  /** Opens the last of these cycles that has a finished file, and drops those after it from the list. */
  private openLast(cycles: number[]): RollFile | undefined {
    for (; cycles.length > 0; cycles.pop()) {
      const file = this.queue.openRollFile(cycles[cycles.length - 1]);
      if (file !== undefined) return file;
    }
    return undefined;
  }

  private switchTo(file: RollFile | undefined): void {
    this.file?.close();
    this.file = file;
    this.later = [];
    this.earlier = [];
    this.lastListing = undefined;
    this.trail = { firstSequence: 0, positions: [] };
    if (file !== undefined) this.at = file.start();
  }
}
