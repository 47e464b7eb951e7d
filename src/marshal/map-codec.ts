import { located, mismatch, show, WireError, within } from '../bytes/wire-error.js';
import type { Codec } from '../wire/codec.js';
import type { FormatReader, Key } from '../wire/format.js';
import { hidesState, isPlainData, setProperty } from '../wire/schemaless/plain-objects.js';
import { readEntries } from '../wire/schemaless/read.js';
import { begin, failAt, sharing } from '../wire/tokens.js';
import { checkDistinct } from './distinct.js';
import { leafCodec } from './leaf-codecs.js';
import { core, type Fields, type LeafType, type MapType, whenMissing } from './type.js';

/** Keys are written as event names, as Java writes them, so they survive formats that have no field names. */
export function mapCodec(type: MapType, values: Codec): Codec {
  const keys = leafCodec(core(type.key) as LeafType);
  const checkKey = type.key.kind === 'checked' ? type.key.check : (key: unknown): unknown => key;

  function toKey(key: unknown): Key {
    const stored = keys.check(key);
    return typeof stored === 'number' ? BigInt(stored) : (stored as Key);
  }

  function fromKey(key: Key, reader: FormatReader, at: number, isTaken: (key: unknown) => boolean): unknown {
    try {
      const result = checkKey(keys.coerce(String(key), reader));
      if (isTaken(result)) throw new WireError('MALFORMED', `the key ${show(result)} appears twice`);
      return result;
    } catch (error) {
      throw located(error, reader.placeOf(at));
    }
  }

  return {
    write(sink, map) {
      const entries = entriesOf(type, map);
      const handle = begin(sink, 'mapping', 'nested');
      for (const [key, value] of entries) {
        try {
          sink.event(toKey(key));
          values.write(sink, value);
        } catch (error) {
          throw within(error, String(key));
        }
      }
      sink.end(handle);
    },

    read: sharing((reader) => {
      skipMapTags(reader);
      const start = reader.position;
      const map = new Map<unknown, unknown>();
      const isTaken = (key: unknown): boolean => map.has(key);
      readEntries(reader, (key, at) => map.set(fromKey(key, reader, at, isTaken), values.read(reader)));
      try {
        return heldMap(type, map);
      } catch (error) {
        throw located(error, reader.placeOf(start));
      }
    }),
  };
}

export function entriesOf(type: MapType, map: unknown): Iterable<[unknown, unknown]> {
  const { heldAs } = type;
  if (heldAs === 'Map' && map instanceof Map) {
    checkDistinct(type.key, map);
    return map;
  }
  if (heldAs === 'object' && isPlainData(map) && !hidesState(map))
    return [...Object.entries(map), ...missingEntries(type, map)];
  throw mismatch(heldAs === 'Map' ? 'a Map' : 'a plain object', map);
}

export function heldMap(type: MapType, map: Map<unknown, unknown>): unknown {
  if (type.heldAs === 'Map') return map;
  const object: Fields = {};
  for (const [key, value] of map) setProperty(object, key as string, value);
  for (const [key, value] of missingEntries(type, object)) setProperty(object, key, value);
  return object;
}

/** The defaults of the required keys that an object lacks. */
function missingEntries({ requiredKeys, value }: MapType, object: Fields): [string, unknown][] {
  return requiredKeys.flatMap((key): [string, unknown][] => {
    if (Object.hasOwn(object, key)) return [];
    const missing = whenMissing(value);
    if (missing === undefined)
      throw within(new WireError('MISSING_FIELD', 'the key is missing; z.partialRecord allows that'), key);
    const filled = missing();
    return filled === undefined ? [] : [[key, filled]];
  });
}

/** Java may name a map's class. Any other tag is data that would be lost, perhaps a JSON key such as "@Name". */
function skipMapTags(reader: FormatReader): void {
  while (reader.peek() === 'tag') {
    const at = reader.position;
    const tag = reader.tag();
    if (!/^!|Map$/.test(tag)) throw failAt(reader, 'TYPE_MISMATCH', `expected a map, found the type ${show(tag)}`, at);
    if (tag[0] !== '!' && !tag.startsWith('java.')) reader.changes?.push({ kind: 'tag', at, name: tag });
  }
}
