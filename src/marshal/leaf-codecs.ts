// Codecs of the types that are one scalar on the wire.
import { checkInt64, checkInteger, checkNarrow, fitsInt64 } from '../bytes/ranges.js';
import { mismatch, show, WireError } from '../bytes/wire-error.js';
import type { Codec } from '../wire/codec.js';
import type { FormatReader, Scalar, ScalarKind, TokenSink } from '../wire/format.js';
import {
  COERCIONS,
  type Coercion,
  checkEnum,
  type DeclaredKind,
  type Found,
  readWith,
  toEnum,
  toInt64,
  toInteger,
} from '../wire/scalars/read-scalar.js';
import { checkTemporal, withPrecision } from '../wire/scalars/temporal.js';
import { checkScalar } from '../wire/scalars/write-scalar.js';
import { toDate } from './converters/dates.js';
import { LongConverter } from './converters/long-converter.js';
import type { ConvertedType, LeafType } from './type.js';
import { callUser } from './zod-calls.js';

/** A leaf's codec, with its parts at hand for map keys and bytes-in-binary classes. */
interface LeafCodec extends Codec {
  /** What binary holds. */
  readonly stored: DeclaredKind;
  /** Checks a caller's value, and returns it in the stored form. */
  readonly check: (value: unknown) => Scalar;
  readonly coerce: Coercion<unknown>;
}

/** Scalars of one family read as each other without being coerced. */
export type Family = 'null' | 'bool' | 'number' | 'text' | 'bytes';

const TIMES = [LongConverter.nanoTime, LongConverter.microTime, LongConverter.milliTime];

export function familyOf(kind: ScalarKind): Family {
  if (kind === 'null' || kind === 'bool' || kind === 'bytes') return kind;
  return /int|float/.test(kind) ? 'number' : 'text';
}

export function leafCodec(type: LeafType): LeafCodec {
  switch (type.kind) {
    case 'scalar': {
      const codec = leaf(type.scalar, (value) => checkScalar(type.scalar, value), COERCIONS[type.scalar]);
      return type.precision === undefined ? codec : paddedInRaw(codec, type.precision);
    }
    case 'safeInteger':
      return leaf(
        'int64',
        (value) => checkSafe(checkInteger(value)),
        (value, found) => checkSafe(toInteger(value, found)),
      );
    case 'bigint':
      return { ...leaf('int64', checkInteger, toBigInt), write: writeBigInt };
    case 'finite':
      return leaf(
        type.scalar,
        (value) => checkScalar(type.scalar, checkFinite(value)),
        (value) => checkFinite(COERCIONS[type.scalar](value)),
      );
    case 'date':
      return leaf('zonedDateTime', checkDate, toDate);
    case 'converted':
      return convertedCodec(type);
    case 'enum':
      return leaf(
        'text',
        (value) => checkEnum(value, type.names),
        (value, found) => toEnum(value, found, type.names),
      );
    case 'literal': {
      const { stored, check, coerce } = leafCodec(type.base);
      return leaf(
        stored,
        (value) => check(checkLiteral(value, type.values)),
        (value, found) => checkLiteral(coerce(value, found), type.values),
      );
    }
  }
}

function leaf(stored: DeclaredKind, check: LeafCodec['check'], coerce: Coercion<unknown>): LeafCodec {
  const family = familyOf(stored);
  const isFloat = stored.startsWith('float');
  const noting: Coercion<unknown> = (value, found) => {
    const { changes, refusesCoercion, position: at } = found as FormatReader;
    const isConverted = familyOf(found.kind) !== family;
    if (isConverted && refusesCoercion) throw mismatch(stored, value);
    const result = coerce(value, found);
    if (isConverted) changes?.push({ kind: 'conversion', at });
    if (isFloat && isRounded(value, result as number)) changes?.push({ kind: 'rounding', at });
    return result;
  };
  return {
    stored,
    check,
    coerce,
    write: (sink, value) => sink.scalar(stored, check(value)),
    read: (reader) => readWith(reader, stored, reader.changes === undefined ? coerce : noting),
  };
}

/** RAW holds a time as a number, which does not say how many digits it was shown with. */
function paddedInRaw(codec: LeafCodec, precision: number): LeafCodec {
  return {
    ...codec,
    read: (reader) =>
      reader.isSelfDescribing ? codec.read(reader) : withPrecision(codec.read(reader) as string, precision),
  };
}

function isRounded(found: Scalar, result: number): boolean {
  return typeof found === 'bigint' ? BigInt(result) !== found : Math.abs(Number(found) - result) > 0;
}

/** Java writes the number only in its binary wires. RAW, like the text formats, gets the text. */
function convertedCodec({ converter, width }: ConvertedType): LeafCodec {
  const check = (value: unknown): number | bigint =>
    width === 'int64' ? BigInt(checkInt64(value)) : checkNarrow(width, value);
  const parse = (text: string): number | bigint => check(callUser(() => converter.parse(text)));
  const isTime = TIMES.includes(converter);
  const isBuiltIn = Object.values(LongConverter).includes(converter);

  function format(value: number | bigint): string {
    const text = callUser(() => converter.format(BigInt(value)));
    if (isBuiltIn || (typeof text === 'string' && parse(text) === value)) return text;
    throw new WireError(
      'INVALID_VALUE',
      `the converter shows ${value} as ${show(text)}, which it reads as another value`,
    );
  }

  function write(sink: TokenSink, given: unknown): void {
    const value = check(given);
    if (!sink.isSelfDescribing) sink.scalar('text', format(value));
    else if (!sink.isText || (isTime && value <= 0)) sink.scalar('int64', value);
    else sink.scalar(isTime ? 'dateTime' : 'symbols', format(value));
  }

  function coerce(value: Scalar, found: Found): number | bigint {
    const text = typeof value === 'string' ? value : found.source;
    return text === undefined ? check(toInt64(value, found)) : parse(text);
  }

  return { stored: width, check, coerce, write, read: (reader: FormatReader) => readWith(reader, 'symbols', coerce) };
}

function checkSafe(integer: number | bigint): number {
  const number = Number(integer);
  if (Number.isSafeInteger(number)) return number;
  throw new WireError('OUT_OF_RANGE', `${integer} is beyond 2^53, the limit of z.int(); use z.bigint()`);
}

function writeBigInt(sink: TokenSink, value: unknown): void {
  const integer = checkInteger(value);
  sink.scalar(fitsInt64(integer) ? 'int64' : 'integer', integer);
}

function toBigInt(value: Scalar, found: Found): bigint {
  // Only an int64 is ever shrunk to a binary float.
  const isShrunk = found.kind === 'float' && found.source === undefined;
  return isShrunk ? toInt64(value, found) : BigInt(toInteger(value, found));
}

function checkFinite(value: unknown): number {
  if (typeof value !== 'number') throw mismatch('a number', value);
  if (Number.isFinite(value)) return value;
  throw new WireError('INVALID_VALUE', `expected a finite number, found ${value}; w.float64() allows it`);
}

function checkDate(value: unknown): string {
  if (!(value instanceof Date)) throw mismatch('a Date', value);
  return checkTemporal('zonedDateTime', value);
}

function checkLiteral(value: unknown, values: readonly unknown[]): unknown {
  if (values.includes(value)) return value;
  throw new WireError('INVALID_VALUE', `expected ${values.join(' or ') || 'no value'}, found ${show(value)}`);
}
