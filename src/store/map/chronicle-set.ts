/// <reference lib="esnext.disposable" preserve="true" />
import { checkCallback } from '../../bytes/arguments.js';
import { ChronicleMap } from './chronicle-map.js';
import type { Held, MapType, SetOptions } from './map-options.js';
import { type AnyOptions, checkPath, openMap } from './open-map.js';

export interface SetChange<K> {
  readonly key: K;
  readonly isAdded: boolean;
}

/** A map with no values, in the format of Java's ChronicleSet. */
export class ChronicleSet<K = unknown> implements Disposable {
  /** Undefined for a set in memory. */
  readonly path: string | undefined;
  readonly readOnly: boolean;
  readonly #map: ChronicleMap<K, true>;

  private constructor(path: string | undefined, options: unknown) {
    this.#map = new ChronicleMap(openMap(path, options as AnyOptions, 'set'));
    this.path = path;
    this.readOnly = this.#map.readOnly;
  }

  /** Opens the set in this file, and creates it if need be. An existing file keeps its own layout. */
  static open<KeyType extends MapType | undefined = undefined>(
    path: string,
    options: SetOptions<KeyType> = {},
  ): ChronicleSet<Held<KeyType>> {
    return new ChronicleSet(checkPath(path), options);
  }

  /** A set that has no file, and belongs to this thread. */
  static inMemory<KeyType extends MapType>(
    options: SetOptions<KeyType> & { readonly key: KeyType },
  ): ChronicleSet<Held<KeyType>> {
    return new ChronicleSet(undefined, options);
  }

  get size(): number {
    return this.#map.size;
  }

  get [Symbol.toStringTag](): string {
    return 'ChronicleSet';
  }

  has(key: K): boolean {
    return this.#map.has(key);
  }

  add(key: K): this {
    this.addIfAbsent(key);
    return this;
  }

  /** Returns whether the key is new. Of several processes that add it, just one is told so. */
  addIfAbsent(key: K): boolean {
    return this.#map.putIfAbsent(key, true) === undefined;
  }

  delete(key: K): boolean {
    return this.#map.delete(key);
  }

  clear(): void {
    this.#map.clear();
  }

  /** Calls the listener after each change that this thread makes. Returns a way to stop. */
  onChange(listener: (change: SetChange<K>) => unknown): () => void {
    checkCallback(listener);
    return this.#map.onChange(({ key, value }) => listener({ key, isAdded: value !== undefined }));
  }

  keys(): SetIterator<K> {
    return this.#map.keys();
  }

  values(): SetIterator<K> {
    return this.keys();
  }

  *entries(): SetIterator<[K, K]> {
    for (const key of this) yield [key, key];
  }

  [Symbol.iterator](): SetIterator<K> {
    return this.keys();
  }

  forEach(visit: (value: K, key: K, set: this) => void, thisArg?: unknown): void {
    checkCallback(visit);
    for (const key of this) visit.call(thisArg, key, key, this);
  }

  /** Waits until the file is on the disk. */
  sync(): void {
    this.#map.sync();
  }

  close(): void {
    this.#map.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }
}
