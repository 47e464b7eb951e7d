// Some values cannot be compared or copied by looking at them. What a zod codec holds may keep its state out of sight,
// and some fields take one value in several forms, such as 5 and 5n. A guide goes down a value beside it, and says
// where those are.

import { narrowest } from '../../bytes/ranges.js';
import { WireError } from '../../bytes/wire-error.js';
import type { TemporalKind } from '../../wire/format.js';
import { checkTemporal } from '../../wire/scalars/temporal.js';
import { type MappedType, standsFor, type Type } from '../type.js';
import { formsOf, heldFormOf } from '../union/forms.js';

/** The types that a value may be of. Empty where looking is enough. Classes see to their own fields. */
export type Guide = readonly Type[];

export const NO_GUIDE: Guide = [];

/** A lazy schema that makes a new one at each level has no end. */
const MOST_TYPES_SEARCHED = 1000;

const known = new WeakMap<Type, boolean>();

export function guideOf(...types: Type[]): Guide {
  return types.some(needsGuide) ? [...new Set(types.flatMap(alternativesOf))] : NO_GUIDE;
}

/** @param key an index, or the name of a field */
export function guideOfPart(guide: Guide, key: unknown): Guide {
  return guide.length === 0 ? guide : guideOf(...guide.flatMap((type) => typeOfPart(type, key) ?? []));
}

export function guideOfKey(guide: Guide): Guide {
  return guideOf(...guide.flatMap((type) => (type.kind === 'map' ? [type.key] : [])));
}

/** One form for all the values that the type writes alike. */
export function usualForm(value: unknown, guide: Guide): unknown {
  if (typeof value === 'number' && guide.every(isFloat32)) return Math.fround(value);
  // In a union, the form of a value tells its option.
  if (guide.length > 1) return value;
  const [type] = guide;
  if (isInteger(type)) return typeof value === 'bigint' ? narrowest(value) : value === 0 ? 0 : value;
  if (value instanceof Date && isTemporal(type) && !Number.isNaN(value.getTime()))
    return checkTemporal(type.scalar, value);
  if (Array.isArray(value) && type.kind === 'tuple')
    return value.slice(0, value.findLastIndex((item) => item !== undefined) + 1);
  return value;
}

function hasSeveralForms(type: Type): boolean {
  return type.kind === 'tuple' || isFloat32(type) || isInteger(type) || isTemporal(type);
}

function isInteger(type: Type): boolean {
  return type.kind === 'scalar' ? type.scalar.includes('int') : /^(?:safeInteger|bigint|converted)$/.test(type.kind);
}

function isTemporal(type: Type): type is { kind: 'scalar'; scalar: TemporalKind } {
  return type.kind === 'scalar' && /date|time/i.test(type.scalar);
}

function isFloat32(type: Type): boolean {
  return 'scalar' in type && type.scalar === 'float32';
}

/** The stored form of a value that a codec holds, and undefined for any other. */
export function encodingOf(guide: Guide, value: object): { type: MappedType; stored: unknown } | undefined {
  const codecs = guide.filter((type) => type.kind === 'mapped');
  if (codecs.length === 0 || isOfOtherOption(guide, value)) return undefined;
  for (const type of codecs) {
    try {
      return { type, stored: type.encode(value) };
    } catch (error) {
      if (guide.length === 1 || !(error instanceof WireError)) throw error;
    }
  }
  return undefined;
}

function isOfOtherOption(guide: Guide, value: object): boolean {
  const form = heldFormOf(value);
  if (form === 'anything' || (form === 'object' && Object.getPrototypeOf(value) !== Object.prototype)) return false;
  const others = guide.filter((type) => type.kind !== 'mapped');
  return others.flatMap(formsOf).some(({ held }) => held === form || held === 'anything');
}

function alternativesOf(type: Type): readonly Type[] {
  const inner = type.kind === 'mapped' ? [] : standsFor(type);
  return inner.length === 0 ? [type] : inner.flatMap(alternativesOf);
}

function needsGuide(type: Type): boolean {
  let result = known.get(type);
  if (result !== undefined) return result;
  const reached = new Set([type]);
  result = false;
  for (const each of reached) {
    result = each.kind === 'mapped' || hasSeveralForms(each) || reached.size > MOST_TYPES_SEARCHED;
    if (result) break;
    for (const part of partsOf(each)) reached.add(part);
  }
  known.set(type, result);
  return result;
}

function partsOf(type: Type): readonly Type[] {
  if (type.kind === 'list') return [type.item];
  if (type.kind === 'map') return [type.key, type.value];
  if (type.kind === 'tuple') return type.rest === undefined ? type.items : [...type.items, type.rest];
  if (type.kind !== 'record') return standsFor(type);
  const fields = type.class === undefined ? type.fields.map((field) => field.type) : [];
  return typeof type.others === 'string' ? fields : [...fields, type.others];
}

function typeOfPart(type: Type, key: unknown): Type | undefined {
  if (type.kind === 'any') return type;
  if (type.kind === 'list') return type.item;
  if (type.kind === 'map') return type.value;
  if (type.kind === 'tuple') return type.items[key as number] ?? type.rest;
  if (type.kind !== 'record') return undefined;
  const others = typeof type.others === 'string' ? undefined : type.others;
  return type.fields.find(({ name }) => name === key)?.type ?? others;
}
