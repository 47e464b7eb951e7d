import { Bytes } from '../../bytes/bytes.js';
import { mismatch, WireError } from '../../bytes/wire-error.js';
import type { Wire } from '../../wire/wire.js';
import { WireType } from '../../wire/wire-type.js';

/** Those whose documents can each be read alone, which leaves out CSV and READ_ANY. */
export const FRAMED_TYPES: readonly WireType[] = [
  WireType.BINARY,
  WireType.BINARY_LIGHT,
  WireType.FIELDLESS_BINARY,
  WireType.COMPRESSED_BINARY,
  WireType.RAW,
  WireType.TEXT,
  WireType.YAML,
  WireType.YAML_ONLY,
  WireType.JSON,
  WireType.JSON_ONLY,
  WireType.JSONL,
];

export function checkFramedType(type: WireType): WireType {
  if (!(type instanceof WireType)) throw mismatch('a WireType', type);
  if (!FRAMED_TYPES.includes(type)) throw new WireError('UNSUPPORTED', `${type} has no size-prefixed documents`);
  return type;
}

/** Whether it is what queues hold and Java's channels speak. */
export function isPlainBinary(type: WireType): boolean {
  return type === WireType.BINARY || type === WireType.BINARY_LIGHT;
}

/** A wire whose bytes are the content of one frame. */
export function createContentWire(type: WireType, bytes: Bytes): Wire {
  // The first call keeps a method writer from switching a text wire to text documents.
  return type.apply(bytes).useBinaryDocuments().useNoFraming();
}

export function isText(type: WireType): boolean {
  return type.apply(Bytes.elastic(0)).format.writer.isText;
}
