// Ten million orders in the map and in lmdb: what `get` costs in each, and what the map costs the JavaScript heap.
import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { ChronicleMap } from 'chronicle-wire-ts/store';
import { open } from 'lmdb';
import { z } from 'zod';
import { sampleOrders } from '../examples/sample-orders.js';
import { Order } from '../examples/trading.js';
import { seededRandom } from '../scripts/soak/kills.js';
import { inFolder } from './support/folder.js';
import { median, since } from './support/statistics.js';

const COUNT = 10_000_000;
const GETS = 200_000;
const ROUNDS = 9;
const HEAP_LIMIT_MB = 100;

const orders = sampleOrders(1024);
const keyOf = (n) => `order-${n}`;
const orderOf = (n) => orders[n % orders.length];
const heapMegabytes = () => Math.round(process.memoryUsage().heapUsed / 1e6);

await inFolder(async (folder) => {
  const map = ChronicleMap.open(join(folder, 'map'), {
    key: z.string(),
    value: Order,
    entries: COUNT,
    averageKey: keyOf(COUNT),
    averageValue: orders[0],
  });
  let peakHeap = 0;
  for (let n = 0; n < COUNT; n++) {
    map.set(keyOf(n), orderOf(n));
    if (n % 10_000 === 0) peakHeap = Math.max(peakHeap, heapMegabytes());
  }
  let iterated = 0;
  for (const _ of map) if (iterated++ % 10_000 === 0) peakHeap = Math.max(peakHeap, heapMegabytes());
  assert.equal(iterated, COUNT);
  assert.ok(peakHeap < HEAP_LIMIT_MB, `the heap reached ${peakHeap} MB`);
  map.sync();

  const lmdb = open({ path: join(folder, 'lmdb'), sharedStructuresKey: Symbol.for('structures') });
  const plain = orders.map((order) => ({ ...order }));
  lmdb.transactionSync(() => {
    for (let n = 0; n < COUNT; n++) lmdb.put(keyOf(n), plain[n % plain.length]);
  });
  await lmdb.flushed;

  const random = seededRandom(1);
  const times = { map: [], lmdb: [] };
  for (let round = 0; round < ROUNDS; round++) {
    const numbers = Array.from({ length: GETS }, () => Math.floor(random() * COUNT));
    const expected = numbers.reduce((sum, n) => sum + orderOf(n).qty, 0);
    for (const [name, store] of Object.entries({ map, lmdb })) {
      const keys = numbers.map(keyOf);
      const start = performance.now();
      let sum = 0;
      for (const key of keys) sum += store.get(key).qty;
      times[name].push(since(start, GETS));
      assert.equal(sum, expected);
    }
  }
  console.table({
    'ten million orders': {
      'get, ns': Math.round(median(times.map)),
      "lmdb's get, ns": Math.round(median(times.lmdb)),
      speed: Number((median(times.lmdb) / median(times.map)).toFixed(2)),
      'peak heap, MB': peakHeap,
      'file, MB': Math.round(statSync(map.path).size / 1e6),
    },
  });
  map.close();
  await lmdb.close();
});
