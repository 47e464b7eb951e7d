import { checkOffset, checkString } from './arguments.js';
import { type CompactType, readCompact, writeCompact } from './compact-numbers.js';
import { checkFloat64, checkInt64, fitsInt64, narrowest } from './ranges.js';
import { SequentialAccess } from './sequential-access.js';
import {
  decodeLongStopBit,
  decodeShortStopBit,
  decodeStopBitFloat64,
  encodeStopBit,
  encodeStopBitFloat64,
  MAX_STOP_BIT_BYTES,
  putStopBit,
  stopBitSize,
} from './stop-bit.js';
import { decodeRecurring } from './string-cache.js';
import { cesu8Length, decodeLatin1, encodeLatin1, findInvalidUtf8, putCesu8 } from './utf8.js';
import { WireError } from './wire-error.js';

const EXACT_STOP_BIT_BYTES = 7;
const NULL_LENGTH = -1;

/** Values whose size depends on what they are: stop-bit and compact numbers, and text with its length before it. */
export abstract class EncodedAccess extends SequentialAccess {
  /** Writes an int64 in as few bytes as it needs. */
  writeStopBit(value: number | bigint): this {
    const checked = checkInt64(value);
    if (typeof checked === 'bigint') return this.write(encodeStopBit(checked));
    const at = this.claim(stopBitSize(checked));
    putStopBit(this.view, at, checked);
    return this.commit();
  }

  /** Reads a stop-bit integer, and refuses one beyond 2^53. */
  readStopBit(): number {
    const start = this.readAt;
    const length = this.stopBitLength();
    if (length <= EXACT_STOP_BIT_BYTES) {
      const at = this.take(length);
      return decodeShortStopBit(this.data, at, at + length);
    }
    const value = narrowest(this.readStopBitInt64());
    if (typeof value === 'number') return value;
    this.readAt = start;
    throw new WireError('OUT_OF_RANGE', `the stop-bit number ${value} is beyond 2^53`, this.placeOf(start));
  }

  readStopBitInt64(): bigint {
    return this.readWideStopBit((data, start, end) => {
      const value = decodeLongStopBit(data, start, end);
      return fitsInt64(value) ? value : undefined;
    });
  }

  /** Writes a double exactly, in few bytes if its low bits are zero. */
  writeStopBitFloat64(value: number): this {
    return this.write(encodeStopBitFloat64(checkFloat64(value)));
  }

  readStopBitFloat64(): number {
    return this.readWideStopBit(decodeStopBitFloat64);
  }

  /** Writes a number in half its width if it fits there, and otherwise in one and a half. */
  writeCompact(type: CompactType, value: number | bigint): this {
    this.attempt(() => writeCompact(this, type, value));
    return this;
  }

  readCompact(type: 'int64'): bigint;
  readCompact(type: Exclude<CompactType, 'int64'>): number;
  readCompact(type: CompactType): number | bigint {
    return this.attempt(() => readCompact(this, type));
  }

  /** Writes a stop-bit length, then the text, as Java's `writeUtf8` does. */
  writeUtf8(text: string | null): this {
    if (text === null) return this.writeStopBit(NULL_LENGTH);
    const at = this.claimPrefixed(cesu8Length(checkString(text)));
    putCesu8(this.data, at, text);
    return this.commit();
  }

  readUtf8(): string | null {
    const start = this.readAt;
    try {
      const length = this.readStopBit();
      return length === NULL_LENGTH ? null : this.takeText(length);
    } catch (error) {
      this.readAt = start;
      throw error;
    }
  }

  /** Writes a stop-bit length, then a byte a character. Text beyond Latin-1 is refused. */
  write8bit(text: string | null): this {
    if (text === null) return this.writeStopBit(NULL_LENGTH);
    const encoded = encodeLatin1(checkString(text));
    const at = this.claimPrefixed(encoded.length);
    this.data.set(encoded, at);
    return this.commit();
  }

  read8bit(): string | null {
    return this.attempt(() => {
      const length = this.readStopBit();
      if (length === NULL_LENGTH) return null;
      const at = this.take(length);
      return decodeLatin1(this.data, at, at + length);
    });
  }

  readStopBitAt(offset: number): number {
    return this.readerAt(offset).readStopBit();
  }

  readStopBitInt64At(offset: number): bigint {
    return this.readerAt(offset).readStopBitInt64();
  }

  readStopBitFloat64At(offset: number): number {
    return this.readerAt(offset).readStopBitFloat64();
  }

  readUtf8At(offset: number): string | null {
    return this.readerAt(offset).readUtf8();
  }

  read8bitAt(offset: number): string | null {
    return this.readerAt(offset).read8bit();
  }

  writeStopBitAt(offset: number, value: number | bigint): this {
    this.writerAt(offset).writeStopBit(value);
    return this;
  }

  writeStopBitFloat64At(offset: number, value: number): this {
    this.writerAt(offset).writeStopBitFloat64(value);
    return this;
  }

  /** @param maxLength the most bytes that the length and the text may take together */
  writeUtf8At(offset: number, text: string | null, maxLength?: number): this {
    this.writerAt(offset, maxLength).writeUtf8(text);
    return this;
  }

  /** @param maxLength the most bytes that the length and the text may take together */
  write8bitAt(offset: number, text: string | null, maxLength?: number): this {
    this.writerAt(offset, maxLength).write8bit(text);
    return this;
  }

  /** @internal */
  takeText(length: number): string {
    const at = this.take(length);
    const text = decodeRecurring(this.data, this.view, at, at + length);
    if (text !== undefined) return text;
    const unread = at + length - findInvalidUtf8(this.data, at, at + length);
    throw this.malformed('the text is not valid UTF-8', this.readAt - unread);
  }

  /** @internal A slice whose bounds are checked only when it is used. */
  abstract part(start: number, length: number): EncodedAccess;

  private readerAt(offset: number): EncodedAccess {
    this.load(checkOffset('the offset', offset), 1);
    return this.part(offset, this.capacity - offset);
  }

  private writerAt(offset: number, maxLength = Number.MAX_SAFE_INTEGER): EncodedAccess {
    return this.part(checkOffset('the offset', offset), checkOffset('maxLength', maxLength)).clear();
  }

  /** Claims room for a length and for that many bytes, writes the length, and returns the index of the bytes. */
  private claimPrefixed(length: number): number {
    const at = this.claim(stopBitSize(length) + length);
    return putStopBit(this.view, at, length);
  }

  private readWideStopBit<T>(decode: (data: Uint8Array, start: number, end: number) => T | undefined): T {
    const length = this.stopBitLength();
    const at = this.ahead(length);
    const value = decode(this.data, at, at + length);
    if (value === undefined) throw this.malformed('a stop-bit number is wider than 64 bits');
    this.readAt += length;
    return value;
  }

  private stopBitLength(): number {
    for (let length = 1; length <= MAX_STOP_BIT_BYTES; length++) {
      const at = this.ahead(length);
      if (this.data[at + length - 1] <= 0x7f) return length;
    }
    throw this.malformed(`a stop-bit number is longer than ${MAX_STOP_BIT_BYTES} bytes`);
  }
}
