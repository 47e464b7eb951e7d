/// <reference lib="esnext.disposable" preserve="true" />

import { checkCallback, checkChoice, checkOffset, checkOptions, checkSynchronous } from '../../bytes/arguments.js';
import { checkBoolean } from '../../bytes/ranges.js';
import { located, mismatch, WireError } from '../../bytes/wire-error.js';
import { DocumentContext, type DocumentIn, type ReadingDocument } from '../../wire/documents/document.js';
import { META_DATA } from '../../wire/documents/header.js';
import { failAt } from '../../wire/tokens.js';
import type { Wire } from '../../wire/wire.js';
import { createReadingWire, showDocument } from '../table/document-file.js';
import { ExcerptAppender } from './appender.js';
import { lastIndex } from './counts.js';
import { acquireSavedIndex, type SavedIndex } from './named-tailers.js';
import type { QueueContext } from './queue-context.js';
import { QueueCursor } from './queue-cursor.js';
import type { Roll } from './queue-options.js';
import type { RollFile } from './roll-file.js';
import type { Cursor } from './roll-index.js';
import { type MessageComparator, searchQueue } from './search.js';
import { Waiter, type WaitOptions } from './waiting.js';

export type TailerDirection = 'forward' | 'backward';

export interface TailerOptions {
  /** Keeps the tailer's place in the queue's folder, where Java's tailer of that name keeps it. */
  readonly name?: string | undefined;
  /** Whether a named tailer saves its place after each message and move. If not, only `commit` does. Default: true. */
  readonly autoCommit?: boolean | undefined;
  /** Whether `readingDocument`, `follow` and `copyTo` take in metadata documents, when going forward. */
  readonly metaData?: boolean | undefined;
  /** Told whenever reading forward takes the tailer from one file to the next. It may commit or close. */
  readonly onRoll?: ((roll: Roll) => unknown) | undefined;
}

/** Reads a queue's messages in order, in place. Unless it has a name, it changes no file. */
export class ExcerptTailer implements DocumentIn, Disposable, AsyncIterable<ReadingDocument> {
  readonly name: string | undefined;
  /** @internal */
  readonly withMetaData: boolean;
  /** @internal */
  isBackward = false;
  private readonly wire: Wire = createReadingWire();
  private readonly cursor: QueueCursor;
  private readonly waiter = new Waiter(this);
  private readonly saved: SavedIndex | undefined;
  private readonly autoCommit: boolean;
  /** The header of the open document, or zero. */
  private openHeader = 0;
  /** Where that document is: the cursor's own place, or going backward, the one before it. */
  private place: Cursor = { position: 0, sequence: 0 };
  private shouldCommit = false;
  private isInListener = false;
  private isClosed = false;

  /** @internal */
  constructor(
    private readonly queue: QueueContext,
    options: TailerOptions,
  ) {
    checkOptions(options, ['name', 'autoCommit', 'metaData', 'onRoll']);
    const { name, autoCommit = true, metaData = false, onRoll } = options;
    if (onRoll !== undefined) checkCallback(onRoll);
    this.name = name;
    this.autoCommit = checkBoolean(autoCommit) && name !== undefined;
    this.withMetaData = checkBoolean(metaData);
    this.cursor = new QueueCursor(queue, onRoll && ((roll) => this.tell(onRoll, roll)));
    if (name === undefined) return;
    this.saved = acquireSavedIndex(queue.writable().table, name, queue.options.sync === 'each');
    this.cursor.moveNear(queue.schedule.addressOf(this.saved.load()));
    // Metadata has no index, so the saved place cannot say how much of it was read.
    if (this.withMetaData) this.cursor.backOverMetaData();
  }

  /** That of the queue. */
  get sourceId(): number {
    return this.queue.settings.sourceId;
  }

  /** The index of the message that is being read, or else of the next one. 0 while the queue has no file. */
  get index(): bigint {
    const { cursor } = this;
    if (this.openHeader === 0 && !this.isInListener) this.find(this.withMetaData);
    return this.isBackward && cursor.file !== undefined ? cursor.index - 1n : cursor.index;
  }

  /** Reads the next message, and moves past it even if the callback throws. False if there is none yet. */
  readDocument(read: (wire: Wire) => unknown): boolean {
    checkCallback(read);
    if (!this.open(false)) return false;
    this.lend(read, false);
    return true;
  }

  readingDocument(): ReadingDocument {
    const finish = this.open(this.withMetaData) ? (shouldRollBack: boolean) => this.finish(shouldRollBack) : undefined;
    const index = this.isBackward ? this.index : this.cursor.index;
    return new DocumentContext(this.wire, (this.openHeader & META_DATA) !== 0, index, finish);
  }

  /** A copy of the next message's bytes. Undefined if there is none yet. */
  readBytes(): Uint8Array | undefined {
    return this.open(false) ? this.lend((wire) => wire.bytes.toUint8Array(), false) : undefined;
  }

  /** The next message, which is one unnamed text value. Undefined if there is none yet. */
  readText(): string | null | undefined {
    return this.open(false) ? this.lend(readOnlyText, false) : undefined;
  }

  /** Resolves to true once there is something to read, or to false when the signal aborts or the tailer closes. */
  waitForMessage(options: WaitOptions = {}): Promise<boolean> {
    return this.waiter.wait(options);
  }

  /** Gives each document as it comes, until the signal aborts or the tailer closes. Each is open for one turn. */
  follow(options: WaitOptions = {}): AsyncIterableIterator<ReadingDocument> {
    this.checkIdle();
    return this.waiter.follow(options);
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<ReadingDocument> {
    return this.follow();
  }

  /** Appends the documents that are there now to another queue, byte for byte, and returns how many. */
  copyTo(appender: ExcerptAppender, limit: number = Number.MAX_SAFE_INTEGER): number {
    if (!(appender instanceof ExcerptAppender)) throw mismatch('an appender', appender);
    checkOffset('the limit', limit);
    if (appender.queue.realPath === this.queue.realPath)
      throw new WireError('INVALID_USE', 'a queue cannot be copied to itself');
    if (appender.isInBatch && this.autoCommit) {
      throw new WireError('INVALID_USE', 'autoCommit would save a place that the batch has yet to reach');
    }
    let count = 0;
    for (; count < limit && this.open(this.withMetaData); count++) {
      const { data, readAt, writeAt } = this.wire.bytes;
      let isCopied = false;
      try {
        appender.writeBytes(data.subarray(readAt, writeAt), { metaData: (this.openHeader & META_DATA) !== 0 });
        isCopied = true;
      } finally {
        this.finish(!isCopied);
      }
    }
    return count;
  }

  /** Turns the tailer. As in Java, the message that was next stays next; at the end, the last one is. */
  direction(direction: TailerDirection): this {
    this.checkIdle();
    const isBackward = checkChoice('the direction', direction, ['forward', 'backward']) === 'backward';
    if (isBackward === this.isBackward) return this;
    if (this.name !== undefined) throw new WireError('INVALID_USE', 'a named tailer reads only forward');
    if (!isBackward) this.cursor.at = this.cursor.findPrevious() ?? this.cursor.at;
    this.isBackward = isBackward;
    return this.arrive();
  }

  toStart(): this {
    this.checkIdle();
    this.cursor.toStart();
    return this.arrive();
  }

  /** Moves past the last message, so that only new ones are read. Going backward, the last is read first. */
  toEnd(): this {
    this.checkIdle();
    this.cursor.toEnd();
    return this.isBackward ? this : this.arrive();
  }

  /**
   * Moves to a message by way of the file's index, and returns whether it is there. If it is not, the tailer stays
   * where it was, unless `index` is one past a file's last message: that is where a reader that is up to date resumes.
   */
  moveToIndex(index: bigint): boolean {
    this.checkIdle();
    const { cursor } = this;
    if (!cursor.moveTo(this.queue.schedule.addressOf(index))) return false;
    const isThere = (cursor.file as RollFile).advance(cursor.at, cursor.at.sequence) > 0;
    if (isThere || !this.isBackward) this.arrive();
    return isThere;
  }

  /**
   * Searches a queue whose messages are in order, and returns whether one matches. The tailer moves to the first
   * message that is not before the one sought, or else to the end.
   */
  search(compare: MessageComparator): boolean {
    checkCallback(compare);
    this.checkIdle();
    // The end is taken first, so that no message which comes during the search is passed over.
    const last = lastIndex(this.queue);
    const found = searchQueue(this.queue, compare);
    this.checkIdle();
    this.cursor.moveNear(found ?? this.queue.schedule.addressOf(last === undefined ? 0n : last + 1n));
    this.arrive();
    return found?.isMatch === true;
  }

  /** Saves a named tailer's place: after the message that is being read, or else after the last one read. */
  commit(): void {
    this.checkOpen();
    if (this.saved === undefined) throw new WireError('INVALID_USE', 'only a named tailer can commit');
    this.cursor.checkSizes();
    const isInMessage = this.openHeader > 0 && (this.openHeader & META_DATA) === 0;
    this.saved.store(this.cursor.index + (isInMessage ? 1n : 0n));
  }

  close(): void {
    this.isClosed = true;
    this.queue.members.delete(this);
    this.wire.bytes.release();
    this.cursor.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  /** @internal Moves to the first message that has this index or a later one. */
  moveNear(index: bigint): this {
    this.checkIdle();
    this.cursor.moveNear(this.queue.schedule.addressOf(index));
    return this.arrive();
  }

  /** @internal Reads the next message, which must be there, and stays before it. */
  peek<T>(read: (wire: Wire) => T): T {
    this.open(false);
    return this.lend(read, true);
  }

  /** @internal */
  hasNext(): boolean {
    return this.find(this.withMetaData) > 0;
  }

  /** @internal */
  hasEnded(): boolean {
    return this.isClosed || (this.isBackward && !this.hasNext());
  }

  /** @internal */
  withholdCommit(): void {
    this.shouldCommit = false;
  }

  private checkOpen(): void {
    if (this.isClosed) throw new WireError('CLOSED', 'the tailer is closed');
  }

  private checkIdle(): void {
    this.checkOpen();
    if (this.openHeader !== 0) throw new WireError('INVALID_USE', 'the tailer is in the middle of a message');
    if (this.isInListener) throw new WireError('INVALID_USE', 'a tailer cannot read or move inside its own onRoll');
  }

  private tell(listener: (roll: Roll) => unknown, roll: Roll): void {
    // A backward tailer steps forward only to take up its place.
    if (this.isBackward) return;
    this.isInListener = true;
    try {
      listener(roll);
    } finally {
      this.isInListener = false;
    }
  }

  /** Ends a move that left the cursor just before the message to read. */
  private arrive(): this {
    const header = this.isBackward ? this.cursor.findNext(false) : 0;
    if (header > 0) this.cursor.pass(header);
    if (this.autoCommit) this.commit();
    return this;
  }

  /** Sets `place` to the next document, and returns its header, which is not positive if there is none. */
  private find(withMetaData: boolean): number {
    this.checkIdle();
    const { cursor } = this;
    if (!this.isBackward) {
      const header = cursor.findNext(withMetaData);
      this.place = cursor.at;
      return header;
    }
    const previous = cursor.findPrevious();
    if (previous === undefined) return 0;
    this.place = previous;
    return (cursor.file as RollFile).headerAt(previous.position);
  }

  private open(withMetaData: boolean): boolean {
    const header = this.find(withMetaData);
    if (header <= 0) return false;
    showDocument(this.wire, (this.cursor.file as RollFile).lens, this.place.position, header);
    this.openHeader = header;
    this.shouldCommit = this.autoCommit;
    return true;
  }

  /** Passes the open document to a callback, and closes it. */
  private lend<T>(read: (wire: Wire) => T, shouldRollBack: boolean): T {
    const { path } = (this.cursor.file as RollFile).lens.file;
    try {
      const result = read(this.wire);
      checkSynchronous(result);
      return result;
    } catch (error) {
      this.withholdCommit();
      throw error instanceof WireError && error.offset !== undefined ? located(error, { file: path }) : error;
    } finally {
      this.finish(shouldRollBack);
    }
  }

  private finish(shouldRollBack: boolean): void {
    const { cursor, openHeader } = this;
    this.openHeader = 0;
    // A wire that was kept must not go on seeing the mapping.
    this.wire.bytes.release();
    if (shouldRollBack || this.isClosed) return;
    if (this.isBackward) cursor.at = this.place;
    else cursor.pass(openHeader);
    if (this.shouldCommit) this.commit();
  }
}

function readOnlyText(wire: Wire): string | null {
  const text = wire.valueIn.text();
  const { reader } = wire.format;
  if (reader.peek() !== 'end') throw failAt(reader, 'TYPE_MISMATCH', 'the message holds more than one text value');
  return text;
}
