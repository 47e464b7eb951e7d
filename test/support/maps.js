import { readFileSync } from 'node:fs';
import { ChronicleMap } from 'chronicle-wire-ts/store';
import { z } from 'zod';
import { verifyMapFile } from '../../dist/cli/map/inspect.js';
import { queueScript } from './queues.js';

export const TEXTS = { key: z.string(), value: z.string() };

/** So small that a few hundred entries need further tiers. */
export const TINY = { entries: 8, averageKeySize: 4, averageValueSize: 8, maxEntryBytes: 400 };

/** Opens maps for the length of a test. */
export function useMaps(type = ChronicleMap) {
  const opened = [];
  afterEach(() => {
    for (const map of opened.splice(0)) map.close();
  });
  return (path, options) => opened[opened.push(type.open(path, options)) - 1];
}

export function withMap(path, options, action) {
  const map = ChronicleMap.open(path, options);
  try {
    return action(map);
  } finally {
    map.close();
  }
}

export const contentsOf = (path, options) => withMap(path, { ...options, readOnly: true }, (map) => new Map(map));

export const numberedEntries = (count) => new Map(Array.from({ length: count }, (_, n) => [`k${n}`, `value ${n}.`]));

export function fill(path, options, entries) {
  withMap(path, options, (map) => entries.forEach((value, key) => void map.set(key, value)));
  return entries;
}

/** The message of each fault that `cwire verify` would print. */
export function faultsOf(path) {
  const faults = [];
  verifyMapFile(path, { damage: ({ message }) => faults.push(message), remark() {} });
  return faults;
}

/** Where the first segment's lock is. */
export function firstLockPosition(path) {
  return readFileSync(path).readUint32LE(globalStatePosition(path) + 21);
}

export const globalStatePosition = (path) => Math.ceil((12 + readFileSync(path).readInt32LE(8)) / 64) * 64;

/** The arguments with which Node runs this code, which can use `ChronicleMap`, `z`, `fs`, `path` and `codeOf`. */
export function mapScript(body, path) {
  return queueScript(`import { z } from 'zod'; import { ChronicleMap } from 'chronicle-wire-ts/store'; ${body}`, path);
}
