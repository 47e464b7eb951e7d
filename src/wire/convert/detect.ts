// Tells from the first bytes how input is framed and formatted. The answer never depends on how it was cut into chunks.
import { findInvalidUtf8 } from '../../bytes/utf8.js';
import { LENGTH32, LONGEST_SHORT, SHORT_FIELD } from '../binary/codes.js';
import { HEADER_BYTES, headerPadding, LENGTH_MASK } from '../documents/header.js';
import { Char, isTextByte } from '../tape/scanner.js';
import { MOST_HEAD_BYTES } from './chunks.js';
import { detectText, detectWireText, headText, isSurelyJsonLines } from './detect-text.js';
import { type FormatName, type InputLayout, isBinaryFormat } from './formats.js';

/** Enough for a header and the start of what it leads. */
export const LEAST_HEAD_BYTES = 2 * HEADER_BYTES;
/** Any header below this has a zero or a flag for its last byte, which the start of a bare value hardly has. */
const PLAIN_LENGTHS = 2 ** 24;

export function detectFormat(data: Uint8Array): FormatName {
  if (data.length === 0) return 'yaml';
  if (isSizedText(data)) return detectWireText(firstSizedText(data));
  if (isBinary(data)) return 'binary';
  return detectText(data);
}

export function detectFraming(data: Uint8Array, format: FormatName): InputLayout['framing'] {
  if (!isBinaryFormat(format))
    return format !== 'csv' && hasHeader(data) && data.subarray(0, HEADER_BYTES).includes(0) ? 'sized' : 'text';
  return format !== 'raw' && data.length >= HEADER_BYTES && data[0] >= 0x80 && !hasHeader(data) ? 'bare' : 'sized';
}

/** Whether more input could not change what `detectFormat` and `detectFraming` say. */
export function canDetect(data: Uint8Array, from: FormatName | undefined): boolean {
  const isText = data.length >= HEADER_BYTES && data.subarray(0, HEADER_BYTES).every(isTextByte);
  if (from !== undefined && !isBinaryFormat(from) && isText) return true;
  if (data.length < LEAST_HEAD_BYTES) return false;
  if (from === undefined && mayBeCodePage(data) && data.length <= afterShortName(data)) return false;
  if (from === undefined && isSizedText(data))
    return data.length >= MOST_HEAD_BYTES || (holdsWholeDocument(data) && data[HEADER_BYTES] > Char.space);
  if (from === undefined && !isBinary(data)) return data.length >= MOST_HEAD_BYTES || isSurelyJsonLines(data);
  return (
    data[0] < 0x80 || (headerLength(data) < PLAIN_LENGTHS && !startsAsShortField(data)) || holdsWholeDocument(data)
  );
}

/** Whether the data starts with a document's size, as opposed to text or a bare binary value. */
export function hasHeader(data: Uint8Array): boolean {
  if (data.length < HEADER_BYTES) return false;
  // In a bare mapping the fifth byte is the top of its length, and in a document it is a code or a character.
  if (data[0] === LENGTH32 && data[HEADER_BYTES] < Char.tab) return false;
  if (data.subarray(0, HEADER_BYTES).every(isTextByte)) return false;
  if (startsAsShortField(data)) return holdsWholeDocument(data);
  // A plausible length that does not fit is a truncated document, and must be reported as one.
  return headerLength(data) < PLAIN_LENGTHS || (data[3] < 0x80 && holdsWholeDocument(data));
}

export function holdsWholeDocument(data: Uint8Array): boolean {
  return headerLength(data) <= data.length - HEADER_BYTES;
}

function headerLength(data: Uint8Array): number {
  return new DataView(data.buffer, data.byteOffset, data.length).getInt32(0, true) & LENGTH_MASK;
}

function isSizedText(data: Uint8Array): boolean {
  return hasHeader(data) && data[HEADER_BYTES] <= 0x7f && isTextByte(data[HEADER_BYTES]);
}

/** The bare field `a: 0` spells a length of some ten million. */
function startsAsShortField(data: Uint8Array): boolean {
  return data[0] === SHORT_FIELD + 1 && data[1] > Char.space && data[1] <= 0x7f && data[2] >= 0x80;
}

function isBinary(data: Uint8Array): boolean {
  const head = data.subarray(0, LEAST_HEAD_BYTES);
  if (!head.every(isTextByte)) return true;
  if (findInvalidUtf8(head, 0, head.length) > 0) return false;
  // No other code follows what looks like a name in a code page.
  const next = afterShortName(data);
  const isCodePage =
    mayBeCodePage(data) &&
    (next < data.length ? data[next] <= 0x7f && isTextByte(data[next]) : data.at(-1) === Char.newline);
  return !isCodePage;
}

/** In a code page, a letter such as Ä is also the code of a short name. */
function mayBeCodePage(data: Uint8Array): boolean {
  return data[0] >= SHORT_FIELD && data.subarray(0, afterShortName(data)).every(isTextByte);
}

function afterShortName(data: Uint8Array): number {
  return 1 + (data[0] & LONGEST_SHORT);
}

/** The first document that is more than padding, as far as the head goes. */
function firstSizedText(data: Uint8Array): string {
  for (let rest = data.subarray(0, MOST_HEAD_BYTES); rest.length > HEADER_BYTES; ) {
    const end = HEADER_BYTES + headerLength(rest);
    const text = headText(rest.subarray(HEADER_BYTES, end)).trimStart();
    if (text !== '') return text;
    rest = rest.subarray(end + headerPadding(end));
  }
  return '';
}
