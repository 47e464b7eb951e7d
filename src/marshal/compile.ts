// Compiles a type description, once, to closures.

import { located } from '../bytes/wire-error.js';
import { CODEC, type Codec } from '../wire/codec.js';
import type { FormatReader } from '../wire/format.js';
import { anyCodec } from '../wire/schemaless/write.js';
import { takeEmptyCell } from '../wire/tokens.js';
import { classCodec, taggedCodec } from './class-codec.js';
import { describe } from './describe.js';
import { addGeneratedCode } from './generate/generated-codec.js';
import { withTextCode } from './generate/text/text-codec.js';
import { leafCodec } from './leaf-codecs.js';
import { mapCodec } from './map-codec.js';
import { maybeCodec } from './maybe-codec.js';
import { objectCodec } from './record-codec.js';
import { recursive } from './recursive-codec.js';
import { listCodec, tupleCodec } from './sequence-codecs.js';
import { allowsNull, CLASS_TYPE, type ClassType, core, isPending, type Type, whenMissing } from './type.js';
import { unionCodec } from './union/union-codec.js';

const codecs = new WeakMap<Type, Codec>();

export function compileSchema(schema: unknown): Codec {
  const type = describe(schema);
  const codec = compile(type);
  if (type.kind === 'record' && type.class?.target === schema && !Object.hasOwn(schema as object, CODEC)) {
    // Kept on the class and its prototype, where the wire finds them without a look-up.
    Object.defineProperty(schema, CODEC, { value: codec });
    Object.defineProperties(type.class?.target.prototype, { [CODEC]: { value: codec }, [CLASS_TYPE]: { value: type } });
  }
  return codec;
}

export function compile(type: Type): Codec {
  let codec = codecs.get(type);
  if (codec === undefined) {
    codec = isPending(type) ? atFirstUse(() => complete(type)) : complete(type);
    codecs.set(type, codec);
  }
  return codec;
}

/** Every codec gets the same shape, which keeps the wire's call sites fast. */
function complete(type: Type): Codec {
  const { typeName, target, asMarshallable, write, read } = build(type);
  const isList = core(type).kind === 'list';
  const codec = { typeName, target, asMarshallable, isList, whenMissing: whenMissing(type), write, read };
  if (type.kind === 'record') addGeneratedCode(type, codec);
  return codec;
}

/** Steps aside once it has been used, since each frame on the stack counts against the depth of a value. */
function atFirstUse(create: () => Codec): Codec {
  let codec: Codec | undefined;
  const get = (): Codec => {
    codec ??= create();
    Object.assign(standIn, { write: codec.write, read: codec.read });
    return codec;
  };
  const standIn: Codec = {
    get whenMissing() {
      return (codec ?? get()).whenMissing;
    },
    write: (sink, value) => get().write(sink, value),
    read: (reader, into) => get().read(reader, into),
  };
  return standIn;
}

function build(type: Type): Codec {
  switch (type.kind) {
    case 'any':
      return anyCodec;
    case 'foreign':
      return type.codec;
    case 'list':
      return listCodec(type, compile(type.item));
    case 'tuple':
      return tupleCodec(type.items.map(compile), type.rest && compile(type.rest));
    case 'map':
      return mapCodec(type, compile(type.value));
    case 'record':
      return withTextCode(
        type,
        type.class === undefined ? objectCodec(type, compile) : classCodec(type as ClassType, compile),
      );
    case 'tagged':
      return taggedCodec(type.base);
    case 'union':
      return unionCodec(type, type.options.map(compile));
    case 'lazy':
      return recursive(compile(type.resolve()));
    case 'renamed':
      return type.inner.kind === 'record' ? compile(type.inner) : build(type.inner);
    case 'optional':
    case 'nullable':
      return maybeCodec(type, compile(type.inner));
    case 'default': {
      const inner = compile(type.inner);
      const isNullable = allowsNull(type);
      return {
        write: (sink, value) => inner.write(sink, value === undefined ? type.value() : value),
        read: (reader, into) => (!isNullable && takeEmptyCell(reader) ? type.value() : inner.read(reader, into)),
      };
    }
    case 'checked': {
      const inner = compile(type.inner);
      return {
        write: (sink, value) => inner.write(sink, value),
        read: (reader) => readThen(reader, inner, type.check),
      };
    }
    case 'mapped': {
      const stored = compile(type.stored);
      return {
        write: (sink, value) => stored.write(sink, type.encode(value)),
        read: (reader) => readThen(reader, stored, type.decode),
      };
    }
    default:
      return leafCodec(type);
  }
}

/** Gives an error of `then` the place of the value. */
function readThen(reader: FormatReader, codec: Codec, then: (value: unknown) => unknown): unknown {
  reader.peek();
  const at = reader.position;
  const value = codec.read(reader);
  try {
    return then(value);
  } catch (error) {
    throw located(error, reader.placeOf(at));
  }
}
