import { z } from 'zod';
import type * as zod from 'zod/v4/core';
import { mismatch, show, WireError } from '../bytes/wire-error.js';
import { CODEC, type Infer, type WireSchema } from '../wire/codec.js';
import { compileSchema } from './compile.js';
import { describeFields, RECORD } from './describe.js';
import { type Field, type Fields, type RecordType, whenMissing } from './type.js';
import { zeroFields } from './zero-value.js';

/** The fields of a class, in wire order: each a zod schema or another Marshallable class. */
export type Shape = Readonly<Record<string, WireSchema>>;

type KeysWhere<S, Internals> = { [K in keyof S]: S[K] extends { _zod: Internals } ? K : never }[keyof S];
type WithOptional<S, K extends keyof S> = { -readonly [P in keyof S as Exclude<P, K>]: Infer<S[P]> } & {
  -readonly [P in K]?: Infer<S[P]>;
};

/** The fields of an instance. */
export type FieldsOf<S extends Shape> = WithOptional<S, KeysWhere<S, { optout: 'optional' }>>;

/** What the constructor takes. Fields with a default may be left out. */
export type InitOf<S extends Shape> = WithOptional<S, KeysWhere<S, { optin: 'optional' | 'defaulted' }>>;

export interface MarshallableClass<S extends Shape> {
  /** With no argument, each field holds its default or a zero value, ready to be refilled. */
  new (fields?: InitOf<S>): Marshallable & FieldsOf<S>;
  readonly typeName: string;
  /** Makes the class a zod schema of its own instances, as in `z.array(Level)`. */
  readonly _zod: zod.$ZodTypeInternals<Marshallable & FieldsOf<S>, Marshallable & FieldsOf<S>>;
}

const instanceSchemas = new WeakMap<object, zod.$ZodType>();

/** The base of classes that every wire can write and read. */
export abstract class Marshallable {
  /** Keeps a plain object from passing for a Marshallable at compile time. */
  declare private readonly marshallable: true;

  /**
   * Returns a class with these fields, to extend or to use as it is.
   * @param typeName the type's tag, as in `!Order`
   */
  static define<const S extends Shape>(typeName: string, shape: S): MarshallableClass<S> {
    if (typeof typeName !== 'string' || typeName === '') {
      throw new WireError('INVALID_SCHEMA', `${show(typeName)} is not a type name`);
    }
    if (typeof shape !== 'object' || shape === null || '_zod' in shape) {
      throw new WireError('INVALID_SCHEMA', `${typeName} needs an object of fields, such as the .shape of a z.object`);
    }
    const fields = describeFields(shape);
    const initialiser = { copy: (instance: Fields, init: Fields): void => copyFields(instance, fields, init) };
    const record: RecordType = { kind: 'record', fields, isStrict: false, typeName, target: undefined, initialiser };

    class Defined extends Marshallable {
      static readonly typeName = typeName;
      static readonly [RECORD] = record;

      constructor(init: Fields = zeroFields(fields)) {
        super();
        if (typeof init !== 'object' || init === null) throw mismatch('an object of fields', init);
        initialiser.copy(this as object as Fields, init);
      }
    }
    Object.defineProperty(Defined, 'name', { value: typeName });
    Object.defineProperty(Defined, '_zod', { get: internalsOfClass });
    Object.defineProperty(Defined.prototype, CODEC, { value: compileSchema(Defined) });
    return Defined as unknown as MarshallableClass<S>;
  }
}

/** A getter, so that a subclass stands for itself and not for the class that it extends. */
function internalsOfClass(this: new () => object): unknown {
  const schema = instanceSchemas.get(this) ?? z.instanceof(this);
  instanceSchemas.set(this, schema);
  return schema._zod;
}

/** A required field that was left out stays undefined, and writing reports it. */
function copyFields(instance: Fields, fields: readonly Field[], init: Fields): void {
  for (const { name, type } of fields) instance[name] = init[name] === undefined ? whenMissing(type)?.() : init[name];
}
