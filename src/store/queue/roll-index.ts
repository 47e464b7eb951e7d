// A roll file's two-level index. Both levels are metadata documents among the messages.
//
//   index2index[i] → index[j] → the position of message (i × indexCount + j) × indexSpacing
//
// A writer that dies may leave an entry zero. Readers then start from an earlier one.
import type { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import type { BinaryReader } from '../../wire/binary/binary-reader.js';
import { INT64_ARRAY } from '../../wire/binary/codes.js';
import { HEADER_BYTES, META_DATA } from '../../wire/documents/header.js';
import type { Wire } from '../../wire/wire.js';
import type { Lens, MappedFile } from '../mapped/mapped-file.js';
import { type BoundArray, INT64_BYTES, readBoundArray } from '../table/bound-values.js';
import { allocateFor, buildDocument, parseStructure, publishDocument } from '../table/document-file.js';
import type { RollHeader } from './roll-header.js';

type Level = 'index2index' | 'index';

/** More than an index document takes besides its entries. */
const ARRAY_OVERHEAD_BYTES = 64;

/** A place among the documents: the next message at or after `position` has this sequence number. */
export interface Cursor {
  position: number;
  sequence: number;
}

export function buildIndexArray(level: Level, position: number, capacity: number): Bytes {
  return buildDocument(position, (wire) => wire.writeEventName(level).int64array(capacity));
}

/** Whether a metadata document is one of the index's own. */
export function isIndexArray(wire: Wire): boolean {
  const reader = wire.format.reader as BinaryReader;
  try {
    return /^(?:index2)?index$/.test(wire.readEventName() ?? '') && reader.peekCode() === INT64_ARRAY;
  } catch (error) {
    // Users' metadata may be any bytes.
    if (error instanceof WireError) return false;
    throw error;
  }
}

export class RollIndex {
  private readonly lens: Lens;
  private top: BoundArray | undefined;
  private readonly arrays = new Map<number, BoundArray>();

  /** @param head a lens that stays on the start of the file */
  constructor(
    private readonly file: MappedFile,
    private readonly head: Lens,
    private readonly header: RollHeader,
  ) {
    this.lens = file.createLens();
  }

  /** The last indexed message at or before `sequence`. */
  floor(sequence: number): Cursor | undefined {
    const { indexCount, indexSpacing } = this.header;
    for (let entry = Math.floor(Math.min(sequence / indexSpacing, this.entryCount() - 1)); entry >= 0; entry--) {
      const array = this.arrayFor(entry);
      if (array === undefined) {
        entry -= entry % indexCount;
        continue;
      }
      const at = array.valuesAt + (entry % indexCount) * INT64_BYTES;
      const position = this.checkPosition(this.lens.peekInt64(at), at);
      if (position !== 0) return { position, sequence: entry * indexSpacing };
    }
    return undefined;
  }

  /** Each indexed message, as it is stored and however wrong, with the position of its entry. */
  *entries(): Generator<Cursor & { entryAt: number }> {
    const { indexCount, indexSpacing } = this.header;
    const count = this.entryCount();
    for (let entry = 0; entry < count; entry++) {
      const array = this.arrayFor(entry);
      if (array === undefined) {
        entry += indexCount - 1;
        continue;
      }
      const entryAt = array.valuesAt + (entry % indexCount) * INT64_BYTES;
      const position = Number(this.lens.loadInt64(entryAt));
      if (position !== 0) yield { position, sequence: entry * indexSpacing, entryAt };
    }
  }

  /** Does all that could fail in indexing `count` messages that will end at `end`, before they are visible. */
  prepare(sequence: number, count: number, end: number): void {
    const { indexCount, indexSpacing } = this.header;
    const capacity = indexCount ** 2 * indexSpacing;
    if (sequence + count > capacity) {
      throw this.file.error('LIMIT_EXCEEDED', `this roll cycle holds at most ${capacity} messages in a file`);
    }
    let room = 0;
    const firstEntry = Math.ceil(sequence / indexSpacing);
    for (let entry = firstEntry; entry * indexSpacing < sequence + count; entry += indexCount - (entry % indexCount)) {
      if (this.arrayFor(entry) === undefined) room += indexCount * INT64_BYTES + ARRAY_OVERHEAD_BYTES;
    }
    if (room > 0) allocateFor(this.lens, end + room);
  }

  /** Indexes a message that is due. Returns the file's new end, which moves if an array had to be added. */
  add({ position, sequence }: Cursor, end: number, isDurable: boolean): number {
    const { indexCount, indexSpacing, nextToIndexAt } = this.header;
    const entry = sequence / indexSpacing;
    let newEnd = end;
    if (this.arrayFor(entry) === undefined) {
      const content = buildIndexArray('index', end, indexCount);
      newEnd = publishDocument(this.lens, end, content, content.writeAt | META_DATA, isDurable);
      setEntry(this.head, this.topArray(), Math.floor(entry / indexCount), end);
    }
    setEntry(this.lens, this.arrayFor(entry) as BoundArray, entry % indexCount, position);
    this.head.storeInt64(nextToIndexAt, BigInt(sequence + indexSpacing));
    return newEnd;
  }

  /** Loads an int64 that should be the position of a header. */
  positionAt(lens: Lens, at: number): number {
    return this.checkPosition(lens.loadInt64(at), at);
  }

  private checkPosition(stored: bigint, at: number): number {
    const position = Number(stored);
    const isOnBoundary = position % HEADER_BYTES === 0 || !this.header.isAligned;
    if (Number.isSafeInteger(position) && position >= 0 && isOnBoundary) return position;
    throw this.file.error('MALFORMED', `${position} cannot be the position of a document`, at);
  }

  private entryCount(): number {
    const { indexCount, indexSpacing, nextToIndexAt } = this.header;
    return Math.min(Math.floor(Number(this.head.loadInt64(nextToIndexAt)) / indexSpacing), indexCount ** 2);
  }

  private topArray(): BoundArray {
    this.top ??= this.parseArray(this.head, 'index2index', this.positionAt(this.head, this.header.topIndexAt));
    return this.top;
  }

  private arrayFor(entry: number): BoundArray | undefined {
    const slot = Math.floor(entry / this.header.indexCount);
    const position = this.positionAt(this.head, this.topArray().valuesAt + slot * INT64_BYTES);
    if (position === 0) return undefined;
    const array = this.arrays.get(position) ?? this.parseArray(this.lens, 'index', position);
    this.arrays.set(position, array);
    return array;
  }

  private parseArray(lens: Lens, level: Level, position: number): BoundArray {
    const array = parseStructure(lens, position, (wire) => readBoundArray(wire, level));
    if (array.capacity === this.header.indexCount) return array;
    throw this.file.error('MALFORMED', `an ${level} array does not have the header's size`, position);
  }
}

export function setEntry(lens: Lens, { valuesAt, usedAt }: BoundArray, slot: number, position: number): void {
  lens.storeInt64(valuesAt + slot * INT64_BYTES, BigInt(position));
  lens.storeInt64(usedAt, BigInt(slot + 1));
}
