// The forms that the values of a type take, in JavaScript and on the wire. They narrow down the options of a union.

import type { FormatReader } from '../../wire/format.js';
import { isPlainData } from '../../wire/schemaless/plain-objects.js';
import { peekPastTags } from '../../wire/tokens.js';
import { type Family, familyOf, leafCodec } from '../leaf-codecs.js';
import { classTypeOf, isLeaf, type LeafType, standsFor, type Type } from '../type.js';

export type Held =
  | 'undefined'
  | 'null'
  | 'boolean'
  | 'number'
  | 'bigint'
  | 'string'
  | 'bytes'
  | 'Date'
  | 'Array'
  | 'Set'
  | 'Map'
  | 'object'
  | 'instance'
  | 'anything';

/** `tagged` is a class, which the union writes with its tag. */
export type Stored = Family | 'sequence' | 'mapping' | 'tagged' | 'anything';

interface Form {
  readonly held: Held;
  readonly stored: Stored;
}

export function formsOf(type: Type): Form[] {
  if (isLeaf(type)) return leafForms(type);
  const inner = standsFor(type).flatMap(formsOf);
  switch (type.kind) {
    case 'list':
      return [{ held: type.heldAs, stored: 'sequence' }];
    case 'tuple':
      return [{ held: 'Array', stored: 'sequence' }];
    case 'map':
      return [{ held: type.heldAs, stored: 'mapping' }];
    case 'record':
      if (type.class === undefined) return [{ held: 'object', stored: 'mapping' }];
      // A member of a dynamic enum may come as its bare name.
      return (type.class.members === undefined ? (['tagged'] as const) : (['tagged', 'text'] as const)).map(
        (stored) => ({ held: 'instance', stored }),
      );
    case 'tagged':
      return [{ held: 'instance', stored: 'anything' }];
    case 'any':
    case 'foreign':
      return [{ held: 'anything', stored: 'anything' }];
    case 'mapped':
      return inner.map(({ stored }) => ({ held: 'anything', stored }));
    case 'nullable':
      return [...inner, { held: 'null', stored: 'null' }];
    case 'optional':
      return [...inner, { held: 'undefined', stored: 'null' }];
    default:
      return inner;
  }
}

function leafForms(type: LeafType): Form[] {
  const kind = leafCodec(type).stored;
  const stored = familyOf(kind);
  if (type.kind === 'literal') return type.values.length === 0 ? [] : leafForms(type.base);
  if (type.kind === 'date') return [{ held: 'Date', stored }];
  if (stored !== 'number')
    return [{ held: stored === 'text' ? 'string' : stored === 'bool' ? 'boolean' : 'bytes', stored }];
  const held = kind === 'int64' && type.kind !== 'safeInteger' ? 'bigint' : 'number';
  // In JSON, NaN is a string. In any text, a converted value may look like anything.
  if (type.kind === 'converted') return [{ held, stored: 'anything' }];
  const mayBeText = type.kind === 'scalar' && kind.startsWith('float');
  return mayBeText
    ? [
        { held, stored },
        { held, stored: 'text' },
      ]
    : [{ held, stored }];
}

export function heldFormOf(value: unknown): Held {
  if (value === null) return 'null';
  if (typeof value !== 'object') return typeof value as Held;
  if (classTypeOf(value) !== undefined) return 'instance';
  if (Array.isArray(value)) return 'Array';
  if (value instanceof Uint8Array) return 'bytes';
  if (value instanceof Date) return 'Date';
  if (value instanceof Set) return 'Set';
  if (value instanceof Map) return 'Map';
  return isPlainData(value) ? 'object' : 'anything';
}

/** The form of the next value, past any tags. Nothing is consumed. */
export function storedFormAt(reader: FormatReader): Stored {
  const start = reader.position;
  const token = peekPastTags(reader);
  if (token === 'scalar') reader.scalar('null');
  reader.position = start;
  return token === 'scalar' ? familyOf(reader.kind) : token === 'sequence' ? token : 'mapping';
}
