// Time and peak memory at one size and at ten times that size, each in a process of its own.
// `node bench/scaling.js CSV` runs only the rows that have that word.
import { strict as assert } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { Bytes, convertStream, WireType } from 'chronicle-wire-ts';
import { z } from 'zod';
import { printRows } from './support/commands.js';

const NESTED_TYPES = ['BINARY', 'TEXT', 'YAML', 'JSON'];
const NAMED_TYPES = [...NESTED_TYPES, 'CSV'];
/** One value within the limit of 500 levels takes too little time to measure. Indented text grows with depth squared. */
const DEEP_VALUES = 30;
const CHUNK_BYTES = 64 * 1024;

const namesOf = (count) => Array.from({ length: count }, (_, index) => `field${index}`);
const recordOf = (names, valueFor) => Object.fromEntries(names.map((name) => [name, valueFor(name)]));
const schemaOf = (names) => z.object(recordOf(names, () => z.string()));
const linesOf = (count, line) => namesOf(count).map(line).join('');

// Each of these prepares its input, and returns the work to measure. That returns how many bytes of data there were,
// and a check of its result.

function roundTrip(type, value, writeAs, readAs = writeAs) {
  return () => {
    const wire = WireType[type].apply(Bytes.elastic());
    wire.valueOut.object(value, writeAs);
    const read = wire.valueIn.object(readAs);
    return { bytes: wire.bytes.writePosition, check: () => assert.deepEqual(read, value) };
  };
}

function fieldsInReverse(type, names) {
  return () => {
    const wire = WireType[type].apply(Bytes.elastic());
    for (const name of names) wire.write(name).text(name.toUpperCase());
    const read = names.toReversed().map((name) => wire.read(name).text());
    return {
      bytes: wire.bytes.writePosition,
      check: () => assert.equal(read.reverse().join(), names.join().toUpperCase()),
    };
  };
}

function deep(type, depth, wrap) {
  const value = namesOf(depth).reduce(wrap, 'core');
  return roundTrip(type, Array(DEEP_VALUES).fill(value));
}

function streamed(text, from, to, lastName) {
  const data = Buffer.from(text);
  function* chunks() {
    for (let at = 0; at < data.length; at += CHUNK_BYTES) yield data.subarray(at, at + CHUNK_BYTES);
  }
  return async () => {
    const output = [];
    for await (const chunk of convertStream(chunks(), { from, to, strict: true })) output.push(chunk);
    return { bytes: data.length, check: () => assert.ok(Buffer.concat(output).includes(lastName)) };
  };
}

const wide = (size) => recordOf(namesOf(size), (name) => name.toUpperCase());
const yamlFile = (line) => (_, size) => streamed(linesOf(size, line), 'yaml', 'yaml', `field${size - 1}`);

/** A title, the formats, the smaller size, and how to prepare the work. */
const SHAPES = [
  ['wide object', NAMED_TYPES, 5000, (type, size) => roundTrip(type, wide(size))],
  [
    'wide object, with a schema',
    [...NAMED_TYPES, 'RAW'],
    1000,
    (type, size) => roundTrip(type, wide(size), schemaOf(namesOf(size))),
  ],
  [
    'reversed fields, with a schema',
    NAMED_TYPES,
    1000,
    (type, size) => roundTrip(type, wide(size), schemaOf(namesOf(size)), schemaOf(namesOf(size).reverse())),
  ],
  ['reversed fields, by `read(name)`', NAMED_TYPES, 2000, (type, size) => fieldsInReverse(type, namesOf(size))],
  ['deep nesting', NESTED_TYPES, 45, (type, size) => deep(type, size, (inner) => ({ inner }))],
  [
    'deep nesting, with tags',
    ['JSON'],
    24,
    (_, size) =>
      streamed(
        `${'{"@Box":['.repeat(size)}"core"${']}'.repeat(size)}\n`.repeat(DEEP_VALUES),
        'jsonl',
        'binary',
        'core',
      ),
  ],
  [
    'long string',
    [...NAMED_TYPES, 'RAW'],
    5000,
    (type, size) => roundTrip(type, { text: 'a "line" of text, in Zürich 😀\n'.repeat(size) }, schemaOf(['text'])),
  ],
  ['file of one long mapping', ['YAML'], 3000, yamlFile((name) => `${name}: é${name}\n`)],
  ['file of one long list', ['YAML'], 3000, yamlFile((name) => `- é${name}\n`)],
  ['file of many documents', ['YAML'], 1000, yamlFile((name) => `---\nname: é${name}\n`)],
];

async function measure(title, type, factor) {
  const [, , size, prepare] = SHAPES.find(([it]) => it === title);
  const idle = process.memoryUsage.rss();
  const work = prepare(type, size * factor);
  const start = process.cpuUsage();
  const { bytes, check } = await work();
  const { user, system } = process.cpuUsage(start);
  const memory = process.resourceUsage().maxRSS * 1024 - idle;
  check();
  return { bytes, time: (user + system) / 1000, memory };
}

function rowOf(title, type) {
  const [small, large] = [1, 10].map((factor) =>
    JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), '--measure', title, type, factor])),
  );
  const growth = (name) => `${(large[name] / small[name]).toFixed(1)}×`;
  const both = (name, unit) => [small, large].map((it) => (it[name] / unit).toFixed(0)).join(' → ');
  return [title, type, growth('bytes'), both('time', 1), growth('time'), both('memory', 1e6)];
}

const [word = '', ...rest] = process.argv.slice(2);
if (word === '--measure') {
  console.log(JSON.stringify(await measure(rest[0], rest[1], Number(rest[2]))));
} else {
  const cases = SHAPES.flatMap(([title, types]) => types.map((type) => [title, type]));
  printRows(
    ['Shape', 'Format', 'Data grows', 'CPU time, ms', 'Time grows', 'Peak memory above idle, MB'],
    cases.filter((it) => it.join(' ').includes(word)).map((it) => rowOf(...it)),
  );
}
