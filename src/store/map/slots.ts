// A tier's hash table, with linear probing. A slot is 32 or 64 bits, and zero when it is empty:
//
//   high bits: the entry's first chunk     low bits: its tag, which is part of its key's hash and never zero
import type { Geometry } from './geometry.js';
import type { Region } from './map-memory.js';

const joined = new BigInt64Array(1);
const halves = new Int32Array(joined.buffer);

export function maskOf(bits: number): number {
  return bits >= 32 ? -1 : (1 << Math.max(bits, 0)) - 1;
}

export class Slots {
  readonly capacity: number;
  private readonly int32: Int32Array;
  private readonly int64: BigInt64Array;
  private readonly isWide: boolean;
  private readonly tagBits: number;
  private readonly tagMask: number;
  private readonly chunkMask: number;

  constructor({ int32, int64 }: Region, geometry: Geometry) {
    this.capacity = geometry.tierHashLookupCapacity;
    this.int32 = int32;
    this.int64 = int64;
    this.isWide = geometry.tierHashLookupSlotSize === 8;
    this.tagBits = geometry.tierHashLookupKeyBits;
    this.tagMask = maskOf(this.tagBits);
    this.chunkMask = maskOf(Math.min(geometry.tierHashLookupValueBits, 31));
  }

  /** Where the search for a tag starts. */
  home(tag: number): number {
    return tag & (this.capacity - 1);
  }

  after(slot: number): number {
    return (slot + 1) & (this.capacity - 1);
  }

  offsetOf(slot: number): number {
    return slot * (this.isWide ? 8 : 4);
  }

  isEmpty(slot: number): boolean {
    return this.low(slot) === 0 && this.high(slot) === 0;
  }

  /** Up to 32 bits of it. */
  tag(slot: number): number {
    return this.low(slot) & this.tagMask;
  }

  chunk(slot: number): number {
    const { tagBits } = this;
    const high = this.high(slot);
    return (
      (tagBits >= 32 ? high >>> (tagBits - 32) : (this.low(slot) >>> tagBits) | (high << (32 - tagBits))) &
      this.chunkMask
    );
  }

  /** The first empty slot in the search for a tag, or -1 in a damaged table that has none. */
  vacancy(tag: number): number {
    for (let slot = this.home(tag), left = this.capacity; left > 0; slot = this.after(slot), left--) {
      if (this.isEmpty(slot)) return slot;
    }
    return -1;
  }

  /** In one store, which is what makes a change all or nothing. */
  publish(slot: number, tag: number, tagHigh: number, chunk: number): void {
    const { tagBits } = this;
    if (tagBits >= 32) this.store(slot, tag, tagHigh | (chunk << (tagBits - 32)));
    else this.store(slot, tag | (chunk << tagBits), chunk >>> (32 - tagBits));
  }

  /** Moves later slots back into the gap. If that is cut short, one of them is there twice, and none is lost. */
  remove(slot: number): void {
    const mask = this.capacity - 1;
    let gap = slot;
    for (let next = this.after(slot); next !== slot && !this.isEmpty(next); next = this.after(next)) {
      if (((next - this.home(this.tag(next))) & mask) < ((next - gap) & mask)) continue;
      this.store(gap, this.low(next), this.high(next));
      gap = next;
    }
    this.store(gap, 0, 0);
  }

  private low(slot: number): number {
    return this.int32[this.isWide ? 2 * slot : slot];
  }

  private high(slot: number): number {
    return this.isWide ? this.int32[2 * slot + 1] : 0;
  }

  private store(slot: number, low: number, high: number): void {
    if (!this.isWide) {
      Atomics.store(this.int32, slot, low);
      return;
    }
    halves[0] = low;
    halves[1] = high;
    Atomics.store(this.int64, slot, joined[0]);
  }
}
