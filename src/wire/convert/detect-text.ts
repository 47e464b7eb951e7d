// Tells the text formats apart by their first lines.

import { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import { part } from '../parts.js';
import { afterByteOrderMark, Char, Scanner } from '../tape/scanner.js';
import { MOST_HEAD_BYTES } from './chunks.js';
import type { FormatName } from './formats.js';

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

export function detectText(data: Uint8Array): FormatName {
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

/** For the text of a size-prefixed document. */
export function detectWireText(text: string): FormatName {
  return SIZED_JSON_START.test(text) ? 'json' : 'text';
}

export function isSurelyJsonLines(data: Uint8Array): boolean {
  return JSON_LINES.test(headText(data));
}

export function headText(data: Uint8Array): string {
  return new TextDecoder().decode(data.subarray(afterByteOrderMark(data, 0, data.length), MOST_HEAD_BYTES));
}

/** YAML would take a table for one long string. */
function isTable(head: Uint8Array): boolean {
  // Only the ASCII matters here, and the rest may be cut short or in a code page.
  const bytes = Bytes.wrap(Uint8Array.from(head, (byte) => (byte > 0x7f ? Char.question : byte)));
  try {
    const layout = part('./csv/layout.js').findLayout(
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
