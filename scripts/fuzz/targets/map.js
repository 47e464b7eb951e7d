import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { w } from 'chronicle-wire-ts';
import { ChronicleMap } from 'chronicle-wire-ts/store';
import { z } from 'zod';
import { verifyMap } from '../../../dist/store/map/verification.js';
import { Trade, tradeOf } from '../../../test/support/release-data.js';
import { headerEndOf, withHeader } from '../map-header.js';
import { PACKED } from '../messages.js';
import { mutate } from '../mutate.js';
import { TEXT_TOKENS } from '../tokens.js';

export { BINARY_TOKENS as tokens } from '../tokens.js';

/** More than each map is laid out for, so that it has extra tiers. */
const ENTRIES = 40;
const SIZING = { entries: 16, segments: 2, maxEntryBytes: 1024, maxBloatFactor: 50 };
const KINDS = {
  trades: { types: { key: z.string(), value: Trade }, entry: (n) => [`t${n}`, tradeOf(n)] },
  counts: { types: { key: z.int32(), value: z.int() }, entry: (n) => [n - 9, n * 2 ** 33] },
  flyweights: {
    types: { key: z.string(), value: z.int(), valueClass: 'net.openhft.chronicle.core.values.LongValue' },
    entry: (n) => [`é${n}`, n],
  },
  lists: {
    types: { key: w.bytes(), value: z.map(z.string(), z.array(z.number())) },
    entry: (n) => [Uint8Array.of(n, 1), new Map([['a', [n, 0.5]]])],
  },
  packed: { types: { key: z.bigint(), value: PACKED.schema }, entry: (n) => [BigInt(n), PACKED.value] },
};

const ignore = () => undefined;

export function createSamples(folder) {
  return Object.entries(KINDS).flatMap(([kind, { types, entry }]) =>
    // With no checksums, damage reaches the decoders.
    [true, false].map((checksums) => {
      const name = `${kind}-${checksums ? 'checked' : 'unchecked'}`;
      const map = ChronicleMap.open(join(folder, name), { ...types, ...SIZING, checksums });
      for (let n = 0; n < ENTRIES; n++) map.set(...entry(n));
      for (let n = 0; n < ENTRIES; n += 7) map.delete(entry(n)[0]);
      map.close();
      const data = readFileSync(join(folder, name));
      return { name, data, types, entry, headerEnd: headerEndOf(data) };
    }),
  );
}

export function alter(data, random, { sample: { headerEnd }, ...options }) {
  const inPlace = (start, end) => {
    const part = mutate(data.subarray(start, end), random, { ...options, keepsPlaces: true });
    return Buffer.concat([data.subarray(0, start), part, data.subarray(end)]);
  };
  if (data.length <= headerEnd || random.oneIn(20)) return inPlace(0, data.length);
  // The global state and the segments' headers come first.
  if (!random.oneIn(3)) return inPlace(headerEnd, random.oneIn(3) ? headerEnd + 8192 : data.length);
  const edit = (text) =>
    random.oneIn(2) ? withNumber(text, random) : mutate(text, random, { tokens: TEXT_TOKENS, donor: text });
  return withHeader(data, edit, headerEnd);
}

/** Changes one of the sizes a little, so that it may still pass for true. */
function withNumber(header, random) {
  const parts = header.toString('latin1').split(/(?<=: )(\d+)/);
  const at = 1 + 2 * random.below(parts.length >> 1);
  const old = Number(parts[at]);
  parts[at] = random.pick([0, 1, old - 1, old + 1, old - 8, old + 8, old + 64, old * 2, old >> 1, old * 2 ** 20]);
  return Buffer.from(parts.join(''), 'latin1');
}

export function drive(data, sample, context) {
  const { outcomes, random, folder } = context;
  const path = join(folder, 'map.cm3');
  rmSync(path, { force: true });
  writeFileSync(path, data);
  const using = (options, ...steps) => {
    const { value: map } = outcomes.attempt(() => ChronicleMap.open(path, { ...options, lockTimeoutMs: 1 }));
    if (map === undefined) return;
    for (const step of steps) step(map, sample, context);
    outcomes.attempt(() => map.close());
  };
  using({ ...random.pick([{}, { key: 'raw', value: 'raw' }]), readOnly: true }, verify, iterate);
  // Recovery must cope with the damage itself, and with what writes made of it.
  if (!random.oneIn(3)) using(sample.types, read, write, iterate);
  if (random.oneIn(8)) outcomes.attempt(() => ChronicleMap.resize(path, SIZING));
  outcomes.attempt(() => ChronicleMap.recover(path));
  using(sample.types, random.pick([verify, iterate, write]));
}

function verify(map, _, { outcomes }) {
  outcomes.attempt(() => verifyMap(map.store, { damage: ignore, remark: ignore }));
}

function iterate(map, _, { outcomes }) {
  outcomes.attempt(() => map.size);
  outcomes.attempt(() => [...map]);
}

function read(map, { entry }, { outcomes }) {
  for (let n = 0; n < ENTRIES; n++) outcomes.attempt(() => map.get(entry(n)[0]));
}

function write(map, { entry }, { outcomes, random }) {
  for (let count = 0; count < 24; count++) {
    const [key] = entry(random.below(2 * ENTRIES));
    const [, value] = entry(random.below(ENTRIES));
    const change = random.pick([
      () => map.set(key, value),
      () => map.set(key, value),
      () => map.putIfAbsent(key, value),
      () => map.delete(key),
      () => map.compute(key, (old) => old ?? value),
      () => (typeof value === 'number' ? map.counter(key).addAndGet(1) : map.deleteIf(key, value)),
    ]);
    outcomes.attempt(change);
  }
  if (random.oneIn(8)) outcomes.attempt(() => map.clear());
}
