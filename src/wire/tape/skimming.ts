// What the skimmers of both syntaxes share. Positions are passed along, since that keeps them in registers.

import { settings } from '../settings.js';
import { Char, END } from './scanner.js';

/** Skimmers recurse, and must never be the ones to run out of stack. */
const DEEPEST = 64;
const ONES = 0x0101_0101;
const QUOTES = Char.doubleQuote * ONES;
const BACKSLASHES = Char.backslash * ONES;
const SPACES = Char.space * ONES;
const HIGH_BITS = 0x8080_8080 | 0;

export function byteAt(data: Uint8Array, at: number, end: number): number {
  return at < end ? data[at] : END;
}

export function isTooDeep(depth: number): boolean {
  return depth >= DEEPEST || depth >= settings.maxDepth;
}

export function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

export function isLetter(byte: number): boolean {
  return (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
}

export function holds(data: Uint8Array, at: number, end: number, ascii: string): boolean {
  if (at + ascii.length > end) return false;
  for (let i = 0; i < ascii.length; i++) if (data[at + i] !== ascii.charCodeAt(i)) return false;
  return true;
}

/** Finds the next double quote, backslash, control byte or byte beyond ASCII, or else `end`. */
export function endOfSimpleText(view: DataView, start: number, end: number): number {
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const count = countSimpleBytes(view.getInt32(at, true));
    if (count < 4) return at + count;
  }
  while (at < end && countSimpleBytes(view.getUint8(at)) > 0) at++;
  return at;
}

/** How many bytes of a little-endian word come before the first of those. */
export function countSimpleBytes(word: number): number {
  // A subtraction borrows at each byte that is sought. That may mark later bytes too, but never an earlier one.
  const marks = (((word ^ QUOTES) - ONES) | ((word ^ BACKSLASHES) - ONES) | (word - SPACES) | word) & HIGH_BITS;
  return marks === 0 ? 4 : (31 - Math.clz32(marks & -marks)) >> 3;
}
