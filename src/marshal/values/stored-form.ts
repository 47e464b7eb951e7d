// Some values keep their state out of sight: those of a zod codec, and classes that write themselves. What they write
// is all that can be known of them, so that is what is compared and copied.
import { Bytes } from '../../bytes/bytes.js';
import { BinaryReader } from '../../wire/binary/binary-reader.js';
import { BinaryWriter } from '../../wire/binary/binary-writer.js';
import { type Codec, codecOfValue, fieldsCodecOf } from '../../wire/codec.js';
import { standsFor, type Type } from '../type.js';

/** A lazy schema that makes a new one at each level has no end. */
const MOST_TYPES_SEARCHED = 1000;

const known = new WeakMap<Type, boolean>();

/** Whether a value of this type may hold a hidden one. Classes see to their own fields. */
export function mayHideState(type: Type): boolean {
  let result = known.get(type);
  if (result !== undefined) return result;
  const reached = new Set([type]);
  result = false;
  for (const each of reached) {
    result = each.kind === 'mapped' || each.kind === 'foreign' || reached.size > MOST_TYPES_SEARCHED;
    if (result) break;
    for (const part of partsOf(each)) reached.add(part);
  }
  known.set(type, result);
  return result;
}

function partsOf(type: Type): readonly Type[] {
  if (type.kind === 'list') return [type.item];
  if (type.kind === 'map') return [type.value];
  if (type.kind === 'tuple') return type.rest === undefined ? type.items : [...type.items, type.rest];
  if (type.kind !== 'record') return standsFor(type);
  const fields = type.class === undefined ? type.fields.map((field) => field.type) : [];
  return typeof type.others === 'string' ? fields : [...fields, type.others];
}

export function ownCodecOf(instance: object): Codec {
  return fieldsCodecOf(codecOfValue(instance) as Codec);
}

export function store(codec: Codec, value: unknown): Uint8Array {
  const writer = new BinaryWriter(Bytes.elastic(), { fixed: true });
  codec.write(writer, value);
  return writer.bytes.toUint8Array();
}

export function restore(codec: Codec, data: Uint8Array, into?: unknown): unknown {
  return codec.read(new BinaryReader(Bytes.wrap(data), true), into);
}
