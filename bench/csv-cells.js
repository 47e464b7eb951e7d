// Why CSV has a reader of its own: csv-parse tells a quoted cell from a bare one only through its `cast` callback.
import { strict as assert } from 'node:assert';
import { convert } from 'chronicle-wire-ts';
import { parse } from 'csv-parse/sync';
import { median } from './support/statistics.js';

const ROWS = 50_000;
const ROUNDS = 5;

const lines = Array.from({ length: ROWS }, (_, i) => `${i},EURUSD,"desk ${i % 97}, floor 2",1.${i},${i % 999},true\n`);
const csv = Buffer.from(`id,symbol,account,price,qty,active\n${lines.join('')}`);
const withQuoting = (text, { quoting }) => ({ text, quoting });

const contenders = {
  'csv-parse: cells with their quoting': () => parse(csv, { cast: withQuoting }).length - 1,
  'csv-parse: cells alone': () => parse(csv).length - 1,
  'convert: the whole way to JSON Lines': () =>
    Buffer.from(convert(csv, { from: 'csv', to: 'jsonl' }))
      .toString()
      .split('\n').length - 1,
};

const times = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
for (let round = 0; round < ROUNDS; round++) {
  for (const [name, countRows] of Object.entries(contenders)) {
    const start = performance.now();
    assert.equal(countRows(), ROWS);
    times[name].push(performance.now() - start);
  }
}

const medians = Object.entries(times).map(([name, all]) => [name, median(all)]);
console.log(`\nReading ${ROWS} rows of CSV, median of ${ROUNDS} rounds`);
for (const [name, ms] of medians)
  console.log(`  ${name.padEnd(40)}${ms.toFixed(0).padStart(6)} ms  ${(medians[0][1] / ms).toFixed(1)}×`);
