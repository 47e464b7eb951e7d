// Compiles a type description, once, to closures.
import { located, mismatch } from '../bytes/wire-error.js';
import { anyCodec, readItems, writeItems } from '../wire/any-value.js';
import { CODEC, type Codec } from '../wire/codec.js';
import type { FormatReader } from '../wire/format.js';
import { COERCIONS, readWith } from '../wire/scalars/read-scalar.js';
import { sharing, takeEmptyCell, takeNull } from '../wire/tokens.js';
import { describe } from './describe.js';
import { withGeneratedCode } from './generate/generated-codec.js';
import { leafCodec } from './leaf-codecs.js';
import { mapCodec } from './map-codec.js';
import { recordCodec } from './record-codec.js';
import { allowsNull, core, type Type, whenMissing } from './type.js';

const codecs = new WeakMap<Type, Codec>();

export function compileSchema(schema: unknown): Codec {
  const codec = compile(describe(schema));
  // Kept on the class itself, where the wire finds it without a look-up.
  if (codec.target === schema && !Object.hasOwn(schema as object, CODEC))
    Object.defineProperty(schema, CODEC, { value: codec, configurable: true });
  return codec;
}

export function compile(type: Type): Codec {
  let codec = codecs.get(type);
  if (codec === undefined) {
    const { typeName, target, write, read } = build(type);
    // Every codec gets the same shape, which keeps the wire's call sites fast.
    codec = { typeName, target, isList: core(type).kind === 'list', whenMissing: whenMissing(type), write, read };
    codecs.set(type, codec);
  }
  return codec;
}

function build(type: Type): Codec {
  switch (type.kind) {
    case 'any':
      return anyCodec;
    case 'foreign':
      return type.codec;
    case 'list':
      return listCodec(compile(type.item));
    case 'map':
      return mapCodec(type, compile(type.value));
    case 'record':
      return withGeneratedCode(
        type,
        recordCodec(
          type,
          type.fields.map((field) => compile(field.type)),
        ),
      );
    case 'optional':
    case 'nullable':
      return maybeCodec(type);
    case 'default': {
      const { write, read } = compile(type.inner);
      const isNullable = allowsNull(type);
      return {
        write: (sink, value) => write(sink, value === undefined ? type.value() : value),
        read: (reader, into) => (!isNullable && takeEmptyCell(reader) ? type.value() : read(reader, into)),
      };
    }
    case 'checked':
      return checkedCodec(compile(type.inner), type.check);
    default:
      return leafCodec(type);
  }
}

function listCodec(items: Codec): Codec {
  return {
    write(sink, list) {
      if (!Array.isArray(list)) throw mismatch('an array', list);
      writeItems(sink, list, items);
    },
    read: sharing((reader) => readItems(reader, items)),
  };
}

function checkedCodec(inner: Codec, check: (value: unknown) => unknown): Codec {
  return {
    write: inner.write,
    read(reader) {
      reader.peek();
      const at = reader.position;
      const value = inner.read(reader);
      try {
        return check(value);
      } catch (error) {
        throw located(error, reader.placeOf(at));
      }
    },
  };
}

/** Null on the wire stands for null where the type allows it, and otherwise for undefined. */
function maybeCodec(type: Extract<Type, { kind: 'optional' | 'nullable' }>): Codec {
  const inner = compile(type.inner);
  const isNullable = allowsNull(type);
  const missing = whenMissing(type);
  const absent = (): unknown => (isNullable ? null : missing?.());
  // RAW has a null for text and bytes. Anything else gets a boolean first, to say whether it is there.
  const bare = core(type);
  const hasRawNull = bare.kind === 'enum' || (bare.kind === 'scalar' && /^(?:text|bytes)$/.test(bare.scalar));

  function takeRawNull(reader: FormatReader): boolean {
    if (!hasRawNull) return !readWith(reader, 'bool', COERCIONS.bool);
    const start = reader.position;
    if (reader.bytes.readStopBit() === -1) return true;
    reader.position = start;
    return false;
  }

  return {
    write(sink, given) {
      const value = given === undefined ? missing?.() : given;
      const isAbsent = value === undefined ? missing !== undefined : value === null && isNullable;
      const needsFlag = !sink.isSelfDescribing && !hasRawNull;
      if (needsFlag) sink.scalar('bool', !isAbsent);
      if (!isAbsent) inner.write(sink, value);
      else if (!needsFlag) sink.scalar('null', null);
    },
    read: (reader) => ((reader.isSelfDescribing ? takeNull : takeRawNull)(reader) ? absent() : inner.read(reader)),
  };
}
