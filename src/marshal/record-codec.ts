// The general codec of a record: its fields in a mapping.
import { mismatch } from '../bytes/wire-error.js';
import type { Codec } from '../wire/codec.js';
import type { FormatReader, MappingStyle } from '../wire/format.js';
import { isPlainData } from '../wire/schemaless/plain-objects.js';
import { unregisteredTags } from '../wire/schemaless/tags.js';
import { begin, enter, sharing } from '../wire/tokens.js';
import { RecordFields } from './record-fields.js';
import { core, type Fields, isLeaf, type RecordType, type Type } from './type.js';

export function styleOf({ fields }: RecordType): MappingStyle {
  return fields.every(({ type }) => fitsOneLine(core(type))) ? 'flat' : 'nested';
}

export function mappingCodec(fields: RecordFields): Codec {
  const style = styleOf(fields.type);
  return {
    write(sink, record) {
      const handle = begin(sink, 'mapping', style);
      fields.write(sink, record as Fields);
      sink.end(handle);
    },

    read(reader, into) {
      const start = reader.position;
      const handle = enter(reader, 'mapping');
      const record = fields.read(reader, start, into);
      reader.leave(handle);
      return record;
    },
  };
}

function fitsOneLine(type: Type): boolean {
  if (type.kind === 'mapped') return fitsOneLine(core(type.stored));
  return isLeaf(type) || type.kind === 'any' || (type.kind === 'record' && type.class?.members !== undefined);
}

/** The codec of a plain object. One that keeps unknown fields keeps its tag too, and so stands for any type. */
export function objectCodec(type: RecordType, compile: (type: Type) => Codec): Codec {
  const mapping = mappingCodec(new RecordFields(type, compile));
  const keepsTag = typeof type.others !== 'string';

  function readWithTag(reader: FormatReader, into?: unknown): unknown {
    const tag = reader.peek() === 'tag' ? reader.tag() : undefined;
    const record = mapping.read(reader, into) as Fields;
    if (tag === undefined) unregisteredTags.delete(record);
    else unregisteredTags.set(record, tag);
    return record;
  }

  return {
    write(sink, record) {
      if (!isPlainData(record)) throw mismatch('an object', record);
      const tag = keepsTag && sink.isSelfDescribing ? unregisteredTags.get(record) : undefined;
      if (tag !== undefined) sink.tag(tag);
      mapping.write(sink, record);
    },
    read: sharing(keepsTag ? readWithTag : mapping.read),
  };
}
