// The general codec of a record. It works on every format, and is the one that reports errors.
import { encodeUtf8 } from '../bytes/utf8.js';
import { located, mismatch, show, WireError, within } from '../bytes/wire-error.js';
import { isPlainData } from '../wire/any-value.js';
import { type Codec, codecOfValue, registeredCodecs } from '../wire/codec.js';
import type { FormatReader, TokenSink } from '../wire/format.js';
import { fieldNumber } from '../wire/keys.js';
import { begin, enter, failAt, hasEntry, sharing, skipValue } from '../wire/tokens.js';
import { checkNoOtherFields, core, type Fields, type RecordType } from './type.js';

const UNREAD = Symbol('unread');
/** From this length on, the first four bytes of a RAW tag would be the length of a record of over 500 MB. */
const SHORTEST_DISTINCT_TAG = 3;

/** @param codecs the codec of each field, in order */
export function recordCodec(type: RecordType, codecs: readonly Codec[]): Codec {
  const { fields, typeName, target } = type;
  const names = fields.map((field) => field.name);
  const indexOf = new Map(names.map((name, index) => [name, index]));
  const numbers = names.map(fieldNumber);
  const indexOfNumber = new Map(numbers.map((number, index) => [String(number), index]));
  const isFlat = fields.every((field) => !/^(?:record|list|map)$/.test(core(field.type).kind));
  const rawTag = typeName === undefined ? undefined : encodeUtf8(typeName);

  function write(sink: TokenSink, record: unknown): void {
    if (!isPlainData(record)) throw mismatch(typeName ?? 'an object', record);
    const actualName = codecOfValue(record)?.typeName;
    if (typeName !== undefined && actualName !== undefined && actualName !== typeName) {
      throw new WireError('TYPE_MISMATCH', `expected ${typeName}, found ${actualName}`);
    }
    if (type.isStrict) checkNoOtherFields(record, type);
    const handle = begin(sink, 'mapping', isFlat ? 'flat' : 'nested');
    for (let i = 0; i < names.length; i++) {
      try {
        writeField(sink, i, record[names[i]]);
      } catch (error) {
        throw within(error, names[i]);
      }
    }
    sink.end(handle);
  }

  function writeField(sink: TokenSink, index: number, given: unknown): void {
    const codec = codecs[index];
    const value = given === undefined ? valueOfMissing(codec) : given;
    // Without names, every field must hold its place.
    if (value === undefined && sink.hasNames) return;
    sink.field(names[index], numbers[index]);
    codec.write(sink, value);
  }

  function read(reader: FormatReader, into?: unknown): unknown {
    readTags(reader);
    const start = reader.position;
    const handle = enter(reader, 'mapping');
    const values: unknown[] = names.map(() => UNREAD);
    if (reader.peek() === 'field') readByName(reader, values);
    else readInOrder(reader, values);
    reader.leave(handle);
    for (let i = 0; i < names.length; i++) {
      try {
        if (values[i] === UNREAD) values[i] = valueOfMissing(codecs[i]);
      } catch (error) {
        throw within(located(error, reader.placeOf(start)), names[i]);
      }
    }
    // Nothing is assigned until all is read, so an error leaves `into` whole.
    if (into !== undefined || target === undefined) return assign((into ?? {}) as Fields, values);
    // The fields are set again in case a subclass's constructor did not pass them on.
    return assign(new target(assign({}, values)) as Fields, values);
  }

  function assign(record: Fields, values: readonly unknown[]): Fields {
    for (let i = 0; i < names.length; i++) {
      if (values[i] !== undefined || target !== undefined) record[names[i]] = values[i];
    }
    return record;
  }

  /** Any tag is stepped over, as it may be Java's full class name, unless it names another registered type. */
  function readTags(reader: FormatReader): void {
    if (!reader.isSelfDescribing) skipRawTag(reader);
    while (reader.peek() === 'tag') {
      const at = reader.position;
      const other = registeredCodecs.get(reader.tag())?.typeName;
      if (typeName !== undefined && other !== undefined && other !== typeName) {
        throw failAt(reader, 'TYPE_MISMATCH', `expected ${typeName}, found ${other}`, at);
      }
    }
  }

  /** RAW cannot see a tag, but it can see this type's own name where a length should be. */
  function skipRawTag({ bytes }: FormatReader): void {
    if (rawTag === undefined || rawTag.length < SHORTEST_DISTINCT_TAG || bytes.readRemaining <= rawTag.length) return;
    const { data, readAt } = bytes;
    const isTagged = data[readAt] === rawTag.length && rawTag.every((byte, i) => data[readAt + 1 + i] === byte);
    if (isTagged) bytes.readAt += 1 + rawTag.length;
  }

  function readByName(reader: FormatReader, values: unknown[]): void {
    while (hasEntry(reader)) {
      const at = reader.position;
      const name = String(reader.key());
      const index = indexOf.get(name) ?? (reader.hasNumericFields ? indexOfNumber.get(name) : undefined);
      try {
        if (index === undefined) skipUnknown(reader, `the schema has no field ${show(name)}`, at);
        else if (values[index] === UNREAD) values[index] = codecs[index].read(reader);
        else throw failAt(reader, 'MALFORMED', 'the field appears twice', at);
      } catch (error) {
        throw within(error, name);
      }
    }
  }

  function skipUnknown(reader: FormatReader, reason: string, at: number): void {
    if (type.isStrict || reader.refusesUnknown) throw failAt(reader, 'TYPE_MISMATCH', reason, at);
    if (reader.isSelfDescribing) skipValue(reader);
  }

  function readInOrder(reader: FormatReader, values: unknown[]): void {
    for (let i = 0; i < names.length && reader.peek() !== 'end'; i++) {
      try {
        values[i] = codecs[i].read(reader);
      } catch (error) {
        throw within(error, names[i]);
      }
    }
    if (reader.peek() !== 'end') skipUnknown(reader, 'the record has more fields than the schema', reader.position);
  }

  return { typeName, target, write, read: sharing(read) };
}

function valueOfMissing(codec: Codec): unknown {
  if (codec.whenMissing === undefined) throw new WireError('MISSING_FIELD', 'the field is missing');
  return codec.whenMissing();
}
