// One JSON number, to binary. Most are worked out from their digits, with no string.
import type { Bytes } from '../../../bytes/bytes.js';
import { decodeLatin1 } from '../../../bytes/utf8.js';
import type { BinaryWriter } from '../../binary/binary-writer.js';
import { BINARY_LOSSES } from '../../losses.js';
import { extraDigits, parseFloat64OrNull } from '../../scalars/numbers.js';
import { Char } from '../../tape/scanner.js';
import { isDigit } from '../../tape/skimming.js';
import { DECLINED } from './direct-copy.js';

/** A double holds any integer of this many digits, so one division by a power of ten rounds it correctly. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const EXACT_BASE = 10n ** BigInt(EXACT_DIGITS);
const [ZERO, PLUS, LOWER_E, UPPER_E] = Array.from('0+eE', (character) => character.charCodeAt(0));

/** Returns the position after the number. */
export function copyNumber(input: Bytes, start: number, writer: BinaryWriter): number {
  const { data, readLimit: end } = input;
  const isNegative = data[start] === Char.dash;
  const first = isNegative ? start + 1 : start;
  const point = afterDigits(data, first, end);
  if (point === DECLINED || (data[first] === ZERO && point > first + 1)) return DECLINED;
  const at = point < end && data[point] === Char.dot ? afterDigits(data, point + 1, end) : point;
  // Only a closing bracket shows that the number is whole.
  if (at === DECLINED || at === end) return DECLINED;
  if (data[at] === LOWER_E || data[at] === UPPER_E) {
    const hasSign = data[at + 1] === PLUS || data[at + 1] === Char.dash;
    const last = afterDigits(data, at + (hasSign ? 2 : 1), end);
    return last === DECLINED ? DECLINED : copyLongFloat(data, start, last, writer);
  }
  const places = Math.max(at - point - 1, 0);
  const digits = point - first + places;
  if (digits > EXACT_DIGITS) {
    return places > 0 ? copyLongFloat(data, start, at, writer) : copyLongInteger(data, start, at, writer);
  }
  const scale = POWERS_OF_TEN[places];
  const size = (valueOfDigits(data, first, point) * scale + valueOfDigits(data, point + 1, at)) / scale;
  // Only a float can hold the sign of a zero.
  const isFloat = places > 0 || (isNegative && size === 0);
  writer.scalar(isFloat ? 'float' : 'integer', isNegative ? -size : size);
  return at;
}

/** Times in nanoseconds and 64-bit ids are common, and two exact halves cost less than a string. */
function copyLongInteger(data: Uint8Array, start: number, end: number, writer: BinaryWriter): number {
  const first = data[start] === Char.dash ? start + 1 : start;
  const middle = end - EXACT_DIGITS;
  if (middle - first > EXACT_DIGITS) return DECLINED;
  const size = BigInt(valueOfDigits(data, first, middle)) * EXACT_BASE + BigInt(valueOfDigits(data, middle, end));
  writer.scalar('integer', first > start ? -size : size);
  return end;
}

function copyLongFloat(data: Uint8Array, start: number, end: number, writer: BinaryWriter): number {
  const spelling = decodeLatin1(data, start, end);
  const value = Number(spelling);
  const isExact =
    String(value) === spelling ||
    (parseFloat64OrNull(spelling) !== null &&
      BINARY_LOSSES.scalar('float', value, extraDigits(spelling)) === undefined);
  if (!isExact) return DECLINED;
  writer.scalar('float', value);
  return end;
}

/** Declines if there is none. */
function afterDigits(data: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && isDigit(data[at])) at++;
  return at > start ? at : DECLINED;
}

function valueOfDigits(data: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) value = value * 10 + (data[at] - ZERO);
  return value;
}
