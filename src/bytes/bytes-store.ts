/// <reference lib="esnext.disposable" preserve="true" />
import { checkBetween, checkData, checkOffset } from './arguments.js';
import { areEqual, copy, find, scan, zero } from './blocks.js';
import type { Bytes } from './bytes.js';
import { MAX_CAPACITY } from './random-access.js';
import { TextAccess } from './text-access.js';
import { encodeUtf8 } from './utf8.js';
import { UINT8 } from './widths.js';
import { mismatch, WireError } from './wire-error.js';

/**
 * What a buffer, a file and a slice of either have in common: every accessor, and work on whole ranges.
 * A range is `start` up to but not including `end`.
 */
export abstract class BytesStore extends TextAccess implements Disposable {
  /** @internal Changes when offsets stop meaning what they did, which ends the slices and views that hold them. */
  epoch = 0;
  /** @internal Wires use a window's memory with no check, so each must be told when that memory moves or goes. */
  windows: Set<Bytes> | undefined = undefined;

  /** Shares a range, by default the readable bytes. The slice has cursors of its own, and all of it is readable. */
  slice(start = this.readAt, end = this.readLimit): BytesStore {
    return this.part(start, this.checkRange(start, end));
  }

  /**
   * Shares up to 2 GiB as `Bytes`, which a wire takes. With no `end`, writing to the window grows this store.
   * A window is kept until it or this store is closed.
   */
  window(start = this.readAt, end?: number): Bytes {
    this.checkOpen();
    checkOffset('start', start);
    if (end !== undefined) {
      this.ensureCapacity(checkBetween('end', end, start, start + MAX_CAPACITY));
      return this.openWindow(start, end - start, end - start);
    }
    return this.openWindow(start, Math.min(Math.max(this.contentEnd - start, 0), MAX_CAPACITY), MAX_CAPACITY);
  }

  /** Writes an array, or the readable bytes of a store, whose cursors do not move. */
  override write(data: Uint8Array | BytesStore): this {
    if (data instanceof Uint8Array) return super.write(data);
    const length = checkStore(data).readRemaining;
    this.copyFrom(data, data.readAt, this.writeAt, length).moveWriteCursor(this.writeAt + length);
    return this;
  }

  /** Copies bytes within the store. The ranges may overlap. */
  move(from: number, to: number, length: number): this {
    return this.copyFrom(this, from, to, checkOffset('the length', length));
  }

  /** Moves the readable bytes to the start. That ends each slice, window, struct view and bound value. */
  compact(): this {
    const { readAt, readLimit, writeAt } = this;
    if (readLimit !== writeAt) throw new WireError('INVALID_USE', 'a document is being read', this.placeOf(readAt));
    this.move(readAt, 0, writeAt - readAt).clear();
    this.moveWriteCursor(writeAt - readAt);
    this.endViews();
    return this;
  }

  zeroOut(start = 0, end = this.capacity): this {
    this.ensureCapacity(checkOffset('end', end)).checkRange(start, end);
    zero(this, start, end);
    return this;
  }

  /** A copy of the readable bytes. No cursor moves. */
  toUint8Array(): Uint8Array {
    return this.readBytesAt(this.readAt, this.readRemaining);
  }

  /** Whether the readable bytes are these. Text is compared as UTF-8. */
  contentEquals(other: BytesStore | Uint8Array | string): boolean {
    this.checkOpen();
    const { readAt, readRemaining } = this;
    if (other instanceof BytesStore) {
      other.checkOpen();
      return readRemaining === other.readRemaining && areEqual(this, readAt, other, other.readAt, readRemaining);
    }
    const data = toData(other);
    return data.length === readRemaining && this.holds(data, readAt);
  }

  startsWith(prefix: Uint8Array | string): boolean {
    return this.holds(toData(prefix), this.readAt);
  }

  endsWith(suffix: Uint8Array | string): boolean {
    const data = toData(suffix);
    return this.holds(data, this.readLimit - data.length);
  }

  /** The position of a byte, of bytes or of UTF-8 text, from `start` up to the read limit. -1 if it is not there. */
  indexOf(sought: number | Uint8Array | string, start = this.readAt): number {
    this.checkOpen();
    const needle = typeof sought === 'number' ? Uint8Array.of(UINT8.check(sought)) : toData(sought);
    if (checkOffset('start', start) > this.readLimit) return -1;
    return needle.length === 0 ? start : find(this, start, this.readLimit, needle);
  }

  /** The low byte of the sum of a range, by default the readable bytes. */
  byteCheckSum(start = this.readAt, end = this.readLimit): number {
    this.checkRange(start, end);
    let sum = 0;
    scan(this, start, end, (block) => {
      for (let i = 0; i < block.length; i++) sum = (sum + block[i]) & 0xff;
      return -1;
    });
    return sum;
  }

  /** From now on the store throws, and so does each slice, window, struct view and bound value of it. */
  abstract close(): void;

  [Symbol.dispose](): void {
    this.close();
  }

  /** @internal */
  copyFrom(source: BytesStore, from: number, to: number, length: number): this {
    source.checkRange(from, from + length);
    this.ensureCapacity(checkOffset('the target', to) + length);
    copy(source, from, this, to, length);
    return this;
  }

  /** @internal Returns the length. */
  checkRange(start: number, end: number): number {
    this.checkOpen();
    checkBetween('end', end, checkOffset('start', start), Number.MAX_SAFE_INTEGER);
    // What was written is there, and a file would ask the system for its size.
    if (end > this.writeAt && end > this.capacity) throw this.outside(start, end - start);
    return end - start;
  }

  /** @internal For what was made from this store when its `epoch` had this value. */
  checkEpoch(epoch: number): void {
    if (epoch === this.epoch) return;
    this.checkOpen();
    throw new WireError('CLOSED', 'the bytes that this showed were compacted, or belong to an earlier message');
  }

  /** @internal Where the data ends, for a window or a struct view that is given no end. */
  get contentEnd(): number {
    return this.capacity;
  }

  /** @internal */
  abstract override part(start: number, length: number): BytesStore;

  /** @internal Makes a range safe to write in shared memory, and returns the position up to which that now holds. */
  reserve(offset: number, length: number): number {
    this.share(offset, length, true);
    return offset + length;
  }

  /** @internal */
  abstract openWindow(start: number, readable: number, maxCapacity: number): Bytes;

  /** @internal */
  protected keepWindow(window: Bytes): Bytes {
    this.windows ??= new Set();
    this.windows.add(window);
    return window;
  }

  /** @internal */
  protected endViews(): void {
    this.epoch = (this.epoch + 1) | 0;
    if (this.windows === undefined) return;
    for (const window of this.windows) window.close();
    this.windows = undefined;
  }

  private holds(data: Uint8Array, start: number): boolean {
    this.checkOpen();
    if (start < this.readAt || start + data.length > this.readLimit) return false;
    const firstDifference = (block: Uint8Array, position: number): number =>
      block.findIndex((byte, i) => byte !== data[position - start + i]);
    return scan(this, start, start + data.length, firstDifference) < 0;
  }
}

export function checkStore(store: unknown): BytesStore {
  if (!(store instanceof BytesStore)) throw mismatch('bytes', store);
  return store;
}

function toData(content: Uint8Array | string): Uint8Array {
  return typeof content === 'string' ? encodeUtf8(content) : checkData(content);
}
