// Reads a scalar as the kind that the caller asks for. A conversion is made only when it is exact.
import { checkInt64, checkNarrow, narrowest, outOfRange } from '../../bytes/ranges.js';
import { decodeUtf8, encodeUtf8 } from '../../bytes/utf8.js';
import { located, mismatch, show, WireError } from '../../bytes/wire-error.js';
import type { FormatReader, Scalar, ScalarKind } from '../format.js';
import { dropTags, unexpected } from '../tokens.js';
import { denotesFloat32, parseFloat64, parseInteger, parseWholeDecimal } from './numbers.js';
import { checkTemporal } from './temporal.js';
import { checkUuid } from './uuid.js';

const TWO_TO_THE_63 = 2 ** 63;
const LARGEST_INT64 = 2n ** 63n - 1n;

/** What a reader knows of the scalar that it read last. */
export type Found = Pick<FormatReader, 'kind' | 'source' | 'hasLowerCaseEnums'>;

export type Coercion<T> = (value: Scalar, reader: Found) => T;

/** Reads one scalar and passes it to `coerce`, giving any error the scalar's place. */
export function readWith<T>(reader: FormatReader, expected: ScalarKind, coerce: Coercion<T>): T {
  const token = dropTags(reader);
  if (token !== 'scalar' && token !== 'opaque') throw unexpected(reader, expected, token);
  const at = reader.position;
  const value = reader.scalar(expected);
  try {
    return coerce(value, reader);
  } catch (error) {
    throw located(error, reader.placeOf(at));
  }
}

export function toInteger(value: Scalar, reader?: Found): number | bigint {
  if (typeof value === 'bigint') return value;
  if (typeof value === 'number' && reader?.kind === 'integer') return value === 0 ? 0 : value;
  const text = typeof value === 'string' ? value : reader?.source;
  const spelled = text === undefined ? undefined : (parseInteger(text) ?? parseWholeDecimal(text));
  if (spelled !== undefined) return narrowest(BigInt(spelled));
  if (text === undefined && Number.isInteger(value)) return narrowest(BigInt(value as number));
  throw mismatch('an integer', value);
}

export function toInt64(value: Scalar, reader: Found): bigint {
  // Java shrinks Long.MAX_VALUE to this float, since its cast back to a long saturates.
  if (value === TWO_TO_THE_63 && reader.source === undefined) return LARGEST_INT64;
  // Java writes a negative int64 in hexadecimal as its 64 bits.
  if (typeof value === 'bigint' && /^0x\w{16}$/.test(reader.source ?? '')) return BigInt.asIntN(64, value);
  return BigInt(checkInt64(toInteger(value, reader)));
}

function toFloat64(value: Scalar): number {
  const number = typeof value === 'string' ? (parseInteger(value) ?? parseFloat64(value)) : value;
  if (typeof number === 'number') return number;
  if (typeof number !== 'bigint') throw mismatch('a number', value);
  const nearest = Number(number);
  if (!Number.isFinite(nearest)) throw outOfRange(number, 'float64');
  // JSON.stringify prints a large double as an integer, in its shortest digits padded with zeros.
  if (BigInt(nearest) === number || String(nearest) === String(number)) return nearest;
  throw new WireError('OUT_OF_RANGE', `${show(number)} would be rounded as a float64`);
}

function toFloat32(value: Scalar): number {
  const number = toFloat64(value);
  if (denotesFloat32(number)) return Math.fround(number);
  throw new WireError('OUT_OF_RANGE', `${number} would be rounded as a float32`);
}

function toBool(value: Scalar): boolean {
  if (value === true || value === 'true') return true;
  if (value === false || value === 'false') return false;
  throw mismatch('true or false', value);
}

function toText(value: Scalar, reader: Found): string {
  if (typeof value === 'string') return value;
  // Only an empty cell of a CSV is a null with a spelling.
  if (value === null && reader.source === undefined) throw mismatch('text', value);
  // Java may have shrunk an int64 to a float, whose shortest digits would be another integer.
  if (!(value instanceof Uint8Array)) return reader.source ?? String(isWhole(value) ? BigInt(value) : value);
  const text = decodeUtf8(value, 0, value.length);
  if (text === undefined) throw mismatch('text', value);
  return text;
}

function isWhole(value: Scalar): value is number {
  return Number.isInteger(value) && Math.abs(value as number) <= TWO_TO_THE_63;
}

/** Java's text wires write printable bytes as plain text. */
function toBytes(value: Scalar): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (typeof value === 'string') return encodeUtf8(value);
  throw mismatch('bytes', value);
}

export const COERCIONS = {
  bool: toBool,
  int8: (value, reader) => checkNarrow('int8', toInteger(value, reader)),
  uint8: (value, reader) => checkNarrow('uint8', toInteger(value, reader)),
  int16: (value, reader) => checkNarrow('int16', toInteger(value, reader)),
  uint16: (value, reader) => checkNarrow('uint16', toInteger(value, reader)),
  int32: (value, reader) => checkNarrow('int32', toInteger(value, reader)),
  uint32: (value, reader) => checkNarrow('uint32', toInteger(value, reader)),
  int64: toInt64,
  float32: toFloat32,
  float64: toFloat64,
  text: toText,
  bytes: toBytes,
  uuid: checkUuid,
  date: (value) => checkTemporal('date', value),
  time: (value) => checkTemporal('time', value),
  dateTime: (value) => checkTemporal('dateTime', value),
  zonedDateTime: (value) => checkTemporal('zonedDateTime', value),
} satisfies Record<string, Coercion<Scalar>>;

/** The kinds that a caller or a schema can ask for. */
export type DeclaredKind = keyof typeof COERCIONS;

export function checkEnum<T extends string>(value: unknown, names: readonly T[]): T {
  if (names.includes(value as T)) return value as T;
  throw new WireError('INVALID_VALUE', `expected one of ${names.join(', ')}; found ${show(value)}`);
}

export function toEnum<T extends string>(value: Scalar, reader: Found, names: readonly T[]): T {
  const text = toText(value, reader);
  if (!reader.hasLowerCaseEnums || names.includes(text as T)) return checkEnum(text, names);
  const matches = names.filter((name) => name.toLowerCase() === text);
  return checkEnum(matches.length === 1 ? matches[0] : text, names);
}

/** A list, a TypeScript enum, or `z.enum`. */
export type EnumNames<T extends string> =
  readonly T[] | { readonly options: readonly T[] } | Readonly<Record<string, T>>;

export function namesOf<T extends string>(names: EnumNames<T>): readonly T[] {
  if (typeof names !== 'object' || names === null) throw mismatch('the names of an enum', names);
  const { options } = names as { options?: unknown };
  return Array.isArray(options) ? options : Object.values(names);
}
