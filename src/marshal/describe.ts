// Turns a zod schema into a type description, and refuses what no codec can hold.

import * as zod from 'zod/v4/core';
import { show, WireError, within } from '../bytes/wire-error.js';
import { CODEC, type Codec } from '../wire/codec.js';
import type { DeclaredKind } from '../wire/scalars/read-scalar.js';
import { core, type Field, type RecordType, type Type } from './type.js';

/** The key under which a check made by `w` names its wire type. */
export const WIRE_TYPE: unique symbol = Symbol.for('chronicle-wire-ts.type');
/** The key under which a Marshallable class keeps its description. */
export const RECORD: unique symbol = Symbol.for('chronicle-wire-ts.record');

type Check = zod.$ZodCheck<never> & { [WIRE_TYPE]?: Type };

const FORMATS: Record<string, Type> = {
  safeint: { kind: 'safeInteger' },
  int32: scalar('int32'),
  uint32: scalar('uint32'),
  int64: scalar('int64'),
  float32: { kind: 'finite', scalar: 'float32' },
  float64: { kind: 'finite', scalar: 'float64' },
};

const STRING_FORMATS: Record<string, DeclaredKind> = {
  uuid: 'uuid',
  guid: 'uuid',
  date: 'date',
  time: 'time',
  datetime: 'zonedDateTime',
};

const descriptions = new WeakMap<object, Type>();
const inProgress = new Set<object>();

export function describe(schema: unknown): Type {
  const isClass = typeof schema === 'function' && RECORD in schema;
  const codec = (schema as { [CODEC]?: Codec } | undefined)?.[CODEC];
  if (!isClass && codec !== undefined && codec.target === schema) return { kind: 'foreign', codec };
  if (!isClass && (schema as zod.$ZodType | undefined)?._zod?.def === undefined) {
    throw refusal(`${show(schema)} is not a Marshallable class or a zod 4 schema`);
  }
  const key = schema as object;
  let type = descriptions.get(key);
  if (type !== undefined) return type;
  if (inProgress.has(key)) throw refusal('a recursive schema is not supported');
  inProgress.add(key);
  try {
    type = isClass ? describeClass(schema) : describeSchema(schema as zod.$ZodTypes);
  } finally {
    inProgress.delete(key);
  }
  descriptions.set(key, type);
  return type;
}

export function describeFields(shape: object): Field[] {
  return Object.entries(shape).map(([name, schema]) => {
    try {
      if (name === '__proto__') throw refusal('a field cannot be called __proto__');
      return { name, type: describe(schema) };
    } catch (error) {
      throw within(error, name);
    }
  });
}

function describeClass(target: { [RECORD]: unknown }): RecordType {
  return { ...(target[RECORD] as RecordType), target: target as unknown as RecordType['target'] };
}

function describeSchema(schema: zod.$ZodTypes): Type {
  const { def, traits } = schema._zod;
  // A format such as z.int() is both a schema and its own first check. z.instanceof is too, but only gives the class.
  const isOwnCheck = traits.has('$ZodCheck') && def.type !== 'custom';
  const checks = [...(isOwnCheck ? [schema] : []), ...(def.checks ?? [])] as Check[];
  const sizing = checks.find((check) => check[WIRE_TYPE] !== undefined) ?? checks.find(numberFormatOf);
  const inner = sizing?.[WIRE_TYPE] ?? (sizing && numberFormatOf(sizing)) ?? describeBare(schema, checks);
  // The codec enforces the check that gave the type.
  const rest = checks.filter((check) => check !== sizing);
  return rest.length === 0 ? inner : { kind: 'checked', inner, check: checker(rest) };
}

function formatOf(check: Check): string {
  return (check._zod.def as { format?: string }).format ?? '';
}

function numberFormatOf(check: Check): Type | undefined {
  const kind = check._zod.def.check;
  return kind === 'number_format' || kind === 'bigint_format' ? FORMATS[formatOf(check)] : undefined;
}

function describeBare(schema: zod.$ZodTypes, checks: readonly Check[]): Type {
  const { def } = schema._zod;
  switch (def.type) {
    case 'string':
      return describeString(checks);
    case 'boolean':
      return scalar('bool');
    case 'number':
      return FORMATS.float64;
    case 'bigint':
      return { kind: 'bigint' };
    case 'any':
    case 'unknown':
      return { kind: 'any' };
    case 'enum':
    case 'literal':
      return describeEnum([...(schema._zod.values ?? [])]);
    case 'array':
      return { kind: 'list', item: describe(def.element) };
    case 'record':
    case 'map':
      return describeMap(def.type === 'map' ? 'Map' : 'object', def.keyType, def.valueType);
    case 'object':
      return describeObject(def);
    case 'optional':
    case 'nullable':
      return { kind: def.type, inner: describe(def.innerType) };
    case 'default':
      // zod's getter makes a fresh copy of a mutable default each time.
      return { kind: 'default', inner: describe(def.innerType), value: () => def.defaultValue };
    case 'readonly':
      return describe(def.innerType);
    case 'custom':
      return describeInstance((schema._zod.bag as { Class?: unknown }).Class);
    default:
      throw refusal(`zod's ${def.type} is not supported`);
  }
}

function describeString(checks: readonly Check[]): Type {
  const format = checks.find((check) => Object.hasOwn(STRING_FORMATS, formatOf(check)));
  if (format === undefined) return scalar('text');
  return scalar((format._zod.def as { local?: boolean }).local ? 'dateTime' : STRING_FORMATS[formatOf(format)]);
}

function describeEnum(values: unknown[]): Type {
  if (values.length > 0 && values.every((value) => typeof value === 'string')) return { kind: 'enum', names: values };
  throw refusal('an enum or literal must be of strings');
}

function describeMap(heldAs: 'Map' | 'object', keySchema: unknown, valueSchema: unknown): Type {
  const key = describe(keySchema);
  const bare = key.kind === 'checked' ? key.inner : key;
  const isText = bare.kind === 'enum' || (bare.kind === 'scalar' && /^(?:text|uuid)$/.test(bare.scalar));
  const isInteger = /^(?:safeInteger|bigint)$/.test(bare.kind) || (bare.kind === 'scalar' && /int/.test(bare.scalar));
  if (core(key) !== bare || !(isText || (isInteger && heldAs === 'Map'))) {
    throw refusal('the keys of a z.record must be strings or enums; those of a z.map may also be integers');
  }
  return { kind: 'map', heldAs, key, value: describe(valueSchema) };
}

function describeObject({ shape, catchall }: zod.$ZodObjectDef): RecordType {
  const isStrict = catchall?._zod.def.type === 'never';
  if (catchall !== undefined && !isStrict) throw refusal('a loose object is not supported; use z.record or z.unknown');
  return { kind: 'record', fields: describeFields(shape), isStrict, typeName: undefined, target: undefined };
}

function describeInstance(target: unknown): Type {
  if (target === Uint8Array) return scalar('bytes');
  if (typeof target === 'function' && RECORD in target) return describe(target);
  throw refusal('z.custom and z.instanceof are supported only for Uint8Array and Marshallable classes');
}

/** Runs these checks alone, since the codec has seen to the value's type and its parts. */
function checker(checks: Check[]): (value: unknown) => unknown {
  const schema = new zod.$ZodUnknown({ type: 'unknown', checks });
  return (value) => {
    const result = parseNow(schema, value);
    if (result.success) return result.data;
    const [{ message, path }] = result.error.issues;
    const error = new WireError('INVALID_VALUE', message, {}, { cause: result.error });
    throw path.reduceRight(
      (inner: unknown, step) => within(inner, typeof step === 'number' ? step : String(step)),
      error,
    );
  };
}

function parseNow(schema: zod.$ZodUnknown, value: unknown): zod.util.SafeParseResult<unknown> {
  try {
    return zod.safeParse(schema, value);
  } catch (error) {
    throw error instanceof zod.$ZodAsyncError ? refusal('a refinement cannot be async') : error;
  }
}

function scalar(kind: DeclaredKind): Type {
  return { kind: 'scalar', scalar: kind };
}

function refusal(reason: string): WireError {
  return new WireError('INVALID_SCHEMA', reason);
}
