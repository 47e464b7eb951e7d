// The compile-time side of Marshallable.define.
import type * as zod from 'zod/v4/core';
import type { Infer, WireSchema } from '../wire/codec.js';
import type { Marshallable } from './marshallable.js';

/** The fields of a class, in wire order: each a zod schema or another Marshallable class. */
export type Shape = Readonly<Record<string, WireSchema>>;

export interface ClassOptions {
  /** In binary, leaves out names and codes, as Java's `BytesInBinaryMarshallable` does. */
  readonly bytesInBinary?: boolean;
  /** Leaves out each field that equals its `.default()`, in formats that have names. */
  readonly dropDefaults?: boolean;
  /** What becomes of a field that the class lacks. Kept fields are written back. Default: 'skip'. */
  readonly unknownFields?: 'skip' | 'keep' | 'refuse';
}

type KeysWhere<S, Internals> = { [K in keyof S]: S[K] extends { _zod: Internals } ? K : never }[keyof S];
type WithOptional<S, K extends keyof S> = { -readonly [P in keyof S as Exclude<P, K>]: Infer<S[P]> } & {
  -readonly [P in K]?: Infer<S[P]>;
};

/** The fields of an instance. */
export type FieldsOf<S extends Shape> = WithOptional<S, KeysWhere<S, { optout: 'optional' }>>;

/** What the constructor takes. Fields with a default may be left out. */
export type InitOf<S extends Shape> = WithOptional<S, KeysWhere<S, { optin: 'optional' | 'defaulted' }>>;

/** A field may have the name of a method, which it then hides. */
type Instance<S extends Shape, Base> = Unhidden<S, Base & FieldAccess<FieldsOf<S>>> & FieldsOf<S>;

type Unhidden<S, Members> = [keyof S & keyof Marshallable] extends [never] ? Members : Omit<Members, keyof S>;

/** Takes only declared fields, where `keyof this` would take methods and transient properties too. */
interface FieldAccess<Fields> {
  getField<Name extends keyof Fields & string>(name: Name): Fields[Name];
  /** Sets a field, unless the value could not be written and read back. */
  setField<Name extends keyof Fields & string>(name: Name, value: Fields[Name]): this;
}

/** Any string where nothing is known of the class, and otherwise nothing. */
export type UncheckedName<T> = [Exclude<keyof T, keyof Marshallable>] extends [never] ? string : never;

export type ClassOf<T> = abstract new (...args: never[]) => T;

export interface MarshallableClass<S extends Shape, Base = Marshallable> {
  /** With no argument, each field holds its default or a zero value, ready to be refilled. */
  new (fields?: InitOf<S>): Instance<S, Base>;
  readonly typeName: string;
  /** Makes the class a zod schema of its own instances, as in `z.array(Level)`. */
  readonly _zod: zod.$ZodTypeInternals<Instance<S, Base>, Instance<S, Base>>;
  /** Returns a subclass with further fields and a type name of its own. It inherits the options that are not given. */
  extend<Parent, const More extends Shape>(
    this: ClassOf<Parent>,
    typeName: string,
    shape: More,
    options?: ClassOptions,
  ): MarshallableClass<S & More, Parent>;
  /** Reads what `toString` gives, or any YAML of this type. */
  fromString<T>(this: ClassOf<T>, text: string): T;
  /** Like `fromString`, for a file. It needs Node. */
  fromFile<T>(this: ClassOf<T>, file: string): T;
}
