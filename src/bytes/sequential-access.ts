import { checkBetween, checkData, checkOffset } from './arguments.js';
import { AtomicAccess } from './atomic-access.js';
import type { ByteOrder, FixedWidth } from './widths.js';
import * as Width from './widths.js';
import { WireError } from './wire-error.js';

/**
 * Two cursors, and the values of fixed width that they read and write. A call that throws moves neither.
 *
 *     0 ── read ── readPosition ── readable ── writePosition ── free ── capacity
 */
export abstract class SequentialAccess extends AtomicAccess {
  /** @internal */ readAt = 0;
  /** @internal */ writeAt = 0;
  /** @internal Counts calls of `clear`, so that a wire can tell when what it remembers is stale. */
  generation = 0;

  get readPosition(): number {
    return this.readAt;
  }

  set readPosition(position: number) {
    this.checkOpen();
    this.readAt = checkBetween('readPosition', position, 0, this.readLimit);
  }

  get writePosition(): number {
    return this.writeAt;
  }

  set writePosition(position: number) {
    this.checkOpen();
    this.moveWriteCursor(checkBetween('writePosition', position, this.readAt, this.capacity));
  }

  /** Where reading stops: the write position, or the end of the document that is being read. */
  get readLimit(): number {
    return this.writeAt;
  }

  get readRemaining(): number {
    return this.readLimit - this.readAt;
  }

  /** Moves both cursors to the start. */
  clear(): this {
    this.checkOpen();
    this.readAt = 0;
    this.moveWriteCursor(0);
    this.generation = (this.generation + 1) | 0;
    return this;
  }

  readSkip(length: number): this {
    this.require(checkOffset('the length', length));
    this.readAt += length;
    return this;
  }

  /** Moves the write position on, growing the store if need be, and leaves the bytes as they are. */
  writeSkip(length: number): this {
    const end = checkOffset('writePosition', this.writeAt + checkOffset('the length', length));
    this.ensureCapacity(end);
    this.moveWriteCursor(end);
    return this;
  }

  /** Grows the store, if it is smaller than this. */
  ensureCapacity(capacity: number): this {
    this.checkOpen();
    // Unlike a write of zero, this cannot undo what another process has just put there.
    if (checkOffset('the capacity', capacity) > this.capacity) this.extend(capacity);
    return this;
  }

  /** The next byte, or -1 if there is none. No cursor moves. */
  peekUint8(): number {
    this.checkOpen();
    return this.readRemaining > 0 ? this.readUint8At(this.readAt) : -1;
  }

  readInt8(): number {
    return this.readFixed(Width.INT8);
  }

  writeInt8(value: number): this {
    return this.writeFixed(Width.INT8, value);
  }

  readUint8(): number {
    // Every token of a binary wire starts with this call.
    const at = this.take(1);
    return this.data[at];
  }

  writeUint8(value: number): this {
    return this.writeFixed(Width.UINT8, value);
  }

  readInt16(order?: ByteOrder): number {
    return this.readFixed(Width.INT16, order);
  }

  writeInt16(value: number, order?: ByteOrder): this {
    return this.writeFixed(Width.INT16, value, order);
  }

  readUint16(order?: ByteOrder): number {
    return this.readFixed(Width.UINT16, order);
  }

  writeUint16(value: number, order?: ByteOrder): this {
    return this.writeFixed(Width.UINT16, value, order);
  }

  readInt24(order?: ByteOrder): number {
    return this.readFixed(Width.INT24, order);
  }

  writeInt24(value: number, order?: ByteOrder): this {
    return this.writeFixed(Width.INT24, value, order);
  }

  readUint24(order?: ByteOrder): number {
    return this.readFixed(Width.UINT24, order);
  }

  writeUint24(value: number, order?: ByteOrder): this {
    return this.writeFixed(Width.UINT24, value, order);
  }

  readInt32(order?: ByteOrder): number {
    return this.readFixed(Width.INT32, order);
  }

  writeInt32(value: number, order?: ByteOrder): this {
    return this.writeFixed(Width.INT32, value, order);
  }

  readUint32(order?: ByteOrder): number {
    return this.readFixed(Width.UINT32, order);
  }

  writeUint32(value: number, order?: ByteOrder): this {
    return this.writeFixed(Width.UINT32, value, order);
  }

  readInt48(order?: ByteOrder): number {
    return this.readFixed(Width.INT48, order);
  }

  writeInt48(value: number, order?: ByteOrder): this {
    return this.writeFixed(Width.INT48, value, order);
  }

  readUint48(order?: ByteOrder): number {
    return this.readFixed(Width.UINT48, order);
  }

  writeUint48(value: number, order?: ByteOrder): this {
    return this.writeFixed(Width.UINT48, value, order);
  }

  readInt64(order?: ByteOrder): bigint {
    return this.readFixed(Width.INT64, order);
  }

  writeInt64(value: number | bigint, order?: ByteOrder): this {
    return this.writeFixed(Width.INT64, value, order);
  }

  readUint64(order?: ByteOrder): bigint {
    return this.readFixed(Width.UINT64, order);
  }

  writeUint64(value: number | bigint, order?: ByteOrder): this {
    return this.writeFixed(Width.UINT64, value, order);
  }

  readFloat32(order?: ByteOrder): number {
    return this.readFixed(Width.FLOAT32, order);
  }

  writeFloat32(value: number, order?: ByteOrder): this {
    return this.writeFixed(Width.FLOAT32, value, order);
  }

  readFloat64(order?: ByteOrder): number {
    return this.readFixed(Width.FLOAT64, order);
  }

  writeFloat64(value: number, order?: ByteOrder): this {
    return this.writeFixed(Width.FLOAT64, value, order);
  }

  readBoolean(): boolean {
    return this.readFixed(Width.BOOLEAN);
  }

  writeBoolean(value: boolean): this {
    return this.writeFixed(Width.BOOLEAN, value);
  }

  /** Returns a copy of the next `length` bytes. */
  read(length: number): Uint8Array {
    const at = this.take(checkOffset('length', length));
    return this.data.slice(at, at + length);
  }

  /** Fills as much of `target` as there are bytes to read, and returns how many that was. */
  readInto(target: Uint8Array): number {
    this.checkOpen();
    const length = Math.min(checkData(target).length, this.readRemaining);
    const at = this.take(length);
    target.set(this.data.subarray(at, at + length));
    return length;
  }

  write(data: Uint8Array): this {
    const at = this.claim(checkData(data).length);
    this.data.set(data, at);
    return this.commit();
  }

  /** @internal */
  readFixed<T>(width: FixedWidth<T>, order?: ByteOrder): T {
    const isLittle = Width.isLittleEndian(order);
    const at = this.take(width.size);
    return width.get(this.view, at, isLittle);
  }

  /** @internal */
  writeFixed<T>(width: FixedWidth<T>, value: unknown, order?: ByteOrder): this {
    const checked = width.check(value);
    const isLittle = Width.isLittleEndian(order);
    const at = this.claim(width.size);
    width.set(this.view, at, checked, isLittle);
    return this.commit();
  }

  /** @internal Checks that `length` bytes are readable. */
  require(length: number): void {
    this.checkOpen();
    if (length < 0 || length > this.readRemaining) throw this.underflow(length);
  }

  /** @internal Returns the index in `data` of the next `length` bytes, and moves no cursor. */
  ahead(length: number): number {
    this.require(length);
    return this.load(this.readAt, length);
  }

  /** @internal Moves the read cursor over `length` bytes and returns their index in `data`. */
  take(length: number): number {
    const at = this.ahead(length);
    this.readAt += length;
    return at;
  }

  /** @internal Moves the write cursor over `length` bytes and returns their index. This may replace `data` and `view`. */
  claim(length: number): number {
    const at = this.prepare(this.writeAt, length);
    this.writeAt += length;
    return at;
  }

  /** @internal Runs several reads or writes as one call: if it throws, neither cursor has moved. */
  attempt<T>(steps: () => T): T {
    const { readAt, writeAt } = this;
    try {
      return steps();
    } catch (error) {
      this.readAt = readAt;
      this.writeAt = writeAt;
      throw error;
    }
  }

  /** @internal Grows a store that is smaller than this, and changes no byte that is there. */
  extend(capacity: number): void {
    this.share(capacity - 1, 1, true);
  }

  /** @internal */
  malformed(reason: string, position = this.readAt): WireError {
    return new WireError('MALFORMED', reason, this.placeOf(position));
  }

  /** @internal */
  protected moveWriteCursor(position: number): void {
    this.writeAt = position;
  }

  /** @internal Running past a length that the data itself gave is corruption: more input would not help. */
  protected underflow(length: number, isFenced = false): WireError {
    this.checkOpen();
    if (length < 0) return this.malformed(`a length of ${length} is negative`);
    const shortfall = `it needs ${length} more ${length === 1 ? 'byte' : 'bytes'}, with ${this.readRemaining} left`;
    if (isFenced) return this.malformed(`a value overruns what holds it: ${shortfall}`);
    return new WireError('TRUNCATED', `the input ends early: ${shortfall}`, this.placeOf(this.readAt));
  }
}
