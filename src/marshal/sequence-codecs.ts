// Codecs of arrays, sets and tuples.
import { located, mismatch, show, WireError, within } from '../bytes/wire-error.js';
import type { Codec } from '../wire/codec.js';
import type { FormatReader } from '../wire/format.js';
import { readItems } from '../wire/schemaless/read.js';
import { writeItems } from '../wire/schemaless/write.js';
import { begin, enter, failAt, sharing } from '../wire/tokens.js';
import { checkDistinct } from './distinct.js';
import type { ListType } from './type.js';

export function checkList({ heldAs, item }: ListType, list: unknown): unknown[] | Set<unknown> {
  if (heldAs === 'Array') {
    if (Array.isArray(list)) return list;
    throw mismatch('an array', list);
  }
  if (!(list instanceof Set)) throw mismatch('a Set', list);
  checkDistinct(item, list);
  return list;
}

export function toSet(items: readonly unknown[]): Set<unknown> {
  const set = new Set<unknown>();
  items.forEach((item, index) => {
    if (set.add(item).size <= index) throw within(new WireError('MALFORMED', `the set has ${show(item)} twice`), index);
  });
  return set;
}

export function listCodec(type: ListType, items: Codec): Codec {
  function readSet(reader: FormatReader): Set<unknown> {
    const at = reader.position;
    const list = readItems(reader, items);
    try {
      return toSet(list);
    } catch (error) {
      throw located(error, reader.placeOf(at));
    }
  }

  return {
    write: (sink, list) => writeItems(sink, checkList(type, list), items),
    read: sharing(type.heldAs === 'Set' ? readSet : (reader): unknown => readItems(reader, items)),
  };
}

export function tupleCodec(items: readonly Codec[], rest: Codec | undefined): Codec {
  const tooLong = `the tuple has more than its ${items.length} items`;

  function readItem(reader: FormatReader, index: number): unknown {
    const codec = items[index] ?? rest;
    if (codec === undefined) throw failAt(reader, 'TYPE_MISMATCH', tooLong);
    if (reader.peek() !== 'end') return codec.read(reader);
    if (codec.whenMissing === undefined) throw failAt(reader, 'MISSING_FIELD', 'the item is missing');
    return codec.whenMissing();
  }

  return {
    write(sink, tuple) {
      if (!Array.isArray(tuple)) throw mismatch('an array', tuple);
      if (rest === undefined && tuple.length > items.length) throw new WireError('TYPE_MISMATCH', tooLong);
      const length = Math.max(tuple.length, items.findLastIndex((codec) => codec.whenMissing === undefined) + 1);
      const handle = begin(sink, 'sequence');
      for (let index = 0; index < length; index++) {
        try {
          (items[index] ?? rest).write(sink, tuple[index]);
        } catch (error) {
          throw within(error, index);
        }
      }
      sink.end(handle);
    },

    read: sharing((reader): unknown => {
      const handle = enter(reader, 'sequence');
      const tuple: unknown[] = [];
      for (let index = 0; index < items.length || reader.peek() !== 'end'; index++) {
        try {
          const isThere = reader.peek() !== 'end';
          const item = readItem(reader, index);
          if (isThere || item !== undefined) tuple[index] = item;
        } catch (error) {
          throw within(error, index);
        }
      }
      reader.leave(handle);
      return tuple;
    }),
  };
}
