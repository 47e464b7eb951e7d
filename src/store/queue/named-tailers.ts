// A named tailer is the key `index.<name>` in the metadata. Its value is the index to read next, or 0 for the first.
import { mismatch, show, WireError } from '../../bytes/wire-error.js';
import type { TableStore } from '../table/table-store.js';

const PREFIX = 'index.';
const LONGEST_NAME = 255;
/** Java's replication keeps two more keys for each tailer that has this prefix. */
const REPLICATED = 'replicated:';
const REPLICATION_KEY = /^index\.replicated:.*\.(?:lock|version)$/s;

export interface SavedIndex {
  load(): bigint;
  store(index: bigint): void;
}

export function acquireSavedIndex(table: TableStore, name: string, isDurable: boolean): SavedIndex {
  const key = keyOf(name);
  if (name.startsWith(REPLICATED)) {
    throw new WireError('UNSUPPORTED', `${show(name)} names a tailer of Java's replication`);
  }
  const { lens } = table;
  const position = table.withLock(() => table.acquire(key, 0n));
  return {
    load: () => lens.loadInt64(position),
    store(index) {
      lens.storeInt64(position, index);
      if (isDurable) lens.file.flush();
    },
  };
}

export function listNamedTailers(table: TableStore): Map<string, bigint> {
  const entries = table.withLock(() => table.entries());
  return new Map(
    entries
      .filter(({ key }) => key.startsWith(PREFIX) && !REPLICATION_KEY.test(key))
      .map(({ key, valueAt }) => [key.slice(PREFIX.length), table.lens.loadInt64(valueAt)]),
  );
}

export function removeNamedTailer(table: TableStore, name: string): boolean {
  const key = keyOf(name);
  return table.withLock(() => table.remove(key));
}

function keyOf(name: string): string {
  if (typeof name === 'string' && name.length > 0 && name.length <= LONGEST_NAME) return PREFIX + name;
  throw mismatch(`a tailer's name of 1 to ${LONGEST_NAME} characters`, name);
}
