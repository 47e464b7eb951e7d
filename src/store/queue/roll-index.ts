// A roll file's two-level index. Both levels are metadata documents among the messages.
//
//   index2index[i] → index[j] → the position of message (i × indexCount + j) × indexSpacing
//
// A writer that dies may leave an entry zero. Readers then start from an earlier one.
import type { Bytes } from '../../bytes/bytes.js';
import { HEADER_BYTES, META_DATA } from '../../wire/documents/header.js';
import type { Lens, MappedFile } from '../mapped/mapped-file.js';
import { type BoundArray, INT64_BYTES, readBoundArray } from '../table/bound-values.js';
import { allocateFor, buildDocument, parseDocument, publishDocument } from '../table/document-file.js';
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

export class RollIndex {
  private readonly lens: Lens;
  private top: BoundArray | undefined;
  private recent: { position: number; array: BoundArray } | undefined;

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
    const { indexCount, indexSpacing, nextToIndexAt } = this.header;
    const indexed = Math.min(Number(this.head.loadInt64(nextToIndexAt)) / indexSpacing, indexCount ** 2);
    for (let entry = Math.floor(Math.min(sequence / indexSpacing, indexed - 1)); entry >= 0; entry--) {
      const array = this.arrayFor(entry);
      if (array === undefined) {
        entry -= entry % indexCount;
        continue;
      }
      const position = this.positionAt(this.lens, array.valuesAt + (entry % indexCount) * INT64_BYTES);
      if (position !== 0) return { position, sequence: entry * indexSpacing };
    }
    return undefined;
  }

  /** Does all that could fail in indexing a message that will end at `end`, before the message is visible. */
  prepare(sequence: number, end: number): void {
    const { indexCount, indexSpacing } = this.header;
    const capacity = indexCount ** 2 * indexSpacing;
    if (sequence >= capacity) {
      throw this.file.error('LIMIT_EXCEEDED', `this roll cycle holds at most ${capacity} messages in a file`);
    }
    if (sequence % indexSpacing === 0 && this.arrayFor(sequence / indexSpacing) === undefined) {
      allocateFor(this.lens, end + indexCount * INT64_BYTES + ARRAY_OVERHEAD_BYTES);
    }
  }

  /** Indexes the last message if it is due. Returns the file's new end, which moves if an array had to be added. */
  add(sequence: number, position: number, end: number): number {
    const { indexCount, indexSpacing, nextToIndexAt } = this.header;
    if (sequence % indexSpacing !== 0) return end;
    const entry = sequence / indexSpacing;
    const newEnd = this.arrayFor(entry) === undefined ? this.addArray(Math.floor(entry / indexCount), end) : end;
    setEntry(this.lens, this.arrayFor(entry) as BoundArray, entry % indexCount, position);
    this.head.storeInt64(nextToIndexAt, BigInt(sequence + indexSpacing));
    return newEnd;
  }

  private addArray(slot: number, position: number): number {
    const content = buildIndexArray('index', position, this.header.indexCount);
    const end = publishDocument(this.lens, position, content, META_DATA);
    setEntry(this.head, this.topArray(), slot, position);
    return end;
  }

  /** Loads an int64 that should be the position of a header. */
  positionAt(lens: Lens, at: number): number {
    const position = Number(lens.loadInt64(at));
    if (Number.isSafeInteger(position) && position >= 0 && position % HEADER_BYTES === 0) return position;
    throw this.file.error('MALFORMED', `${position} cannot be the position of a document`, at);
  }

  private topArray(): BoundArray {
    this.top ??= this.parseArray(this.head, 'index2index', this.positionAt(this.head, this.header.topIndexAt));
    return this.top;
  }

  private arrayFor(entry: number): BoundArray | undefined {
    const slot = Math.floor(entry / this.header.indexCount);
    const position = this.positionAt(this.head, this.topArray().valuesAt + slot * INT64_BYTES);
    if (position === 0) return undefined;
    if (this.recent?.position !== position)
      this.recent = { position, array: this.parseArray(this.lens, 'index', position) };
    return this.recent.array;
  }

  private parseArray(lens: Lens, level: Level, position: number): BoundArray {
    const array = parseDocument(lens, position, (wire) => readBoundArray(wire, level));
    if (array.capacity === this.header.indexCount) return array;
    throw this.file.error('MALFORMED', `an ${level} array does not have the header's size`, position);
  }
}

export function setEntry(lens: Lens, { valuesAt, usedAt }: BoundArray, slot: number, position: number): void {
  lens.storeInt64(valuesAt + slot * INT64_BYTES, BigInt(position));
  lens.storeInt64(usedAt, BigInt(slot + 1));
}
