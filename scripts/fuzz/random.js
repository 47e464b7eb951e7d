import { createHash } from 'node:crypto';

/** Choices that depend only on the parts of the seed. */
export function createRandom(...seed) {
  const words = createHash('shake128', { outputLength: 4 }).update(seed.join()).digest();
  let state = words.readInt32LE() | 1;
  const below = (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  };
  return {
    below,
    oneIn: (count) => below(count) === 0,
    pick: (items) => items[below(items.length)],
    /** From 1 to `limit`, with each order of magnitude as likely as the next. */
    size: (limit) => 1 + below(Math.min(limit, 2 ** below(Math.log2(limit) + 2))),
  };
}
