// Turns a zod schema into a type description, and refuses what no codec can hold.
import type * as zod from 'zod/v4/core';
import { util } from 'zod/v4/core';
import { show, within } from '../bytes/wire-error.js';
import { CODEC, type Codec } from '../wire/codec.js';
import { type Check, describeConstants, describeEnum, describeString, scalar, sizedNumber } from './describe-leaves.js';
import { lazyType } from './lazy-type.js';
import { core, type Field, formerNamesOf, namesOfField, type RecordType, type Type, type UnionType } from './type.js';
import { copyAs } from './values/copy.js';
import { checker, mapper, parse, refinement, refusal } from './zod-calls.js';

/** The key under which a check made by `w` names its wire type, or wraps the type that the schema has without it. */
export const WIRE_TYPE: unique symbol = Symbol.for('chronicle-wire-ts.type');
/** The key of the static method with which a Marshallable class describes itself. */
export const DESCRIBE: unique symbol = Symbol.for('chronicle-wire-ts.describe');

export interface Marker {
  readonly [WIRE_TYPE]: Type | ((inner: Type) => Type);
}

const descriptions = new WeakMap<object, Type>();
const inProgress = new Set<object>();

export function describe(schema: unknown): Type {
  const key = schema as object;
  let type = descriptions.get(key);
  if (type !== undefined) return type;
  if (inProgress.has(key)) return { kind: 'lazy', resolve: () => describe(schema) };
  inProgress.add(key);
  try {
    type = describeNew(schema);
  } finally {
    inProgress.delete(key);
  }
  descriptions.set(key, type);
  return type;
}

/** Describes what another schema is made of. There a former name would never be looked for, and its data skipped. */
function describePart(schema: unknown): Type {
  const type = describe(schema);
  if (formerNamesOf(type).length === 0) return type;
  throw refusal('w.renamed must be around the whole of a field, and outside any getter or z.lazy');
}

/** @param inherited the fields that come before these */
export function describeFields(shape: object, inherited: readonly Field[] = []): Field[] {
  const taken = new Set(inherited.flatMap(namesOfField));
  return Object.keys(shape).map((name) => {
    try {
      const field = describeField(shape, name);
      for (const known of namesOfField(field)) {
        if (taken.size === taken.add(known).size) throw refusal(`two fields are known as ${show(known)}`);
      }
      return field;
    } catch (error) {
      throw within(error, name);
    }
  });
}

function describeField(shape: object, name: string): Field {
  if (name === '__proto__') throw refusal('a field cannot be called __proto__');
  const { get, value } = Object.getOwnPropertyDescriptor(shape, name) as PropertyDescriptor;
  if (get === undefined) return { name, type: describe(value), schema: value };
  // A getter is how a field names a schema that is not defined yet.
  const schema = {};
  const type = lazyType(get.bind(shape), String(get), describePart);
  descriptions.set(schema, type);
  return { name, type, schema };
}

function describeNew(schema: unknown): Type {
  if (typeof schema === 'function' && DESCRIBE in schema) return (schema[DESCRIBE] as () => Type).call(schema);
  const codec = (schema as { [CODEC]?: Codec } | undefined)?.[CODEC];
  if (codec !== undefined && codec.target === schema) {
    if (typeof schema === 'function') return { kind: 'foreign', codec };
    throw refusal('methods are not the type of a value; to chain them, use returns');
  }
  if ((schema as zod.$ZodType | undefined)?._zod?.def !== undefined) return describeSchema(schema as zod.$ZodTypes);
  throw refusal(`${show(schema)} is not a Marshallable class or a zod 4 schema`);
}

function describeSchema(schema: zod.$ZodTypes): Type {
  const { def, traits } = schema._zod;
  // A format such as z.int() is both a schema and its own first check. z.instanceof is too, but only gives the class.
  const isOwnCheck = traits.has('$ZodCheck') && def.type !== 'custom';
  const checks = [...(isOwnCheck ? [schema] : []), ...(def.checks ?? [])] as (Check & Partial<Marker>)[];
  const sizing = checks.find((check) => typeof check[WIRE_TYPE] === 'object') ?? checks.find(sizedNumber);
  let type = (sizing?.[WIRE_TYPE] as Type) ?? (sizing && sizedNumber(sizing)) ?? describeBare(schema, checks);
  const refinements: Check[] = [];
  for (const check of checks) {
    const wrap = check[WIRE_TYPE];
    if (typeof wrap === 'function') type = wrap(type);
    // The codec enforces the check that gave the type.
    else if (check !== sizing) refinements.push(check);
  }
  return refinements.length === 0 ? type : { kind: 'checked', inner: type, check: checker(refinements) };
}

function describeBare(schema: zod.$ZodTypes, checks: readonly Check[]): Type {
  const { def } = schema._zod;
  switch (def.type) {
    case 'string':
      return describeString(checks);
    case 'template_literal':
      return { kind: 'checked', inner: scalar('text'), check: refinement(schema) };
    case 'boolean':
      return scalar('bool');
    case 'number':
      return { kind: 'finite', scalar: 'float64' };
    case 'bigint':
    case 'date':
      return { kind: def.type };
    case 'any':
    case 'unknown':
      return { kind: 'any' };
    case 'enum':
      return describeEnum(def.entries, util.getEnumValues(def.entries));
    case 'literal':
      return describeConstants(def.values);
    case 'null':
    case 'undefined':
      return describeConstants([...(schema._zod.values ?? [])]);
    case 'array':
      return { kind: 'list', heldAs: 'Array', item: describePart(def.element) };
    case 'set':
      return { kind: 'list', heldAs: 'Set', item: describePart(def.valueType) };
    case 'tuple':
      return { kind: 'tuple', items: def.items.map(describePart), rest: def.rest ? describePart(def.rest) : undefined };
    case 'record':
    case 'map':
      return describeMap(def);
    case 'object':
      return describeObject(def);
    case 'union':
      return describeUnion(def);
    case 'lazy':
      return lazyType(def.getter, String(def.getter), describePart);
    case 'optional':
    case 'nullable':
      return { kind: def.type, inner: describe(def.innerType) };
    case 'nonoptional':
      return required(describe(def.innerType));
    case 'default':
      return withDefault(def.innerType, () => def.defaultValue);
    case 'prefault':
      return withDefault(def.innerType, () => parse(schema, undefined));
    case 'readonly':
      return describe(def.innerType);
    case 'pipe':
      if ('reverseTransform' in def)
        return { kind: 'mapped', stored: describePart(def.in), ...mapper(def as zod.$ZodCodecDef) };
      throw refusal('a transform or pipe goes one way, so its values cannot be written; use z.codec');
    case 'custom':
      return describeInstance(schema);
    default:
      throw refusal(`zod's ${def.type} is not supported`);
  }
}

/** zod copies only the top level of a default. */
function withDefault(schema: zod.$ZodType, value: () => unknown): Type {
  const type = describe(schema);
  return { kind: 'default', inner: type, value: () => copyAs(type, value()) };
}

function required(type: Type): Type {
  if (type.kind === 'optional') return required(type.inner);
  return 'inner' in type ? { ...type, inner: required(type.inner) } : type;
}

function describeMap(def: zod.$ZodMapDef | zod.$ZodRecordDef): Type {
  const { mode, partial } = def as { mode?: string; partial?: boolean };
  if (mode === 'loose') throw refusal('z.looseRecord is not supported; use z.record or z.looseObject');
  const heldAs = def.type === 'map' ? 'Map' : 'object';
  const key = describePart(def.keyType);
  const bare = key.kind === 'checked' ? key.inner : key;
  const isText = bare.kind === 'enum' || (bare.kind === 'scalar' && /^(?:text|uuid|date)$/.test(bare.scalar));
  const isInteger = /^(?:safeInteger|bigint)$/.test(bare.kind) || (bare.kind === 'scalar' && /int/.test(bare.scalar));
  if (core(key) !== bare || !(isText || (isInteger && heldAs === 'Map'))) {
    throw refusal('the keys of a z.record must be strings or enums; those of a z.map may also be integers');
  }
  const requiredKeys = heldAs === 'Map' || partial ? [] : ([...(def.keyType._zod.values ?? [])] as string[]);
  return { kind: 'map', heldAs, key, value: describePart(def.valueType), requiredKeys };
}

function describeObject(def: zod.$ZodObjectDef): Type {
  let shape: object;
  try {
    shape = { ...def.shape };
  } catch (error) {
    // One of its getters names a class that is still being defined.
    if (!(error instanceof ReferenceError)) throw error;
    return lazyType(
      () => ({ ...def.shape }),
      '',
      (later) => describeObject({ ...def, shape: later as zod.$ZodShape }),
    );
  }
  const { catchall } = def;
  const others: RecordType['others'] =
    catchall === undefined ? 'skip' : catchall._zod.def.type === 'never' ? 'refuse' : describePart(catchall);
  return { kind: 'record', fields: describeFields(shape), others, class: undefined };
}

function describeUnion(def: zod.$ZodUnionDef): Type {
  // Reading takes the best option, and would let through a value that fits two.
  if (def.inclusive === false && !('discriminator' in def)) {
    throw refusal('z.xor is not supported; use z.union or z.discriminatedUnion');
  }
  const options = def.options.map(describePart);
  if (options.length > 0 && options.every((option) => option.kind === 'enum')) {
    return { kind: 'enum', names: [...new Set(options.flatMap(({ names }) => names))] };
  }
  // Zod's null is a nullable nothing. Taken out of the union, it leaves the plain layout of what remains.
  const rest = options.filter((_, index) => def.options[index]._zod?.def.type !== 'null');
  if (rest.length === 1 && options.length === 2) return { kind: 'nullable', inner: rest[0] };
  return { kind: 'union', options, discriminator: discriminatorOf(def) };
}

function discriminatorOf(def: zod.$ZodUnionDef): UnionType['discriminator'] {
  const name = (def as Partial<zod.$ZodDiscriminatedUnionDef>).discriminator;
  if (name === undefined) return undefined;
  const valuesOf = def.options.map((option) => [...(option._zod.propValues?.[name] ?? [])]);
  // zod does not see the fields of a class.
  if (valuesOf.some((values) => values.length === 0)) return undefined;
  const options = new Map(valuesOf.flatMap((values, index) => values.map((it) => [it, index])));
  // Other values may be stored in another form, and are left to the general way of choosing.
  return [...options.keys()].every((value) => typeof value === 'string') ? { name, options } : undefined;
}

function describeInstance(schema: zod.$ZodType): Type {
  const target = (schema._zod.bag as { Class?: unknown }).Class;
  // A copy that zod made to add a check does not know the class.
  if (target === undefined && schema._zod.parent !== undefined) return describeInstance(schema._zod.parent);
  if (target === Uint8Array) return scalar('bytes');
  if (target === Date) return { kind: 'date' };
  if (typeof target === 'function' && (DESCRIBE in target || CODEC in target)) return describe(target);
  throw refusal(
    'z.custom and z.instanceof are supported only for Uint8Array, Date, structs and Marshallable classes; use z.codec',
  );
}
