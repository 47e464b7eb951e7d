// Equality by value, and a hash that agrees with it. The order of keys, and of a set's items, does not count.

import { areSameBytes } from '../../wire/binary/pass-through.js';
import { codecOfValue } from '../../wire/codec.js';
import { fieldNumber } from '../../wire/keys.js';
import { hidesState, isPlainData } from '../../wire/schemaless/plain-objects.js';
import { TaggedValue, typeNameOf } from '../../wire/schemaless/tags.js';
import { settings, tooDeep } from '../../wire/settings.js';
import { keptFields } from '../other-fields.js';
import { type ClassType, classTypeOf, type Fields, isHandWritten } from '../type.js';
import { encodingOf, type Guide, guideOf, guideOfKey, guideOfPart, NO_GUIDE, usualForm } from './guide.js';
import { ownCodecOf, store } from './stored-form.js';

type Entry = readonly [key: unknown, value: unknown];

/** What an object is, and what it holds: bytes, values in order, or entries in any order. */
type Content = { readonly label: string } & (
  | { readonly data: Uint8Array }
  | { readonly items: readonly unknown[] }
  | { readonly entries: readonly Entry[] }
);

class Guided {
  constructor(
    readonly value: object,
    readonly guide: Guide,
  ) {}
}

/** As with `Object.is`, NaN equals itself, and 0 differs from -0. */
export function isEqual(a: unknown, b: unknown, depth = 0): boolean {
  if (Object.is(a instanceof Guided ? a.value : a, b instanceof Guided ? b.value : b)) return true;
  const [left, right] = [contentOf(a, depth), contentOf(b, depth)];
  if (left === undefined || right === undefined || left.label !== right.label) return false;
  if ('data' in left) return 'data' in right && areSameBytes(left.data, right.data);
  if ('entries' in left) return 'entries' in right && haveSameEntries(left.entries, right.entries, depth + 1);
  if (!('items' in right) || left.items.length !== right.items.length) return false;
  return left.items.every((item, index) => isEqual(item, right.items[index], depth + 1));
}

export function hashOf(value: unknown, depth = 0): number {
  const content = contentOf(value, depth);
  if (content === undefined) return typeof value === 'object' ? 0 : fieldNumber(String(value));
  let hash = fieldNumber(content.label);
  if ('data' in content) for (const byte of content.data) hash = mix(hash, byte);
  if ('items' in content) for (const item of content.items) hash = mix(hash, hashOf(item, depth + 1));
  if ('entries' in content) {
    for (const [key, item] of content.entries) hash = (hash + mix(hashOf(key, depth + 1), hashOf(item, depth + 1))) | 0;
  }
  return hash;
}

function mix(hash: number, part: number): number {
  const product = Math.imul(Math.imul(hash, 31) + part, 0x2c1b3c6d);
  return product ^ (product >>> 15);
}

function haveSameEntries(left: readonly Entry[], right: readonly Entry[], depth: number): boolean {
  if (left.length !== right.length) return false;
  const unmatched = new Map<unknown, Entry[]>();
  const bucketOf = (key: unknown): Entry[] => {
    const name = typeof key === 'object' ? hashOf(key, depth) : key;
    if (!unmatched.has(name)) unmatched.set(name, []);
    return unmatched.get(name) as Entry[];
  };
  for (const entry of right) bucketOf(entry[0]).push(entry);
  return left.every(([key, value]) => {
    const bucket = bucketOf(key);
    const index = bucket.findIndex((other) => isEqual(key, other[0], depth) && isEqual(value, other[1], depth));
    return index >= 0 && bucket.splice(index, 1).length > 0;
  });
}

function guided(value: unknown, guide: Guide): unknown {
  if (guide.length === 0) return value;
  const usual = usualForm(value, guide);
  return typeof usual === 'object' && usual !== null ? new Guided(usual, guide) : usual;
}

/** Undefined for what is equal only to itself. */
function contentOf(value: unknown, depth: number, guide = NO_GUIDE): Content | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  if (value instanceof Guided) return contentOf(value.value, depth, value.guide);
  if (depth > settings.maxDepth) throw tooDeep();
  const encoding = encodingOf(guide, value);
  if (encoding === undefined) return contentOfObject(value, guide);
  const stored = guided(encoding.stored, guideOf(encoding.type.stored));
  const content = contentOf(stored, depth) ?? { label: '', items: [stored] };
  return { ...content, label: `codec ${guide.indexOf(encoding.type)} ${content.label}` };
}

function contentOfObject(value: object, guide: Guide): Content | undefined {
  const type = classTypeOf(value);
  if (type !== undefined) return contentOfInstance(value as Fields, type);
  const labelled = (form: string): string => `${form} ${typeNameOf(value) ?? ''}`;
  const part = (item: unknown, key?: unknown): unknown => guided(item, guideOfPart(guide, key));
  const entry = ([key, item]: Entry): Entry => [guided(key, guideOfKey(guide)), part(item, key)];
  if (codecOfValue(value) !== undefined) return { label: labelled('struct'), data: store(ownCodecOf(value), value) };
  if (value instanceof TaggedValue) return { label: labelled('tagged'), items: [value.value] };
  if (value instanceof Uint8Array) return { label: labelled('bytes'), data: value };
  if (value instanceof Date) return { label: 'date', items: [value.getTime()] };
  if (Array.isArray(value)) return { label: labelled('array'), items: Array.from(value, part) };
  if (value instanceof Set) return { label: 'set', entries: Array.from(value, (item) => [part(item), null]) };
  if (value instanceof Map) return { label: labelled('map'), entries: Array.from(value, entry) };
  if (!isPlainData(value) || hidesState(value)) return undefined;
  const present = Object.entries(value).filter(([, item]) => item !== undefined);
  return { label: labelled('object'), entries: present.map(entry) };
}

function contentOfInstance(instance: Fields, type: ClassType): Content {
  const label = `instance ${type.class.typeName}`;
  if (isHandWritten(type.class)) return { label, data: store(ownCodecOf(instance), instance) };
  const items = type.fields.map((field) => guided(instance[field.name], guideOf(field.type)));
  return { label, items: typeof type.others === 'string' ? items : [...items, keptFields.get(instance) ?? {}] };
}
