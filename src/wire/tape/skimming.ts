// What the skimmers of both syntaxes share. Positions are passed along, since that keeps them in registers.

import { decodeUtf8 } from '../../bytes/utf8.js';
import { settings } from '../settings.js';
import { DECLINED, Kind, type Outline } from './outline.js';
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
    const marks = markSpecial(view.getInt32(at, true));
    if (marks !== 0) return at + ((31 - Math.clz32(marks & -marks)) >> 3);
  }
  while (at < end && (markSpecial(view.getUint8(at)) & 0x80) === 0) at++;
  return at;
}

/** A subtraction borrows at each byte that is sought. That may mark later bytes too, but never an earlier one. */
function markSpecial(word: number): number {
  return (((word ^ QUOTES) - ONES) | ((word ^ BACKSLASHES) - ONES) | (word - SPACES) | word) & HIGH_BITS;
}

/**
 * Outlines a double-quoted string that has escapes or is not ASCII, and returns where it ends.
 * @param role `KEY`, or 0 for a value
 * @param asJson rewrites escapes that JSON lacks
 */
export function skimEscaped(
  outline: Outline,
  quote: number,
  end: number,
  role: number,
  asJson?: (quoted: string) => string,
): number {
  const { data } = outline.bytes;
  const close = closingQuote(data.subarray(0, end), quote);
  const quoted = close < 0 ? undefined : decodeUtf8(data, quote, close + 1);
  if (quoted === undefined) return DECLINED;
  try {
    outline.addDecoded(Kind.DECODED | role, quote, JSON.parse(asJson?.(quoted) ?? quoted));
    return close + 1;
  } catch (error) {
    if (error instanceof SyntaxError) return DECLINED;
    throw error;
  }
}

function closingQuote(data: Uint8Array, opening: number): number {
  for (let at = opening; ; ) {
    at = data.indexOf(Char.doubleQuote, at + 1);
    if (at < 0) return at;
    let backslashes = 0;
    while (data[at - backslashes - 1] === Char.backslash) backslashes++;
    if (backslashes % 2 === 0) return at;
  }
}
