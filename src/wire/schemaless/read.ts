// Reads values with no schema: plain objects, arrays and scalars, with registered classes where a tag names one.
import { narrowest } from '../../bytes/ranges.js';
import { joinPath, show, WireError, within } from '../../bytes/wire-error.js';
import { BinaryReader } from '../binary/binary-reader.js';
import { NOT_TAKEN } from '../binary/decode.js';
import { keepingOriginal, mayBeBytesInBinary, takeBytesInBinary } from '../binary/pass-through.js';
import { endOfNamedRecord, isListOfRecords, takePlainName, takePlainScalar } from '../binary/plain-data.js';
import { type Codec, registeredCodecs } from '../codec.js';
import { REPEATED_KEY } from '../copy.js';
import type { FormatReader, Key, Scalar } from '../format.js';
import { isWidthTag, TYPE_LITERAL_TAG } from '../java-tags.js';
import { keyIdentity, ValueKey } from '../keys.js';
import { settings, tooDeep } from '../settings.js';
import { noteOrder, noteScalar, noteUntyped, spellings, spellingsFor, takeSizedNumber } from '../spellings.js';
import { enter, failAt, hasEntry, missingValue, sharing, takeNull } from '../tokens.js';
import { Warnings } from '../warnings.js';
import { setProperty } from './plain-objects.js';
import { TaggedValue, typeNameOf, unregisteredTags } from './tags.js';

const readShared = sharing(readTagged);

export function readAny(reader: FormatReader): unknown {
  const isDirect = reader.layout === 'binary' && reader.depth < settings.maxDepth && (reader as BinaryReader).isPlain;
  return (isDirect ? takeContainer(reader as BinaryReader) : undefined) ?? readShared(reader);
}

/** Undefined unless what is next is plainly a mapping, or a list of such. */
function takeContainer(reader: BinaryReader): unknown {
  const { bytes } = reader;
  const { readAt, readLimit } = bytes;
  const end = endOfNamedRecord(bytes, readAt, readLimit);
  if (end !== NOT_TAKEN) return readMapping(reader, reader.enterTo(end));
  if (!isListOfRecords(bytes, readAt, readLimit)) return undefined;
  const listEnd = readAt + 5 + bytes.view.getInt32(readAt + 1, true);
  const handle = reader.enterTo(listEnd);
  const items: unknown[] = [];
  try {
    while (bytes.readAt < listEnd) items.push(readAny(reader));
  } catch (error) {
    throw within(error, items.length);
  }
  reader.leave(handle);
  return items;
}

/** Reads any value that `holder` is to have under `key`. */
export function readMember(reader: FormatReader, holder: object, key: unknown): unknown {
  const token = reader.peek();
  if (token !== 'scalar')
    return (token === 'tag' ? takeSizedNumber(reader, holder, key) : undefined) ?? readAny(reader);
  const value = readScalar(reader, true);
  if (typeof value !== 'object') noteScalar(holder, key, value as Scalar, reader);
  return value;
}

/** Reads the key that is next as the value that it is. */
export function readKeyAsValue(reader: FormatReader): unknown {
  const start = reader.position;
  const key = reader.key();
  if (!(key instanceof ValueKey)) return typeof key === 'bigint' ? narrowest(key) : key;
  // In every format, the value of such a key starts one step in.
  reader.position = start + 1;
  return readAny(reader);
}

function readTagged(reader: FormatReader): unknown {
  const tags: string[] = [];
  let start = 0;
  let value: unknown;
  for (;;) {
    const token = reader.peek();
    if (token !== 'tag' && token !== 'opaque') {
      if (reader instanceof BinaryReader && (tags.length > 0 || token !== 'scalar')) {
        return readBinary(reader, tags, start);
      }
      value = readUntagged(reader);
      break;
    }
    const at = reader.position;
    if (tags.length === 0) start = at;
    const name = reader.tag();
    const codec = registeredCodecs.get(name);
    if (codec !== undefined) {
      value = takeNull(reader) ? null : codec.read(reader);
      break;
    }
    if (token === 'opaque') throw failAt(reader, 'UNSUPPORTED', 'RAW needs a schema or a registered tag here', at);
    if (tags.push(name) > settings.maxDepth) throw tooDeep().locate(reader.placeOf(at));
  }
  return tags.reduceRight(withTag, value);
}

/** @param start where the first tag began, if there is one */
function readBinary(reader: BinaryReader, tags: readonly string[], start: number): unknown {
  if (tags.length > 0) {
    return keepingOriginal('type', reader, start, () => tags.reduceRight(withTag, readUnknownType(reader)));
  }
  if (!mayBeBytesInBinary(reader)) return readUntagged(reader);
  return keepingOriginal('list', reader, reader.position, () => readUntagged(reader));
}

/** What does not parse is taken for a bytes-in-binary class. */
function readUnknownType(reader: BinaryReader): unknown {
  const { position, limit, depth } = reader;
  try {
    return readUntagged(reader);
  } catch (error) {
    if (!(error instanceof WireError) || !/^(?:MALFORMED|UNSUPPORTED|TYPE_MISMATCH)$/.test(error.code)) throw error;
    Object.assign(reader, { position, limit, depth });
    const content = takeBytesInBinary(reader);
    if (content === undefined) throw error;
    return content;
  }
}

function withTag(value: unknown, name: string): unknown {
  if (isWidthTag(name) && (typeof value === 'number' || typeof value === 'bigint')) return value;
  if (typeof value !== 'object' || value === null || typeNameOf(value) !== undefined) {
    return new TaggedValue(name, value);
  }
  unregisteredTags.set(value, name);
  return value;
}

function readUntagged(reader: FormatReader): unknown {
  const token = reader.peek();
  if (token === 'scalar') return readScalar(reader, false);
  if (token === 'sequence') {
    const items: unknown[] = [];
    return readItems(reader, { read: () => readMember(reader, items, items.length) }, items);
  }
  if (token === 'end' || (token === 'field' && reader.depth > 0)) throw missingValue(reader, token);
  return readMapping(reader, enter(reader, 'mapping'));
}

function readScalar(reader: FormatReader, keepsSpelling: boolean): unknown {
  const at = reader.position;
  const value = reader.scalar('text');
  if (reader.changes !== undefined) noteUntyped(reader, at, value, keepsSpelling);
  return reader.kind === 'typeLiteral' ? new TaggedValue(TYPE_LITERAL_TAG, value) : value;
}

/** @param handle that of the mapping, which has been entered */
function readMapping(reader: FormatReader, handle: number): unknown {
  const object: Record<string, unknown> = {};
  const isDone = reader.layout === 'binary' && takePlainEntries(reader as BinaryReader, object);
  const mapping = isDone ? object : readOtherEntries(reader, object);
  reader.leave(handle);
  return mapping;
}

/** False if it had to stop before the end of the mapping. */
function takePlainEntries(reader: BinaryReader, object: Record<string, unknown>): boolean {
  const { bytes } = reader;
  const end = bytes.readLimit;
  if (!reader.isPlain || reader.changes !== undefined) return false;
  // A bit for each name so far spares most names the search for a repeat.
  for (let seen = 0, at = bytes.readAt; at < end; at = bytes.readAt) {
    const name = takePlainName(bytes, end);
    const bit = name === undefined ? 0 : 1 << (bytes.data[bytes.readAt - 1] + 7 * name.length);
    if (name === undefined || name === '__proto__' || ((seen & bit) !== 0 && Object.hasOwn(object, name))) {
      bytes.readAt = at;
      return false;
    }
    seen |= bit;
    try {
      let value = takePlainScalar(bytes, end);
      if (value === undefined && reader.depth < settings.maxDepth) value = takeContainer(reader);
      object[name] = value === undefined ? readMember(reader, object, name) : value;
    } catch (error) {
      throw within(error, name);
    }
  }
  return true;
}

/** A plain object while the keys are strings. Any other key makes it a Map, which alone can hold that. */
function readOtherEntries(reader: FormatReader, object: Record<string, unknown>): unknown {
  const names = Object.keys(object);
  let map: Map<unknown, unknown> | undefined;
  let identities: Set<string> | undefined;
  forEachEntry(reader, (key, at) => {
    if (map === undefined && typeof key === 'string') {
      if (Object.hasOwn(object, key)) repeatKey(reader, key, at);
      names.push(key);
      setProperty(object, key, readMember(reader, object, key));
      return;
    }
    if (map === undefined) {
      map = new Map(names.map((name) => [name, object[name]]));
      spellings.set(map, spellingsFor(object));
    }
    identities ??= new Set(names.map(keyIdentity));
    if (identities.size === identities.add(keyIdentity(key)).size) repeatKey(reader, key, at);
    reader.position = at;
    readIntoMap(reader, map);
  });
  noteOrder(object, names);
  return map ?? object;
}

/** @param passed the positions of unread fields behind the cursor */
export function readRestAsMap(reader: FormatReader, passed: readonly number[]): Map<unknown, unknown> {
  const map = new Map<unknown, unknown>();
  const start = reader.position;
  for (reader.position of passed) readIntoMap(reader, map);
  reader.position = start;
  for (reader.openRoot(); hasEntry(reader); reader.openRoot()) readIntoMap(reader, map);
  return map;
}

/** To a Map, 1 and 1.0 are one key. */
function readIntoMap(reader: FormatReader, map: Map<unknown, unknown>): void {
  reader.peek();
  const at = reader.position;
  const key = readKeyAsValue(reader);
  if (map.has(key)) throw failAt(reader, 'MALFORMED', `the key ${show(key)} appears twice`, at);
  if (typeof key !== 'string') reader.changes?.push({ kind: 'untypedKey', at });
  map.set(key, readMember(reader, map, key));
}

function repeatKey(reader: FormatReader, key: Key, at: number): void {
  if (!reader.lastKeyWins) throw failAt(reader, 'MALFORMED', 'the key appears twice', at);
  new Warnings().loss(REPEATED_KEY, { path: joinPath(String(key), ''), line: reader.placeOf(at).line });
}

export function readItems(reader: FormatReader, codec: Pick<Codec, 'read'>, items: unknown[] = []): unknown[] {
  const handle = enter(reader, 'sequence');
  try {
    while (reader.peek() !== 'end') items.push(codec.read(reader));
  } catch (error) {
    throw within(error, items.length);
  }
  reader.leave(handle);
  return items;
}

/** Calls `readValue` with each key of a mapping, and with where the key began. */
export function readEntries(reader: FormatReader, readValue: (key: Key, at: number) => void): void {
  const handle = enter(reader, 'mapping');
  forEachEntry(reader, readValue);
  reader.leave(handle);
}

function forEachEntry(reader: FormatReader, readValue: (key: Key, at: number) => void): void {
  while (hasEntry(reader)) {
    const at = reader.position;
    const key = reader.key();
    try {
      readValue(key, at);
    } catch (error) {
      throw within(error, String(key));
    }
  }
}
