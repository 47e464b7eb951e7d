// Copies that share nothing that can be changed.

import { Bytes } from '../../bytes/bytes.js';
import { WireError, within } from '../../bytes/wire-error.js';
import { shareOriginal } from '../../wire/binary/pass-through.js';
import { codecOf, codecOfValue } from '../../wire/codec.js';
import { hidesState, isPlainData, setProperty } from '../../wire/schemaless/plain-objects.js';
import { TaggedValue, unregisteredTags } from '../../wire/schemaless/tags.js';
import { settings, tooDeep } from '../../wire/settings.js';
import { spellings } from '../../wire/spellings.js';
import { BinaryWire } from '../../wire/wires.js';
import { checkNotFrozen, checkNotRenamed, construct, valueOfMissing } from '../build-record.js';
import { keptFields } from '../other-fields.js';
import {
  type ClassType,
  classTypeOf,
  type Field,
  type Fields,
  isHandWritten,
  isMember,
  namesOfField,
  type Type,
} from '../type.js';
import { encodingOf, type Guide, guideOf, guideOfPart, NO_GUIDE } from './guide.js';
import { copyByWriting, ownCodecOf, restore, store } from './stored-form.js';

export function copyAs(type: Type, value: unknown, depth = 0): unknown {
  return typeof value === 'object' && value !== null ? copyOf(value, depth, guideOf(type)) : value;
}

export function copyOfInstance<T extends object>(instance: T, depth = 0): T {
  const type = classTypeOf(instance) as ClassType;
  if (isHandWritten(type.class)) return copyByWriting(instance) as T;
  const fields = Object.fromEntries(
    type.fields.map((field) => [field.name, copyAs(field.type, (instance as Fields)[field.name], depth + 1)]),
  );
  const copy = construct(type.class.target, fields);
  if (keptFields.has(instance)) keptFields.set(copy, copyOf(keptFields.get(instance), depth) as Fields);
  return copy as T;
}

/** Copies the fields that both have. Those of another type are converted as on reading. An error changes nothing. */
export function copyFieldsTo(source: object, target: object): void {
  checkNotFrozen(target);
  const [from, to] = [source, target].map(classTypeOf) as ClassType[];
  if (isHandWritten(from.class) || isHandWritten(to.class)) {
    if (from.class.typeName !== to.class.typeName && (from.class.isBytesInBinary || to.class.isBytesInBinary)) {
      throw new WireError('UNSUPPORTED', 'a class that writes itself as bytes can be copied only to its own type');
    }
    if (from.class.typeName === to.class.typeName) copyByWriting(source, target);
    else if (isHandWritten(to.class)) restore(ownCodecOf(target), store(ownCodecOf(source), source), target);
    else Object.assign(target, fieldsWrittenBy(source, to));
    return;
  }
  const byName = new Map(from.fields.map((field) => [field.name, field]));
  const copies = to.fields.flatMap((field) => {
    const own = namesOfField(field)
      .map((name) => byName.get(name))
      .find(Boolean);
    return own === undefined ? [] : [[field.name, convertField(own, field, (source as Fields)[own.name])]];
  });
  const kept =
    from.fields === to.fields && typeof to.others !== 'string' ? copyOf(keptFields.get(source) ?? {}, 0) : undefined;
  const fields = Object.fromEntries(copies);
  if ('name' in fields) checkNotRenamed(target, fields.name);
  Object.assign(target, fields);
  if (kept !== undefined) keptFields.set(target, kept as Fields);
}

/** Those of the type's fields that a hand-written class writes. */
function fieldsWrittenBy(source: object, type: ClassType): Fields {
  const fields: Fields = {};
  new BinaryWire(Bytes.wrap(store(ownCodecOf(source), source))).valueIn.marshallable((wire) => {
    for (const field of type.fields) {
      const isThere = namesOfField(field).some((name) => wire.read(name).isPresent());
      if (isThere) fields[field.name] = wire.valueIn.decode(codecOf(field.schema), undefined);
    }
  });
  return fields;
}

function convertField(from: Field, to: Field, value: unknown): unknown {
  try {
    if (from.type === to.type) return copyAs(from.type, value);
    const codec = codecOf(to.schema);
    return value === undefined ? valueOfMissing(codec.whenMissing) : restore(codec, store(codecOf(from.schema), value));
  } catch (error) {
    throw within(error, to.name);
  }
}

function copyOf(value: unknown, depth: number, guide: Guide = NO_GUIDE): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (depth > settings.maxDepth) throw tooDeep();
  const encoding = encodingOf(guide, value);
  if (encoding !== undefined) return encoding.type.decode(copyAs(encoding.type.stored, encoding.stored, depth));
  // A member of a dynamic enum is one object everywhere.
  if (classTypeOf(value) !== undefined) return isMember(value) ? value : copyOfInstance(value, depth);
  if (codecOfValue(value) !== undefined) return copyByWriting(value);
  const copy = copyOfData(value, (part, key) => copyOf(part, depth + 1, guideOfPart(guide, key)));
  const [tag, noted] = [unregisteredTags.get(value), spellings.get(value)];
  if (tag !== undefined) unregisteredTags.set(copy, tag);
  if (noted !== undefined) spellings.set(copy, noted);
  shareOriginal(value, copy);
  return copy;
}

function copyOfData(value: object, copy: (part: unknown, key?: unknown) => unknown): object {
  if (value instanceof TaggedValue) return new TaggedValue(value.type, copy(value.value));
  if (value instanceof Uint8Array) return new Uint8Array(value);
  if (value instanceof Date) return new Date(value);
  if (Array.isArray(value)) return value.map((item, index) => copy(item, index));
  if (value instanceof Set) return new Set([...value].map((item) => copy(item)));
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [copy(key), copy(item)]));
  if (!isPlainData(value) || hidesState(value)) {
    throw new WireError('UNSUPPORTED', `a ${value.constructor?.name} cannot be copied without a schema`);
  }
  const object = Object.create(Object.getPrototypeOf(value));
  for (const [name, item] of Object.entries(value)) setProperty(object, name, copy(item, name));
  return object;
}
