const PAGE_BITS = 8192;

interface Page {
  readonly first: number;
  /** How many positions earlier pages hold. */
  readonly before: number;
  readonly bits: Uint8Array;
}

/** Positions that are added in rising order, at a bit each, and nothing for a long stretch that has none. */
export class PositionSet {
  size = 0;
  private readonly pages: Page[] = [];

  add(position: number): void {
    const at = position % PAGE_BITS;
    if (this.pages.at(-1)?.first !== position - at)
      this.pages.push({ first: position - at, before: this.size, bits: new Uint8Array(PAGE_BITS / 8) });
    (this.pages.at(-1) as Page).bits[at >> 3] |= 1 << (at & 7);
    this.size++;
  }

  /** @param position the highest that is held */
  removeLast(position: number): void {
    const at = position % PAGE_BITS;
    (this.pages.at(-1) as Page).bits[at >> 3] &= ~(1 << (at & 7));
    this.size--;
  }

  /** How many positions are below this one. */
  rankOf(position: number): number {
    const page = this.pages.findLast(({ first }) => first <= position);
    if (page === undefined) return 0;
    let rank = page.before;
    for (let at = Math.min(position - page.first, PAGE_BITS) - 1; at >= 0; at--) if (isSet(page, at)) rank++;
    return rank;
  }

  /** Up to `count` positions, starting with the one that has this rank. */
  slice(rank: number, count: number): number[] {
    const { pages } = this;
    const found: number[] = [];
    const start = pages.findLastIndex(({ before }) => before <= rank);
    for (let index = Math.max(start, 0); index < pages.length && found.length < count; index++) {
      const page = pages[index];
      for (let at = 0, next = page.before; at < PAGE_BITS && found.length < count; at++)
        if (isSet(page, at) && next++ >= rank) found.push(page.first + at);
    }
    return found;
  }
}

function isSet({ bits }: Page, at: number): boolean {
  return (bits[at >> 3] & (1 << (at & 7))) !== 0;
}
