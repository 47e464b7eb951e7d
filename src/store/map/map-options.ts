import type { Bytes } from '../../bytes/bytes.js';
import type { Infer, WireSchema } from '../../wire/codec.js';

/** A user's own way to store keys or values. Equal keys must give equal bytes. */
export interface MapMarshaller<T> {
  /** Goes into a new map's header. For a map that Java made, it is the name of the Java marshaller or class. */
  readonly name: string;
  /** The length of every key or value, if they are all the same. */
  readonly constantSize?: number;
  write(bytes: Bytes, value: T): unknown;
  /** All that is readable is the value. The bytes are valid only during the call. */
  read(bytes: Bytes, using?: T): T;
}

/** A Marshallable class, a zod schema, a marshaller, or `raw` for the stored bytes of any map. */
export type MapType = WireSchema | MapMarshaller<unknown> | 'raw';

/** What a map holds for a `MapType`. With no type, the header decides. */
export type Held<S> = S extends 'raw'
  ? Uint8Array
  : S extends WireSchema
    ? Infer<S>
    : S extends MapMarshaller<infer T>
      ? T
      : unknown;

/** What a new map is laid out for. It grows past all but the last two. */
export interface MapSizing {
  /** Default: 100,000. */
  readonly entries?: number | undefined;
  /** In bytes. Default: 24. */
  readonly averageKeySize?: number | undefined;
  /** In bytes. Default: 100. */
  readonly averageValueSize?: number | undefined;
  /** How many parts the map has, each with a lock of its own. Default: by its size. */
  readonly segments?: number | undefined;
  /** A key and its value may together have at least this many bytes. Default: 4 MiB. */
  readonly maxEntryBytes?: number | undefined;
  /** How many times its first size the map may become. Default: 1,000. */
  readonly maxBloatFactor?: number | undefined;
}

export interface SetOptions<K extends MapType | undefined = undefined> extends Omit<MapSizing, 'averageValueSize'> {
  /** A new map needs it. Without it, standard types are read as the header says. */
  readonly key?: K;
  /** The Java class of the keys, if that is not the type's own name. */
  readonly keyClass?: string | undefined;
  /** A sample, in place of `averageKeySize`. */
  readonly averageKey?: NoInfer<Held<K>> | undefined;
  /** Whether a new map has a checksum in each entry. Default: true. */
  readonly checksums?: boolean | undefined;
  /** Opens an existing file without changing it, and needs only read rights. */
  readonly readOnly?: boolean | undefined;
  /** How long to wait for a lock. Default: 10,000. */
  readonly lockTimeoutMs?: number | undefined;
}

export interface MapOptions<K extends MapType | undefined = undefined, V extends MapType | undefined = undefined>
  extends SetOptions<K>,
    MapSizing {
  readonly value?: V;
  /** The Java class of the values. Java's `LongValue`, `IntValue` and `DoubleValue` make a map of its counters. */
  readonly valueClass?: string | undefined;
  readonly averageValue?: NoInfer<Held<V>> | undefined;
  /** What `acquireUsing` and counters give a key that has no value: this, or what this function returns. */
  readonly defaultValue?: NoInfer<Held<V> | ((key: Held<K>) => Held<V>)> | undefined;
}
