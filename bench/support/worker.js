// One contender on one shape. It answers each line of input with a checksum and then its figures.
import { createInterface } from 'node:readline';
import { MESSAGES } from './shapes.js';
import { since } from './statistics.js';

const ROUND_MS = 50;
const [contender, shape] = process.argv.slice(2);
let prepared;

const WORK = {
  async codec() {
    prepared ??= (await import('../codecs/prepare.js')).prepare(contender, shape);
    const start = performance.now();
    let [passes, sum] = [0, 0];
    for (; performance.now() - start < ROUND_MS; passes++) sum = prepared.pass();
    return [sum, since(start, passes * MESSAGES), prepared.bytes];
  },
  queue: async (...args) => (await import('../stores/queue.js')).appendAndTail(shape, ...args),
  send: async (...args) => (await import('../stores/queue.js')).send(...args),
  receive: async (...args) => (await import('../stores/queue.js')).receive(...args),
  map: async (...args) => (await import('../stores/map.js')).setAndGet(contender, shape, ...args),
};

for await (const line of createInterface({ input: process.stdin })) {
  const [work, folder, ...numbers] = line.split('\t');
  console.log('figures', JSON.stringify(await WORK[work](folder, ...numbers.map(Number))));
}
