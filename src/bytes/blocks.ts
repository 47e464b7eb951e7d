// Work on ranges of any size. It goes a block at a time, since a file may be larger than any buffer.
import type { RandomAccess } from './random-access.js';

const BLOCK_BYTES = 1024 * 1024;
/** A search mostly ends early, and a plain file is read as far as it is looked at. */
const FIRST_BLOCK_BYTES = 256;

/** Calls `visit` with each block in turn, until it returns an index. Returns the position of that index, or -1. */
export function scan(
  bytes: RandomAccess,
  start: number,
  end: number,
  visit: (block: Uint8Array, position: number) => number,
): number {
  bytes.checkOpen();
  let size = FIRST_BLOCK_BYTES;
  for (let position = start; position < end; size = Math.min(4 * size, BLOCK_BYTES)) {
    const block = blockAt(bytes, position, Math.min(size, end - position));
    const index = visit(block, position);
    if (index >= 0) return position + index;
    position += block.length;
  }
  return -1;
}

/** The ranges must be there. */
export function areEqual(a: RandomAccess, aStart: number, b: RandomAccess, bStart: number, length: number): boolean {
  const firstDifference = (block: Uint8Array, position: number): number => {
    const kept = keptApart(block, a, b);
    return blockAt(b, bStart + position - aStart, kept.length).findIndex((byte, i) => byte !== kept[i]);
  };
  b.checkOpen();
  return scan(a, aStart, aStart + length, firstDifference) < 0;
}

export function find(bytes: RandomAccess, start: number, end: number, needle: Uint8Array): number {
  const lastStart = end - needle.length;
  return scan(bytes, start, lastStart + 1, ({ length }, position) => {
    const block = blockAt(bytes, position, length + needle.length - 1);
    for (let at = block.indexOf(needle[0]); at >= 0 && at < length; at = block.indexOf(needle[0], at + 1)) {
      if (needle.every((byte, i) => block[at + i] === byte)) return at;
    }
    return -1;
  });
}

/** The ranges may overlap. The source's must be there, and the target grows if it can. */
export function copy(source: RandomAccess, from: number, target: RandomAccess, to: number, length: number): void {
  // In memory, one `set` is right for any overlap.
  const size = source.file === undefined ? length : BLOCK_BYTES;
  const isBackward = target.origin + to > source.origin + from;
  for (let done = 0; done < length; done += size) {
    const count = Math.min(size, length - done);
    const skipped = isBackward ? length - done - count : done;
    const block = blockAt(source, from + skipped, count);
    target.writeBytesAt(to + skipped, keptApart(block, source, target));
  }
}

export function zero(bytes: RandomAccess, start: number, end: number): void {
  for (let position = start; position < end; position += BLOCK_BYTES) {
    const length = Math.min(BLOCK_BYTES, end - position);
    const at = bytes.prepare(position, length);
    bytes.data.fill(0, at, at + length);
    bytes.commit();
  }
}

/** Keeps a block whole while another store is used. Parts of one file may read and write through the same memory. */
export function keptApart(block: Uint8Array, source: RandomAccess, other: RandomAccess): Uint8Array {
  return source.file === undefined || other.file === undefined ? block : block.slice();
}

/** Valid until the store is next used. */
export function blockAt(bytes: RandomAccess, position: number, length: number): Uint8Array {
  const at = bytes.load(position, length);
  return bytes.data.subarray(at, at + length);
}
