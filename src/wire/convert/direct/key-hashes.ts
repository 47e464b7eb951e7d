/** Beyond this many keys, sorting is cheaper than comparing each pair. */
const MOST_PAIRED = 32;

/** Shows that no mapping repeats a key, without making strings. Keys that merely share a hash count as repeated. */
export class KeyHashes {
  /** Those of each open mapping, outermost first. */
  private hashes = new Int32Array(MOST_PAIRED);
  private count = 0;

  clear(): void {
    this.count = 0;
  }

  /** Starts a mapping, and returns the handle for `closeUnique`. */
  open(): number {
    return this.count;
  }

  addAscii(data: Uint8Array, start: number, end: number): void {
    let hash = 0;
    for (let at = start; at < end; at++) hash = mixUnit(hash, data[at]);
    this.add(hash);
  }

  addName(name: string): void {
    let hash = 0;
    for (let i = 0; i < name.length; i++) hash = mixUnit(hash, name.charCodeAt(i));
    this.add(hash);
  }

  /** Ends a mapping, and says whether its keys all differ. */
  closeUnique(first: number): boolean {
    const { hashes, count } = this;
    this.count = first;
    const isSorted = count - first > MOST_PAIRED;
    if (isSorted) hashes.subarray(first, count).sort();
    for (let i = first + 1; i < count; i++) {
      for (let earlier = isSorted ? i - 1 : first; earlier < i; earlier++) {
        if (hashes[earlier] === hashes[i]) return false;
      }
    }
    return true;
  }

  private add(hash: number): void {
    if (this.count === this.hashes.length) {
      const grown = new Int32Array(2 * this.count);
      grown.set(this.hashes);
      this.hashes = grown;
    }
    this.hashes[this.count++] = hash;
  }
}

function mixUnit(hash: number, unit: number): number {
  return Math.imul(~hash ^ unit, 0x0100_0193);
}
