// Binary and RAW hold a struct as one copy, under a length. Text formats hold its fields.
import { HEADER_BYTES } from '../../bytes/struct/description.js';
import type { Layout } from '../../bytes/struct/layout.js';
import type { MessageForm } from '../../bytes/struct/message.js';
import { Struct } from '../../bytes/struct/struct.js';
import { mismatch } from '../../bytes/wire-error.js';
import { BinaryReader } from '../binary/binary-reader.js';
import { LENGTH8, LENGTH16, LENGTH32 } from '../binary/codes.js';
import { ByteSink } from '../byte-sink.js';
import type { Codec } from '../codec.js';
import type { FormatReader, TokenSink } from '../format.js';
import { begin, failAt } from '../tokens.js';
import { readTags } from '../type-tags.js';
import { readFields, writeFields } from './struct-fields.js';

export type StructConstructor = new () => Struct;

export function structCodec(type: StructConstructor, layout: Layout, message: MessageForm): Codec {
  const { typeName } = layout;

  function write(sink: TokenSink, record: unknown): void {
    if (!Struct.has(layout, record)) throw mismatch(typeName, record);
    const handle = begin(sink, 'mapping', 'flat');
    if (sink instanceof ByteSink) record.writeTo(sink.bytes);
    else writeFields(sink, layout, record.toObject());
    sink.end(handle);
  }

  function read(reader: FormatReader, into?: unknown): Struct {
    const record = Struct.has(layout, into) ? into : new type();
    readTags(reader, layout);
    return takeLengthOfCopy(reader) ? record.readFrom(reader.bytes) : record.assign(readFields(reader, layout));
  }

  /** False, with nothing consumed, where the value is no copy. Only a description can tell a copy from fields. */
  function takeLengthOfCopy(reader: FormatReader): boolean {
    const { bytes, position: at } = reader;
    const length = takeLength(reader);
    if (length === undefined) return false;
    bytes.require(length);
    const size = layout.isSelfDescribing && length < HEADER_BYTES ? undefined : message.sizeOfNext(bytes);
    if (size === length) {
      if ((!reader.refusesUnknown && reader.changes === undefined) || !message.hasExtraFields(bytes)) return true;
      if (reader.refusesUnknown)
        throw failAt(reader, 'TYPE_MISMATCH', `the record has more fields than ${typeName}`, at);
      reader.changes?.push({ kind: 'field', at });
      return true;
    }
    // In RAW, Java writes the fields of a self-describing class, and any two of them may look like a description.
    if (size === undefined || (layout.isSelfDescribing && !reader.isSelfDescribing)) {
      reader.position = at;
      return false;
    }
    throw failAt(reader, 'TYPE_MISMATCH', `expected the ${size} bytes of a ${typeName}, found ${length}`, at);
  }

  return { typeName, target: type, isList: false, whenMissing: undefined, write, read };
}

/** Undefined in text, and in binary where no length is next. */
function takeLength(reader: FormatReader): number | undefined {
  const { bytes } = reader;
  if (!reader.isSelfDescribing) return bytes.readUint32();
  const code = reader instanceof BinaryReader ? reader.peekCode() : undefined;
  if (code === LENGTH32) return bytes.readSkip(1).readUint32();
  if (code === LENGTH16) return bytes.readSkip(1).readUint16();
  return code === LENGTH8 ? bytes.readSkip(1).readUint8() : undefined;
}
