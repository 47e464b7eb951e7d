/** A tier's chunks, a bit for each. A set bit is a chunk in use. */
export class FreeList {
  constructor(
    private readonly words: Int32Array,
    readonly chunks: number,
  ) {}

  /** The first run of `count` free chunks that starts from `start` up to `limit`, or -1. */
  findRun(count: number, start: number, limit: number): number {
    const last = Math.min(limit, this.chunks - count);
    for (let first = this.next(start, last + 1, -1); first <= last; ) {
      const used = this.next(first, first + count, 0);
      if (used >= first + count) return first;
      first = this.next(used, last + 1, -1);
    }
    return -1;
  }

  isAll(start: number, count: number, isUsed: boolean): boolean {
    return this.next(start, start + count, isUsed ? -1 : 0) >= start + count;
  }

  mark(start: number, count: number, isUsed: boolean): void {
    const { words } = this;
    for (let at = start, end = start + count; at < end; ) {
      const width = Math.min(32 - (at & 31), end - at);
      const mask = (-1 >>> (32 - width)) << (at & 31);
      words[at >> 5] = isUsed ? words[at >> 5] | mask : words[at >> 5] & ~mask;
      at += width;
    }
  }

  copyFrom(other: FreeList): void {
    this.words.set(other.words);
  }

  /** The first chunk from `start` whose bit is not that of `skipped`, a word of equal bits. At least `end` if none. */
  private next(start: number, end: number, skipped: number): number {
    for (let at = start; at < end; at = (at | 31) + 1) {
      const differing = (this.words[at >> 5] ^ skipped) >>> (at & 31);
      if (differing !== 0) return at + 31 - Math.clz32(differing & -differing);
    }
    return Math.max(start, end);
  }
}
