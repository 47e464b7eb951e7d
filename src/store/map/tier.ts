// A first tier keeps three of its counters in its segment's header, beside the lock.
//
//   segment header:  int64 lock │ uint32 entries │ uint32 lowest free chunk │ int64 next tier
//   counters:        int64 next tier │ int64 previous tier │ int64 lowest free chunk │ int32 segment │ int32 rank │ uint32 entries
import { FreeList } from './free-list.js';
import { COUNTERS_BYTES, type Geometry, LARGEST_ALIGNMENT } from './geometry.js';
import type { MapMemory, Region } from './map-memory.js';
import { Slots } from './slots.js';

/** Indexes of int32s. The high half of each int64 stays zero. */
const IN_HEADER = { entries: 2, lowestFree: 3, next: 4 };
const IN_COUNTERS = { next: 0, previous: 2, lowestFree: 4, segment: 6, rank: 7, entries: 8 };
const RESERVE_STEP = 256 * 1024;

export class Tier {
  readonly data: Uint8Array;
  readonly view: DataView;
  readonly slots: Slots;
  readonly freeList: FreeList;
  readonly chunksEnd: number;
  /** Enough of `position` to align by. */
  readonly lowPosition: number;
  readonly region: Region;
  private readonly chunksAt: number;
  private readonly counters: Int32Array;
  private readonly state: Int32Array;
  private readonly fields: typeof IN_HEADER;
  /** What this process has learnt of free space. Others may have changed it since. */
  private lastFreed = 0;
  private rover = 0;
  private refused = { chunks: Infinity, entries: 0 };
  private reservedTo = 0;

  /** @param header the segment's, if this is its first tier */
  constructor(
    /** From 1. */
    readonly index: number,
    readonly position: number,
    private readonly geometry: Geometry,
    private readonly memory: MapMemory,
    header: Int32Array | undefined,
  ) {
    const region = memory.region(position, geometry.tierSize);
    const countersAt = geometry.tierHashLookupOuterSize;
    const freeListAt = countersAt + COUNTERS_BYTES;
    const freeListEnd = freeListAt + geometry.tierFreeListOuterSize;
    const chunks = geometry.actualChunksPerSegmentTier;
    this.region = region;
    this.data = region.data;
    this.view = region.view;
    this.slots = new Slots(region, geometry);
    this.counters = region.int32.subarray(countersAt / 4, freeListAt / 4);
    this.freeList = new FreeList(region.int32.subarray(freeListAt / 4, freeListEnd / 4), chunks);
    this.chunksAt = freeListEnd + geometry.tierEntrySpaceInnerOffset;
    this.chunksEnd = this.offsetOf(chunks);
    this.lowPosition = position % LARGEST_ALIGNMENT;
    this.state = header ?? this.counters;
    const { entries, lowestFree, next } = header === undefined ? IN_COUNTERS : IN_HEADER;
    this.fields = { entries, lowestFree, next };
  }

  get entries(): number {
    return this.state[this.fields.entries];
  }

  set entries(count: number) {
    this.state[this.fields.entries] = count;
  }

  /** No chunk before this one is free. */
  get lowestFree(): number {
    return this.state[this.fields.lowestFree];
  }

  set lowestFree(chunk: number) {
    this.state[this.fields.lowestFree] = chunk;
  }

  /** The index of the next tier in the chain, or in the list of unused tiers. Zero at the end. */
  get next(): number {
    return this.state[this.fields.next];
  }

  set next(index: number) {
    Atomics.store(this.state, this.fields.next, index);
  }

  offsetOf(chunk: number): number {
    return this.chunksAt + chunk * this.geometry.chunkSize;
  }

  follows(previous: Tier, segment: number): boolean {
    return this.counters[IN_COUNTERS.previous] === previous.index && this.counters[IN_COUNTERS.segment] === segment;
  }

  /** Makes this tier the last of a chain. */
  attach(last: Tier, segment: number): void {
    const { counters } = this;
    this.reserve(0);
    this.next = 0;
    counters[IN_COUNTERS.previous] = last.index;
    counters[IN_COUNTERS.segment] = segment;
    counters[IN_COUNTERS.rank] = last.counters[IN_COUNTERS.rank] + 1;
    last.next = this.index;
  }

  /** Empties it, and leaves the chunks as they are. */
  wipe(): void {
    this.reserve(0);
    this.data.fill(0, 0, this.chunksAt);
  }

  /** In a sparse file, makes it safe to write to all before this chunk. */
  reserve(chunk: number): void {
    const end = this.offsetOf(chunk);
    if (end <= this.reservedTo || !this.memory.isSparse) return;
    const goal = Math.min(end + RESERVE_STEP, this.geometry.tierSize);
    this.memory.reserve(this.position + this.reservedTo, goal - this.reservedTo);
    this.reservedTo = goal;
  }

  /**
   * Takes a run of chunks and returns its start, or -1.
   * @param isThorough whether to search a tier that had no such run when it last held as many entries
   */
  allocate(count: number, isThorough: boolean): number {
    const { freeList, refused, lastFreed, entries } = this;
    if (!isThorough && count >= refused.chunks && entries === refused.entries) return -1;
    const lowest = Math.max(0, this.lowestFree);
    // Starting from the lowest each time would cross the whole tier for the sake of one small hole.
    const rover = Math.max(this.rover, lowest);
    let chunk = freeList.findRun(count, lastFreed, lastFreed);
    if (chunk < 0) {
      chunk = freeList.findRun(count, rover, freeList.chunks);
      if (chunk < 0) chunk = freeList.findRun(count, lowest, rover);
      if (chunk < 0) {
        this.refused = { chunks: count, entries };
        return -1;
      }
      this.rover = chunk + count;
    }
    this.reserve(chunk + count);
    freeList.mark(chunk, count, true);
    if (chunk === lowest) this.lowestFree = chunk + count;
    return chunk;
  }

  free(chunk: number, count: number): void {
    this.freeList.mark(chunk, count, false);
    if (chunk < this.lowestFree) this.lowestFree = chunk;
    this.lastFreed = chunk;
    if (count >= this.refused.chunks) this.refused.entries = -1;
  }
}
