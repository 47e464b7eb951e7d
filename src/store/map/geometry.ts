// Where everything lies in a map. Keys are spread over segments, and a segment is a chain of equal tiers.
//
//   file:  header │ global state │ segment headers │ each segment's first tier │ bulks of further tiers
//   tier:  slots │ counters │ free list, a bit a chunk │ chunks

import { CACHE_LINE_BYTES, roundUp } from '../../bytes/alignment.js';
import { WireError } from '../../bytes/wire-error.js';

export const COUNTERS_BYTES = 64;
export const CHECKSUM_BYTES = 4;
export const LARGEST_ALIGNMENT = 2 ** 20;
/** A tier is seen through one array, with positions that stay small integers. */
const LARGEST_TIER_BYTES = 2 ** 31 - 1;
const USUAL_TIER_BYTES = 64 * 2 ** 20;
const MOST_USUAL_SEGMENTS = 512;
const SEGMENT_HEADER_BYTES = 32;
const MAX_LOAD = 0.8;

/** The numbers in a map's header, under Java's names and in its order. */
export const GEOMETRY_FIELDS = [
  'actualSegments',
  'chunkSize',
  'maxChunksPerEntry',
  'actualChunksPerSegmentTier',
  'segmentHeaderSize',
  'tierHashLookupValueBits',
  'tierHashLookupKeyBits',
  'tierHashLookupSlotSize',
  'tierHashLookupCapacity',
  'maxEntriesPerHashLookup',
  'tierHashLookupInnerSize',
  'tierHashLookupOuterSize',
  'tierFreeListInnerSize',
  'tierFreeListOuterSize',
  'tierEntrySpaceInnerSize',
  'tierEntrySpaceInnerOffset',
  'tierEntrySpaceOuterSize',
  'tierSize',
  'maxExtraTiers',
  'tierBulkSizeInBytes',
  'tierBulkInnerOffsetToTiers',
  'tiersInBulk',
  'log2TiersInBulk',
] as const;

/** How an entry is laid out. A size that is undefined is stored with each entry. */
interface EntryShape {
  readonly keySize: number | undefined;
  readonly valueSize: number | undefined;
  readonly alignment: number;
  readonly checksumEntries: boolean;
  /** Before version 3.13, Java hashed a negative int key wrongly, and its files depend on that. */
  readonly hasSignedKeyHash?: boolean;
}

export type Geometry = Readonly<Record<(typeof GEOMETRY_FIELDS)[number], number>> & EntryShape;

export interface Plan {
  readonly entries: number;
  readonly averageKeySize: number;
  readonly averageValueSize: number;
  readonly segments: number | undefined;
  readonly maxEntryBytes: number;
  readonly maxBloatFactor: number;
}

function powerOfTwoFrom(least: number): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2(least)));
}

export function sizeLength(size: number): number {
  return size < 0x80 ? 1 : Math.ceil((32 - Math.clz32(size)) / 7);
}

export function planGeometry(plan: Plan, shape: EntryShape): Geometry {
  const { keySize, valueSize, alignment } = shape;
  const stored = (constant: number | undefined, average: number): number => constant ?? average + sizeLength(average);
  const checksum = shape.checksumEntries ? CHECKSUM_BYTES : 0;
  const keyBytes = roundUp(stored(keySize, plan.averageKeySize), alignment);
  const entryBytes = Math.max(1, keyBytes + stored(valueSize, plan.averageValueSize) + checksum);
  const isConstant = keySize !== undefined && valueSize !== undefined;
  // Where chunks are multiples of an alignment of 8, Java leaves too little room for the checksum.
  const usualChunk = alignment > 1 ? 4 : Math.max(4, powerOfTwoFrom(entryBytes / 8));
  const chunkSize = isConstant ? roundUp(entryBytes, alignment) : usualChunk;
  const chunksPerEntry = isConstant ? 1 : (entryBytes + chunkSize - 1) / chunkSize;
  const totalBytes = plan.entries * chunksPerEntry * chunkSize;
  // Two lengths of up to five bytes each go with the largest entry.
  const leastBytes = isConstant ? 0 : plan.maxEntryBytes + 10 + alignment + checksum;
  const usualSegments = 2 ** Math.floor(Math.log2(Math.max(1, totalBytes / Math.max(leastBytes, 2 ** 18))));
  const actualSegments =
    plan.segments ??
    Math.max(Math.min(usualSegments, MOST_USUAL_SEGMENTS), powerOfTwoFrom(totalBytes / USUAL_TIER_BYTES));
  // Keys do not spread quite evenly, and an update needs room for both values.
  const share = plan.entries / actualSegments;
  const planned = Math.ceil(share + 4 * Math.sqrt(share) + 1) * chunksPerEntry;
  const chunks = Math.ceil(Math.max(planned, leastBytes / chunkSize, 256));
  const capacity = powerOfTwoFrom(Math.max(64, chunks / chunksPerEntry / (MAX_LOAD - 0.1)));
  const slotBytes = 8 * capacity;
  const freeListBytes = roundUp(chunks, 64) / 8;
  const spaceBytes = chunks * chunkSize;
  const tierSize =
    slotBytes + COUNTERS_BYTES + roundUp(freeListBytes, CACHE_LINE_BYTES) + roundUp(spaceBytes, CACHE_LINE_BYTES);
  if (tierSize > LARGEST_TIER_BYTES) {
    throw new WireError(
      'LIMIT_EXCEEDED',
      `a segment would take ${tierSize} bytes, which is 2 GiB or more; use more segments`,
    );
  }
  return {
    ...shape,
    actualSegments,
    chunkSize,
    maxChunksPerEntry: isConstant ? 1 : chunks,
    actualChunksPerSegmentTier: chunks,
    segmentHeaderSize: CACHE_LINE_BYTES,
    tierHashLookupValueBits: 32,
    tierHashLookupKeyBits: 32,
    tierHashLookupSlotSize: 8,
    tierHashLookupCapacity: capacity,
    maxEntriesPerHashLookup: Math.floor(capacity * MAX_LOAD),
    tierHashLookupInnerSize: slotBytes,
    tierHashLookupOuterSize: slotBytes,
    tierFreeListInnerSize: freeListBytes,
    tierFreeListOuterSize: roundUp(freeListBytes, CACHE_LINE_BYTES),
    tierEntrySpaceInnerSize: spaceBytes,
    tierEntrySpaceInnerOffset: 0,
    tierEntrySpaceOuterSize: roundUp(spaceBytes, CACHE_LINE_BYTES),
    tierSize,
    maxExtraTiers: Math.round((plan.maxBloatFactor - 1) * actualSegments),
    tierBulkSizeInBytes: tierSize,
    tierBulkInnerOffsetToTiers: 0,
    tiersInBulk: 1,
    log2TiersInBulk: 0,
  };
}

/** What is wrong with a header's numbers, if anything. */
export function faultOfGeometry(it: Geometry): string | undefined {
  const odd = [...GEOMETRY_FIELDS, 'alignment' as const].find(
    (name) => !Number.isSafeInteger(it[name]) || it[name] < 0,
  );
  if (odd !== undefined) return `${odd} is not a size`;
  const isPowerOfTwo = (value: number): boolean => value >= 1 && powerOfTwoFrom(value) === value;
  const { tierHashLookupSlotSize: slotSize, tierHashLookupKeyBits: keyBits, tierHashLookupCapacity: capacity } = it;
  const chunks = it.actualChunksPerSegmentTier;
  const chunksAt =
    it.tierHashLookupOuterSize + COUNTERS_BYTES + it.tierFreeListOuterSize + it.tierEntrySpaceInnerOffset;
  const rules: Record<string, boolean> = {
    'the segments': it.actualSegments > 0 && it.segmentHeaderSize >= SEGMENT_HEADER_BYTES,
    'the slots':
      [4, 8].includes(slotSize) && isPowerOfTwo(capacity) && capacity * slotSize <= it.tierHashLookupOuterSize,
    'the bits of a slot': keyBits > 0 && keyBits + it.tierHashLookupValueBits <= 8 * slotSize,
    'the load of the slots': it.maxEntriesPerHashLookup < capacity,
    'the chunks': it.chunkSize > 0 && chunks > 0 && chunks <= 2 ** it.tierHashLookupValueBits,
    'the constant sizes': (it.keySize ?? 0) + (it.valueSize ?? 0) <= chunks * it.chunkSize,
    'the free list': chunks <= 8 * it.tierFreeListOuterSize,
    'the parts of a tier': chunksAt + chunks * it.chunkSize <= it.tierSize,
    'the bulks':
      it.tiersInBulk > 0 && it.tierBulkInnerOffsetToTiers + it.tiersInBulk * it.tierSize <= it.tierBulkSizeInBytes,
    'the alignments':
      isPowerOfTwo(it.alignment) &&
      it.alignment <= LARGEST_ALIGNMENT &&
      [
        it.segmentHeaderSize,
        it.tierSize,
        it.tierHashLookupOuterSize,
        it.tierFreeListOuterSize,
        it.tierBulkSizeInBytes,
        it.tierBulkInnerOffsetToTiers,
      ].every((size) => size % 8 === 0),
  };
  const broken = Object.keys(rules).find((name) => !rules[name]);
  if (broken !== undefined) return `the numbers for ${broken} do not fit together`;
  return it.tierSize > LARGEST_TIER_BYTES ? 'a tier takes 2 GiB or more, which is not supported' : undefined;
}
