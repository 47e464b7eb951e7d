// What generated readers call for the common spellings of a bare number. Any other is left to the general reader.
import { Char } from '../../../wire/tape/scanner.js';
import { digitOf, POWERS_OF_TEN } from '../../converters/digits.js';

const { dash, dot } = Char;
/** A double holds any fifteen digits exactly, so one division by a power of ten rounds as `Number` does. */
const MOST_DIGITS = 15;

/** NaN unless the bytes are a short integer. */
export function takeInteger(data: Uint8Array, start: number, end: number): number {
  const first = data[start] === dash ? start + 1 : start;
  const size = end - first > MOST_DIGITS ? Number.NaN : takeDigits(data, first, end);
  // Whether a zero keeps its sign depends on the field.
  return first === start ? size : -size || Number.NaN;
}

/** NaN unless the bytes are a short number with no exponent. */
export function takeFloat(data: Uint8Array, start: number, end: number): number {
  let point = start;
  while (point < end && data[point] !== dot) point++;
  if (point === end) return takeInteger(data, start, end);
  const first = data[start] === dash ? start + 1 : start;
  if (end - first > MOST_DIGITS + 1 || point === first) return Number.NaN;
  const scale = POWERS_OF_TEN[end - point - 1];
  const size = (takeDigits(data, first, point) * scale + takeDigits(data, point + 1, end)) / scale;
  return first === start ? size : -size;
}

function takeDigits(data: Uint8Array, start: number, end: number): number {
  let digits = 0;
  for (let at = start; at < end; at++) {
    const digit = digitOf(data[at]);
    if (digit > 9) return Number.NaN;
    digits = digits * 10 + digit;
  }
  return digits;
}
