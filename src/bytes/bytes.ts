import { checkBetween } from './arguments.js';
import { BytesStore } from './bytes-store.js';
import { MAX_CAPACITY } from './random-access.js';
import { Slice } from './slice.js';
import { mismatch, WireError } from './wire-error.js';

/** The value of `readFence` when no length prefix confines reading. */
export const NO_FENCE = MAX_CAPACITY;

export interface ElasticOptions {
  /** The size beyond which the buffer refuses to grow. The default, and the most, is 2 GiB less one byte. */
  readonly maxCapacity?: number;
}

/** Where a window lies. */
interface Frame {
  readonly whole: BytesStore;
  readonly start: number;
}

function closed(): WireError {
  return new WireError('CLOSED', 'the bytes are closed');
}

/** Stands for closed memory. A wire that was in the middle of a value goes back to `data` and `view` with no check. */
const CLOSED_MEMORY: Uint8Array & DataView = new Proxy(Object.create(null), {
  get() {
    throw closed();
  },
  set() {
    throw closed();
  },
});

/**
 * One piece of memory, which is what a wire reads and writes: a buffer, or a window on another store.
 * A position is an index into `data`. It has no subclass, so that the code of the wires meets one shape.
 */
export class Bytes extends BytesStore {
  /** @internal The end of the document or nested value that is being read. */
  readFence = NO_FENCE;
  /** @internal Whether this memory is only copied to or from the place where the data lives. */
  isCopy = false;
  /** `lent` memory is a message in a queue, and is `released` when that message's document is closed. */
  private state: 'open' | 'lent' | 'released' | 'closed' = 'open';
  /** Writing on from the write position needs no further check up to here. */
  private writeLimit: number;
  private isSealed = false;
  private readonly maxCapacity: number;
  private readonly frame: Frame | undefined;

  private constructor(data: Uint8Array, maxCapacity: number, frame?: Frame) {
    super(data, new DataView(data.buffer, data.byteOffset, data.length));
    this.writeLimit = data.length;
    this.maxCapacity = maxCapacity;
    this.frame = frame;
  }

  /** An empty buffer that grows as it is written. */
  static elastic(initialCapacity = 256, { maxCapacity = MAX_CAPACITY }: ElasticOptions = {}): Bytes {
    checkBetween('maxCapacity', maxCapacity, 0, MAX_CAPACITY);
    checkBetween('initialCapacity', initialCapacity, 0, MAX_CAPACITY);
    return new Bytes(new Uint8Array(Math.min(initialCapacity, maxCapacity)), maxCapacity);
  }

  /** Reads `data` in place. After `clear()` it writes there too, and never grows. */
  static wrap(data: Uint8Array | ArrayBufferLike): Bytes {
    if (!(data instanceof Uint8Array) && !isBuffer(data)) throw mismatch('a Uint8Array or a buffer', data);
    const length = checkBetween('the length of the data', data.byteLength, 0, MAX_CAPACITY);
    // A plain view, because a Buffer's `slice` shares memory and its class would slow every shared call site.
    const { buffer, byteOffset } = data instanceof Uint8Array ? data : { buffer: data, byteOffset: 0 };
    const bytes = new Bytes(new Uint8Array(buffer, byteOffset, length), length);
    bytes.writeAt = length;
    return bytes;
  }

  /** An empty buffer of fixed size that workers can share: send them its `sharedBuffer` to wrap. */
  static shared(capacity: number): Bytes {
    return Bytes.wrap(new SharedArrayBuffer(checkBetween('capacity', capacity, 0, MAX_CAPACITY))).clear();
  }

  /** An elastic buffer that holds `text` as UTF-8. */
  static from(text: string): Bytes {
    if (typeof text !== 'string') throw mismatch('a string (for bytes, use Bytes.wrap)', text);
    return Bytes.elastic().append(text);
  }

  /** @internal */
  static over(whole: BytesStore, start: number, readable: number, maxCapacity: number): Bytes {
    const window = new Bytes(new Uint8Array(), maxCapacity, { whole, start });
    window.origin = whole.origin + start;
    window.file = whole.file;
    window.follow();
    window.writeAt = Math.min(readable, window.data.length);
    return window;
  }

  get capacity(): number {
    if (this.state !== 'open') return this.state === 'lent' ? this.writeAt : 0;
    this.follow();
    return this.data.length;
  }

  /** The whole buffer that these bytes lie in, if workers can share it. */
  get sharedBuffer(): SharedArrayBuffer | undefined {
    const { buffer } = this.data;
    return buffer[Symbol.toStringTag] === 'SharedArrayBuffer' ? (buffer as SharedArrayBuffer) : undefined;
  }

  override get readLimit(): number {
    return Math.min(this.readFence, this.writeAt);
  }

  override get readRemaining(): number {
    return this.readLimit - this.readAt;
  }

  override clear(): this {
    this.checkOpen();
    this.restart();
    return this;
  }

  close(): void {
    this.restart();
    this.endViews();
    this.state = 'closed';
    this.writeLimit = 0;
    this.data = CLOSED_MEMORY;
    this.view = CLOSED_MEMORY;
    this.frame?.whole.windows?.delete(this);
  }

  /** @internal */
  markAsCopy(): this {
    this.isCopy = true;
    return this;
  }

  /** @internal Refuses writes until `unseal`. For a buffer whose content has been sent on, where they would be lost. */
  seal(): void {
    this.isSealed = true;
    this.writeLimit = 0;
  }

  /** @internal */
  unseal(): void {
    this.isSealed = false;
    if (this.state === 'open') this.writeLimit = this.data.length;
  }

  /** @internal Writes one byte that the caller knows to be in range. */
  put(byte: number): this {
    const at = this.claim(1);
    this.data[at] = byte;
    return this;
  }

  /** @internal Makes room for `length` more bytes if it can. This may replace `data` and `view`. */
  tryReserve(length: number): boolean {
    return this.writeAt + length <= this.writeLimit || this.raiseWriteLimit(length);
  }

  /** @internal */
  override claim(length: number): number {
    if (!this.tryReserve(length)) throw this.full(this.writeAt);
    const at = this.writeAt;
    this.writeAt = at + length;
    return at;
  }

  /** @internal */
  override require(length: number): void {
    if (length < 0 || length > this.readRemaining) throw this.underflow(length, this.readFence !== NO_FENCE);
  }

  /** @internal */
  override ahead(length: number): number {
    this.require(length);
    return this.readAt;
  }

  /** @internal */
  override take(length: number): number {
    this.require(length);
    const at = this.readAt;
    this.readAt = at + length;
    return at;
  }

  /** @internal */
  load(offset: number, length: number): number {
    const end = offset + length;
    if (this.state === 'open' && end <= this.data.length) return offset;
    this.checkOpen();
    if (end > this.capacity) throw this.outside(offset, length);
    return offset;
  }

  /** @internal */
  prepare(offset: number, length: number): number {
    if (this.frame !== undefined || offset + length > this.writeLimit || length === 0) this.reserve(offset, length);
    return offset;
  }

  /** @internal */
  override reserve(offset: number, length: number): number {
    const end = offset + length;
    if (this.state !== 'open' || this.isSealed || end > this.maxCapacity) throw this.full(offset);
    if (this.frame === undefined) {
      if (end > this.data.length) this.grow(end);
      return this.data.length;
    }
    const { whole, start } = this.frame;
    const reserved = whole.reserve(start + offset, length) - start;
    if (end > this.data.length) this.follow();
    return Math.min(reserved, this.data.length);
  }

  /** @internal */
  override get contentEnd(): number {
    return this.frame === undefined && this.data.length !== this.maxCapacity ? this.readLimit : this.capacity;
  }

  /** @internal */
  part(start: number, length: number): BytesStore {
    return new Slice(this, start, length);
  }

  /** @internal */
  openWindow(start: number, readable: number, maxCapacity: number): Bytes {
    const room = Math.max(this.maxCapacity, this.capacity) - start;
    if (room < 0) throw this.outside(start, 0);
    return this.keepWindow(Bytes.over(this, start, readable, Math.min(maxCapacity, room)));
  }

  /** @internal Points a buffer with no capacity at one document in other memory, which it can then only read. */
  rebind({ data, view, origin }: Pick<Bytes, 'data' | 'view' | 'origin'>, start: number, end: number): void {
    this.release();
    this.data = data;
    this.view = view;
    this.origin = origin;
    this.readAt = start;
    this.writeAt = end;
    this.readFence = end;
    this.state = 'lent';
  }

  /** @internal Ends a `rebind`. */
  release(): void {
    this.restart();
    this.endViews();
    this.state = 'released';
  }

  /** @internal */
  checkOpen(): void {
    if (this.state === 'closed') throw closed().locate({ file: this.file });
    if (this.state === 'released') {
      throw new WireError('CLOSED', 'the message can no longer be read: its document is closed');
    }
  }

  /** @internal Takes back what was written from here on. In a file it is erased too, as it would outlive the cursor. */
  rewind(position: number): void {
    if (this.file !== undefined && position < this.writeAt) this.data.fill(0, position, this.writeAt);
    this.writeAt = position;
  }

  /** @internal */
  protected override moveWriteCursor(position: number): void {
    // The disk may not yet hold the part of a file that the cursor has jumped to.
    if (this.frame !== undefined) this.writeLimit = 0;
    // `| 0` keeps the field a small integer, whatever arithmetic gave the position.
    this.writeAt = position | 0;
  }

  private restart(): void {
    this.readAt = 0;
    this.moveWriteCursor(0);
    this.readFence = NO_FENCE;
    this.generation = (this.generation + 1) | 0;
  }

  private raiseWriteLimit(length: number): boolean {
    if (this.state !== 'open' || this.isSealed || this.writeAt + length > this.maxCapacity) return false;
    this.writeLimit = this.reserve(this.writeAt, length) | 0;
    return true;
  }

  private grow(needed: number): void {
    const data = new Uint8Array(Math.min(Math.max(needed, this.data.length * 2), this.maxCapacity));
    data.set(this.data);
    this.writeLimit = data.length;
    this.show(data);
  }

  /** Brings a window up to date with the store that it lies in. */
  private follow(): void {
    if (this.frame === undefined) return;
    const { whole, start } = this.frame;
    const length = Math.min(whole.capacity - start, this.maxCapacity);
    if (length <= 0) return;
    const at = whole.share(start, length, false);
    if (whole.data.buffer !== this.data.buffer || length !== this.data.length)
      this.show(whole.data.subarray(at, at + length));
  }

  private show(data: Uint8Array): void {
    this.data = data;
    this.view = new DataView(data.buffer, data.byteOffset, data.length);
    if (this.windows !== undefined) for (const window of this.windows) window.follow();
  }

  private full(offset: number): WireError {
    if (this.isSealed) return new WireError('CLOSED', 'the message can no longer be written: its document is closed');
    if (this.state === 'lent') return new WireError('INVALID_USE', 'these bytes are read-only');
    return this.overflow(this.maxCapacity, offset);
  }
}

function isBuffer(data: unknown): data is ArrayBufferLike {
  return /^\[object (?:Shared)?ArrayBuffer]$/.test(Object.prototype.toString.call(data));
}
