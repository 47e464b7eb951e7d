import { ChronicleMap } from '../../../store/map/chronicle-map.js';
import type { MapStore } from '../../../store/map/map-store.js';
import { asMemory } from '../../../store/map/translator.js';

const FEWEST_PLANNED = 20_000;

export function isSame(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  return a === undefined || b === undefined ? a === b : Buffer.compare(a, b) === 0;
}

/** A map's stored bytes, whatever its types. */
export class RawMap {
  constructor(readonly store: MapStore) {}

  /** A table that, like the map that it is about, may be too large for the heap. */
  static scratch(entries: number, averageValueSize: number): RawMap {
    const sizing = { entries: Math.max(entries, FEWEST_PLANNED), averageValueSize };
    return new RawMap(ChronicleMap.inMemory({ key: 'raw', value: 'raw', ...sizing }).store);
  }

  /** Valid until the map is next used. */
  peek(key: Uint8Array): Uint8Array | undefined {
    const { store } = this;
    return store.read(asMemory(key)) ? store.lookup.payload.data.subarray(store.valueStart, store.valueEnd) : undefined;
  }

  /** Sets the value, or with none, deletes the key. False if that changes nothing. */
  change(key: Uint8Array, value: Uint8Array | undefined): boolean {
    if (isSame(this.peek(key), value)) return false;
    const { store } = this;
    const memory = asMemory(key);
    store.lock(memory);
    try {
      return value === undefined ? store.remove() : store.put(memory, asMemory(value));
    } finally {
      store.unlock();
    }
  }
}
