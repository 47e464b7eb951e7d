// A value of an unknown type keeps the bytes that it was read from, since binary has many ways to say one thing. So
// does what looks like a list, since it may be a struct or a bytes-in-binary class with no tag.
// The bytes are written back in place of the value for as long as it stays equal to what they hold.
import { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import type { Codec } from '../codec.js';
import type { TokenSink } from '../format.js';
import { enter, peekPastTags } from '../tokens.js';
import { BinaryReader } from './binary-reader.js';
import { BinaryWriter } from './binary-writer.js';

const originals = new WeakMap<object, { readonly data: Uint8Array; readonly hasNames: boolean }>();

/** Of each kind, only the outermost value keeps its bytes. While values are being compared, none is kept or used. */
const inside = { type: false, list: false, comparison: false };

function whileInside<T>(kind: keyof typeof inside, action: () => T): T {
  inside[kind] = true;
  try {
    return action();
  } finally {
    inside[kind] = false;
  }
}

/** @param start where the value began, with its tags */
export function keepingOriginal(
  kind: 'type' | 'list',
  { bytes, hasNames }: BinaryReader,
  start: number,
  read: () => unknown,
): unknown {
  if (inside[kind] || inside.comparison) return read();
  const value = whileInside(kind, read);
  if (typeof value === 'object' && value !== null) {
    originals.set(value, { data: bytes.data.slice(start, bytes.readAt), hasNames });
  }
  return value;
}

/** Whether the next value has a length, and is neither a record with names nor a list of nothing but containers. */
export function mayBeBytesInBinary(reader: BinaryReader): boolean {
  if (inside.list || startsWithName(reader)) return false;
  const { position, limit, depth } = reader;
  try {
    if (reader.enterBytes() === undefined) return false;
    for (let token = peekPastTags(reader); token !== 'end'; token = peekPastTags(reader)) {
      if (token === 'scalar' || token === 'field') return true;
      reader.skip();
    }
    return false;
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
    // Reading the value reports it, with its path.
    return false;
  } finally {
    reader.position = position;
    reader.limit = limit;
    reader.depth = depth;
  }
}

function startsWithName(reader: BinaryReader): boolean {
  return /^[\w$]+$/.test(reader.nameInside() ?? '');
}

export function shareOriginal(value: object, copy: object): void {
  const original = originals.get(value);
  if (original !== undefined) originals.set(copy, original);
}

export function writeOriginal(sink: TokenSink, value: unknown, codec: Codec): boolean {
  const original = originals.get(value as object);
  if (original === undefined || inside.comparison) return false;
  if (!(sink instanceof BinaryWriter) || sink.hasNames !== original.hasNames) {
    if (sink.warn !== undefined) warnOfDoubt(sink, new BinaryReader(Bytes.wrap(original.data), original.hasNames));
    return false;
  }
  const encode = (it: unknown): Uint8Array => {
    const writer = new BinaryWriter(Bytes.elastic(original.data.length), {});
    writer.depth = sink.depth;
    codec.write(writer, it);
    return writer.bytes.toUint8Array();
  };
  const isUnchanged = whileInside('comparison', () => {
    const now = encode(value);
    if (areSameBytes(now, original.data)) return true;
    return areSameBytes(now, encode(codec.read(new BinaryReader(Bytes.wrap(original.data), original.hasNames))));
  });
  if (isUnchanged) sink.bytes.write(original.data);
  return isUnchanged;
}

/** Where the bytes cannot go with it, a value that was only guessed to be a list gets the warning that a copy gives. */
function warnOfDoubt(sink: TokenSink, reader: BinaryReader): void {
  if (peekPastTags(reader) !== 'sequence') return;
  enter(reader, 'sequence');
  const doubt = reader.doubt();
  if (doubt !== undefined) sink.warn?.(doubt);
}

/** Takes the content of the next value as bytes, unless it has no length or starts as a record with names does. */
export function takeBytesInBinary(reader: BinaryReader): Uint8Array | undefined {
  const handle = startsWithName(reader) ? undefined : reader.enterBytes();
  if (handle === undefined) return undefined;
  const content = reader.bytes.toUint8Array();
  reader.leave(handle);
  return content;
}

export function areSameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}
