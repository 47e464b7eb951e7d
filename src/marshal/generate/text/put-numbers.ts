// Numbers as the general writers spell them. Each function writes with no bounds check, and returns where it ended.
import { formatFloat } from '../../../wire/scalars/numbers.js';
import { Char } from '../../../wire/tape/scanner.js';
import { spellFloat64 } from '../../../wire/text/java-floats.js';
import { fourDigits, putDigits, putPlaces, ZERO } from '../../converters/digits.js';
import { putAscii } from './put-strings.js';

/** Enough for any finite double or int64. */
export const MOST_NUMBER_BYTES = 32;

const MILLION = 1e6;
/** With six places, these have at most fifteen digits, and neither syntax gives them an exponent. */
const LEAST_DECIMAL = 1e-3;
const DECIMAL_LIMIT = 1e9;

/** For a safe integer. */
export function putInteger(data: Uint8Array, view: DataView, at: number, value: number): number {
  if (value >= 0) return putNatural(view, at, value);
  data[at] = Char.dash;
  return putNatural(view, at + 1, -value);
}

function putNatural(view: DataView, start: number, value: number): number {
  if (value < 1e4) return putLeadingDigits(view, start, value | 0);
  const upper = Math.floor(value / 1e4);
  const at = upper < 1e4 ? putLeadingDigits(view, start, upper | 0) : putNatural(view, start, upper);
  view.setInt32(at, fourDigits((value - upper * 1e4) | 0), true);
  return at + 4;
}

function putLeadingDigits(view: DataView, at: number, value: number): number {
  const zeros = value < 100 ? (value < 10 ? 3 : 2) : value < 1000 ? 1 : 0;
  return putDigits(view, at, fourDigits(value) >>> (8 * zeros), 4 - zeros);
}

/** For an int64. */
export function putBigInt(data: Uint8Array, _: DataView, at: number, value: bigint): number {
  return putAscii(data, at, String(value));
}

export function putJsonFloat(data: Uint8Array, view: DataView, at: number, value: number): number {
  const end = putDecimal(data, view, at, value);
  return end < 0 ? putAscii(data, at, formatFloat(value)) : end;
}

export function putTextFloat(data: Uint8Array, view: DataView, at: number, value: number): number {
  // Java gives whole thousands an exponent.
  const end = Number.isInteger(value / 1e3) ? -1 : putDecimal(data, view, at, value);
  return end < 0 ? putAscii(data, at, spellFloat64(value)) : end;
}

/** -1 unless six places hold the value. No two decimals of fifteen digits share a double, so these are the shortest. */
function putDecimal(data: Uint8Array, view: DataView, start: number, value: number): number {
  const size = Math.abs(value);
  const millionths = Math.floor(size * MILLION + 0.5);
  if (size < LEAST_DECIMAL || size >= DECIMAL_LIMIT || millionths / MILLION !== size) return -1;
  const whole = size | 0;
  const fraction = (millionths - whole * MILLION) | 0;
  if (value < 0) data[start] = Char.dash;
  const point = putNatural(view, value < 0 ? start + 1 : start, whole);
  data[point] = Char.dot;
  return fraction === 0 ? putDigits(view, point + 1, ZERO, 1) : putPlaces(view, point + 1, fraction * 100);
}
