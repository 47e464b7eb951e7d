// Outlines an object or array of strict JSON. It declines all that the parser would refuse, or read in a way of its own.
import { decodeRecurring } from '../../bytes/string-cache.js';
import { decodeUtf8 } from '../../bytes/utf8.js';
import { isTagSpelling } from '../json/type-keys.js';
import {
  BARE,
  DECLINED,
  DECODED,
  KEY,
  LITERAL,
  MAPPING,
  NULL,
  type Outline,
  QUOTED,
  SEQUENCE,
  TAG,
} from './outline.js';
import { Char, isWhiteSpace } from './scanner.js';
import { byteAt, endOfSimpleText, endOfUnescapedText, holds, isDigit, isLetter, isTooDeep } from './skimming.js';

const ZERO = 0x30;
const PLUS = 0x2b;
const LOWER_E = 0x65;
/** Within these, no number is beyond a double. */
const LONGEST_NUMBER = 100;
const LONGEST_EXPONENT = 2;

export function skimJson(outline: Outline, data: Uint8Array, start: number, end: number): number {
  const at = skipSpace(data, start, end);
  const first = byteAt(data, at, end);
  if (first !== Char.openBrace && first !== Char.openBracket) return DECLINED;
  const after = skimValue(outline, data, at, end, 0);
  if (after === DECLINED) return DECLINED;
  const next = skipSpace(data, after, end);
  // A comment may belong to this document.
  return byteAt(data, next, end) === Char.slash ? DECLINED : next;
}

function skimValue(outline: Outline, data: Uint8Array, at: number, end: number, depth: number): number {
  const first = byteAt(data, at, end);
  if (first === Char.doubleQuote) return skimString(outline, data, at, end, 0);
  if (first <= ZERO + 9) return skimNumber(outline, data, at, end);
  if (first === Char.openBrace) return skimObject(outline, data, at, end, depth);
  if (first === Char.openBracket) return skimArray(outline, data, at, end, depth);
  return skimLiteral(outline, data, at, end);
}

function skimObject(outline: Outline, data: Uint8Array, start: number, end: number, depth: number): number {
  if (isTooDeep(depth)) return DECLINED;
  let at = skipSpace(data, start + 1, end);
  if (byteAt(data, at + 1, end) === Char.at && mayBeTag(outline, data, at, end)) {
    return skimTagged(outline, data, start, end, depth);
  }
  const object = outline.add(MAPPING, start, 0);
  for (let isLast = byteAt(data, at, end) === Char.closeBrace; !isLast; ) {
    if (byteAt(data, at, end) !== Char.doubleQuote) return DECLINED;
    at = afterColon(data, skimString(outline, data, at, end, KEY), end);
    if (at !== DECLINED) at = skimValue(outline, data, at, end, depth + 1);
    if (at === DECLINED) return DECLINED;
    at = skipSpace(data, at, end);
    const next = byteAt(data, at, end);
    if (next === Char.comma) at = skipSpace(data, at + 1, end);
    else if (next === Char.closeBrace) isLast = true;
    else return DECLINED;
  }
  outline.close(object);
  return at + 1;
}

function skimArray(outline: Outline, data: Uint8Array, start: number, end: number, depth: number): number {
  if (isTooDeep(depth)) return DECLINED;
  const array = outline.add(SEQUENCE, start, 0);
  let at = skipSpace(data, start + 1, end);
  for (let isLast = byteAt(data, at, end) === Char.closeBracket; !isLast; ) {
    at = skimValue(outline, data, at, end, depth + 1);
    if (at === DECLINED) return DECLINED;
    at = skipSpace(data, at, end);
    const next = byteAt(data, at, end);
    if (next === Char.comma) at = skipSpace(data, at + 1, end);
    else if (next === Char.closeBracket) isLast = true;
    else return DECLINED;
  }
  outline.close(array);
  return at + 1;
}

function mayBeTag({ bytes: { view } }: Outline, data: Uint8Array, quote: number, end: number): boolean {
  const close = endOfSimpleText(view, quote + 1, end);
  if (byteAt(data, close, end) !== Char.doubleQuote) return true;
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
  const at = skimObject(outline, data, close + '":'.length, end, depth + 1);
  const isWhole = at !== DECLINED && outline.kindOf(content) === MAPPING && byteAt(data, at, end) === Char.closeBrace;
  return isWhole ? at + 1 : DECLINED;
}

function afterColon(data: Uint8Array, afterKey: number, end: number): number {
  if (afterKey === DECLINED) return DECLINED;
  const at = skipSpace(data, afterKey, end);
  return byteAt(data, at, end) === Char.colon ? skipSpace(data, at + 1, end) : DECLINED;
}

/** @param role `KEY`, or 0 for a value */
function skimString(outline: Outline, data: Uint8Array, quote: number, end: number, role: number): number {
  const at = endOfSimpleText(outline.bytes.view, quote + 1, end);
  if (byteAt(data, at, end) !== Char.doubleQuote) return decodeString(outline, data, quote, at, end, role);
  outline.add(QUOTED | role, quote + 1, at);
  return at + 1;
}

function decodeString(
  outline: Outline,
  data: Uint8Array,
  quote: number,
  from: number,
  end: number,
  role: number,
): number {
  const { view } = outline.bytes;
  let at = endOfUnescapedText(view, from, end);
  const hasEscapes = byteAt(data, at, end) === Char.backslash;
  while (byteAt(data, at, end) === Char.backslash) at = endOfUnescapedText(view, at + 2, end);
  if (byteAt(data, at, end) !== Char.doubleQuote) return DECLINED;
  const text = hasEscapes ? unescaped(decodeUtf8(data, quote, at + 1)) : decodeUtf8(data, quote + 1, at);
  if (text === undefined) return DECLINED;
  outline.addDecoded(DECODED | role, quote, text);
  return at + 1;
}

function unescaped(quoted: string | undefined): string | undefined {
  try {
    return quoted && JSON.parse(quoted);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

function skimNumber(outline: Outline, data: Uint8Array, start: number, end: number): number {
  const first = byteAt(data, start, end) === Char.dash ? start + 1 : start;
  let at = byteAt(data, first, end) === ZERO ? first + 1 : afterDigits(data, first, end);
  if (at === DECLINED) return DECLINED;
  if (byteAt(data, at, end) === Char.dot) at = afterDigits(data, at + 1, end);
  // To the parser, -0 is a float.
  else if (first > start && data[first] === ZERO) return DECLINED;
  if (at !== DECLINED && (byteAt(data, at, end) | 0x20) === LOWER_E) at = afterExponent(data, at + 1, end);
  if (at === DECLINED || at - start > LONGEST_NUMBER) return DECLINED;
  outline.add(BARE, start, at);
  return at;
}

function afterExponent(data: Uint8Array, start: number, end: number): number {
  const sign = byteAt(data, start, end);
  const first = sign === Char.dash || sign === PLUS ? start + 1 : start;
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
  while (at < end && data[at] <= Char.space && isWhiteSpace(data[at])) at++;
  return at;
}
