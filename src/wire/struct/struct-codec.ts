// Binary holds a struct as one copy, under a length. Every other format holds its fields, as Java's do.

import { HEADER_BYTES } from '../../bytes/struct/description.js';
import type { Layout } from '../../bytes/struct/layout.js';
import type { MessageForm } from '../../bytes/struct/message.js';
import { Struct } from '../../bytes/struct/struct.js';
import { mismatch } from '../../bytes/wire-error.js';
import { BinaryReader } from '../binary/binary-reader.js';
import { BinaryWriter } from '../binary/binary-writer.js';
import { LENGTH8, LENGTH16, LENGTH32, TYPE_TAG } from '../binary/codes.js';
import { type Codec, registeredCodecs } from '../codec.js';
import type { FormatReader, TokenSink } from '../format.js';
import { begin, failAt } from '../tokens.js';
import { readFields, writeFields } from './struct-fields.js';

export type StructConstructor = new () => Struct;

export function structCodec(type: StructConstructor, layout: Layout, message: MessageForm): Codec {
  const { typeName } = layout;

  function write(sink: TokenSink, record: unknown): void {
    if (!Struct.has(layout, record)) throw mismatch(typeName, record);
    const handle = begin(sink, 'mapping', 'flat');
    if (sink instanceof BinaryWriter) record.writeTo(sink.bytes);
    else writeFields(sink, layout, record.toObject());
    sink.end(handle);
  }

  function read(reader: FormatReader, into?: unknown): Struct {
    const record = Struct.has(layout, into) ? into : new type();
    skipTags(reader);
    if (reader instanceof BinaryReader && takeLengthOfCopy(reader)) return record.readFrom(reader.bytes);
    return record.assign(readFields(reader, layout));
  }

  /** Any tag is stepped over, as it may be Java's full class name, unless it names another registered type. */
  function skipTags(reader: FormatReader): void {
    // In binary, `peek` would take the first bytes of a copy for tokens.
    while (reader instanceof BinaryReader ? reader.peekCode() === TYPE_TAG : reader.peek() === 'tag') {
      const at = reader.position;
      const other = registeredCodecs.get(reader.tag())?.typeName ?? typeName;
      if (other !== typeName) throw failAt(reader, 'TYPE_MISMATCH', `expected ${typeName}, found ${other}`, at);
    }
  }

  /** False, with nothing consumed, where the value is no copy. Only a description can tell a copy from fields. */
  function takeLengthOfCopy(reader: BinaryReader): boolean {
    const { bytes } = reader;
    const code = reader.peekCode();
    if (code !== LENGTH8 && code !== LENGTH16 && code !== LENGTH32) return false;
    const at = bytes.take(1);
    const length = code === LENGTH32 ? bytes.readUint32() : code === LENGTH16 ? bytes.readUint16() : bytes.readUint8();
    bytes.require(length);
    const size = layout.isSelfDescribing && length < HEADER_BYTES ? undefined : message.sizeOfNext(bytes);
    if (size === undefined) {
      reader.position = at;
      return false;
    }
    if (size !== length)
      throw failAt(reader, 'TYPE_MISMATCH', `expected the ${size} bytes of a ${typeName}, found ${length}`, at);
    if (reader.refusesUnknown && message.hasExtraFields(bytes)) {
      throw failAt(reader, 'TYPE_MISMATCH', `the record has more fields than ${typeName}`, at);
    }
    return true;
  }

  return { typeName, target: type, isList: false, whenMissing: undefined, write, read };
}
