/// <reference lib="esnext.disposable" preserve="true" />
import { checkCallback, checkSynchronous } from '../../bytes/arguments.js';
import type { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import { isEqual } from '../../marshal/values/equality.js';
import type { RawChange } from './changes.js';
import { MapCounter } from './counter.js';
import type { Encoded } from './entry.js';
import { COUNTER_KINDS, describeForm } from './forms.js';
import { recoverMap, resizeMap } from './maintenance.js';
import type { Held, MapOptions, MapSizing, MapType } from './map-options.js';
import type { MapStore } from './map-store.js';
import { type AnyOptions, checkPath, type MapParts, openMap } from './open-map.js';
import type { Recovery } from './recovery-report.js';
import { asMemory, type Translator } from './translator.js';

/** What happened to one key. `value` is undefined after a delete, and `previous` if the key is new. */
export interface MapChange<K, V> {
  readonly key: K;
  readonly value: V | undefined;
  readonly previous: V | undefined;
}

/** What a change returns to leave the entry alone. */
const KEEP = Symbol('keep');

/**
 * A hash map outside the JavaScript heap, in the format of Java's Chronicle Map 3. Keys are equal if their bytes are,
 * and each value that is read is a copy. Every method is atomic for its key, across workers and processes.
 */
export class ChronicleMap<K = unknown, V = unknown> implements Disposable {
  /** Undefined for a map in memory. */
  readonly path: string | undefined;
  readonly readOnly: boolean;
  // Truly private, so that no logger or clone reads the mapping.
  readonly #store: MapStore;
  readonly #keys: Translator;
  readonly #values: Translator;
  readonly #defaultValue: unknown;
  readonly #watchers = new Set<(change: RawChange) => void>();

  /** @internal */
  constructor({ store, keys, values }: MapParts, defaultValue?: unknown) {
    this.path = store.memory.path;
    this.readOnly = store.isReadOnly;
    this.#store = store;
    this.#keys = keys;
    this.#values = values;
    this.#defaultValue = defaultValue;
  }

  /** Opens the map in this file, and creates it if need be. An existing file keeps its own layout. */
  static open<KeyType extends MapType | undefined = undefined, ValueType extends MapType | undefined = undefined>(
    path: string,
    options: MapOptions<KeyType, ValueType> = {},
  ): ChronicleMap<Held<KeyType>, Held<ValueType>> {
    return new ChronicleMap(openMap(checkPath(path), options as AnyOptions, 'map'), options.defaultValue);
  }

  /** A map that has no file, and belongs to this thread. */
  static inMemory<KeyType extends MapType, ValueType extends MapType>(
    options: MapOptions<KeyType, ValueType> & { readonly key: KeyType; readonly value: ValueType },
  ): ChronicleMap<Held<KeyType>, Held<ValueType>> {
    return new ChronicleMap(openMap(undefined, options as AnyOptions, 'map'), options.defaultValue);
  }

  /** Checks every entry of a map or set, and rebuilds the rest from the sound ones. Refused while it is in use. */
  static recover(path: string): Recovery {
    return recoverMap(checkPath(path));
  }

  /** Replaces a map or set, in one step, with a copy laid out anew. Refused while it is in use. */
  static resize(path: string, sizing: MapSizing = {}): void {
    resizeMap(checkPath(path), sizing);
  }

  get size(): number {
    return this.#store.size();
  }

  get [Symbol.toStringTag](): string {
    return 'ChronicleMap';
  }

  get(key: K): V | undefined {
    return this.#read(this.#encodeKey(key), undefined);
  }

  /** Like `get`, but refills and returns `using` where the values are of its class. */
  getUsing(key: K, using: V): V | undefined {
    return this.#read(this.#encodeKey(key), using);
  }

  /** Like `getUsing`, but a key that has no value is first given the default one. */
  acquireUsing(key: K, using?: V): V {
    for (;;) {
      const value = this.#read(this.#encodeKey(key), using);
      if (value !== undefined) return value;
      this.putIfAbsent(key, this.#defaultFor(key));
    }
  }

  has(key: K): boolean {
    return this.#store.read(this.#encodeKey(key));
  }

  set(key: K, value: V): this {
    const store = this.#store;
    const keyBytes = this.#encodeKey(key);
    const valueBytes = this.#values.encode(value);
    store.lock(keyBytes);
    try {
      store.put(keyBytes, valueBytes);
    } finally {
      store.unlock();
    }
    return this;
  }

  delete(key: K): boolean {
    return this.#remove(this.#encodeKey(key));
  }

  /** Deletes one key after another, so others may see some gone and some not. */
  clear(): void {
    this.#checkIdle();
    this.#store.checkMayChange();
    for (const key of this.#store.keys()) this.#remove(asMemory(key));
  }

  /** Sets the value if the key has none. Returns the one that it had. */
  putIfAbsent(key: K, value: V): V | undefined {
    this.#checkValue(value);
    return this.#change(key, (previous) => (previous === undefined ? value : KEEP));
  }

  /** Sets the value only if the key has one, and returns that. */
  replace(key: K, value: V): V | undefined {
    this.#checkValue(value);
    return this.#change(key, (previous) => (previous === undefined ? KEEP : value));
  }

  /** Sets the value if it equals the expected one, and returns whether it did. */
  replaceIf(key: K, expected: V, value: V): boolean {
    this.#checkValue(value);
    return this.#changeIf(key, expected, value);
  }

  /** Deletes the key if its value equals the expected one, and returns whether it did. */
  deleteIf(key: K, expected: V): boolean {
    return this.#changeIf(key, expected, undefined);
  }

  /** Sets the value to what the callback returns, and returns that. Undefined deletes the key. */
  compute(key: K, compute: (value: V | undefined, key: K) => V | undefined): V | undefined {
    checkCallback(compute);
    let result: V | undefined;
    this.#change(key, (previous) => {
      result = compute(previous, key);
      checkSynchronous(result);
      return result;
    });
    return result;
  }

  /** Returns the key's value. If it has none, the callback makes one. */
  computeIfAbsent(key: K, compute: (key: K) => V): V {
    checkCallback(compute);
    let made: V | undefined;
    const previous = this.#change(key, (found) => {
      if (found !== undefined) return KEEP;
      made = compute(key);
      checkSynchronous(made);
      return made;
    });
    return (previous === undefined ? made : previous) as V;
  }

  /** Sets the value, or if the key has one, what the callback makes of both. Undefined deletes the key. */
  merge(key: K, value: V, merge: (previous: V, value: V) => V | undefined): V | undefined {
    checkCallback(merge);
    this.#checkValue(value);
    return this.compute(key, (previous) => (previous === undefined ? value : merge(previous, value)));
  }

  /** For a map of numbers. It stays bound to the key, wherever the entry moves. */
  counter(key: K): MapCounter<V> {
    const form = this.#store.header.forms.value;
    const kind = form.kind === 'flyweight' ? COUNTER_KINDS.get(form.className) : form.kind;
    if (!/^(?:int32|int64|double)$/.test(kind ?? '')) {
      throw new WireError('INVALID_USE', `a counter needs a map of numbers, and the values are ${describeForm(form)}`);
    }
    this.#encodeKey(key);
    const update = (change: (value: V) => V | undefined): V => {
      let before: V | undefined;
      this.#change(key, (previous) => {
        before = previous ?? this.#defaultFor(key);
        return change(before) ?? KEEP;
      });
      return before as V;
    };
    return new MapCounter(update, () => this.get(key) ?? this.#defaultFor(key), kind !== 'double');
  }

  /** Calls the listener after each change that this thread makes, through any opening of the file. Returns a way to stop. */
  onChange(listener: (change: MapChange<K, V>) => unknown): () => void {
    checkCallback(listener);
    const decode = (data: Uint8Array | undefined): V | undefined => data && (this.#values.decodeData(data) as V);
    return this.watch(({ key, value, previous }) =>
      listener({ key: this.#keys.decodeData(key) as K, value: decode(value), previous: decode(previous) }),
    );
  }

  /** In no particular order. Each key that is there throughout comes once, with its value at that moment. */
  *entries(): MapIterator<[K, V]> {
    for (const key of this.#store.keys()) {
      this.#checkIdle();
      const value = this.#read(asMemory(key), undefined);
      if (value !== undefined) yield [this.#keys.decodeData(key) as K, value];
    }
  }

  *keys(): MapIterator<K> {
    for (const key of this.#store.keys()) {
      this.#checkIdle();
      if (this.#store.read(asMemory(key))) yield this.#keys.decodeData(key) as K;
    }
  }

  *values(): MapIterator<V> {
    for (const [, value] of this.entries()) yield value;
  }

  [Symbol.iterator](): MapIterator<[K, V]> {
    return this.entries();
  }

  forEach(visit: (value: V, key: K, map: this) => void, thisArg?: unknown): void {
    checkCallback(visit);
    for (const [key, value] of this) visit.call(thisArg, value, key, this);
  }

  /** Waits until the file is on the disk. Other processes see changes without this. */
  sync(): void {
    this.#store.check();
    this.#store.memory.flush();
  }

  close(): void {
    this.#checkIdle();
    this.#store.close();
    for (const watcher of this.#watchers) this.#store.changes.watchers.delete(watcher);
  }

  [Symbol.dispose](): void {
    this.close();
  }

  /** @internal */
  get store(): MapStore {
    return this.#store;
  }

  /** @internal */
  watch(watcher: (change: RawChange) => void): () => void {
    this.#store.check();
    const sets = [this.#watchers, this.#store.changes.watchers];
    for (const set of sets) set.add(watcher);
    return () => {
      for (const set of sets) set.delete(watcher);
    };
  }

  #checkIdle(): void {
    if (this.#keys.isBusy || this.#values.isBusy)
      throw new WireError('INVALID_USE', "a map's own marshaller or codec cannot use it");
  }

  #encodeKey(key: K): Bytes {
    this.#checkIdle();
    return this.#keys.encode(key);
  }

  /** Undefined would delete the key. */
  #checkValue(value: V): void {
    if (value === undefined) this.#values.encode(value);
  }

  #read(key: Encoded, using: V | undefined): V | undefined {
    const store = this.#store;
    if (!store.read(key)) return undefined;
    const { payload, tier, entry } = store.lookup;
    return this.#values.decode(payload, store.valueStart, store.valueEnd, tier.position + entry.valueAt, using) as V;
  }

  #remove(key: Encoded): boolean {
    const store = this.#store;
    store.lock(key);
    try {
      return store.remove();
    } finally {
      store.unlock();
    }
  }

  /** Under the key's lock, stores what `decide` makes of its value, and returns that value. */
  #change(key: K, decide: (previous: V | undefined) => V | undefined | typeof KEEP): V | undefined {
    const store = this.#store;
    // The callback may read other keys, or change this one's object.
    const keyBytes = asMemory(this.#encodeKey(key).toUint8Array());
    store.lock(keyBytes);
    try {
      for (;;) {
        const previous = this.#read(keyBytes, undefined);
        const isShared = store.hasFlyweights && previous !== undefined;
        const expected = isShared ? store.lookup.payload.data.slice(store.valueStart, store.valueEnd) : undefined;
        const value = decide(previous);
        if (value === KEEP) return previous;
        const valueBytes = value === undefined ? undefined : this.#values.encode(value);
        store.aim(keyBytes);
        if (valueBytes === undefined) store.remove();
        if (valueBytes === undefined || store.put(keyBytes, valueBytes, expected)) return previous;
      }
    } finally {
      store.unlock();
    }
  }

  #changeIf(key: K, expected: V, value: V | undefined): boolean {
    this.#checkIdle();
    // As it would be read, so that what storing rounds or fills in makes no difference.
    const stored = this.#values.decodeData(this.#values.encode(expected).toUint8Array());
    const isExpected = (found: V | undefined): boolean => found !== undefined && isEqual(found, stored);
    return isExpected(this.#change(key, (previous) => (isExpected(previous) ? value : KEEP)));
  }

  #defaultFor(key: K): V {
    const given = this.#defaultValue;
    if (given !== undefined) return typeof given === 'function' ? given(key) : (given as V);
    const { forms, geometry } = this.#store.header;
    // As in Java, a value of constant size starts as zeros.
    if (geometry.valueSize !== undefined) return this.#values.decodeData(new Uint8Array(geometry.valueSize)) as V;
    throw new WireError(
      'INVALID_USE',
      `the key has no value, and a map of ${describeForm(forms.value)} needs the option defaultValue`,
    );
  }
}
