// What generated readers call for the common spellings of a scalar in an outline. Anything else is left to the general
// reader.
import { BARE, DECODED, type Outline, QUOTED } from '../../../wire/tape/outline.js';
import { Char } from '../../../wire/tape/scanner.js';
import { isLetter } from '../../../wire/tape/skimming.js';
import { digitOf, POWERS_OF_TEN } from '../../converters/digits.js';

/** A double holds any fifteen digits exactly, so one division by a power of ten rounds as `Number` does. */
const MOST_DIGITS = 15;

/** NaN unless the token is a short integer. */
export function takeInteger(outline: Outline, data: Uint8Array, index: number): number {
  return takeDecimal(outline, data, index, false);
}

/** NaN unless the token is a short number with no exponent. */
export function takeFloat(outline: Outline, data: Uint8Array, index: number): number {
  return takeDecimal(outline, data, index, true);
}

function takeDecimal(outline: Outline, data: Uint8Array, index: number, mayHavePoint: boolean): number {
  if (outline.kindOf(index) !== BARE) return Number.NaN;
  const start = outline.startOf(index);
  const end = outline.endOf(index);
  const first = data[start] === Char.dash ? start + 1 : start;
  if (end - first > MOST_DIGITS) return Number.NaN;
  let digits = 0;
  let point = -1;
  for (let at = first; at < end; at++) {
    const digit = digitOf(data[at]);
    if (digit <= 9) digits = digits * 10 + digit;
    else if (data[at] === Char.dot && mayHavePoint && point < 0 && at > first) point = at;
    else return Number.NaN;
  }
  const size = point < 0 ? digits : digits / POWERS_OF_TEN[end - point - 1];
  if (first === start) return size;
  // Whether a zero keeps its sign depends on the field.
  return digits === 0 ? Number.NaN : -size;
}

/** Whether the token reads as its own spelling, which a bare number may be too large to do. */
export function isText(outline: Outline, data: Uint8Array, index: number): boolean {
  const kind = outline.kindOf(index);
  return kind === QUOTED || kind === DECODED || (kind === BARE && isLetter(data[outline.startOf(index)]));
}
