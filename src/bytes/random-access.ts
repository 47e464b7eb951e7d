import { checkData, checkOffset } from './arguments.js';
import type { ByteOrder, FixedWidth } from './widths.js';
import * as Width from './widths.js';
import { type Place, WireError } from './wire-error.js';

/** The most that one buffer holds, and so the most that one call reads or writes. */
export const MAX_CAPACITY = 0x7fff_ffff;

/**
 * Access by offset, which moves no cursor.
 * A store says where in memory a range is, and the accessors of every store are written over that.
 */
export abstract class RandomAccess {
  /** @internal The memory that the last call of `load`, `prepare` or `share` gave an index into. */
  declare data: Uint8Array;
  /** @internal */ declare view: DataView;
  /** @internal The position of this store's first byte within its file or whole buffer. */
  origin = 0;
  /** @internal */
  file: string | undefined = undefined;

  /** @internal */
  constructor(data: Uint8Array, view: DataView) {
    // Not enumerable: these may show a mapping that runs past its file, which a logger or a clone must not touch.
    Object.defineProperties(this, { data: { value: data, writable: true }, view: { value: view, writable: true } });
  }

  /** How many bytes there are now. Reading by offset stops here. */
  abstract get capacity(): number;

  readInt8At(offset: number): number {
    return this.readFixedAt(Width.INT8, offset);
  }

  writeInt8At(offset: number, value: number): this {
    return this.writeFixedAt(Width.INT8, offset, value);
  }

  readUint8At(offset: number): number {
    return this.readFixedAt(Width.UINT8, offset);
  }

  writeUint8At(offset: number, value: number): this {
    return this.writeFixedAt(Width.UINT8, offset, value);
  }

  readInt16At(offset: number, order?: ByteOrder): number {
    return this.readFixedAt(Width.INT16, offset, order);
  }

  writeInt16At(offset: number, value: number, order?: ByteOrder): this {
    return this.writeFixedAt(Width.INT16, offset, value, order);
  }

  readUint16At(offset: number, order?: ByteOrder): number {
    return this.readFixedAt(Width.UINT16, offset, order);
  }

  writeUint16At(offset: number, value: number, order?: ByteOrder): this {
    return this.writeFixedAt(Width.UINT16, offset, value, order);
  }

  readInt24At(offset: number, order?: ByteOrder): number {
    return this.readFixedAt(Width.INT24, offset, order);
  }

  writeInt24At(offset: number, value: number, order?: ByteOrder): this {
    return this.writeFixedAt(Width.INT24, offset, value, order);
  }

  readUint24At(offset: number, order?: ByteOrder): number {
    return this.readFixedAt(Width.UINT24, offset, order);
  }

  writeUint24At(offset: number, value: number, order?: ByteOrder): this {
    return this.writeFixedAt(Width.UINT24, offset, value, order);
  }

  readInt32At(offset: number, order?: ByteOrder): number {
    return this.readFixedAt(Width.INT32, offset, order);
  }

  writeInt32At(offset: number, value: number, order?: ByteOrder): this {
    return this.writeFixedAt(Width.INT32, offset, value, order);
  }

  readUint32At(offset: number, order?: ByteOrder): number {
    return this.readFixedAt(Width.UINT32, offset, order);
  }

  writeUint32At(offset: number, value: number, order?: ByteOrder): this {
    return this.writeFixedAt(Width.UINT32, offset, value, order);
  }

  readInt48At(offset: number, order?: ByteOrder): number {
    return this.readFixedAt(Width.INT48, offset, order);
  }

  writeInt48At(offset: number, value: number, order?: ByteOrder): this {
    return this.writeFixedAt(Width.INT48, offset, value, order);
  }

  readUint48At(offset: number, order?: ByteOrder): number {
    return this.readFixedAt(Width.UINT48, offset, order);
  }

  writeUint48At(offset: number, value: number, order?: ByteOrder): this {
    return this.writeFixedAt(Width.UINT48, offset, value, order);
  }

  readInt64At(offset: number, order?: ByteOrder): bigint {
    return this.readFixedAt(Width.INT64, offset, order);
  }

  writeInt64At(offset: number, value: number | bigint, order?: ByteOrder): this {
    return this.writeFixedAt(Width.INT64, offset, value, order);
  }

  readUint64At(offset: number, order?: ByteOrder): bigint {
    return this.readFixedAt(Width.UINT64, offset, order);
  }

  writeUint64At(offset: number, value: number | bigint, order?: ByteOrder): this {
    return this.writeFixedAt(Width.UINT64, offset, value, order);
  }

  readFloat32At(offset: number, order?: ByteOrder): number {
    return this.readFixedAt(Width.FLOAT32, offset, order);
  }

  writeFloat32At(offset: number, value: number, order?: ByteOrder): this {
    return this.writeFixedAt(Width.FLOAT32, offset, value, order);
  }

  readFloat64At(offset: number, order?: ByteOrder): number {
    return this.readFixedAt(Width.FLOAT64, offset, order);
  }

  writeFloat64At(offset: number, value: number, order?: ByteOrder): this {
    return this.writeFixedAt(Width.FLOAT64, offset, value, order);
  }

  readBooleanAt(offset: number): boolean {
    return this.readFixedAt(Width.BOOLEAN, offset);
  }

  writeBooleanAt(offset: number, value: boolean): this {
    return this.writeFixedAt(Width.BOOLEAN, offset, value);
  }

  /** Returns a copy. */
  readBytesAt(offset: number, length: number): Uint8Array {
    const at = this.load(checkOffset('the offset', offset), checkOffset('the length', length));
    return this.data.slice(at, at + length);
  }

  writeBytesAt(offset: number, data: Uint8Array): this {
    const at = this.prepare(checkOffset('the offset', offset), checkData(data).length);
    this.data.set(data, at);
    return this.commit();
  }

  /** @internal */
  readFixedAt<T>(width: FixedWidth<T>, offset: number, order?: ByteOrder): T {
    const at = this.load(checkOffset('the offset', offset), width.size);
    return width.get(this.view, at, Width.isLittleEndian(order));
  }

  /** @internal */
  writeFixedAt<T>(width: FixedWidth<T>, offset: number, value: unknown, order?: ByteOrder): this {
    const checked = width.check(value);
    const isLittle = Width.isLittleEndian(order);
    const at = this.prepare(checkOffset('the offset', offset), width.size);
    width.set(this.view, at, checked, isLittle);
    return this.commit();
  }

  /** @internal Makes a range readable, and returns its index in `data`. This may replace `data` and `view`. */
  abstract load(offset: number, length: number): number;

  /** @internal Like `load`, but grows the store if need be, for a range that the caller fills whole and commits. */
  abstract prepare(offset: number, length: number): number;

  /** @internal Ends a write. Only a store whose `data` is a copy has anything to do. */
  commit(): this {
    return this;
  }

  /** @internal Like `load` or `prepare`, but `data` is never a copy. */
  share(offset: number, length: number, isWrite: boolean): number {
    return isWrite ? this.prepare(offset, length) : this.load(offset, length);
  }

  /** @internal */
  abstract checkOpen(): void;

  /** @internal */
  placeOf(position: number): Place {
    return { offset: this.origin + position, file: this.file };
  }

  /** @internal */
  outside(offset: number, length: number): WireError {
    this.checkOpen();
    const reason = `the range from ${offset} to ${offset + length} is outside the ${this.capacity} bytes that are there`;
    return new WireError('OUT_OF_RANGE', reason, this.placeOf(offset));
  }

  /** @internal */
  overflow(most: number, offset: number): WireError {
    this.checkOpen();
    return new WireError('LIMIT_EXCEEDED', `the buffer is full: it holds at most ${most} bytes`, this.placeOf(offset));
  }
}
