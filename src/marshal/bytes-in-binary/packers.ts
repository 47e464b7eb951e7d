// Values with no names and no codes, as Java's BytesMarshaller lays them out:
//
//   record, tuple   its fields           list, map   stop-bit count │ its items, or its keys and values
//   null            a length or count of -1; where there is neither, a zero byte, with a one before any other value
import { checkSynchronous } from '../../bytes/arguments.js';
import type { Bytes } from '../../bytes/bytes.js';
import { mismatch, show, WireError, within } from '../../bytes/wire-error.js';
import { isPlainData } from '../../wire/schemaless/plain-objects.js';
import { settings, tooDeep } from '../../wire/settings.js';
import { buildRecord, checkNotFrozen, UNREAD, valueOfMissing } from '../build-record.js';
import { entriesOf, heldMap } from '../map-codec.js';
import type { Marshallable } from '../marshallable.js';
import { absenceOf } from '../maybe-codec.js';
import { checkNoOtherFields, keptFields } from '../other-fields.js';
import { checkList, toSet } from '../sequence-codecs.js';
import {
  classTypeOf,
  core,
  type Fields,
  isHandWritten,
  isLeaf,
  isPending,
  type ListType,
  type MapType,
  type RecordType,
  type Type,
  valueOfField,
  whenMissing,
} from '../type.js';
import { refusal } from '../zod-calls.js';
import { leafPacker, type Packer } from './leaf-packers.js';

interface Taking {
  readonly into: unknown;
  /** Only the outermost record has a length, and so only it may be shorter or longer than its class. */
  readonly checkExcess?: () => void;
}

interface RecordPacker extends Packer {
  take(bytes: Bytes, depth: number, taking?: Taking): unknown;
}

const declaredPackers = new WeakMap<RecordType, RecordPacker>();

/** Leaves the work to the class's own writeBytes and readBytes, where it has them. */
export function packerOfClass(type: RecordType): RecordPacker {
  const facts = type.class;
  const { writeBytes = false, readBytes = false } = facts?.overrides ?? {};
  if (isHandWritten(facts) && !(writeBytes && readBytes)) {
    throw refusal(`${facts?.typeName} is written by hand, so as bytes it needs writeBytes and readBytes too`);
  }
  if (!writeBytes || !readBytes) packerOfFields(type);
  return {
    put(bytes, value, depth) {
      if (writeBytes) checkSynchronous((value as Marshallable).writeBytes(bytes));
      else packerOfFields(type).put(bytes, value, depth);
    },
    take(bytes, depth, taking) {
      if (facts === undefined || !readBytes) return packerOfFields(type).take(bytes, depth, taking);
      const instance = (taking?.into ?? new facts.target()) as Marshallable;
      checkNotFrozen(instance);
      checkSynchronous(instance.readBytes(bytes));
      if (bytes.readRemaining > 0) taking?.checkExcess?.();
      return instance;
    },
  };
}

export function packerOfFields(type: RecordType): RecordPacker {
  const packer = declaredPackers.get(type) ?? fieldsPacker(type);
  declaredPackers.set(type, packer);
  return packer;
}

function fieldsPacker(type: RecordType): RecordPacker {
  const { fields } = type;
  const packers = fields.map((field) => at(field.name, () => packerOf(field.type)));
  return {
    put(bytes, value, depth) {
      const record = value as Fields;
      if (type.others !== 'skip') checkNoOtherFields(keptFields.get(record) ?? record, type);
      fields.forEach(({ name, type: fieldType }, index) => {
        at(name, () => {
          const given = valueOfField(record, name);
          packers[index].put(bytes, given === undefined ? valueOfMissing(whenMissing(fieldType)) : given, depth);
        });
      });
    },
    take(bytes, depth, taking) {
      const values = fields.map(({ name }, index) =>
        taking?.checkExcess !== undefined && bytes.readRemaining === 0 && !hasNoBytes(fields[index].type)
          ? UNREAD
          : at(name, () => packers[index].take(bytes, depth)),
      );
      if (bytes.readRemaining > 0) taking?.checkExcess?.();
      return buildRecord(type, values, taking?.into);
    },
  };
}

function hasNoBytes(type: Type): boolean {
  if (type.kind === 'tuple') return type.items.every(hasNoBytes);
  if (type.kind === 'checked' || type.kind === 'renamed' || type.kind === 'default') return hasNoBytes(type.inner);
  return type.kind === 'record' && !type.class?.overrides.readBytes && type.fields.every((it) => hasNoBytes(it.type));
}

function packerOf(type: Type, mayBeNull = false): Packer {
  if (!isPending(type)) return build(type, mayBeNull);
  let packer: Packer | undefined;
  const get = (): Packer => (packer ??= build(type, mayBeNull));
  return {
    put: (bytes, value, depth) => get().put(bytes, value, depth),
    take: (bytes, depth) => get().take(bytes, depth),
  };
}

function build(type: Type, mayBeNull: boolean): Packer {
  if (isLeaf(type)) return leafPacker(type, mayBeNull);
  switch (type.kind) {
    case 'record':
      if (type.class?.members !== undefined) throw refusal('a bytes-in-binary class cannot hold a dynamic enum');
      return nested(nestedRecord(type));
    case 'list':
      return nested(listPacker(type));
    case 'map':
      return nested(mapPacker(type));
    case 'tuple':
      if (type.rest !== undefined) throw refusal('a bytes-in-binary class cannot hold a tuple with a rest');
      return nested(tuplePacker(type.items.map((item) => packerOf(item))));
    case 'lazy':
      return packerOf(type.resolve(), mayBeNull);
    case 'renamed':
      return packerOf(type.inner, mayBeNull);
    case 'optional':
    case 'nullable':
      return mayBeNull ? packerOf(type.inner, true) : maybePacker(type, packerOf(type.inner, true));
    case 'default':
      return around(packerOf(type.inner, mayBeNull), (value) => (value === undefined ? type.value() : value), same);
    case 'checked':
      return around(packerOf(type.inner, mayBeNull), same, type.check);
    case 'mapped':
      return around(packerOf(type.stored), type.encode, type.decode);
    default:
      throw refusal('a bytes-in-binary class holds only values of one known type');
  }
}

function same(value: unknown): unknown {
  return value;
}

function around(inner: Packer, before: (value: unknown) => unknown, after: (value: unknown) => unknown): Packer {
  return {
    put: (bytes, value, depth) => inner.put(bytes, before(value), depth),
    take: (bytes, depth) => after(inner.take(bytes, depth)),
  };
}

function nested(inner: Packer): Packer {
  const deeper = (depth: number): number => {
    if (depth >= settings.maxDepth) throw tooDeep();
    return depth + 1;
  };
  return {
    put: (bytes, value, depth) => inner.put(bytes, value, deeper(depth)),
    take: (bytes, depth) => inner.take(bytes, deeper(depth)),
  };
}

function at<T>(step: string | number, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw within(error, step);
  }
}

/** With no tag, a subclass could not be read back. */
function nestedRecord(type: RecordType): Packer {
  const typeName = type.class?.typeName;
  const check = (value: unknown): unknown => {
    const own = classTypeOf(value)?.class.typeName;
    if (!isPlainData(value) || (own === undefined && type.class?.overrides.writeBytes))
      throw mismatch(typeName ?? 'an object', value);
    if (typeName === undefined || (own ?? typeName) === typeName) return value;
    throw new WireError('TYPE_MISMATCH', `expected ${typeName} itself, found ${own}`);
  };
  return around(packerOfClass(type), check, same);
}

function maybePacker(type: Type, inner: Packer): Packer {
  const { fill, isAbsent, absent } = absenceOf(type);
  const bare = core(type);
  const isBytes = bare.kind === 'scalar' && bare.scalar === 'bytes';
  const hasLength = bare.kind === 'list' || bare.kind === 'map' || (isLeaf(bare) && bare.kind !== 'converted');
  return {
    put(bytes, given, depth) {
      const value = fill(given);
      const isThere = !isAbsent(value);
      if (!hasLength) bytes.put(Number(isThere));
      if (isThere) inner.put(bytes, value, depth);
      else if (isBytes) bytes.writeInt32(-1);
      else if (hasLength) bytes.writeStopBit(-1);
    },
    take(bytes, depth) {
      const start = bytes.readAt;
      const lead = isBytes ? bytes.readInt32() : hasLength ? bytes.readStopBit() : bytes.readUint8() - 1;
      if (lead === -1) return absent();
      if (hasLength) bytes.readAt = start;
      return inner.take(bytes, depth);
    },
  };
}

function tuplePacker(items: readonly Packer[]): Packer {
  return {
    put(bytes, tuple, depth) {
      if (!Array.isArray(tuple) || tuple.length > items.length) throw mismatch(`an array of ${items.length}`, tuple);
      for (const [index, item] of items.entries()) at(index, () => item.put(bytes, tuple[index], depth));
    },
    take(bytes, depth) {
      const tuple = items.map((item, index) => at(index, () => item.take(bytes, depth)));
      // As in the other formats, optional items at the end are left out.
      return tuple.slice(0, tuple.findLastIndex((item) => item !== undefined) + 1);
    },
  };
}

function listPacker(type: ListType): Packer {
  // Readers take a count beyond the bytes that are left for damage.
  if (hasNoBytes(type.item)) throw refusal('in a bytes-in-binary class, the items of a list must have fields');
  const item = packerOf(type.item);
  return {
    put(bytes, value, depth) {
      const list = [...checkList(type, value)];
      bytes.writeStopBit(list.length);
      for (const [index, it] of list.entries()) at(index, () => item.put(bytes, it, depth));
    },
    take(bytes, depth) {
      const list = Array.from({ length: takeCount(bytes) }, (_, index) => at(index, () => item.take(bytes, depth)));
      return type.heldAs === 'Set' ? toSet(list) : list;
    },
  };
}

function mapPacker(type: MapType): Packer {
  const [keys, values] = [packerOf(type.key), packerOf(type.value)];
  return {
    put(bytes, map, depth) {
      const entries = [...entriesOf(type, map)];
      bytes.writeStopBit(entries.length);
      for (const [key, value] of entries) {
        at(String(key), () => keys.put(bytes, key, depth));
        at(String(key), () => values.put(bytes, value, depth));
      }
    },
    take(bytes, depth) {
      const map = new Map<unknown, unknown>();
      for (let left = takeCount(bytes); left > 0; left--) {
        const key = keys.take(bytes, depth);
        if (map.has(key)) throw bytes.malformed(`the key ${show(key)} appears twice`);
        map.set(
          key,
          at(String(key), () => values.take(bytes, depth)),
        );
      }
      return heldMap(type, map);
    },
  };
}

function takeCount(bytes: Bytes): number {
  const count = bytes.readStopBit();
  if (count === -1) throw mismatch('a list or map', null);
  bytes.require(count);
  return count;
}
