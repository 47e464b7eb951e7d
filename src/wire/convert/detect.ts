// Tells from the first bytes how input is framed and formatted. The answer never depends on how it was cut into chunks.
import { Bytes } from '../../bytes/bytes.js';
import { findInvalidUtf8 } from '../../bytes/utf8.js';
import { WireError } from '../../bytes/wire-error.js';
import { LENGTH32, LONGEST_SHORT, SHORT_FIELD } from '../binary/codes.js';
import { findLayout } from '../csv/layout.js';
import { HEADER_BYTES, headerPadding, LENGTH_MASK } from '../documents/header.js';
import { afterByteOrderMark, Char, isTextByte, Scanner } from '../tape/scanner.js';
import { MOST_HEAD_BYTES } from './chunks.js';
import { type FormatName, type InputLayout, isBinaryFormat } from './formats.js';

/** Enough for a header and the start of what it leads. */
export const LEAST_HEAD_BYTES = 2 * HEADER_BYTES;
/** Any header below this has a zero or a flag for its last byte, which the start of a bare value hardly has. */
const PLAIN_LENGTHS = 2 ** 24;

/** A start that a YAML author would hardly write. Such input is held to JSON's rules, so that a typo is an error. */
const JSON_START =
  /^\s*(?:\[\s*)*(?:\{\s*(?:["}]|\/[/*])|(?<=\[\s*)(?:"|\]|\/[/*]|(?:-?[\d.eE+-]+|true|false|null)\s*(?:[,\]]|$)))|^\s*\/[/*]/;
/** No YAML has two flow collections in a row. */
const JSON_LINES = /^\{".*\}\r?\n\s*\{/;
/** On a wire, text has a line end after its first bracket, or a space after its first colon, and JSON has not. */
const SIZED_JSON_START = /^(?:[{[](?! *\]? *\n)|"(?:[^"\\]|\\.)*"(?!: |\n))/;
/** YAML would make such a comment a part of the next key. */
const FLOW_WITH_SLASH_COMMENT = /^\s*[{[](?:[^"']|"[^"]*"|'[^']*')*?(?<=\s)\/[/*]\s/;
const YAML_MARKER = /^(?:---|\.\.\.)(?:\s|$)/m;
const DUMP_START = /^(?:#.*\r?\n|\r?\n)*--- !!(?:not-ready-)?(?:meta-)?data\b/;
const HEX_START =
  /^(?:#.*\r?\n|\r?\n)*(?:[\da-f]{8} +[\da-f]{2} |[\da-f]{2}(?: [\da-f]{2})* {2,}# |(?:[\da-f]{2} ){15}[\da-f]{2}\s)/;
/** How the first line of a YAML collection, or of a tagged or block scalar, looks. */
const YAML_START =
  /^\s*(?:[[{!&*|>%]|"[^"]*$|'[^']*$|(?:[-?]|---)(?:\s|$)|(?:"(?:[^"\\]|\\.)*"|'[^']*'|[^"'].*?)[ \t]*:(?:\s|$))/;

export function detectFormat(data: Uint8Array): FormatName {
  if (data.length === 0) return 'yaml';
  if (isSizedText(data)) return SIZED_JSON_START.test(firstSizedText(data)) ? 'json' : 'text';
  if (isBinary(data)) return 'binary';
  const head = data.subarray(0, MOST_HEAD_BYTES);
  const text = headText(data);
  if (JSON_LINES.test(text) || (JSON_START.test(text) && !YAML_MARKER.test(text))) return 'json';
  if (DUMP_START.test(text)) return 'dump';
  if (HEX_START.test(text)) return 'hex';
  if (FLOW_WITH_SLASH_COMMENT.test(text)) return 'json';
  const [first = '', second] = text.match(/^[ \t]*[^#\s].*/gm) ?? [];
  if (YAML_START.test(first)) return 'yaml';
  if (isTable(head)) return 'csv';
  if (second === undefined || YAML_MARKER.test(second) || /:(?:\s|$)/.test(second)) return 'yaml';
  // YAML would join these lines into one string.
  throw new WireError('UNSUPPORTED', 'the format cannot be told from the first lines; set from', {
    offset: 0,
    line: 1,
    column: 1,
  });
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
  if (from === undefined && isSizedText(data))
    return data.length >= MOST_HEAD_BYTES || (holdsWholeDocument(data) && data[HEADER_BYTES] > Char.space);
  if (from === undefined && !isBinary(data)) return data.length >= MOST_HEAD_BYTES || JSON_LINES.test(headText(data));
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
  // In a code page, a letter such as Ä is also the code of a short name, but no other code follows that name.
  const next = 1 + (data[0] & LONGEST_SHORT);
  const isCodePage =
    data[0] >= SHORT_FIELD &&
    data.subarray(0, next).every(isTextByte) &&
    (next < data.length ? data[next] <= 0x7f && isTextByte(data[next]) : data.at(-1) === Char.newline);
  return !isCodePage;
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

function headText(data: Uint8Array): string {
  return new TextDecoder().decode(data.subarray(afterByteOrderMark(data, 0, data.length), MOST_HEAD_BYTES));
}

/** YAML would take a table for one long string. */
function isTable(head: Uint8Array): boolean {
  // Only the ASCII matters here, and the rest may be cut short or in a code page.
  const bytes = Bytes.wrap(Uint8Array.from(head, (byte) => (byte > 0x7f ? Char.question : byte)));
  try {
    const layout = findLayout(
      new Scanner(bytes, afterByteOrderMark(head, 0, head.length), head.length),
      {},
      () => undefined,
    );
    // A header may be too long for a whole row to be seen.
    return (
      layout !== undefined && (layout.isConfirmed || (head.length === MOST_HEAD_BYTES && layout.header.length > 2))
    );
  } catch (error) {
    if (error instanceof WireError) return false;
    throw error;
  }
}
