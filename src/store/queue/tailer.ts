/// <reference lib="esnext.disposable" preserve="true" />
import { checkCallback, checkSynchronous } from '../../bytes/arguments.js';
import { located, mismatch, WireError } from '../../bytes/wire-error.js';
import { DocumentContext, type DocumentIn, type ReadingDocument } from '../../wire/documents/document.js';
import type { Wire } from '../../wire/wire.js';
import { createReadingWire, nextHeader, showDocument } from '../table/document-file.js';
import type { QueueContext } from './queue-context.js';
import type { RollFile } from './roll-file.js';
import type { Cursor } from './roll-index.js';

/** How often an idle tailer looks in the folder for files that no writer has announced. */
const RELIST_AFTER_MS = 1000;

/** Reads a queue's messages in order, in place. It changes no file. */
export class ExcerptTailer implements DocumentIn, Disposable {
  private readonly wire: Wire = createReadingWire();
  /** Undefined before the first file. */
  private file: RollFile | undefined;
  private cursor: Cursor = { position: 0, sequence: 0 };
  /** The state of the folder when it last had no further file. */
  private lastListing: { version: number; time: number } | undefined;
  private isReading = false;
  private isClosed = false;

  /** @internal */
  constructor(private readonly queue: QueueContext) {}

  /** That of the queue. */
  get sourceId(): number {
    return this.queue.metadata.sourceId;
  }

  /** The index of the message that is being read, or else of the next one. 0 while the queue has no file. */
  get index(): bigint {
    if (!this.isReading) this.findMessage();
    return this.file === undefined ? 0n : this.queue.metadata.schedule.indexOf(this.file.cycle, this.cursor.sequence);
  }

  /** Reads the next message, and moves past it even if the callback throws. False if there is none yet. */
  readDocument(read: (wire: Wire) => unknown): boolean {
    checkCallback(read);
    const header = this.open();
    if (header <= 0) return false;
    const { path } = (this.file as RollFile).lens.file;
    try {
      checkSynchronous(read(this.wire));
    } catch (error) {
      throw error instanceof WireError && error.offset !== undefined ? located(error, { file: path }) : error;
    } finally {
      this.finish(header, false);
    }
    return true;
  }

  readingDocument(): ReadingDocument {
    const header = this.open();
    const finish = (shouldRollBack: boolean): void => this.finish(header, shouldRollBack);
    return new DocumentContext(this.wire, false, this.index, header > 0 ? finish : undefined);
  }

  toStart(): this {
    this.checkIdle();
    this.switchTo(undefined);
    return this;
  }

  /** Moves past the last message, so that only new ones are read. */
  toEnd(): this {
    this.checkIdle();
    const file = this.openFirst(this.queue.metadata.schedule.listCycles().reverse());
    this.switchTo(file);
    if (file !== undefined) {
      this.cursor = file.nearEnd();
      file.advance(this.cursor, Infinity);
    }
    return this;
  }

  /**
   * Moves to a message by way of the file's index, and returns whether it is there. If it is not, the tailer stays
   * where it was, unless `index` is one past a file's last message: that is where a reader that is up to date resumes.
   */
  moveToIndex(index: bigint): boolean {
    this.checkIdle();
    if (typeof index !== 'bigint') throw mismatch('an index as a bigint', index);
    const { schedule } = this.queue.metadata;
    const cycle = Number(index >> schedule.sequenceBits);
    const sequence = Number(BigInt.asUintN(Number(schedule.sequenceBits), index));
    const file =
      cycle === this.file?.cycle ? this.file : this.openFirst(schedule.listCycles().filter((it) => it === cycle));
    if (file === undefined) return false;
    try {
      const cursor = file.near(sequence);
      const header = file.advance(cursor, sequence);
      if (cursor.sequence !== sequence) return false;
      this.switchTo(file);
      this.cursor = cursor;
      return header > 0;
    } finally {
      if (file !== this.file) file.close();
    }
  }

  close(): void {
    this.isClosed = true;
    this.queue.members.delete(this);
    this.wire.bytes.release();
    this.switchTo(undefined);
  }

  [Symbol.dispose](): void {
    this.close();
  }

  private checkIdle(): void {
    if (this.isClosed) throw new WireError('CLOSED', 'the tailer is closed');
    if (this.isReading) throw new WireError('INVALID_USE', 'the tailer is in the middle of a message');
  }

  private open(): number {
    const header = this.findMessage();
    if (header > 0) {
      showDocument(this.wire, (this.file as RollFile).lens, this.cursor.position, header);
      this.isReading = true;
    }
    return header;
  }

  private finish(header: number, shouldRollBack: boolean): void {
    this.isReading = false;
    // A wire that was kept must not go on seeing the mapping.
    this.wire.bytes.release();
    if (shouldRollBack) return;
    this.cursor.position = nextHeader(this.cursor.position, header);
    this.cursor.sequence++;
  }

  /** Moves to the next message and returns its header, which is not positive if there is none. */
  private findMessage(): number {
    this.checkIdle();
    for (;;) {
      const header = this.headerOfNext();
      if (header > 0) return header;
      const next = this.openNextFile();
      if (next === undefined) return header;
      // With a later file there, nothing more is added to this one, so one more look settles whether it is done.
      let isDone = false;
      try {
        isDone = this.headerOfNext() <= 0;
      } finally {
        if (isDone) this.switchTo(next);
        else next.close();
      }
    }
  }

  private headerOfNext(): number {
    return this.file?.advance(this.cursor, this.cursor.sequence) ?? 0;
  }

  private openNextFile(): RollFile | undefined {
    const { metadata } = this.queue;
    const version = metadata.listingVersion();
    const time = performance.now();
    if (this.lastListing?.version === version && time - this.lastListing.time < RELIST_AFTER_MS) return undefined;
    const current = this.file?.cycle ?? -1;
    const listLater = (): number[] => metadata.schedule.listCycles().filter((cycle) => cycle > current);
    // A listing may show a file made while it ran and miss one made just before. A second has all up to that one.
    const newest = listLater().at(-1);
    const file = newest === undefined ? undefined : this.openFirst(listLater().filter((cycle) => cycle <= newest));
    this.lastListing = file === undefined ? { version, time } : undefined;
    return file;
  }

  private openFirst(cycles: readonly number[]): RollFile | undefined {
    for (const cycle of cycles) {
      const file = this.queue.openRollFile(cycle, 'read');
      if (file !== undefined) return file;
    }
    return undefined;
  }

  private switchTo(file: RollFile | undefined): void {
    if (file !== this.file) this.file?.close();
    this.file = file;
    this.lastListing = undefined;
    if (file !== undefined) this.cursor = file.start();
  }
}
