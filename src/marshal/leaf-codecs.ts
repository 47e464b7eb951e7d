// Codecs of the types that are one scalar on the wire.
import { checkInt64, checkInteger, fitsInt64 } from '../bytes/ranges.js';
import { mismatch, WireError } from '../bytes/wire-error.js';
import type { Codec } from '../wire/codec.js';
import type { FormatReader, Scalar, ScalarKind } from '../wire/format.js';
import {
  COERCIONS,
  type Coercion,
  checkEnum,
  readWith,
  toEnum,
  toInt64,
  toInteger,
} from '../wire/scalars/read-scalar.js';
import { writeScalar } from '../wire/scalars/write-scalar.js';
import type { LongConverter, Type } from './type.js';

export type LeafType = Extract<Type, { kind: 'scalar' | 'safeInteger' | 'bigint' | 'finite' | 'converted' | 'enum' }>;

/** A leaf's codec, with its coercion at hand for reading map keys. */
export interface LeafCodec extends Codec {
  readonly coerce: Coercion<unknown>;
}

export function leafCodec(type: LeafType): LeafCodec {
  switch (type.kind) {
    case 'scalar':
      return leaf(type.scalar, COERCIONS[type.scalar], (sink, value) => writeScalar(sink, type.scalar, value));
    case 'safeInteger':
      return leaf('int64', toSafeInteger, (sink, value) => sink.scalar('int64', checkSafe(checkInteger(value))));
    case 'bigint':
      return leaf('int64', toBigInt, (sink, value) => {
        const integer = checkInteger(value);
        sink.scalar(fitsInt64(integer) ? 'int64' : 'integer', integer);
      });
    case 'finite':
      return leaf(
        type.scalar,
        (value) => checkFinite(COERCIONS[type.scalar](value)),
        (sink, value) => writeScalar(sink, type.scalar, checkFinite(value)),
      );
    case 'converted':
      return convertedCodec(type.converter);
    case 'enum':
      return leaf(
        'text',
        (value, reader) => toEnum(value, reader, type.names),
        (sink, value) => sink.scalar('text', checkEnum(value, type.names)),
      );
  }
}

function leaf(expected: ScalarKind, coerce: Coercion<unknown>, write: Codec['write']): LeafCodec {
  return { coerce, write, read: (reader) => readWith(reader, expected, coerce) };
}

/** Java writes the number only in its binary wires. RAW, like the text formats, gets the text. */
function convertedCodec(converter: LongConverter): LeafCodec {
  return leaf(
    'text',
    (value, reader) => (typeof value === 'string' ? converter.parse(value) : toInt64(value, reader)),
    (sink, value) => {
      const integer = checkInt64(value);
      if (!sink.isSelfDescribing) {
        sink.scalar('text', converter.format(BigInt(integer)) ?? String(integer));
        return;
      }
      const text = sink.isText ? converter.format(BigInt(integer)) : undefined;
      if (text === undefined) sink.scalar('int64', integer);
      else sink.scalar('dateTime', text);
    },
  );
}

function toSafeInteger(value: Scalar, reader: FormatReader): number {
  return checkSafe(toInteger(value, reader));
}

function checkSafe(integer: number | bigint): number {
  const number = Number(integer);
  if (Number.isSafeInteger(number)) return number;
  throw new WireError('OUT_OF_RANGE', `${integer} is beyond 2^53, the limit of z.int(); use z.bigint()`);
}

function toBigInt(value: Scalar, reader: FormatReader): bigint {
  // Only an int64 is ever shrunk to a binary float.
  const isShrunk = reader.kind === 'float' && reader.source === undefined;
  return isShrunk ? toInt64(value, reader) : BigInt(toInteger(value, reader));
}

function checkFinite(value: unknown): number {
  if (typeof value !== 'number') throw mismatch('a number', value);
  if (Number.isFinite(value)) return value;
  throw new WireError('INVALID_VALUE', `expected a finite number, found ${value}; w.float64() allows it`);
}
