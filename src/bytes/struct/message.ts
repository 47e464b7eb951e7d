// A record as a message: its fields in order, little-endian, with no padding. That is what Java's bytes-in-binary
// classes write. Fields that lie next to each other go as one copy.
import { blockAt, keptApart } from '../blocks.js';
import type { BytesStore } from '../bytes-store.js';
import { DESCRIPTION_BYTES, describe, groupSizes, HEADER_BYTES, refit, total } from './description.js';
import { isScalar, type Layout, widestFirst } from './layout.js';

interface Run {
  readonly offset: number;
  size: number;
  readonly isReversed: boolean;
}

export class MessageForm {
  /** Of a whole message. */
  readonly size: number;
  private readonly description: number | undefined;
  private readonly headerSize: number;
  private readonly runs: Run[] = [];

  constructor(private readonly layout: Layout) {
    const { fields, isSelfDescribing, byteOrder } = layout;
    this.description = isSelfDescribing ? describe(fields) : undefined;
    this.headerSize = isSelfDescribing ? HEADER_BYTES : 0;
    for (const field of isSelfDescribing ? widestFirst(fields) : fields) {
      const run = { offset: field.offset, size: field.width.size, isReversed: byteOrder === 'BE' && isScalar(field) };
      const last = this.runs.at(-1);
      if (byteOrder === 'LE' && last !== undefined && last.offset + last.size === run.offset) last.size += run.size;
      else this.runs.push(run);
    }
    this.size = this.headerSize + total(this.runs.map((run) => run.size));
  }

  /** The size of the message at the read position, or undefined if it should start with a description and does not. */
  sizeOfNext(source: BytesStore): number | undefined {
    if (this.description === undefined) return this.size;
    const at = source.ahead(HEADER_BYTES);
    const description = source.view.getInt32(at, true);
    if (description !== source.view.getInt32(at + DESCRIPTION_BYTES, true)) return undefined;
    if (description === this.description) return this.size;
    const sizes = groupSizes(description);
    return sizes && HEADER_BYTES + total(sizes);
  }

  /** Whether the message at the read position has fields that this struct lacks. */
  hasExtraFields(source: BytesStore): boolean {
    if (this.description === undefined) return false;
    const ours = groupSizes(this.description) as number[];
    return (groupSizes(source.readInt32At(source.readAt)) as number[]).some((size, group) => size > ours[group]);
  }

  write(records: BytesStore, position: number, target: BytesStore): void {
    const record = keptApart(blockAt(records, position, this.layout.end), records, target);
    let at = target.claim(this.size);
    const { data, view } = target;
    if (this.description !== undefined) {
      view.setInt32(at, this.description, true);
      view.setInt32(at + DESCRIPTION_BYTES, this.description, true);
      at += HEADER_BYTES;
    }
    for (const run of this.runs) {
      data.set(bytesOf(run, record, run.offset), at);
      at += run.size;
    }
    target.commit();
  }

  /** The caller puts the read position back if this throws. */
  read(source: BytesStore, records: BytesStore, position: number): void {
    const size = this.sizeOfNext(source);
    if (size === undefined) throw source.malformed(`expected the description of a ${this.layout.typeName}`);
    const start = source.take(size);
    let fields = keptApart(source.data.subarray(start + this.headerSize, start + size), source, records);
    const description = this.description === undefined ? undefined : source.view.getInt32(start, true);
    if (description !== this.description) {
      fields = refit(
        fields,
        groupSizes(description as number) as number[],
        groupSizes(this.description as number) as number[],
      );
    }
    let at = 0;
    for (const run of this.runs) {
      records.writeBytesAt(position + run.offset, bytesOf(run, fields, at));
      at += run.size;
    }
  }
}

function bytesOf({ size, isReversed }: Run, data: Uint8Array, at: number): Uint8Array {
  const part = size === data.length ? data : data.subarray(at, at + size);
  return isReversed ? part.toReversed() : part;
}
