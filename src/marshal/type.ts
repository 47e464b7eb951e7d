// The small description that stands between zod and the codecs.
import type { Codec } from '../wire/codec.js';
import type { DeclaredKind } from '../wire/scalars/read-scalar.js';
import type { Construction } from './construction.js';
import type { LongConverter } from './converters/long-converter.js';

export type Type =
  | LeafType
  | { readonly kind: 'any' }
  /** A type that brings its own codec, such as a struct. */
  | { readonly kind: 'foreign'; readonly codec: Codec }
  | ListType
  | TupleType
  | MapType
  | RecordType
  | UnionType
  | MappedType
  /** An instance of any subclass of `base`, always with its tag and its fields. */
  | { readonly kind: 'tagged'; readonly base: Class }
  /** How a type refers to itself. `resolve` may be called only once the schemas are all defined. */
  | { readonly kind: 'lazy'; readonly resolve: () => Type }
  | { readonly kind: 'optional' | 'nullable'; readonly inner: Type }
  | { readonly kind: 'default'; readonly inner: Type; readonly value: () => unknown }
  /** `check` returns the value, perhaps rewritten, or throws. */
  | { readonly kind: 'checked'; readonly inner: Type; readonly check: (value: unknown) => unknown }
  | { readonly kind: 'renamed'; readonly inner: Type; readonly formerNames: readonly string[] };

/** One scalar on the wire. */
export type LeafType =
  /** `precision` is how many digits of a second a time must show. */
  | { readonly kind: 'scalar'; readonly scalar: DeclaredKind; readonly precision?: number }
  /** An int64 held as a number. */
  | { readonly kind: 'safeInteger' }
  | { readonly kind: 'bigint' }
  | { readonly kind: 'finite'; readonly scalar: 'float32' | 'float64' }
  | { readonly kind: 'date' }
  | ConvertedType
  | { readonly kind: 'enum'; readonly names: readonly string[] }
  | { readonly kind: 'literal'; readonly base: LeafType; readonly values: readonly unknown[] };

export interface ConvertedType {
  readonly kind: 'converted';
  readonly converter: LongConverter;
  /** An int64 is held as a bigint, and the others as numbers. */
  readonly width: 'int64' | 'uint32' | 'uint16' | 'uint8';
}

export interface ListType {
  readonly kind: 'list';
  readonly heldAs: 'Array' | 'Set';
  readonly item: Type;
}

interface TupleType {
  readonly kind: 'tuple';
  readonly items: readonly Type[];
  readonly rest: Type | undefined;
}

export interface MapType {
  readonly kind: 'map';
  readonly heldAs: 'Map' | 'object';
  readonly key: Type;
  readonly value: Type;
  /** A `z.record` of an enum has every member as a key. */
  readonly requiredKeys: readonly string[];
}

export interface UnionType {
  readonly kind: 'union';
  readonly options: readonly Type[];
  /** The field that tells the options apart, with the index of the option that each of its values stands for. */
  readonly discriminator?: { readonly name: string; readonly options: ReadonlyMap<unknown, number> };
}

/** A value that is held in one form and stored in another. */
export interface MappedType {
  readonly kind: 'mapped';
  readonly stored: Type;
  readonly encode: (value: unknown) => unknown;
  readonly decode: (stored: unknown) => unknown;
}

export interface Field {
  readonly name: string;
  readonly type: Type;
  /** What `type` describes. */
  readonly schema: unknown;
}

export type Fields = Record<string, unknown>;

export type Class = new (fields?: object) => object;

export interface RecordType {
  readonly kind: 'record';
  readonly fields: readonly Field[];
  /** What becomes of other fields. Given a type, they are kept as values of it. */
  readonly others: 'skip' | 'refuse' | Type;
  /** Undefined for a plain object. */
  readonly class: ClassFacts | undefined;
}

export interface ClassFacts extends Definition {
  readonly target: Class;
  readonly construction: Construction;
  /** Which of Marshallable's methods the class has its own of. */
  readonly overrides: Readonly<Record<Hook, boolean>>;
}

export type Hook = 'writeMarshallable' | 'readMarshallable' | 'writeBytes' | 'readBytes' | 'unexpectedField';

/** What `define` or `extend` said. A plain subclass shares it with its parent. */
export interface Definition {
  readonly typeName: string;
  readonly isBytesInBinary: boolean;
  readonly dropsDefaults: boolean;
  /** The names of the types that extend this one. */
  readonly subtypeNames: Set<string>;
  /** The members of a dynamic enum, by name. */
  readonly members?: Map<string, object> | undefined;
  /** How the constructor copies the fields that this class adds. Generated code puts a faster way here. */
  readonly initialiser: { readonly fields: readonly Field[]; copy(instance: Fields, init: Fields): void };
}

export type ClassType = RecordType & { readonly class: ClassFacts };

/** The key under which the prototype of a Marshallable keeps the description of its class. */
export const CLASS_TYPE: unique symbol = Symbol.for('chronicle-wire-ts.class');

/** Undefined for a value that is not a Marshallable. */
export function classTypeOf(value: unknown): ClassType | undefined {
  return (value as { [CLASS_TYPE]?: ClassType } | null | undefined)?.[CLASS_TYPE];
}

/** A field such as `valueOf` that an object lacks is not the method that it inherits. */
export function valueOfField(record: Fields, name: string): unknown {
  const value = record[name];
  return typeof value === 'function' && !Object.hasOwn(record, name) ? undefined : value;
}

/** Whether the value is the very object that a dynamic enum has under its name. */
export function isMember(value: unknown): boolean {
  const members = classTypeOf(value)?.class.members;
  return members !== undefined && members.get((value as Fields).name as string) === value;
}

export function isHandWritten(facts: ClassFacts | undefined): boolean {
  return facts !== undefined && (facts.overrides.writeMarshallable || facts.overrides.readMarshallable);
}

/** The type without the wrappers that only say whether a value is there, or valid. */
export function core(type: Type): Type {
  return 'inner' in type ? core(type.inner) : type;
}

export function isLeaf(type: Type): type is LeafType {
  return /^(?:scalar|safeInteger|bigint|finite|date|converted|enum|literal)$/.test(type.kind);
}

/** The types that describe the very same value on the wire. A lazy type is resolved. */
export function standsFor(type: Type): readonly Type[] {
  if ('inner' in type) return [type.inner];
  if (type.kind === 'lazy') return [type.resolve()];
  if (type.kind === 'mapped') return [type.stored];
  return type.kind === 'union' ? type.options : [];
}

/** Whether `allowsNull` and `whenMissing` would resolve a lazy type. */
export function isPending(type: Type): boolean {
  return type.kind === 'lazy' || standsFor(type).some(isPending);
}

export function allowsNull(type: Type): boolean {
  return type.kind === 'nullable' || type.kind === 'any' || standsFor(type).some(allowsNull);
}

/** What a field of this type holds when it is not there, or undefined if it must be there. */
export function whenMissing(type: Type): (() => unknown) | undefined {
  if (type.kind === 'default') return type.value;
  const inner = standsFor(type)
    .map(whenMissing)
    .find((it) => it !== undefined);
  if (type.kind === 'mapped') return inner && (() => type.decode(inner()));
  return inner ?? (type.kind === 'optional' || type.kind === 'any' ? () => undefined : undefined);
}

export function formerNamesOf(type: Type): readonly string[] {
  if (!('inner' in type)) return [];
  return [...(type.kind === 'renamed' ? type.formerNames : []), ...formerNamesOf(type.inner)];
}

/** The field's own name first, then its former ones. */
export function namesOfField({ name, type }: Field): string[] {
  return [name, ...formerNamesOf(type)];
}
