import { Entry } from './entry.js';
import { Hasher, LEAD_BYTES, type Memory } from './hasher.js';
import type { Layout, Segment } from './layout.js';
import { maskOf } from './slots.js';
import type { Tier } from './tier.js';

/** Where the count of segments is no power of two, this many bits of the hash choose among them. */
const SPLIT_BITS = 31;

/** The search for one key. It never throws for a slot or an entry, since it may run beside a writer. */
export class Lookup {
  readonly key: Hasher;
  /** All from the end of the found entry's key to the end of its value. */
  readonly payload = new Hasher();
  readonly entry: Entry;
  keyLength = 0;
  tag = 0;
  tagHigh = 0;
  segmentIndex = 0;
  /** Where `find` found the key. */
  tier: Tier;
  slot = 0;
  /** A slot with the key's tag that `find` passed over. It is another key's, unless there is damage. */
  passed: { tier: Tier; slot: number } | undefined;
  private readonly segments: number;
  private readonly splitBits: number;
  private readonly tagMask: number;
  private readonly tagHighMask: number;

  constructor(private readonly layout: Layout) {
    const { geometry } = layout;
    const bits = Math.log2(geometry.actualSegments);
    this.key = new Hasher(geometry.hasSignedKeyHash);
    this.entry = new Entry(geometry);
    this.tier = layout.segment(0).first;
    this.segments = geometry.actualSegments;
    this.splitBits = Number.isInteger(bits) ? bits | 0 : SPLIT_BITS;
    this.tagMask = maskOf(geometry.tierHashLookupKeyBits);
    this.tagHighMask = maskOf(geometry.tierHashLookupKeyBits - 32);
  }

  /** Takes a copy of the key, and returns the segment in which it belongs. */
  aim(key: Memory, start: number, length: number): Segment {
    const { splitBits } = this;
    const { low, high } = this.key.copy(key, start, length).hash();
    const tag = (splitBits === 0 ? low : (low >>> splitBits) | (high << (32 - splitBits))) & this.tagMask;
    const tagHigh = (high >>> splitBits) & this.tagHighMask;
    const isZero = tag === 0 && tagHigh === 0;
    this.keyLength = length;
    this.tag = isZero ? this.tagMask : tag;
    this.tagHigh = isZero ? this.tagHighMask : tagHigh;
    this.segmentIndex = splitBits === SPLIT_BITS ? (low & 0x7fff_ffff) % this.segments : low & (this.segments - 1);
    return this.layout.segment(this.segmentIndex);
  }

  find(segment: Segment): boolean {
    const { tag, entry } = this;
    this.passed = undefined;
    let tier: Tier | undefined = segment.first;
    for (let rank = 0; tier !== undefined; tier = this.layout.after(tier, rank++)) {
      const { slots } = tier;
      for (
        let slot = slots.home(tag), left = slots.capacity;
        left > 0 && !slots.isEmpty(slot);
        slot = slots.after(slot), left--
      ) {
        if (slots.tag(slot) !== tag) continue;
        if (entry.read(tier, slots.chunk(slot)) && this.hasKey(tier)) {
          this.tier = tier;
          this.slot = slot;
          return true;
        }
        this.passed = { tier, slot };
      }
    }
    return false;
  }

  /** Copies the payload of `entry`. */
  load(tier: Tier): Hasher {
    const { keyEnd, valueEnd } = this.entry;
    return this.payload.copy(tier, keyEnd, valueEnd - keyEnd);
  }

  /** Copies the payload of `entry`, and says whether the copy matches the checksum. */
  loadChecked(tier: Tier): boolean {
    return this.load(tier).checksum(this.key) === tier.view.getInt32(this.entry.valueEnd, true);
  }

  /** Gives `entry` the checksum of what it now holds. */
  seal(tier: Tier): void {
    if (this.layout.geometry.checksumEntries)
      tier.view.setInt32(this.entry.valueEnd, this.load(tier).checksum(this.key), true);
  }

  /** Aims at the key of a slot's entry, and says what is wrong with the slot or the key, if anything. */
  aimAtSlot(tier: Tier, slot: number, segment: number): string | undefined {
    const { entry } = this;
    if (!entry.read(tier, tier.slots.chunk(slot))) return 'a slot leads to no entry';
    this.aim(tier, entry.keyAt, entry.keyEnd - entry.keyAt);
    return this.segmentIndex === segment && this.tag === tier.slots.tag(slot)
      ? undefined
      : 'a key does not match its slot';
  }

  keyBytes(): Uint8Array {
    return this.key.data.slice(LEAD_BYTES, LEAD_BYTES + this.keyLength);
  }

  private hasKey({ data, view }: Tier): boolean {
    const { key, keyLength } = this;
    const { keyAt, keyEnd } = this.entry;
    if (keyEnd - keyAt !== keyLength) return false;
    let at = 0;
    for (; at + 4 <= keyLength; at += 4)
      if (view.getInt32(keyAt + at, true) !== key.view.getInt32(LEAD_BYTES + at, true)) return false;
    for (; at < keyLength; at++) if (data[keyAt + at] !== key.data[LEAD_BYTES + at]) return false;
    return true;
  }
}
