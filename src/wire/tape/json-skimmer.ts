// Outlines an object or array of strict JSON. It declines all that the parser would refuse, or read in a way of its own.
import { decodeRecurring } from '../../bytes/string-cache.js';
import { decodeUtf8 } from '../../bytes/utf8.js';
import { isTagSpelling } from '../json/type-keys.js';
import { DECLINED, Kind, type Outline } from './outline.js';
import { Char, isWhiteSpace } from './scanner.js';
import { byteAt, endOfSimpleText, holds, isDigit, isLetter, isTooDeep } from './skimming.js';

const { BARE, QUOTED, DECODED, LITERAL, NULL, TAG, MAPPING, SEQUENCE, KEY } = Kind;
const { closeBrace, closeBracket, colon, comma, dash, dot, doubleQuote, openBrace, openBracket, space } = Char;
const ZERO = 0x30;
const NINE = 0x39;
const PLUS = 0x2b;
const LOWER_E = 0x65;
/** Within these, no number is beyond a double. */
const LONGEST_NUMBER = 100;
const LONGEST_EXPONENT = 2;

export function skimJson(outline: Outline, data: Uint8Array, start: number, end: number): number {
  const at = skipSpace(data, start, end);
  const first = byteAt(data, at, end);
  const after = first === openBrace || first === openBracket ? skimContainer(outline, data, at, end, 0) : DECLINED;
  if (after === DECLINED) return DECLINED;
  const next = skipSpace(data, after, end);
  // A comment may belong to this document.
  return byteAt(data, next, end) === Char.slash ? DECLINED : next;
}

/** The common tokens are all in this one loop, since a call costs as much as a token. */
function skimContainer(outline: Outline, data: Uint8Array, start: number, end: number, depth: number): number {
  const { view } = outline.bytes;
  const isObject = data[start] === openBrace;
  const closer = isObject ? closeBrace : closeBracket;
  let at = skipSpace(data, start + 1, end);
  if (at >= end || isTooDeep(depth)) return DECLINED;
  if (isObject && at + 1 < end && data[at + 1] === Char.at && mayBeTag(outline, data, at, end)) {
    return skimTagged(outline, data, start, end, depth);
  }
  const container = outline.add(isObject ? MAPPING : SEQUENCE, start, 0);
  let role = isObject ? KEY : 0;
  for (let isOpen = data[at] !== closer; isOpen; ) {
    const first = data[at];
    if (first === doubleQuote) {
      const close = endOfSimpleText(view, at + 1, end);
      const isSimple = close < end && data[close] === doubleQuote;
      if (isSimple) outline.add(QUOTED | role, at + 1, close);
      at = isSimple ? close + 1 : decodeString(outline, data, at, end, role);
    } else if (role === KEY) return DECLINED;
    else if (first <= NINE) at = skimNumber(outline, data, at, end);
    else if (first === openBrace || first === openBracket) at = skimContainer(outline, data, at, end, depth + 1);
    else at = skimLiteral(outline, data, at, end);
    if (at < 0 || at >= end) return DECLINED;

    if (data[at] <= space) at = skipSpace(data, at, end);
    if (at >= end) return DECLINED;
    if (data[at] === (role === KEY ? colon : comma)) at++;
    else if (data[at] === closer && role !== KEY) isOpen = false;
    else return DECLINED;
    if (at < end && data[at] <= space) at = skipSpace(data, at, end);
    if (at >= end) return DECLINED;
    if (isObject) role ^= KEY;
  }
  outline.close(container);
  return at + 1;
}

function mayBeTag({ bytes: { view } }: Outline, data: Uint8Array, quote: number, end: number): boolean {
  const close = endOfSimpleText(view, quote + 1, end);
  if (byteAt(data, close, end) !== doubleQuote) return true;
  return isTagSpelling(decodeRecurring(data, view, quote + 1, close) as string);
}

/** Takes only a class's name around one untagged object, as in `{"@Order":{}}`. */
function skimTagged(outline: Outline, data: Uint8Array, start: number, end: number, depth: number): number {
  const { view } = outline.bytes;
  const name = start + '{"@'.length;
  if (!holds(data, start, end, '{"@') || !isLetter(byteAt(data, name, end))) return DECLINED;
  const close = endOfSimpleText(view, name, end);
  if (!holds(data, close, end, '":{')) return DECLINED;
  outline.addDecoded(TAG, start, decodeRecurring(data, view, name, close) as string);
  const content = outline.count;
  const at = skimContainer(outline, data, close + '":'.length, end, depth + 1);
  const isWhole = at !== DECLINED && outline.kindOf(content) === MAPPING && byteAt(data, at, end) === closeBrace;
  return isWhole ? at + 1 : DECLINED;
}

/** @param role `KEY`, or 0 for a value */
function decodeString(outline: Outline, data: Uint8Array, quote: number, end: number, role: number): number {
  const close = closingQuote(data.subarray(0, end), quote);
  const quoted = close < 0 ? undefined : decodeUtf8(data, quote, close + 1);
  if (quoted === undefined) return DECLINED;
  try {
    outline.addDecoded(DECODED | role, quote, JSON.parse(quoted));
    return close + 1;
  } catch (error) {
    if (error instanceof SyntaxError) return DECLINED;
    throw error;
  }
}

function closingQuote(data: Uint8Array, opening: number): number {
  for (let at = data.indexOf(doubleQuote, opening + 1); at >= 0; at = data.indexOf(doubleQuote, at + 1)) {
    let backslashes = 0;
    while (data[at - backslashes - 1] === Char.backslash) backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return -1;
}

function skimNumber(outline: Outline, data: Uint8Array, start: number, end: number): number {
  const first = data[start] === dash ? start + 1 : start;
  let at = afterDigits(data, first, end);
  // A number is never the last thing in a container.
  if (at < 0 || at >= end) return DECLINED;
  const hasPoint = data[at] === dot;
  // To the parser, -0 is a float.
  if (data[first] === ZERO && (at > first + 1 || (first > start && !hasPoint))) return DECLINED;
  if (hasPoint) at = afterDigits(data, at + 1, end);
  if (at >= 0 && at < end && (data[at] | 0x20) === LOWER_E) at = afterExponent(data, at + 1, end);
  if (at < 0 || at - start > LONGEST_NUMBER) return DECLINED;
  outline.add(BARE, start, at);
  return at;
}

function afterExponent(data: Uint8Array, start: number, end: number): number {
  const sign = byteAt(data, start, end);
  const first = sign === dash || sign === PLUS ? start + 1 : start;
  const at = afterDigits(data, first, end);
  return at - first > LONGEST_EXPONENT ? DECLINED : at;
}

function afterDigits(data: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && isDigit(data[at])) at++;
  return at > start ? at : DECLINED;
}

function skimLiteral(outline: Outline, data: Uint8Array, at: number, end: number): number {
  const word = data[at] === 0x74 ? 'true' : data[at] === 0x66 ? 'false' : 'null';
  if (!holds(data, at, end, word)) return DECLINED;
  outline.add(word === 'null' ? NULL : LITERAL, at, at + word.length);
  return at + word.length;
}

function skipSpace(data: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && data[at] <= space && isWhiteSpace(data[at])) at++;
  return at;
}
