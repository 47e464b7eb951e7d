// Binary and RAW hold a struct as one copy, under a length. Text formats hold its fields.
import { HEADER_BYTES } from '../../bytes/struct/description.js';
import type { Layout } from '../../bytes/struct/layout.js';
import type { MessageForm } from '../../bytes/struct/message.js';
import { Struct } from '../../bytes/struct/struct.js';
import { encodeUtf8 } from '../../bytes/utf8.js';
import { mismatch } from '../../bytes/wire-error.js';
import { BinaryReader } from '../binary/binary-reader.js';
import { LENGTH8, LENGTH16, LENGTH32, TYPE_TAG } from '../binary/codes.js';
import { ByteSink } from '../byte-sink.js';
import { type Codec, registeredCodecs } from '../codec.js';
import type { FormatReader, TokenSink } from '../format.js';
import { begin, failAt } from '../tokens.js';
import { readFields, writeFields } from './struct-fields.js';

export type StructConstructor = new () => Struct;

/** From this length on, a RAW tag cannot be taken for the length of a record. */
const SHORTEST_DISTINCT_TAG = 3;

export function structCodec(type: StructConstructor, layout: Layout, message: MessageForm): Codec {
  const { typeName } = layout;
  const name = encodeUtf8(typeName);
  const rawTag = Uint8Array.of(name.length, ...name);

  function write(sink: TokenSink, record: unknown): void {
    if (!Struct.has(layout, record)) throw mismatch(typeName, record);
    const handle = begin(sink, 'mapping', 'flat');
    if (sink instanceof ByteSink) record.writeTo(sink.bytes);
    else writeFields(sink, layout, record.toObject());
    sink.end(handle);
  }

  function read(reader: FormatReader, into?: unknown): Struct {
    const record = Struct.has(layout, into) ? into : new type();
    if (reader.isSelfDescribing) skipTags(reader);
    else skipRawTag(reader);
    return takeLengthOfCopy(reader) ? record.readFrom(reader.bytes) : record.assign(readFields(reader, layout));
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

  /** RAW cannot see a tag, but it can see this type's own name where a length should be. */
  function skipRawTag({ bytes }: FormatReader): void {
    const isTagged =
      name.length >= SHORTEST_DISTINCT_TAG && bytes.peekUint8() === name.length && bytes.startsWith(rawTag);
    if (isTagged) bytes.readSkip(rawTag.length);
  }

  /** False, with nothing consumed, where the value is no copy. Only a description can tell a copy from fields. */
  function takeLengthOfCopy(reader: FormatReader): boolean {
    const { bytes, position: at } = reader;
    const length = takeLength(reader);
    if (length === undefined) return false;
    bytes.require(length);
    const size = layout.isSelfDescribing && length < HEADER_BYTES ? undefined : message.sizeOfNext(bytes);
    if (size === length) {
      if (!reader.refusesUnknown || !message.hasExtraFields(bytes)) return true;
      throw failAt(reader, 'TYPE_MISMATCH', `the record has more fields than ${typeName}`, at);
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
