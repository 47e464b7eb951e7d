// A map's segments and tiers, and its global state, which follows the header on a cache line of its own:
//
//   int64 lock │ uint24 bulks │ uint40 first unused tier │ uint40 further tiers in use │ uint32 where segment headers start │ int64 size

import { CACHE_LINE_BYTES, roundUp } from '../../bytes/alignment.js';
import { Bytes } from '../../bytes/bytes.js';
import type { Geometry } from './geometry.js';
import type { MapHeader } from './header.js';
import { type LockContext, MapLock } from './locks.js';
import type { MapMemory } from './map-memory.js';
import { Tier } from './tier.js';

const BULKS_AT = 8;
const FIRST_UNUSED_AT = 11;
const IN_USE_AT = 16;
const SEGMENT_HEADERS_AT = 21;
const SIZE_AT = 25;
const GLOBAL_RESERVE = 1024;
const PAGE = 4096;

export interface Segment {
  readonly index: number;
  readonly lock: MapLock;
  readonly first: Tier;
}

export function globalStatePosition({ size }: MapHeader): number {
  return roundUp(size, CACHE_LINE_BYTES);
}

/** The global state of a map with no entries, and the size of that map. */
export function initialState(header: MapHeader): { state: Uint8Array; size: number } {
  const headersAt = roundUp(globalStatePosition(header) + GLOBAL_RESERVE, PAGE);
  const size = bulksPosition(header.geometry, headersAt);
  const state = Bytes.wrap(new Uint8Array(CACHE_LINE_BYTES))
    .writeUint32At(SEGMENT_HEADERS_AT, headersAt)
    .writeInt64At(SIZE_AT, size);
  return { state: state.data, size };
}

export function isStateWritten(state: Uint8Array): boolean {
  return state.subarray(SEGMENT_HEADERS_AT, SIZE_AT).some((byte) => byte !== 0);
}

function bulksPosition({ actualSegments, segmentHeaderSize, tierSize }: Geometry, headersAt: number): number {
  return headersAt + actualSegments * (segmentHeaderSize + tierSize);
}

export class Layout {
  readonly geometry: Geometry;
  readonly memory: MapMemory;
  readonly globalLock: MapLock;
  private readonly state: DataView;
  private readonly statePosition: number;
  private readonly headersAt: number;
  private readonly headers: Int32Array;
  /** Both are filled in as they are needed. */
  private readonly segments: (Segment | undefined)[];
  private readonly furtherTiers: (Tier | undefined)[] = [];

  constructor(
    header: MapHeader,
    private readonly locks: LockContext,
  ) {
    const { geometry } = header;
    const { memory } = locks;
    this.geometry = geometry;
    this.memory = memory;
    this.statePosition = globalStatePosition(header);
    const { view, int32 } = memory.region(this.statePosition, CACHE_LINE_BYTES);
    this.state = view;
    this.globalLock = new MapLock(int32, this.statePosition, locks);
    this.headersAt = view.getUint32(SEGMENT_HEADERS_AT, true);
    const least = this.statePosition + CACHE_LINE_BYTES;
    // The size is stored last, so it lags if a writer died in growing the map.
    const { bulksBySize } = this;
    if (this.headersAt < least || this.headersAt % PAGE !== 0 || bulksBySize < 0 || !Number.isInteger(bulksBySize)) {
      throw memory.error('MALFORMED', "the map's size does not fit the place of its segments", this.statePosition);
    }
    this.headers = memory.region(this.headersAt, geometry.actualSegments * geometry.segmentHeaderSize).int32;
    this.segments = new Array(geometry.actualSegments).fill(undefined);
    // Looking at the last tier shows whether the file is whole.
    this.tier(this.tierCount);
  }

  get tierCount(): number {
    return this.geometry.actualSegments + this.bulks * this.geometry.tiersInBulk;
  }

  get furtherTiersInUse(): number {
    return this.state.getUint32(IN_USE_AT, true);
  }

  lockOf(index: number): MapLock {
    const offset = index * this.geometry.segmentHeaderSize;
    return new MapLock(this.headers.subarray(offset / 4), this.headersAt + offset, this.locks);
  }

  segment(index: number): Segment {
    return this.segments[index] ?? this.openSegment(index);
  }

  *allSegments(): Generator<Segment> {
    for (let index = 0; index < this.segments.length; index++) yield this.segment(index);
  }

  tier(index: number): Tier {
    const { actualSegments } = this.geometry;
    if (index <= actualSegments) return this.segment(index - 1).first;
    return this.furtherTiers[index - actualSegments - 1] ?? this.openFurtherTier(index);
  }

  isFurtherTier(index: number): boolean {
    return index > this.geometry.actualSegments && index <= this.tierCount;
  }

  /** @param rank how many tiers come before `tier`, by which a chain that loops is caught */
  after(tier: Tier, rank: number): Tier | undefined {
    const { next } = tier;
    if (next === 0) return undefined;
    if (this.isFurtherTier(next) && rank < this.tierCount) return this.tier(next);
    throw this.memory.error(
      'MALFORMED',
      `the chain of tiers leads astray, to number ${next}; run cwire map recover`,
      tier.position,
    );
  }

  chain({ first }: Segment): Tier[] {
    const tiers: Tier[] = [];
    for (let tier: Tier | undefined = first; tier !== undefined; tier = this.after(tier, tiers.length - 1))
      tiers.push(tier);
    return tiers;
  }

  /** Under the segment's lock, adds a tier to its chain. Undefined if the map may have no more. */
  extend(segment: Segment, last: Tier): Tier | undefined {
    const { state, globalLock, geometry } = this;
    globalLock.write();
    try {
      const inUse = this.furtherTiersInUse;
      if (inUse >= geometry.maxExtraTiers) return undefined;
      const index = state.getUint32(FIRST_UNUSED_AT, true) || this.addBulk();
      const tier = this.isFurtherTier(index) ? this.tier(index) : undefined;
      if (tier === undefined || tier.entries !== 0 || tier === last) {
        throw this.memory.error(
          'MALFORMED',
          `tier ${index} is not an unused one; run cwire map recover`,
          this.statePosition,
        );
      }
      tier.reserve(0);
      state.setUint32(IN_USE_AT, inUse + 1, true);
      state.setUint32(FIRST_UNUSED_AT, tier.next, true);
      tier.attach(last, segment.index);
      return tier;
    } finally {
      globalLock.endWrite();
    }
  }

  /** Makes these tiers, and no others, the unused ones. */
  setUnused(tiers: readonly Tier[]): void {
    this.link(tiers);
    this.state.setUint32(IN_USE_AT, this.tierCount - this.geometry.actualSegments - tiers.length, true);
    this.storeSize();
  }

  storeSize(): void {
    this.state.setBigInt64(SIZE_AT, BigInt(this.bulkPosition(this.bulks)), true);
  }

  /** The size is stored after the count of bulks, so only damage leaves the count the smaller. */
  get hasUncountedBulks(): boolean {
    return this.bulksBySize > this.bulks;
  }

  recountBulks(): void {
    const { actualSegments, tiersInBulk } = this.geometry;
    // This throws if the file does not hold them all.
    this.tier(actualSegments + this.bulksBySize * tiersInBulk);
    this.storeBulks(this.bulksBySize);
  }

  /** Whether the global state agrees that so many further tiers are in chains, and lists the rest. */
  accountsFor(inChains: ReadonlySet<Tier>): boolean {
    const further = this.tierCount - this.geometry.actualSegments;
    let unused = 0;
    for (let index = this.state.getUint32(FIRST_UNUSED_AT, true); index !== 0; index = this.tier(index).next) {
      if (!this.isFurtherTier(index) || inChains.has(this.tier(index)) || ++unused > further) return false;
    }
    return this.furtherTiersInUse === further - unused && inChains.size === this.tierCount - unused;
  }

  private get bulks(): number {
    return this.state.getUint32(BULKS_AT, true) & 0xff_ffff;
  }

  /** In one store, which keeps the byte of the next field that it covers. */
  private storeBulks(count: number): void {
    this.state.setUint32(BULKS_AT, (this.state.getUint8(FIRST_UNUSED_AT) << 24) | count, true);
  }

  private get bulksBySize(): number {
    return (Number(this.state.getBigInt64(SIZE_AT, true)) - this.bulkPosition(0)) / this.geometry.tierBulkSizeInBytes;
  }

  private bulkPosition(bulk: number): number {
    return bulksPosition(this.geometry, this.headersAt) + bulk * this.geometry.tierBulkSizeInBytes;
  }

  /** Returns the index of its first tier. */
  private addBulk(): number {
    const { bulks, geometry, tierCount } = this;
    // The next bulk would be one that holds entries.
    if (this.hasUncountedBulks)
      throw this.memory.error('MALFORMED', 'the count of tiers is too low; run cwire map recover', this.statePosition);
    this.memory.reserve(this.bulkPosition(bulks), geometry.tierBulkSizeInBytes);
    const tiers = Array.from({ length: geometry.tiersInBulk }, (_, i) => this.tier(tierCount + 1 + i));
    this.storeBulks(bulks + 1);
    this.link(tiers);
    this.storeSize();
    return tierCount + 1;
  }

  private link(unused: readonly Tier[]): void {
    unused.forEach((tier, i) => {
      tier.wipe();
      tier.next = unused[i + 1]?.index ?? 0;
    });
    this.state.setUint32(FIRST_UNUSED_AT, unused[0]?.index ?? 0, true);
  }

  private openSegment(index: number): Segment {
    const { geometry, memory, headersAt } = this;
    const { actualSegments, segmentHeaderSize, tierSize } = geometry;
    const position = headersAt + actualSegments * segmentHeaderSize + index * tierSize;
    const header = this.headers.subarray((index * segmentHeaderSize) / 4);
    const segment = { index, lock: this.lockOf(index), first: new Tier(index + 1, position, geometry, memory, header) };
    this.segments[index] = segment;
    return segment;
  }

  private openFurtherTier(index: number): Tier {
    const { geometry } = this;
    const { tiersInBulk, tierBulkInnerOffsetToTiers, tierSize } = geometry;
    const further = index - geometry.actualSegments - 1;
    const offset = tierBulkInnerOffsetToTiers + (further % tiersInBulk) * tierSize;
    const position = this.bulkPosition(Math.floor(further / tiersInBulk)) + offset;
    const tier = new Tier(index, position, geometry, this.memory, undefined);
    this.furtherTiers[further] = tier;
    return tier;
  }
}
