// Tells from the first bytes how input is encoded, framed and formatted.
import { encodeUtf8, findInvalidUtf8 } from '../../bytes/utf8.js';
import { WireError } from '../../bytes/wire-error.js';
import { LENGTH32 } from '../binary/codes.js';
import { HEADER_BYTES, LENGTH_MASK } from '../documents/header.js';
import { afterByteOrderMark, isTextByte } from '../tape/scanner.js';
import type { FormatName } from './formats.js';

const BYTES_EXAMINED = 1024;
/** A start that a YAML author would hardly write. Such input is held to JSON's rules, so that a typo is an error. */
const JSON_START = /^\s*(?:\[\s*)*(?:\{\s*["}]|(?<=\[\s*)(?:"|\]|(?:-?[\d.eE+-]+|true|false|null)\s*(?:[,\]]|$)))/;

const YAML_MARKER = /^(?:---|\.\.\.)(?:\s|$)/m;

export function detectFormat(data: Uint8Array): FormatName {
  if (data.length === 0) return 'yaml';
  if (hasHeader(data) && data[HEADER_BYTES] <= 0x7f && isTextByte(data[HEADER_BYTES])) {
    return /^[{["]/.test(String.fromCharCode(data[HEADER_BYTES])) ? 'json' : 'text';
  }
  const head = data.subarray(0, BYTES_EXAMINED);
  if (!head.subarray(0, 2 * HEADER_BYTES).every(isTextByte) || findInvalidUtf8(head, 0, head.length) === 0) {
    return 'binary';
  }
  const text = new TextDecoder().decode(head.subarray(afterByteOrderMark(head, 0, head.length)));
  return JSON_START.test(text) && !YAML_MARKER.test(text) ? 'json' : 'yaml';
}

/** Whether the data starts with a document's size, as opposed to text or a bare binary value. */
export function hasHeader(data: Uint8Array): boolean {
  if (data.length < HEADER_BYTES) return false;
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const length = view.getInt32(0, true) & LENGTH_MASK;
  if (data[0] === LENGTH32 && data.length >= 5 && view.getUint32(1, true) === data.length - 5) return false;
  if (data.subarray(0, HEADER_BYTES).every(isTextByte)) return false;
  // A plausible length that does not fit is a truncated document, and must be reported as one.
  return length < 2 ** 24 || (data[3] < 0x80 && length <= data.length - HEADER_BYTES);
}

/** Whether binary data is values with no document around them, as `wire.bytes` holds after plain writes. */
export function isBareBinary(data: Uint8Array): boolean {
  return data.length >= HEADER_BYTES && data[0] >= 0x80 && !hasHeader(data);
}

/** Windows tools save UTF-16, with a byte-order mark. */
export function asUtf8(data: Uint8Array): Uint8Array {
  const encoding = { 65534: 'utf-16le', 65279: 'utf-16be' }[(data[0] << 8) | data[1]];
  if (encoding === undefined || startsWithWholeDocument(data)) return data;
  try {
    return encodeUtf8(new TextDecoder(encoding, { fatal: true }).decode(data));
  } catch {
    throw new WireError('MALFORMED', 'the text starts as UTF-16 but is not valid UTF-16', { offset: 0 });
  }
}

/** The length of a binary document may happen to spell a byte-order mark. A text file's first code is ASCII or zero. */
function startsWithWholeDocument(data: Uint8Array): boolean {
  if (!hasHeader(data)) return false;
  const length = new DataView(data.buffer, data.byteOffset).getInt32(0, true) & LENGTH_MASK;
  return length <= data.length - HEADER_BYTES && data[HEADER_BYTES] >= 0x80;
}
