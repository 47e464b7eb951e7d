// One entry, in a run of chunks. A size is a stop-bit number, or takes no room if the header gives it.
//
//   key size │ key │ value size │ padding, to align the value │ value │ int32 checksum, if the map has them
import { CHECKSUM_BYTES, type Geometry, sizeLength } from './geometry.js';
import type { Memory } from './hasher.js';
import type { Tier } from './tier.js';

const LONGEST_SIZE_BITS = 35;

/** Bytes from the start of a buffer. */
export interface Encoded extends Memory {
  readonly writeAt: number;
}

/** Where an entry's parts lie in its tier. It is refilled for each entry. */
export class Entry {
  chunk = 0;
  chunks = 0;
  keyAt = 0;
  keyEnd = 0;
  valueAt = 0;
  valueEnd = 0;
  /** The position after the size that was read last. */
  private cursor = 0;
  private readonly trailer: number;

  constructor(private readonly geometry: Geometry) {
    this.trailer = geometry.checksumEntries ? CHECKSUM_BYTES : 0;
  }

  /** False if no entry that fits the tier starts at this chunk. */
  read(tier: Tier, chunk: number): boolean {
    const { keySize, valueSize, chunkSize } = this.geometry;
    const start = tier.offsetOf(chunk);
    this.cursor = start;
    const keyLength = keySize ?? this.takeSize(tier);
    this.keyAt = this.cursor;
    if (keyLength > tier.chunksEnd - this.cursor) return false;
    this.cursor += keyLength;
    this.keyEnd = this.cursor;
    const valueLength = valueSize ?? this.takeSize(tier);
    this.valueAt = this.align(tier, this.cursor);
    if (valueLength + this.trailer > tier.chunksEnd - this.valueAt) return false;
    this.valueEnd = this.valueAt + valueLength;
    this.chunk = chunk;
    this.chunks = Math.ceil((this.valueEnd + this.trailer - start) / chunkSize) || 1;
    return chunk < tier.freeList.chunks;
  }

  /** The most chunks that these would take in the tier. Only padding can make it fewer. */
  chunksFor(tier: Tier, keyLength: number, valueLength: number): number {
    const { keySize, valueSize, chunkSize, alignment } = this.geometry;
    const head =
      (keySize ?? sizeLength(keyLength) + keyLength) + (valueSize === undefined ? sizeLength(valueLength) : 0);
    const start = tier.offsetOf(0);
    const valueOffset = chunkSize % alignment === 0 ? this.align(tier, start + head) - start : head + alignment - 1;
    return Math.ceil((valueOffset + valueLength + this.trailer) / chunkSize) || 1;
  }

  /** Writes all but the checksum. */
  write(tier: Tier, chunk: number, key: Encoded, value: Encoded): void {
    const { keySize, valueSize, chunkSize } = this.geometry;
    const { data } = tier;
    const start = tier.offsetOf(chunk);
    this.keyAt = keySize === undefined ? putSize(data, start, key.writeAt) : start;
    this.keyEnd = putBytes(tier, this.keyAt, key);
    let at = valueSize === undefined ? putSize(data, this.keyEnd, value.writeAt) : this.keyEnd;
    for (this.valueAt = this.align(tier, at); at < this.valueAt; at++) data[at] = 0;
    this.valueEnd = putBytes(tier, at, value);
    this.chunk = chunk;
    this.chunks = Math.ceil((this.valueEnd + this.trailer - start) / chunkSize) || 1;
  }

  private align(tier: Tier, at: number): number {
    return at + (-(tier.lowPosition + at) & (this.geometry.alignment - 1));
  }

  /** Infinity if there is no size here. */
  private takeSize({ data, chunksEnd }: Tier): number {
    if (this.cursor < chunksEnd && data[this.cursor] < 0x80) return data[this.cursor++];
    let size = 0;
    for (let shift = 0; shift < LONGEST_SIZE_BITS && this.cursor < chunksEnd; shift += 7) {
      const byte = data[this.cursor++];
      size += (byte & 0x7f) * 2 ** shift;
      if (byte < 0x80) return size;
    }
    return Infinity;
  }
}

function putSize(data: Uint8Array, position: number, size: number): number {
  let at = position;
  let rest = size;
  for (; rest >= 0x80; rest >>>= 7) data[at++] = rest | 0x80;
  data[at] = rest;
  return at + 1;
}

function putBytes(target: Memory, position: number, { data, view, writeAt: length }: Encoded): number {
  let at = 0;
  if (length > 160) {
    target.data.set(data.subarray(0, length), position);
  } else {
    for (; at + 4 <= length; at += 4) target.view.setInt32(position + at, view.getInt32(at, true), true);
    for (; at < length; at++) target.data[position + at] = data[at];
  }
  return position + length;
}
