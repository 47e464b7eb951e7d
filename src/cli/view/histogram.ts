import type { Series } from './protocol.js';

const MOST_BUCKETS = 256;

/** The least power of two with which so many messages fit the chart. */
export function bucketSizeFor(count: number): number {
  let size = 1;
  while (size * MOST_BUCKETS < count) size *= 2;
  return size;
}

/** Counts positions in a bounded number of buckets, which merge in pairs as the store grows. */
export class Histogram {
  count = 0;
  private buckets: number[] = new Array(MOST_BUCKETS).fill(0);
  private bucketSize = 1;

  add(position: number, amount: 1 | -1): void {
    while (position >= this.bucketSize * MOST_BUCKETS) this.merge();
    this.buckets[Math.floor(position / this.bucketSize)] += amount;
    this.count += amount;
  }

  series(bucketSize: number): Series {
    while (this.bucketSize < bucketSize) this.merge();
    return { count: this.count, buckets: this.buckets };
  }

  /** The first position from this one on whose bucket is not empty, or Infinity. */
  nextFilled(position: number): number {
    const { bucketSize } = this;
    const at = this.buckets.findIndex((count, bucket) => count > 0 && (bucket + 1) * bucketSize > position);
    return at < 0 ? Infinity : Math.max(position, at * bucketSize);
  }

  private merge(): void {
    const { buckets } = this;
    this.buckets = buckets.map((_, at) => (2 * at < MOST_BUCKETS ? buckets[2 * at] + buckets[2 * at + 1] : 0));
    this.bucketSize *= 2;
  }
}
