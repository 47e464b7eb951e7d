// The small description that stands between zod and the codecs.

import { WireError, within } from '../bytes/wire-error.js';
import type { Codec } from '../wire/codec.js';
import type { DeclaredKind } from '../wire/scalars/read-scalar.js';

export type Type =
  | { readonly kind: 'scalar'; readonly scalar: DeclaredKind }
  /** An int64 held as a number. */
  | { readonly kind: 'safeInteger' }
  | { readonly kind: 'bigint' }
  | { readonly kind: 'finite'; readonly scalar: 'float32' | 'float64' }
  | { readonly kind: 'converted'; readonly converter: LongConverter }
  | { readonly kind: 'enum'; readonly names: readonly string[] }
  | { readonly kind: 'any' }
  | { readonly kind: 'list'; readonly item: Type }
  /** A type that brings its own codec, such as a struct. */
  | { readonly kind: 'foreign'; readonly codec: Codec }
  | MapType
  | RecordType
  | { readonly kind: 'optional' | 'nullable'; readonly inner: Type }
  | { readonly kind: 'default'; readonly inner: Type; readonly value: () => unknown }
  /** `check` returns the value, perhaps rewritten, or throws. */
  | { readonly kind: 'checked'; readonly inner: Type; readonly check: (value: unknown) => unknown };

export interface MapType {
  readonly kind: 'map';
  readonly heldAs: 'Map' | 'object';
  readonly key: Type;
  readonly value: Type;
}

export interface Field {
  readonly name: string;
  readonly type: Type;
}

export type Fields = Record<string, unknown>;

export interface RecordType {
  readonly kind: 'record';
  readonly fields: readonly Field[];
  /** Whether an unknown field is an error. */
  readonly isStrict: boolean;
  /** A Marshallable has these two; a plain object has neither. */
  readonly typeName: string | undefined;
  readonly target: (new (fields?: object) => object) | undefined;
  /** How the class's constructor copies its argument. Generated code puts a faster one here. */
  readonly initialiser?: { copy(instance: Fields, init: Fields): void };
}

/** An int64 that binary holds as a number and text shows in a form for people. */
export interface LongConverter {
  /** Undefined for a value that is shown as a plain number. */
  format(value: bigint): string | undefined;
  parse(text: string): bigint;
}

/** The type without the wrappers that only say whether a value is there, or valid. */
export function core(type: Type): Type {
  return 'inner' in type ? core(type.inner) : type;
}

export function allowsNull(type: Type): boolean {
  return type.kind === 'nullable' || type.kind === 'any' || ('inner' in type && allowsNull(type.inner));
}

/** What a field of this type holds when it is not there, or undefined if it must be there. */
export function whenMissing(type: Type): (() => unknown) | undefined {
  if (type.kind === 'default') return type.value;
  if (type.kind === 'optional') return whenMissing(type.inner) ?? (() => undefined);
  if (type.kind === 'any') return () => undefined;
  return 'inner' in type ? whenMissing(type.inner) : undefined;
}

export function checkNoOtherFields(record: Fields, { fields }: RecordType): void {
  const other = Object.keys(record).find((key) => !fields.some(({ name }) => name === key));
  if (other !== undefined) throw within(new WireError('TYPE_MISMATCH', 'the strict schema has no such field'), other);
}
