// What a class adds to a record: a name, subclasses, and other forms than a mapping of its declared fields.

import { mismatch, show, WireError } from '../bytes/wire-error.js';
import { BinaryReader } from '../wire/binary/binary-reader.js';
import { BinaryWriter } from '../wire/binary/binary-writer.js';
import { type Codec, codecOf, codecOfValue, fieldsCodecOf, registeredCodecs } from '../wire/codec.js';
import type { FormatReader, TokenSink } from '../wire/format.js';
import { COERCIONS, readWith } from '../wire/scalars/read-scalar.js';
import { writeScalar } from '../wire/scalars/write-scalar.js';
import { isPlainData } from '../wire/schemaless/plain-objects.js';
import { failAt, peekPastTags, sharing } from '../wire/tokens.js';
import { readTags, writeDistinctTag } from '../wire/type-tags.js';
import { bytesInBinaryCodec } from './bytes-in-binary/bytes-in-binary-codec.js';
import { handWrittenCodec } from './hand-written.js';
import { mappingCodec } from './record-codec.js';
import { RecordFields } from './record-fields.js';
import {
  type Class,
  type ClassFacts,
  type ClassType,
  classTypeOf,
  type Fields,
  isHandWritten,
  type Type,
} from './type.js';

export function classCodec(type: ClassType, compile: (type: Type) => Codec): Codec {
  const facts = type.class;
  const { typeName, target, members } = facts;
  const content = contentCodec(new RecordFields(type, compile), facts);

  function write(sink: TokenSink, value: unknown): void {
    const own = classTypeOf(value)?.class;
    if (own !== undefined && own !== facts && value instanceof target) {
      const subclass = codecOfValue(value) as Codec;
      if (subclass.typeName !== typeName) writeDistinctTag(sink, subclass.typeName as string);
      fieldsCodecOf(subclass).write(sink, value);
    } else if (own !== undefined && own.typeName !== typeName) {
      throw new WireError('TYPE_MISMATCH', `expected ${typeName}, found ${own.typeName}`);
    } else if (own === facts || (isPlainData(value) && !isHandWritten(facts) && !facts.overrides.writeBytes)) {
      content.write(sink, value);
    } else {
      throw mismatch(typeName, value);
    }
  }

  function read(reader: FormatReader, into?: unknown): unknown {
    const subtype = readTags(reader, facts);
    if (subtype !== undefined) return fieldsCodecOf(subtype).read(reader, into);
    const own = classTypeOf(into)?.class;
    const isSameType = own === facts || (into instanceof target && own?.typeName === typeName);
    return content.read(reader, isSameType ? into : undefined);
  }

  const codec = { typeName, target, write, read: sharing(read) };
  return members === undefined ? codec : byName(codec, facts, members);
}

function contentCodec(fields: RecordFields, facts: ClassFacts): Codec {
  const declared = mappingCodec(fields);
  const named = isHandWritten(facts) ? handWrittenCodec(facts, declared) : declared;
  if (!facts.isBytesInBinary) return named;
  const packed = bytesInBinaryCodec(fields, named);
  return {
    write: (sink, value) => (sink instanceof BinaryWriter ? packed : named).write(sink, value),
    read: (reader, into) => (reader instanceof BinaryReader ? packed : named).read(reader, into),
  };
}

/** The codec of a dynamic enum. Data that has a member's fields gives a new object, and changes no member. */
function byName(asMarshallable: Codec, facts: ClassFacts, members: Map<string, object>): Codec {
  const { typeName, target } = facts;

  function memberNamed(name: string): object {
    const member = members.get(name);
    if (member !== undefined) return member;
    throw new WireError('INVALID_VALUE', `${typeName} has no member ${show(name)}; updateEnum adds one`);
  }

  return {
    typeName,
    target,
    asMarshallable,
    write(sink, value) {
      if (classTypeOf(value)?.class.members !== members) throw mismatch(typeName, value);
      writeScalar(sink, 'text', (value as Fields).name);
    },
    read(reader) {
      const start = reader.position;
      readTags(reader, facts);
      if (/^(?:scalar|opaque)$/.test(peekPastTags(reader))) {
        return readWith(reader, 'text', (value, found) => memberNamed(COERCIONS.text(value, found)));
      }
      reader.position = start;
      return asMarshallable.read(reader);
    },
  };
}

/** Any instance of `base`, with its tag and its fields. */
export function taggedCodec(base: Class): Codec {
  // Marshallable itself has no fields to read, so there the tag alone decides.
  const isRoot = Object.getPrototypeOf(base) === Function.prototype;
  return {
    write(sink, value) {
      if (!(value instanceof base)) throw mismatch(isRoot ? 'a Marshallable' : base.name, value);
      const codec = codecOfValue(value) as Codec;
      if (isRoot || (sink.isTable && codec.typeName === codecOf(base).typeName)) sink.tag(codec.typeName as string);
      else writeDistinctTag(sink, codec.typeName as string);
      fieldsCodecOf(codec).write(sink, value);
    },
    read(reader) {
      const codec = isRoot ? takeRegisteredTag(reader) : codecOf(base);
      return (reader.isSelfDescribing ? codec : fieldsCodecOf(codec)).read(reader);
    },
  };
}

function takeRegisteredTag(reader: FormatReader): Codec {
  const token = reader.peek();
  const at = reader.position;
  const name = token === 'tag' || token === 'opaque' ? reader.tag() : undefined;
  const codec = registeredCodecs.get(name as string);
  if (codec !== undefined) return codec;
  const found = name === undefined ? 'none' : `${show(name)}, which is not registered with aliases.add`;
  throw failAt(reader, 'TYPE_MISMATCH', `expected the tag of a Marshallable, found ${found}`, at);
}
