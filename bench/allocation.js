// The bytes that a message allocates in the steady state: the heap's growth over a stretch with no collection.
import assert from 'node:assert/strict';
import { GCProfiler, getHeapStatistics } from 'node:v8';
import { Bytes, Marshallable, WireType, w } from 'chronicle-wire-ts';
import { z } from 'zod';
import { seededRandom } from '../scripts/soak/kills.js';
import { load } from './stores/warm.js';
import { table } from './support/report.js';
import { MESSAGES } from './support/shapes.js';
import { median } from './support/statistics.js';

class Reading extends Marshallable.define('Reading', {
  id: z.int(),
  millis: z.int(),
  count: z.int32(),
  flags: z.uint32(),
  price: z.number(),
  ratio: w.float64(),
  isValid: z.boolean(),
  side: z.enum(['BUY', 'SELL']),
}) {}

const random = seededRandom(1);
const below = (bound) => Math.floor(random() * bound);
const readings = Array.from(
  { length: MESSAGES },
  (_, id) =>
    new Reading({
      id,
      millis: 1_700_000_000_000 + below(1e9),
      count: below(2e6) - 1e6,
      flags: below(2 ** 32),
      price: below(1e6) / 100,
      ratio: random(),
      isValid: random() < 0.5,
      side: random() < 0.5 ? 'BUY' : 'SELL',
    }),
);

function bytesPerMessage(pass) {
  for (let i = 0; i < 2000; i++) pass();
  const samples = [];
  while (samples.length < 21) {
    const profiler = new GCProfiler();
    profiler.start();
    const before = getHeapStatistics().used_heap_size;
    const withNoWork = getHeapStatistics().used_heap_size;
    pass();
    const after = getHeapStatistics().used_heap_size;
    if (profiler.stop().statistics.length === 0) samples.push((after - withNoWork - (withNoWork - before)) / MESSAGES);
  }
  return median(samples).toFixed(1);
}

function measure(wireType, Type, messages) {
  const wire = wireType.apply(Bytes.elastic());
  const reused = messages[0].deepCopy();
  const write = () => {
    wire.clear();
    for (let i = 0; i < MESSAGES; i++) wire.valueOut.marshallable(messages[i]);
  };
  const reading = (read) => () => {
    wire.bytes.readPosition = 0;
    for (let i = 0; i < MESSAGES; i++) read();
  };
  const figures = [
    write,
    reading(() => wire.valueIn.marshallable(reused)),
    reading(() => wire.valueIn.object(Type)),
  ].map(bytesPerMessage);
  assert.deepEqual(reused, messages.at(-1));
  return figures;
}

const kinds = [
  ['Numbers, a boolean and an enum', Reading, readings],
  ['Order, with a bigint and two strings', load('Order').Type, load('Order').messages],
];
console.log(
  table(
    ['Bytes allocated a message', 'Wire', 'Write', 'Read into a reused object', 'Read a new object'],
    kinds.flatMap(([title, Type, messages]) =>
      ['BINARY', 'RAW'].map((name) => [title, name, ...measure(WireType[name], Type, messages)]),
    ),
  ),
);
