// A value of an unknown type keeps the bytes that it was read from, since binary has many ways to say one thing.
// They are written back in place of the value for as long as it stays equal to what they hold.
import { Bytes } from '../../bytes/bytes.js';
import type { Codec } from '../codec.js';
import type { TokenSink } from '../format.js';
import { BinaryReader } from './binary-reader.js';
import { BinaryWriter } from './binary-writer.js';

const originals = new WeakMap<object, { readonly data: Uint8Array; readonly hasNames: boolean }>();

export function keepOriginal(value: unknown, { bytes, hasNames }: BinaryReader, start: number): void {
  if (typeof value !== 'object' || value === null) return;
  originals.set(value, { data: bytes.data.slice(start, bytes.readAt), hasNames });
}

export function shareOriginal(value: object, copy: object): void {
  const original = originals.get(value);
  if (original !== undefined) originals.set(copy, original);
}

/** @param plain reads and writes with no regard to originals */
export function writeOriginal(sink: TokenSink, value: unknown, plain: Codec): boolean {
  const original = originals.get(value as object);
  if (original === undefined || !(sink instanceof BinaryWriter) || sink.hasNames !== original.hasNames) return false;
  const encode = (it: unknown): Uint8Array => {
    const writer = new BinaryWriter(Bytes.elastic(original.data.length), {});
    writer.depth = sink.depth;
    plain.write(writer, it);
    return writer.bytes.toUint8Array();
  };
  const now = encode(value);
  const isUnchanged =
    areSameBytes(now, original.data) ||
    areSameBytes(now, encode(plain.read(new BinaryReader(Bytes.wrap(original.data), original.hasNames))));
  if (isUnchanged) sink.bytes.write(original.data);
  return isUnchanged;
}

/** Takes the content of the next value as bytes, unless it has no length or starts as a record with names does. */
export function takeBytesInBinary(reader: BinaryReader): Uint8Array | undefined {
  const handle = /^[\w$]+$/.test(reader.nameInside() ?? '') ? undefined : reader.enterBytes();
  if (handle === undefined) return undefined;
  const content = reader.bytes.toUint8Array();
  reader.leave(handle);
  return content;
}

export function areSameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}
