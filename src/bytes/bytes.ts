import { checkBetween } from './arguments.js';
import { hexDump } from './hex.js';
import { checkFloat32, checkFloat64, checkInt64, checkNarrow, fitsInt64, narrowest } from './ranges.js';
import { decodeLongStopBit, decodeShortStopBit, encodeStopBit, MAX_STOP_BIT_BYTES, putStopBit } from './stop-bit.js';
import { decodeRecurring } from './string-cache.js';
import { cesu8Length, decodeUtf8, encodeUtf8, findInvalidUtf8, putCesu8 } from './utf8.js';
import { mismatch, WireError } from './wire-error.js';

const MAX_CAPACITY = 0x7fff_ffff;
const EXACT_STOP_BIT_BYTES = 7;

/** The value of `readFence` when no length prefix confines reading. */
export const NO_FENCE = MAX_CAPACITY;

export interface ElasticOptions {
  /** The size beyond which the buffer refuses to grow. The default, and the most, is 2 GiB less one byte. */
  readonly maxCapacity?: number;
}

/**
 * A buffer with separate cursors for reading and writing. Numbers are little-endian, and every access is checked.
 *
 *     0 ── read ── readPosition ── readable ── writePosition ── free ── capacity
 */
export class Bytes {
  /** @internal */ declare data: Uint8Array;
  /** @internal */ declare view: DataView;
  /** @internal */ readAt = 0;
  /** @internal */ writeAt = 0;
  /** @internal The end of the document or nested value that is being read. */
  readFence = NO_FENCE;
  /** @internal The offset of `data` within its file, for error places. */
  origin = 0;
  /** @internal Counts calls of `clear`, so that a wire can tell when what it remembers is stale. */
  generation = 0;
  /** @internal Whether the memory that was being read is no longer this buffer's to see. */
  isReleased = false;
  /** The length of `data`, or 0 where it must not be written. */
  private writeLimit: number;
  private readonly maxCapacity: number;

  private constructor(data: Uint8Array, maxCapacity: number) {
    // Not enumerable: these may show a mapping that runs past its file, which a logger or a clone must not touch.
    Object.defineProperties(this, {
      data: { value: data, writable: true },
      view: { value: new DataView(data.buffer, data.byteOffset, data.length), writable: true },
    });
    this.writeLimit = data.length;
    this.maxCapacity = maxCapacity;
  }

  /** An empty buffer that grows as it is written. */
  static elastic(initialCapacity = 256, { maxCapacity = MAX_CAPACITY }: ElasticOptions = {}): Bytes {
    checkBetween('maxCapacity', maxCapacity, 0, MAX_CAPACITY);
    checkBetween('initialCapacity', initialCapacity, 0, MAX_CAPACITY);
    return new Bytes(new Uint8Array(Math.min(initialCapacity, maxCapacity)), maxCapacity);
  }

  /** Reads `data` in place. After `clear()` it writes there too, and never grows. */
  static wrap(data: Uint8Array): Bytes {
    if (!(data instanceof Uint8Array)) throw mismatch('a Uint8Array', data);
    checkBetween('the length of the data', data.length, 0, MAX_CAPACITY);
    // A plain view, because a Buffer's `slice` shares memory and its class would slow every shared call site.
    const bytes = new Bytes(new Uint8Array(data.buffer, data.byteOffset, data.length), data.length);
    bytes.writeAt = data.length;
    return bytes;
  }

  /** An elastic buffer that holds `text` as UTF-8. */
  static from(text: string): Bytes {
    return Bytes.elastic().append(text);
  }

  get capacity(): number {
    return this.data.length;
  }

  get readPosition(): number {
    return this.readAt;
  }

  set readPosition(position: number) {
    this.readAt = checkBetween('readPosition', position, 0, this.readLimit);
  }

  get writePosition(): number {
    return this.writeAt;
  }

  set writePosition(position: number) {
    this.writeAt = checkBetween('writePosition', position, this.readAt, this.writeLimit);
  }

  /** Where reading stops: the write position, or the end of the document that is being read. */
  get readLimit(): number {
    return Math.min(this.readFence, this.writeAt);
  }

  get readRemaining(): number {
    return this.readLimit - this.readAt;
  }

  /** Moves both cursors to the start. */
  clear(): this {
    this.readAt = 0;
    this.writeAt = 0;
    this.readFence = NO_FENCE;
    this.generation = (this.generation + 1) | 0;
    return this;
  }

  writeInt8(value: number): this {
    return this.writeUint8(checkNarrow('int8', value) & 0xff);
  }

  writeUint8(value: number): this {
    return this.put(checkNarrow('uint8', value));
  }

  writeInt16(value: number): this {
    return this.writeUint16(checkNarrow('int16', value) & 0xffff);
  }

  writeUint16(value: number): this {
    const checked = checkNarrow('uint16', value);
    const at = this.claim(2);
    this.view.setUint16(at, checked, true);
    return this;
  }

  writeInt32(value: number): this {
    return this.writeUint32(checkNarrow('int32', value) >>> 0);
  }

  writeUint32(value: number): this {
    const checked = checkNarrow('uint32', value);
    const at = this.claim(4);
    this.view.setUint32(at, checked, true);
    return this;
  }

  writeInt64(value: number | bigint): this {
    const checked = BigInt(checkInt64(value));
    const at = this.claim(8);
    this.view.setBigInt64(at, checked, true);
    return this;
  }

  writeFloat32(value: number): this {
    const checked = checkFloat32(value);
    const at = this.claim(4);
    this.view.setFloat32(at, checked, true);
    return this;
  }

  writeFloat64(value: number): this {
    const checked = checkFloat64(value);
    const at = this.claim(8);
    this.view.setFloat64(at, checked, true);
    return this;
  }

  /** Writes an int64 in as few bytes as it needs. */
  writeStopBit(value: number | bigint): this {
    const checked = checkInt64(value);
    if (typeof checked === 'bigint' || !this.tryReserve(MAX_STOP_BIT_BYTES)) {
      return this.write(encodeStopBit(BigInt(checked)));
    }
    this.writeAt = putStopBit(this.view, this.writeAt, checked);
    return this;
  }

  /** Writes a stop-bit length, then the text, as Java's `writeUtf8` does. */
  writeUtf8(text: string | null): this {
    if (text === null) return this.writeStopBit(-1);
    if (typeof text !== 'string') throw mismatch('a string', text);
    const length = cesu8Length(text);
    const start = this.writeAt;
    this.writeStopBit(length);
    if (!this.tryReserve(length)) {
      this.writeAt = start;
      throw this.full();
    }
    this.writeAt = putCesu8(this.data, this.writeAt, text);
    return this;
  }

  write(data: Uint8Array): this {
    if (!(data instanceof Uint8Array)) throw mismatch('a Uint8Array', data);
    const at = this.claim(data.length);
    this.data.set(data, at);
    return this;
  }

  /** Writes text as UTF-8, with no length. */
  append(text: string): this {
    if (typeof text !== 'string') throw mismatch('a string', text);
    const start = this.claim(text.length);
    const { data } = this;
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      if (unit > 0x7f) {
        this.writeAt = start;
        return this.write(encodeUtf8(text));
      }
      data[start + i] = unit;
    }
    return this;
  }

  readInt8(): number {
    return this.view.getInt8(this.take(1));
  }

  readUint8(): number {
    return this.data[this.take(1)];
  }

  readInt16(): number {
    return this.view.getInt16(this.take(2), true);
  }

  readUint16(): number {
    return this.view.getUint16(this.take(2), true);
  }

  readInt32(): number {
    return this.view.getInt32(this.take(4), true);
  }

  readUint32(): number {
    return this.view.getUint32(this.take(4), true);
  }

  readInt64(): bigint {
    return this.view.getBigInt64(this.take(8), true);
  }

  readFloat32(): number {
    return this.view.getFloat32(this.take(4), true);
  }

  readFloat64(): number {
    return this.view.getFloat64(this.take(8), true);
  }

  /** Reads a stop-bit integer, and refuses one beyond 2^53. */
  readStopBit(): number {
    const start = this.readAt;
    const length = this.stopBitLength();
    if (length <= EXACT_STOP_BIT_BYTES) {
      this.readAt += length;
      return decodeShortStopBit(this.data, start, start + length);
    }
    const value = narrowest(this.readStopBitInt64());
    if (typeof value === 'number') return value;
    this.readAt = start;
    throw new WireError('OUT_OF_RANGE', `the stop-bit number ${value} is beyond 2^53`, this.placeOf(start));
  }

  readStopBitInt64(): bigint {
    const end = this.readAt + this.stopBitLength();
    const value = decodeLongStopBit(this.data, this.readAt, end);
    if (!fitsInt64(value)) throw this.malformed('a stop-bit number is wider than 64 bits');
    this.readAt = end;
    return value;
  }

  readUtf8(): string | null {
    const start = this.readAt;
    try {
      const length = this.readStopBit();
      return length === -1 ? null : this.takeText(length);
    } catch (error) {
      this.readAt = start;
      throw error;
    }
  }

  /** Returns a copy of the next `length` bytes. */
  read(length: number): Uint8Array {
    const at = this.take(checkBetween('length', length, 0, Number.MAX_SAFE_INTEGER));
    return this.data.slice(at, at + length);
  }

  /** A copy of the readable bytes. No cursor moves. */
  toUint8Array(): Uint8Array {
    return this.data.slice(this.readAt, this.readLimit);
  }

  /** The readable bytes as UTF-8 text, with U+FFFD for what is not text. No cursor moves. */
  toString(): string {
    return decodeUtf8(this.data, this.readAt, this.readLimit) ?? new TextDecoder().decode(this.toUint8Array());
  }

  /** A hex dump of the readable bytes. No cursor moves. */
  toHexString(): string {
    return hexDump(this.data, this.readAt, this.readLimit);
  }

  /** @internal Writes one byte that the caller knows to be in range. */
  put(byte: number): this {
    const at = this.claim(1);
    this.data[at] = byte;
    return this;
  }

  /** @internal Makes room for `length` more bytes if it can. This may replace `data` and `view`. */
  tryReserve(length: number): boolean {
    return this.writeAt + length <= this.writeLimit || this.grow(this.writeAt + length);
  }

  /** @internal Moves the write cursor over `length` bytes and returns their start. This may replace `data` and `view`. */
  claim(length: number): number {
    if (!this.tryReserve(length)) throw this.full();
    const at = this.writeAt;
    this.writeAt = at + length;
    return at;
  }

  /** @internal Checks that `length` bytes are readable. */
  require(length: number): void {
    if (length < 0) throw this.malformed(`a length of ${length} is negative`);
    if (length > this.readRemaining) throw this.underflow(length);
  }

  /** @internal Moves the read cursor over `length` bytes and returns their start. */
  take(length: number): number {
    this.require(length);
    const at = this.readAt;
    this.readAt = at + length;
    return at;
  }

  /** @internal */
  takeText(length: number): string {
    const at = this.take(length);
    const text = decodeRecurring(this.data, this.view, at, at + length);
    if (text !== undefined) return text;
    throw this.malformed('the text is not valid UTF-8', findInvalidUtf8(this.data, at, at + length));
  }

  /** @internal Points a buffer with no capacity at one document in other memory, which it can then only read. */
  rebind({ data, view, origin }: Pick<Bytes, 'data' | 'view' | 'origin'>, start: number, end: number): void {
    this.clear();
    this.data = data;
    this.view = view;
    this.origin = origin;
    this.readAt = start;
    this.writeAt = end;
    this.readFence = end;
    this.isReleased = false;
  }

  /** @internal Ends a `rebind`. */
  release(): void {
    this.clear().isReleased = true;
  }

  /** @internal */
  checkNotReleased(): void {
    if (this.isReleased) throw new WireError('CLOSED', 'the message can no longer be read: its document is closed');
  }

  /** @internal */
  placeOf(position: number): { offset: number } {
    return { offset: this.origin + position };
  }

  /** @internal */
  malformed(reason: string, position = this.readAt): WireError {
    return new WireError('MALFORMED', reason, this.placeOf(position));
  }

  /** Running past a length that the data itself gave is corruption: more input would not help. */
  private underflow(length: number): WireError {
    this.checkNotReleased();
    const shortfall = `it needs ${length} more ${length === 1 ? 'byte' : 'bytes'}, with ${this.readRemaining} left`;
    if (this.readFence !== NO_FENCE) return this.malformed(`a value overruns what holds it: ${shortfall}`);
    return new WireError('TRUNCATED', `the input ends early: ${shortfall}`, this.placeOf(this.readAt));
  }

  private stopBitLength(): number {
    for (let length = 1; length <= MAX_STOP_BIT_BYTES; length++) {
      this.require(length);
      if (this.data[this.readAt + length - 1] <= 0x7f) return length;
    }
    throw this.malformed(`a stop-bit number is longer than ${MAX_STOP_BIT_BYTES} bytes`);
  }

  private grow(needed: number): boolean {
    if (needed > this.maxCapacity) return false;
    const data = new Uint8Array(Math.min(Math.max(needed, this.data.length * 2), this.maxCapacity));
    data.set(this.data);
    this.data = data;
    this.view = new DataView(data.buffer);
    this.writeLimit = data.length;
    return true;
  }

  private full(): WireError {
    if (this.writeLimit < this.data.length) return new WireError('INVALID_USE', 'these bytes are read-only');
    const reason = `the buffer is full: it holds at most ${this.maxCapacity} bytes`;
    return new WireError('LIMIT_EXCEEDED', reason, this.placeOf(this.writeAt));
  }
}
