// Describes the zod schemas that are one scalar on the wire.
import type * as zod from 'zod/v4/core';
import { show, WireError } from '../bytes/wire-error.js';
import type { DeclaredKind } from '../wire/scalars/read-scalar.js';
import type { LeafType, Type } from './type.js';

export type Check = zod.$ZodCheck<never>;

const NUMBER_FORMATS: Record<string, LeafType> = {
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

export function scalar(kind: DeclaredKind): LeafType {
  return { kind: 'scalar', scalar: kind };
}

function formatOf(check: Check): string {
  // The name of a z.stringFormat is the user's, and may be that of one of zod's own.
  const { format, fn } = check._zod.def as { format?: string; fn?: unknown };
  return format === undefined || fn !== undefined ? '' : format;
}

/** The type that a check such as that of `z.int32()` gives. */
export function sizedNumber(check: Check): Type | undefined {
  const kind = check._zod.def.check;
  return kind === 'number_format' || kind === 'bigint_format' ? NUMBER_FORMATS[formatOf(check)] : undefined;
}

export function describeString(checks: readonly Check[]): Type {
  const format = checks.find((check) => Object.hasOwn(STRING_FORMATS, formatOf(check)));
  if (format === undefined) return scalar('text');
  const { local, precision } = format._zod.def as { local?: boolean; precision?: number | null };
  const kind = local ? 'dateTime' : STRING_FORMATS[formatOf(format)];
  // A time with an offset is text in every format. Precision -1 is whole minutes, which is how they print anyway.
  const isPadded = kind !== 'zonedDateTime' && typeof precision === 'number' && precision >= 0;
  return isPadded ? { kind: 'scalar', scalar: kind, precision } : scalar(kind);
}

/** As in Java, an enum of numbers goes by its names, which survive a renumbering. */
export function describeEnum(entries: Readonly<Record<string, unknown>>, values: readonly unknown[]): Type {
  if (values.every((value) => typeof value === 'string')) return describeConstants(values);
  // TypeScript also enters each number as a key.
  const names = Object.keys(entries).filter((name) => values.includes(entries[name]));
  const nameOf = new Map(names.toReversed().map((name) => [entries[name], name]));
  const encode = (value: unknown): string => {
    const name = nameOf.get(value);
    if (name !== undefined) return name;
    throw new WireError('INVALID_VALUE', `expected one of ${values.join(', ')}; found ${show(value)}`);
  };
  return { kind: 'mapped', stored: { kind: 'enum', names }, encode, decode: (name) => entries[name as string] };
}

export function describeConstants(values: readonly unknown[]): Type {
  const of = (type: string): unknown[] => values.filter((value) => typeof value === type);
  const numbers = NUMBER_FORMATS[of('number').every(Number.isSafeInteger) ? 'safeint' : 'float64'];
  const options: Type[] = [];
  if (of('string').length > 0) options.push({ kind: 'enum', names: of('string') as string[] });
  for (const [type, base] of Object.entries<LeafType>({
    boolean: scalar('bool'),
    number: numbers,
    bigint: scalar('int64'),
  })) {
    if (of(type).length > 0) options.push({ kind: 'literal', base, values: of(type) });
  }
  let type: Type =
    options.length > 1
      ? { kind: 'union', options }
      : (options[0] ?? { kind: 'literal', base: scalar('text'), values: [] });
  if (values.includes(null)) type = { kind: 'nullable', inner: type };
  return values.includes(undefined) ? { kind: 'optional', inner: type } : type;
}
