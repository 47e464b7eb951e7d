import { Bytes } from '../bytes/bytes.js';
import { mismatch, show, WireError, within } from '../bytes/wire-error.js';
import { CODEC, codecOf } from '../wire/codec.js';
import type { ValueIn } from '../wire/value-in.js';
import type { Wire } from '../wire/wire.js';
import { WireType } from '../wire/wire-type.js';
import { checkNotFrozen, checkNotRenamed } from './build-record.js';
import { packerOfFields } from './bytes-in-binary/packers.js';
import type { ClassOf, ClassOptions, MarshallableClass, Shape, UncheckedName } from './class-types.js';
import { compileSchema } from './compile.js';
import { OWN_CLASSES } from './construction.js';
import { readDeclaredFields, writeDeclaredFields } from './declared-fields.js';
import { defineClass, describeClass, internalsOfClass } from './define-class.js';
import { DESCRIBE } from './describe.js';
import { keptFields } from './other-fields.js';
import { type Class, type ClassType, classTypeOf, type Field, type Fields } from './type.js';
import { copyFieldsTo, copyOfInstance } from './values/copy.js';
import { hashOf, isEqual } from './values/equality.js';
import { INSPECT, inspectable } from './values/inspect.js';
import { restore, store } from './values/stored-form.js';

/** Spares a run of objects of one class the look-up of its codec. */
let lastBuilt: unknown;

/** Each class has a codec of its own, made when it is first needed, since it may override methods. */
function ensureCodec(type: unknown): void {
  if (type === lastBuilt) return;
  if ((type as { [CODEC]?: { target?: object } })[CODEC]?.target !== type) compileSchema(type);
  lastBuilt = type;
}

/** The base of classes that every wire can write and read. */
export abstract class Marshallable {
  /** Keeps a plain object from passing for a Marshallable at compile time. */
  declare private readonly marshallable: true;

  constructor() {
    ensureCodec(new.target);
  }

  /**
   * Returns a class with these fields, to extend or to use as it is.
   * @param typeName the type's tag, as in `!Order`
   */
  static define<const S extends Shape>(typeName: string, shape: S, options?: ClassOptions): MarshallableClass<S> {
    return defineClass(Marshallable as unknown as Class, typeName, shape, options) as unknown as MarshallableClass<S>;
  }

  /** Reads what `toString` gives. Called on `Marshallable` itself, it builds whichever registered class the tag names. */
  static fromString<T>(this: ClassOf<T>, text: string): T {
    // biome-ignore lint/complexity/noThisInStatic: it is the class to build
    return WireType.TEXT.fromString(text, this as new () => T & object) as T;
  }

  /** Like `fromString`, for a file of YAML. It needs Node. */
  static fromFile<T>(this: ClassOf<T>, file: string): T {
    // biome-ignore lint/complexity/noThisInStatic: it is the class to build
    return WireType.TEXT.fromFile(file, this as new () => T & object) as T;
  }

  /** Writes the fields, with nothing around them. Override it to write by hand. */
  writeMarshallable(wire: Wire): void {
    writeDeclaredFields(wire, this);
  }

  /** Reads the fields into this object. Override it to read by hand. */
  readMarshallable(wire: Wire): void {
    readDeclaredFields(wire, this);
  }

  /** Writes the fields as a bytes-in-binary class does in binary. Override it to write by hand. */
  writeBytes(bytes: Bytes): void {
    checkBytes(bytes).attempt(() => packerOfFields(typeOf(this)).put(bytes, this, 0));
  }

  /** Reads what `writeBytes` wrote into this object. Override it to read by hand. */
  readBytes(bytes: Bytes): void {
    checkBytes(bytes).attempt(() => packerOfFields(typeOf(this)).take(bytes, 0, { into: this }));
  }

  /** Override it to hear of each field that the class lacks, once its own are set. The value need not be read. */
  unexpectedField(_name: string, _value: ValueIn): void {
    // Such fields are skipped.
  }

  /** The fields that were kept under `unknownFields: 'keep'`. Changes to them are written too. */
  unknownFields(): Record<string, unknown> {
    if (typeof typeOf(this).others === 'string') return Object.freeze({});
    if (!keptFields.has(this)) keptFields.set(this, {});
    return keptFields.get(this) as Fields;
  }

  /** Takes any name where nothing is known of the class. `define` adds a form for each declared field. */
  getField(name: UncheckedName<this>): unknown;
  getField(name: string): unknown {
    return (this as object as Fields)[fieldOf(this, name).name];
  }

  /** Sets a field, unless the value could not be written and read back. */
  setField(name: UncheckedName<this>, value: unknown): this;
  setField(name: string, value: unknown): this {
    const codec = codecOf(fieldOf(this, name).schema);
    try {
      checkNotFrozen(this);
      if (name === 'name') checkNotRenamed(this, value);
      restore(codec, store(codec, value));
    } catch (error) {
      throw within(error, name);
    }
    return Object.assign(this, { [name]: value });
  }

  /** Whether the other has the same type name and equal fields. */
  equals(other: unknown): boolean {
    return isEqual(this, other);
  }

  /** An int32 that is the same for equal objects. It is not Java's, and not for storing. */
  hashCode(): number {
    return hashOf(this);
  }

  deepCopy(): this {
    return copyOfInstance(this);
  }

  /** Copies the fields that both have, by name, and returns the target. */
  copyTo<T extends Marshallable>(target: T): T {
    if (classTypeOf(target) === undefined) throw mismatch('a Marshallable', target);
    copyFieldsTo(this, target);
    return target;
  }

  /** Gives each field the value that it has in a new object. */
  reset(): this {
    const { target, members, typeName } = typeOf(this).class;
    if (members !== undefined) throw new WireError('INVALID_USE', `${typeName} is a dynamic enum, and cannot be reset`);
    copyFieldsTo(new target(), this);
    return this;
  }

  /** The type and its fields in Chronicle's text style. */
  toString(): string {
    const wire = WireType.TEXT.apply(Bytes.elastic());
    return wire.valueOut.object(this, Marshallable).toString();
  }
}

function checkBytes(bytes: Bytes): Bytes {
  if (!(bytes instanceof Bytes)) throw mismatch('Bytes, or the window() of a file', bytes);
  return bytes;
}

function typeOf(instance: object): ClassType {
  return classTypeOf(instance) as ClassType;
}

function fieldOf(instance: object, name: string): Field {
  const type = typeOf(instance);
  const field = type.fields.find((it) => it.name === name);
  if (field !== undefined) return field;
  throw new WireError('INVALID_USE', `${type.class.typeName} has no field ${show(name)}`);
}

OWN_CLASSES.add(Marshallable);
Object.defineProperties(Marshallable, {
  [DESCRIBE]: {
    value(this: Class) {
      return describeClass(this, Marshallable as unknown as Class);
    },
  },
  _zod: { get: internalsOfClass },
});
Object.defineProperty(Marshallable.prototype, INSPECT, {
  value(this: object) {
    return inspectable(this);
  },
  writable: true,
});
