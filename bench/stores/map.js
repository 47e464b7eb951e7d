import { join } from 'node:path';
import { ChronicleMap } from 'chronicle-wire-ts/store';
import { open } from 'lmdb';
import { z } from 'zod';
import { MESSAGES, toPlain } from '../support/shapes.js';
import { since } from '../support/statistics.js';
import { load } from './warm.js';

/** A prime, so that stepping by it visits every key once, out of order. */
const KEY_STRIDE = 7919;

const keyOf = (n) => `key-${n}`;

const STORES = {
  ours(path, { Type, messages }, keys) {
    const sizing = { entries: keys.length, averageKey: keys.at(-1), averageValue: messages[0] };
    const map = ChronicleMap.open(path, { key: z.string(), value: Type, ...sizing });
    return {
      store: map,
      setAll() {
        for (let n = 0; n < keys.length; n++) map.set(keys[n], messages[n % MESSAGES]);
      },
    };
  },

  /** Like ours, it does not wait for the disk. */
  lmdb(path, { messages }, keys) {
    const db = open({ path, sharedStructuresKey: Symbol.for('structures'), noSync: true });
    const plain = messages.map((message) => toPlain(message));
    return {
      store: db,
      setAll: () =>
        db.transactionSync(() => {
          for (let n = 0; n < keys.length; n++) db.put(keys[n], plain[n % MESSAGES]);
        }),
    };
  },
};

export async function setAndGet(contender, shapeName, folder, count) {
  const shape = load(shapeName);
  const keys = Array.from({ length: count }, (_, n) => keyOf(n));
  const { store, setAll } = STORES[contender](join(folder, 'map'), shape, keys);
  let start = performance.now();
  setAll();
  const setNanos = since(start, count);
  // Made afresh, so that fetching the next key is no cache miss of the benchmark's own.
  const sought = keys.map((_, n) => keyOf((n * KEY_STRIDE) % count));
  start = performance.now();
  const total = sumAll(store, sought, shape.sum);
  const getNanos = since(start, count);
  await store.close();
  return [total, setNanos, getNanos];
}

function sumAll(store, keys, sum) {
  let total = 0;
  for (let n = 0; n < keys.length; n++) total += sum(store.get(keys[n]));
  return total;
}
