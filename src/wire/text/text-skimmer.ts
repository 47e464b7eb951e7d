// Outlines a document in the style that the text writer gives. It declines comments, anchors, padding, the rarer
// bare scalars, and all that the parser would refuse.
import { decodeRecurring } from '../../bytes/string-cache.js';
import { WireError } from '../../bytes/wire-error.js';
import { DECLINED, Kind, type Outline } from '../tape/outline.js';
import { Char, END, Scanner } from '../tape/scanner.js';
import { byteAt, endOfSimpleText, holds, isLetter, isTooDeep } from '../tape/skimming.js';
import { plainKey } from '../yaml/plain-scalar.js';
import { mayBeKeyword } from './keywords.js';
import { readQuoted } from './quoting.js';
import { unescapeAscii } from './unescape.js';

const { BARE, QUOTED, DECODED, NULL, TAG, MAPPING, SEQUENCE, KEY } = Kind;
const { bang, colon, comma, dash, doubleQuote, newline, singleQuote, space } = Char;
const { closeBrace, closeBracket, openBrace, openBracket } = Char;
const DOCUMENT_END = '...\n';
const NULL_SPELLING = '!!null ""';

const STARTS_BARE = bytesMatching(/[\w$(+/;=-]/);
const CONTINUES_BARE = bytesMatching(/(?![,{}[\]#:])[ -~]/);
const IN_TAG = bytesMatching(/[\w.$]/);

function bytesMatching(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(pattern.test(String.fromCharCode(byte))));
}

export function skimText(outline: Outline, data: Uint8Array, start: number, end: number): number {
  let at = start;
  do {
    at = skimRootItem(outline, data, at, end);
    if (at === DECLINED || byteAt(data, at, end) !== newline) return DECLINED;
    at++;
    if (holds(data, at, end, DOCUMENT_END)) return at + DOCUMENT_END.length;
  } while (at < end);
  return at;
}

function skimRootItem(outline: Outline, data: Uint8Array, start: number, end: number): number {
  const first = byteAt(data, start, end);
  const isUnnamed = first === openBrace || first === openBracket || first === bang;
  const at = isUnnamed ? start : skimKey(outline, data, start, end);
  return at === DECLINED ? DECLINED : skimValue(outline, data, at, end, 0);
}

/** Returns where the value starts. */
function skimKey(outline: Outline, data: Uint8Array, start: number, end: number): number {
  const first = byteAt(data, start, end);
  const at = isLetter(first) ? skimBareKey(outline, data, start, end) : skimQuoted(outline, data, start, end, KEY);
  return at !== DECLINED && at + 1 < end && data[at] === colon && data[at + 1] === space ? at + 2 : DECLINED;
}

function skimBareKey(outline: Outline, data: Uint8Array, start: number, end: number): number {
  const at = endOfWords(data, start, end);
  const key = outline.add(BARE | KEY, start, at);
  const isString = !mayBeKeyword(data, start, at) || typeof plainKey(outline.textOf(key)) === 'string';
  return isString && data[at - 1] !== space ? at : DECLINED;
}

function skimValue(outline: Outline, data: Uint8Array, at: number, end: number, depth: number): number {
  const first = byteAt(data, at, end);
  if (first === END) return DECLINED;
  if (STARTS_BARE[first] !== 0) return skimBare(outline, data, at, end);
  if (first === openBrace || first === openBracket) return skimContainer(outline, data, at, end, depth);
  if (first === bang) return skimTagged(outline, data, at, end, depth);
  return skimQuoted(outline, data, at, end, 0);
}

function skimContainer(outline: Outline, data: Uint8Array, start: number, end: number, depth: number): number {
  if (isTooDeep(depth)) return DECLINED;
  const isMapping = data[start] === openBrace;
  const closer = isMapping ? closeBrace : closeBracket;
  const container = outline.add(isMapping ? MAPPING : SEQUENCE, start, 0);
  let at = skipSpace(data, start + 1, end);
  for (let isLast = byteAt(data, at, end) === closer; !isLast; ) {
    if (isMapping) at = skimKey(outline, data, at, end);
    if (at !== DECLINED) at = skimValue(outline, data, at, end, depth + 1);
    if (at === DECLINED) return DECLINED;
    isLast = byteAt(data, at, end) !== comma;
    at = skipSpace(data, isLast ? at : at + 1, end);
  }
  outline.close(container);
  return byteAt(data, at, end) === closer ? at + 1 : DECLINED;
}

/** Takes Java's null, and a class's name before a mapping. */
function skimTagged(outline: Outline, data: Uint8Array, start: number, end: number, depth: number): number {
  if (holds(data, start, end, NULL_SPELLING)) {
    outline.add(NULL, start, start + NULL_SPELLING.length);
    return start + NULL_SPELLING.length;
  }
  let at = start + 1;
  while (at < end && IN_TAG[data[at]] !== 0) at++;
  if (!holds(data, at, end, ' {') || !isLetter(data[start + 1])) return DECLINED;
  outline.addDecoded(TAG, start, decodeRecurring(data, outline.bytes.view, start + 1, at) as string);
  return skimContainer(outline, data, at + 1, end, depth);
}

function skimBare(outline: Outline, data: Uint8Array, start: number, end: number): number {
  let at = endOfWords(data, start, end);
  // A colon may be inside a scalar, as in a time, unless it ends a key.
  while (at + 1 < end && data[at] === colon && data[at + 1] > space && CONTINUES_BARE[data[at + 1]] !== 0) {
    at = endOfWords(data, at + 1, end);
  }
  while (data[at - 1] === space) at--;
  // A dash may also start an item of a block, or a document.
  if (data[start] === dash && (at === start + 1 || data[start + 1] <= dash)) return DECLINED;
  const scalar = outline.add(BARE, start, at);
  const isNull = mayBeKeyword(data, start, at) && plainKey(outline.textOf(scalar)) === null;
  return isNull ? DECLINED : at;
}

function endOfWords(data: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && CONTINUES_BARE[data[at]] !== 0) at++;
  return at;
}

/** @param role `KEY`, or 0 for a value */
function skimQuoted(outline: Outline, data: Uint8Array, quote: number, end: number, role: number): number {
  const first = byteAt(data, quote, end);
  if (first === singleQuote) return decodeQuoted(outline, quote, end, role);
  if (first !== doubleQuote) return DECLINED;
  const at = endOfSimpleText(outline.bytes.view, quote + 1, end);
  if (byteAt(data, at, end) === doubleQuote) {
    outline.add(QUOTED | role, quote + 1, at);
    return at + 1;
  }
  const after = unescapeAscii(outline, quote, end, role);
  return after === DECLINED ? decodeQuoted(outline, quote, end, role) : after;
}

function decodeQuoted(outline: Outline, quote: number, end: number, role: number): number {
  const scanner = new Scanner(outline.bytes, quote, end);
  try {
    const text = readQuoted(scanner);
    if (text === undefined) return DECLINED;
    outline.addDecoded(DECODED | role, quote, text);
    return scanner.at;
  } catch (error) {
    if (error instanceof WireError) return DECLINED;
    throw error;
  }
}

function skipSpace(data: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && (data[at] === space || data[at] === newline)) at++;
  return at;
}
