// Runs users' refinements, codecs and converters, and turns their failures into WireErrors.
import * as zod from 'zod/v4/core';
import { WireError, within } from '../bytes/wire-error.js';
import { settings } from '../wire/settings.js';
import type { MappedType } from './type.js';

export function refusal(reason: string): WireError {
  return new WireError('INVALID_SCHEMA', reason);
}

export function callUser<T>(call: () => T): T {
  try {
    return call();
  } catch (cause) {
    if (cause instanceof WireError) throw cause;
    if (cause instanceof zod.$ZodAsyncError) throw refusal('a refinement or codec cannot be async');
    throw new WireError('INVALID_VALUE', cause instanceof Error ? cause.message : String(cause), {}, { cause });
  }
}

/** Runs these checks alone, since the codec has seen to the value's type and its parts. */
export function checker(checks: zod.$ZodCheck<never>[]): (value: unknown) => unknown {
  return refinement(new zod.$ZodUnknown({ type: 'unknown', checks }));
}

export function refinement(schema: zod.$ZodType): (value: unknown) => unknown {
  return (value) => (settings.refinements ? parse(schema, value) : value);
}

/** Runs a zod codec from its stored side on, which has a wire codec of its own. */
export function mapper(def: zod.$ZodCodecDef): Pick<MappedType, 'encode' | 'decode'> {
  const schema = new zod.$ZodCodec({ ...def, in: new zod.$ZodUnknown({ type: 'unknown' }), checks: [] });
  return {
    encode: (value) => dataOf(callUser(() => zod.safeEncode(schema, value))),
    decode: (stored) => parse(schema, stored),
  };
}

export function parse(schema: zod.$ZodType, value: unknown): unknown {
  return dataOf(callUser(() => zod.safeParse(schema, value)));
}

function dataOf(result: zod.util.SafeParseResult<unknown>): unknown {
  if (result.success) return result.data;
  const [{ message, path }] = result.error.issues;
  const error = new WireError('INVALID_VALUE', message, {}, { cause: result.error });
  throw path.reduceRight(
    (inner: unknown, step) => within(inner, typeof step === 'number' ? step : String(step)),
    error,
  );
}
