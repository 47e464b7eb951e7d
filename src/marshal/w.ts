import { z } from 'zod';
import { checkOptions } from '../bytes/arguments.js';
import { INTEGER_RANGES, type NarrowInteger } from '../bytes/ranges.js';
import { mismatch, show } from '../bytes/wire-error.js';
import type { ClassOf } from './class-types.js';
import { LongConverter } from './converters/long-converter.js';
import { DESCRIBE, type Marker, WIRE_TYPE } from './describe.js';
import type { Marshallable } from './marshallable.js';
import type { Class, Type } from './type.js';
import { refusal } from './zod-calls.js';

/** The wire type rides on a check, because zod carries checks along when it copies a schema. */
function marked<T>(
  type: Marker[typeof WIRE_TYPE],
  isValid: (value: T) => boolean = () => true,
  message?: string,
): z.core.$ZodCheck<T> {
  return Object.assign(z.refine<T>(isValid, message), { [WIRE_TYPE]: type });
}

function narrow(scalar: NarrowInteger, type: Type = { kind: 'scalar', scalar }): z.ZodNumber {
  const [least, most] = INTEGER_RANGES[scalar];
  const isValid = (value: number): boolean => Number.isInteger(value) && value >= least && value <= most;
  return z.number().check(marked(type, isValid, `expected an integer from ${least} to ${most}`));
}

function anyFloat(scalar: 'float32' | 'float64'): z.ZodType<number, number> {
  const isValid = (value: unknown): boolean => typeof value === 'number';
  const check = marked({ kind: 'scalar', scalar }, isValid, 'expected a number');
  return z.unknown().check(check) as z.ZodType<number, number>;
}

/** An int64 that binary holds as a number, and text as what the converter makes of it. */
function converted(converter: LongConverter): z.ZodBigInt;
/** With fewer bits, as for Java's `byte`, `short` and `int`, the value is an unsigned number. */
function converted(converter: LongConverter, options: { readonly bits: 8 | 16 | 32 }): z.ZodNumber;
function converted(converter: LongConverter, options: { readonly bits?: 8 | 16 | 32 } = {}): z.ZodType {
  if (typeof converter?.format !== 'function' || typeof converter.parse !== 'function') {
    throw refusal(`${show(converter)} is not a long converter, which has format and parse`);
  }
  checkOptions(options, ['bits']);
  const { bits } = options;
  if (bits === undefined) {
    const isValid = (value: bigint): boolean => BigInt.asIntN(64, value) === value;
    return z.bigint().check(marked({ kind: 'converted', converter, width: 'int64' }, isValid, 'expected an int64'));
  }
  if (![8, 16, 32].includes(bits)) throw mismatch('8, 16 or 32 for bits', bits);
  return narrow(`uint${bits}`, { kind: 'converted', converter, width: `uint${bits}` });
}

function instancesOf<T>(type: ClassOf<T>): z.ZodType<T, T> {
  if (typeof type !== 'function' || !(DESCRIBE in type)) throw refusal(`${show(type)} is not a Marshallable class`);
  return z.instanceof(type as unknown as Class) as z.ZodType as z.ZodType<T, T>;
}

/** A field that older data has under other names. It is written under its present one. */
function renamed<T>(type: ClassOf<T>, ...formerNames: [string, ...string[]]): z.ZodType<T, T>;
function renamed<S extends z.ZodType>(schema: S, ...formerNames: [string, ...string[]]): S;
function renamed(schema: z.ZodType | ClassOf<unknown>, ...formerNames: string[]): z.ZodType {
  if (formerNames.length === 0 || formerNames.some((name) => typeof name !== 'string')) {
    throw refusal('w.renamed takes a schema, and then the names that the field had');
  }
  const checkable = typeof schema === 'function' ? instancesOf(schema) : schema;
  if (typeof checkable?.check !== 'function') throw refusal(`${show(schema)} is not a zod 4 schema`);
  return checkable.check(marked((inner) => ({ kind: 'renamed', inner, formerNames })));
}

/** The field types that zod lacks. Each is an ordinary zod schema. */
export const w = {
  int8: (): z.ZodNumber => narrow('int8'),
  uint8: (): z.ZodNumber => narrow('uint8'),
  int16: (): z.ZodNumber => narrow('int16'),
  uint16: (): z.ZodNumber => narrow('uint16'),
  /** Unlike `z.float32()`, allows NaN and the infinities. */
  float32: (): z.ZodType<number, number> => anyFloat('float32'),
  /** Unlike `z.number()`, allows NaN and the infinities. */
  float64: (): z.ZodType<number, number> => anyFloat('float64'),
  bytes: (): z.ZodType<Uint8Array, Uint8Array> => z.instanceof(Uint8Array) as z.ZodType<Uint8Array, Uint8Array>,
  /** Nanoseconds since 1970 as a bigint: an int64 in binary, and a UTC date and time in text. */
  nanoTime: (): z.ZodBigInt => converted(LongConverter.nanoTime),
  microTime: (): z.ZodBigInt => converted(LongConverter.microTime),
  milliTime: (): z.ZodBigInt => converted(LongConverter.milliTime),
  /** Nanoseconds as a bigint, and in text such as `PT1M30S`. */
  nanoDuration: (): z.ZodBigInt => converted(LongConverter.nanoDuration),
  microDuration: (): z.ZodBigInt => converted(LongConverter.microDuration),
  milliDuration: (): z.ZodBigInt => converted(LongConverter.milliDuration),
  base16: (): z.ZodBigInt => converted(LongConverter.base16),
  base32: (): z.ZodBigInt => converted(LongConverter.base32),
  base64: (): z.ZodBigInt => converted(LongConverter.base64),
  /** Up to ten characters in a bigint, which `LongConverter.base85.parse` makes. */
  base85: (): z.ZodBigInt => converted(LongConverter.base85),
  shortText: (): z.ZodBigInt => converted(LongConverter.shortText),
  converted,
  renamed,
  /** An instance that is always written with its tag and its fields, even if it is of a dynamic enum. */
  asMarshallable: <T extends Marshallable>(type: ClassOf<T>): z.ZodType<T, T> =>
    instancesOf(type).check(marked({ kind: 'tagged', base: type as unknown as Class })),
};
