// Writes values with no schema.
import { show, WireError, within } from '../../bytes/wire-error.js';
import { writeOriginal } from '../binary/pass-through.js';
import { tryPlainName, tryPlainScalar } from '../binary/plain-data.js';
import { type Codec, codecOfValue } from '../codec.js';
import type { FormatWriter, Key, TokenSink } from '../format.js';
import { TYPE_LITERAL_TAG } from '../java-tags.js';
import { toKey } from '../keys.js';
import { checkTemporal } from '../scalars/temporal.js';
import { namesInOrder, type Spellings, spellings, writeAsSpelled } from '../spellings.js';
import { begin } from '../tokens.js';
import { buildNode } from '../tree.js';
import { hidesState, isPlainData } from './plain-objects.js';
import { readAny } from './read.js';
import { TaggedValue, typeNameOf, unregisteredTags } from './tags.js';

/** Here, since writing needs both halves: a value that came from binary is compared with its original. */
export const anyCodec: Codec = { write: writeAny, read: readAny };

function writeAny(sink: TokenSink, value: unknown): void {
  if (typeof value !== 'object' || value === null) {
    if (sink.layout !== 'binary' || !tryPlainScalar((sink as FormatWriter).bytes, value)) writePlain(sink, value);
  } else if (!writeOriginal(sink, value, anyCodec)) {
    if (sink.layout === 'binary' && isBareObject(value)) writeBareObject(sink as FormatWriter, value);
    else writePlain(sink, value);
  }
}

/** An object literal about which nothing has been noted. */
function isBareObject(value: object): value is Record<string, unknown> {
  if (Object.getPrototypeOf(value) !== Object.prototype || Symbol.toStringTag in value) return false;
  return !unregisteredTags.has(value) && !spellings.has(value);
}

function writeBareObject(sink: FormatWriter, object: Record<string, unknown>): void {
  const { bytes } = sink;
  const handle = begin(sink, 'mapping', 'schemaless');
  for (const name in object) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: V8 compiles this form away inside for-in
    const value = Object.prototype.hasOwnProperty.call(object, name) ? object[name] : undefined;
    if (value === undefined) continue;
    try {
      if (!tryPlainName(bytes, name)) sink.field(name);
      if (!tryPlainScalar(bytes, value)) writeAny(sink, value);
    } catch (error) {
      throw within(error, name);
    }
  }
  sink.end(handle);
}

function writePlain(sink: TokenSink, value: unknown): void {
  if (value instanceof TaggedValue && value.type === TYPE_LITERAL_TAG && typeof value.value === 'string') {
    sink.scalar('typeLiteral', value.value);
    return;
  }
  const codec = codecOfValue(value);
  const typeName = codec === undefined ? typeNameOf(value) : codec.typeName;
  if (typeName !== undefined) sink.tag(typeName);
  if (codec !== undefined) codec.write(sink, value);
  else if (!sink.isSelfDescribing) throw new WireError('UNSUPPORTED', 'RAW needs a schema for every value');
  else if (value instanceof TaggedValue) writeAny(sink, value.value);
  else if (value === null || value === undefined) sink.scalar('null', null);
  else if (typeof value === 'string') sink.scalar('text', value);
  else if (typeof value === 'boolean') sink.scalar('bool', value);
  else if (typeof value === 'bigint') sink.scalar('integer', value);
  else if (typeof value === 'number') sink.scalar(isInteger(value) ? 'integer' : 'float', value);
  else if (value instanceof Uint8Array) sink.scalar('bytes', value);
  else if (value instanceof Date) sink.scalar('zonedDateTime', checkTemporal('zonedDateTime', value));
  else if (Array.isArray(value) || value instanceof Set) writeAnyItems(sink, value);
  else if (value instanceof Map || (isPlainData(value) && !hidesState(value))) writeMapping(sink, value);
  else throw new WireError('UNSUPPORTED', `a ${value.constructor?.name} cannot be written without a schema`);
}

function isInteger(value: number): boolean {
  return Number.isSafeInteger(value) && !Object.is(value, -0);
}

export function writeItems(sink: TokenSink, items: Iterable<unknown>, codec: Pick<Codec, 'write'>): void {
  const handle = begin(sink, 'sequence');
  let index = 0;
  try {
    for (const item of items) {
      codec.write(sink, item);
      index++;
    }
  } catch (error) {
    throw within(error, index);
  }
  sink.end(handle);
}

function writeAnyItems(sink: TokenSink, items: Iterable<unknown>): void {
  const noted = spellings.get(items);
  let index = 0;
  const write = (_: TokenSink, item: unknown): void => writeMember(sink, noted, index++, item);
  writeItems(sink, items, noted === undefined ? anyCodec : { write });
}

function writeMapping(sink: TokenSink, mapping: Map<unknown, unknown> | Record<string, unknown>): void {
  const handle = begin(sink, 'mapping', 'schemaless');
  const noted = spellings.get(mapping);
  const isMap = mapping instanceof Map;
  for (const key of isMap ? mapping.keys() : namesInOrder(mapping, noted)) {
    const value = isMap ? mapping.get(key) : mapping[key as string];
    if (!isMap && value === undefined) continue;
    try {
      if (!isMap && sink.hasNames) sink.field(key as string);
      else sink.event(keyOfValue(key, sink));
      writeMember(sink, noted, key, value);
    } catch (error) {
      throw within(error, typeof key === 'object' ? show(key) : String(key));
    }
  }
  sink.end(handle);
}

export function writeMember(sink: TokenSink, noted: Spellings | undefined, key: unknown, value: unknown): void {
  if (!writeAsSpelled(sink, noted, key, value)) writeAny(sink, value);
}

export function keyOfValue(value: unknown, sink: TokenSink): Key {
  if (typeof value === 'string') return value;
  return toKey(buildNode((builder) => writeAny(builder, value), sink.isText, sink.depth));
}
