import { z } from 'zod';
import { INTEGER_RANGES, type NarrowInteger } from '../bytes/ranges.js';
import { WIRE_TYPE } from './describe.js';
import { nanoTimeConverter } from './nano-time.js';
import type { Type } from './type.js';

/** The wire type rides on a check, because zod carries checks along when it copies a schema. */
function marked<T>(type: Type, isValid: (value: T) => boolean, message: string): z.core.$ZodCheck<T> {
  return Object.assign(z.refine<T>(isValid, message), { [WIRE_TYPE]: type });
}

function narrow(scalar: NarrowInteger): z.ZodNumber {
  const [least, most] = INTEGER_RANGES[scalar];
  const isValid = (value: number): boolean => Number.isInteger(value) && value >= least && value <= most;
  return z.number().check(marked({ kind: 'scalar', scalar }, isValid, `expected an integer from ${least} to ${most}`));
}

function anyFloat(scalar: 'float32' | 'float64'): z.ZodType<number, number> {
  const isValid = (value: unknown): boolean => typeof value === 'number';
  return z.unknown().check(marked({ kind: 'scalar', scalar }, isValid, 'expected a number')) as z.ZodType<
    number,
    number
  >;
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
  nanoTime: (): z.ZodBigInt =>
    z
      .bigint()
      .check(
        marked<bigint>(
          { kind: 'converted', converter: nanoTimeConverter },
          (value) => BigInt.asIntN(64, value) === value,
          'expected an int64',
        ),
      ),
};
