import { type Encoded, Entry } from './entry.js';
import type { Layout, Segment } from './layout.js';
import type { Lookup } from './lookup.js';
import type { Tier } from './tier.js';

/**
 * Changes a segment, under its write lock. A new value is written to free chunks and then one store to a slot makes
 * it the entry, so a writer that dies leaves the old value or the new.
 */
export class EntryWriter {
  /** The tier in which `place` found room. */
  private target: Tier;
  private readonly sizer: Entry;

  /** @param hasChecksums whether a wrong checksum is a sign of damage */
  constructor(
    private readonly layout: Layout,
    private readonly lookup: Lookup,
    private readonly hasChecksums: boolean,
  ) {
    this.target = lookup.tier;
    this.sizer = new Entry(layout.geometry);
  }

  /** For a key that the lookup did not find. */
  insert(segment: Segment, key: Encoded, value: Encoded): void {
    this.place(segment, undefined, key, value);
    this.addSlot();
  }

  /** For the entry that the lookup found. */
  replace(segment: Segment, key: Encoded, value: Encoded): void {
    const { lookup } = this;
    const { tier, slot, entry } = lookup;
    const { chunk } = entry;
    const chunks = this.chunksToFree();
    this.place(segment, tier, key, value);
    if (this.target === tier) {
      tier.slots.publish(slot, lookup.tag, lookup.tagHigh, entry.chunk);
    } else {
      this.addSlot();
      tier.slots.remove(slot);
      tier.entries--;
    }
    tier.free(chunk, chunks);
  }

  /** For a value of constant size that Java may be bound to: it moves out, is rewritten, and moves back. */
  replaceInPlace(segment: Segment, key: Encoded, value: Encoded): void {
    const { lookup } = this;
    const { tier, slot, entry, tag, tagHigh } = lookup;
    const { chunk } = entry;
    this.place(segment, tier, key, value);
    const { target } = this;
    const { chunk: spare, chunks: spareChunks } = entry;
    const spareSlot = target === tier ? slot : this.addSlot();
    if (target === tier) tier.slots.publish(slot, tag, tagHigh, spare);
    else tier.slots.remove(slot);
    entry.write(tier, chunk, key, value);
    lookup.seal(tier);
    tier.slots.publish(target === tier ? slot : tier.slots.vacancy(tag), tag, tagHigh, chunk);
    if (target !== tier) {
      target.slots.remove(spareSlot);
      target.entries--;
    }
    target.free(spare, spareChunks);
  }

  /** For a value that Java may add to without a lock. False if it is no longer the one expected. */
  replaceWord({ view }: Encoded, expected: Uint8Array | undefined): boolean {
    const { lookup } = this;
    const { tier, entry } = lookup;
    const { int32, int64 } = tier.region;
    const old = expected && new DataView(expected.buffer, expected.byteOffset);
    if (entry.valueEnd - entry.valueAt === 4) {
      const at = entry.valueAt / 4;
      const before = old?.getInt32(0, true);
      if (before === undefined) Atomics.store(int32, at, view.getInt32(0, true));
      else if (Atomics.compareExchange(int32, at, before, view.getInt32(0, true)) !== before) return false;
    } else {
      const at = entry.valueAt / 8;
      const before = old?.getBigInt64(0, true);
      if (before === undefined) Atomics.store(int64, at, view.getBigInt64(0, true));
      else if (Atomics.compareExchange(int64, at, before, view.getBigInt64(0, true)) !== before) return false;
    }
    lookup.seal(tier);
    return true;
  }

  /** For the entry that the lookup found. */
  remove(): void {
    const { tier, slot, entry } = this.lookup;
    tier.reserve(0);
    const chunks = this.chunksToFree();
    tier.slots.remove(slot);
    tier.entries--;
    tier.free(entry.chunk, chunks);
  }

  checkSize(tier: Tier, keyLength: number, valueLength: number): void {
    const { maxChunksPerEntry, chunkSize } = this.layout.geometry;
    if (this.sizer.chunksFor(tier, keyLength, valueLength) <= maxChunksPerEntry) return;
    const sizes = `a key and value have ${keyLength + valueLength} bytes, and this map's entries hold about ${maxChunksPerEntry * chunkSize}`;
    throw this.layout.memory.error('LIMIT_EXCEEDED', `${sizes}; cwire map resize --max-entry-bytes raises that`);
  }

  /** A damaged size would free the chunks of other entries, so those are left to recovery. */
  private chunksToFree(): number {
    const { lookup } = this;
    return !this.hasChecksums || lookup.loadChecked(lookup.tier) ? lookup.entry.chunks : 0;
  }

  private addSlot(): number {
    const { target, lookup } = this;
    const slot = target.slots.vacancy(lookup.tag);
    if (slot < 0)
      throw this.layout.memory.error('MALFORMED', 'a tier has no empty slot; run cwire map recover', target.position);
    target.slots.publish(slot, lookup.tag, lookup.tagHigh, lookup.entry.chunk);
    target.entries++;
    return slot;
  }

  /**
   * Writes an entry that no slot yet leads to. If this throws, nothing has changed.
   * @param own the tier in which the key has a slot already
   */
  private place(segment: Segment, own: Tier | undefined, key: Encoded, value: Encoded): void {
    const { layout } = this;
    this.checkSize(segment.first, key.writeAt, value.writeAt);
    own?.reserve(0);
    if (own !== undefined && this.tryPlace(own, own, key, value, false)) return;
    let last = segment.first;
    for (let tier: Tier | undefined = last, rank = 0; tier !== undefined; tier = layout.after(tier, rank++)) {
      if (this.tryPlace(tier, own, key, value, false)) return;
      last = tier;
    }
    const added = layout.extend(segment, last);
    for (const tier of added === undefined ? layout.chain(segment) : [added]) {
      if (this.tryPlace(tier, own, key, value, true)) return;
    }
    const reason = `the map is full: it has all ${layout.geometry.maxExtraTiers} of its further tiers; cwire map resize builds a larger one`;
    throw layout.memory.error('LIMIT_EXCEEDED', reason);
  }

  private tryPlace(tier: Tier, own: Tier | undefined, key: Encoded, value: Encoded, isThorough: boolean): boolean {
    if (tier !== own && tier.entries >= this.layout.geometry.maxEntriesPerHashLookup) return false;
    const { lookup } = this;
    const { entry } = lookup;
    const count = this.sizer.chunksFor(tier, key.writeAt, value.writeAt);
    const chunk = tier.allocate(count, isThorough);
    if (chunk < 0) return false;
    entry.write(tier, chunk, key, value);
    lookup.seal(tier);
    if (entry.chunks < count) tier.free(chunk + entry.chunks, count - entry.chunks);
    this.target = tier;
    return true;
  }
}
