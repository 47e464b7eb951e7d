// Chronicle's text is nearly YAML. Each kind of wire tries its own parser first, and the other for what that cannot read.

import type { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import type { RootKeys } from '../format.js';
import { part } from '../parts.js';
import { Scanner } from '../tape/scanner.js';
import type { DocumentParser, Tape } from '../tape/tape.js';
import { type DocumentSpan, findDocument } from '../yaml/document-span.js';
import { parseTextSpan } from './text-parser.js';

/** What Java writes and YAML forbids: an array's tag, or a second tag. */
const JAVA_ONLY_TAG = /![\w.$]{1,200}(?:\[\]| !)/;
/** Java's key that is not a string, at the top level. To YAML that is a key which is a mapping, with no value. */
const JAVA_ROOT_KEY = /^\? [^\n]*: /m;
/** Java's words for floats that are not finite. */
const JAVA_FLOAT = /(?:^|[\s-])(?:NaN|Infinity)(?:[\s,]|$)/;
const YAML_ROOT_VALUE = /^:(?:\s|$)/m;

function byDocument(parse: (bytes: Bytes, tape: Tape, span: DocumentSpan) => void): DocumentParser {
  return (bytes, tape) => {
    const span = findDocument(bytes);
    if (span === undefined) return false;
    parse(bytes, tape, span);
    bytes.readAt = span.next;
    return true;
  };
}

export function parseTextOrYaml(bytes: Bytes, tape: Tape, span: DocumentSpan): void {
  if (!parseTextSpan(bytes, tape, span)) part('./yaml/yaml-parser.js').parseYamlSpan(bytes, tape, span, 'repeatable');
}

export const textParser: DocumentParser = byDocument(parseTextOrYaml);

export function yamlParser(rootKeys: RootKeys): DocumentParser {
  return byDocument((bytes, tape, span) => {
    const text = new Scanner(bytes, span.start, span.end).text(span.start, span.end);
    if (JAVA_ROOT_KEY.test(text) && !YAML_ROOT_VALUE.test(text) && isJavaText(bytes, tape, span)) return;
    // In a config those words are strings, but not on a wire or in a document that ends as Chronicle's do.
    const mayBeChronicle = rootKeys === 'repeatable' || span.next > span.end;
    if (mayBeChronicle && JAVA_FLOAT.test(text) && isJavaText(bytes, tape, span)) return;
    const { length } = tape.entries;
    try {
      part('./yaml/yaml-parser.js').parseYamlSpan(bytes, tape, span, rootKeys, text);
    } catch (error) {
      // The flattener's own findings, such as a repeated key, stand.
      const isSyntax = tape.entries.length === length && error instanceof WireError;
      if (!isSyntax || !JAVA_ONLY_TAG.test(text) || !isJavaText(bytes, tape, span)) throw error;
    }
  });
}

function isJavaText(bytes: Bytes, tape: Tape, span: DocumentSpan): boolean {
  try {
    return parseTextSpan(bytes, tape, span);
  } catch (error) {
    if (error instanceof WireError && error.code === 'MALFORMED') return false;
    throw error;
  }
}
