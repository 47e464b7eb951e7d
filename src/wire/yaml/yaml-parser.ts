// Full YAML 1.2, by way of the `yaml` package.

import { Composer, type CST, type Document, Lexer, Parser, type YAMLError } from 'yaml';
import type { Bytes } from '../../bytes/bytes.js';
import { hasStackRoom } from '../../bytes/call-stack.js';
import { encodedWidth } from '../../bytes/utf8.js';
import { WireError } from '../../bytes/wire-error.js';
import type { RootKeys } from '../format.js';
import { overLimit, settings, tooDeep } from '../settings.js';
import { Scanner } from '../tape/scanner.js';
import type { Tape } from '../tape/tape.js';
import type { DocumentSpan } from './document-span.js';
import { YamlFlattener } from './yaml-flattener.js';

const BYTES_A_TOKEN = 3;
const LONGEST_UNCOUNTED = 2 ** 20;
/** Besides the open collections, the parser holds the document and a scalar. One more is the flattener's to refuse. */
const EXTRA_LEVELS = 3;
const DEEPEST_UNCHECKED = 32;
/** The package's recursion was measured at 1.2 KiB a level. */
const STACK_BYTES_A_LEVEL = 1400;

/** The package holds a document as a tree, of over 100 times its length. */
export function checkYamlLength(length: number): void {
  if (length <= settings.maxYamlBytes) return;
  throw overLimit('maxYamlBytes', (limit) => `a YAML document is longer than ${limit} bytes`);
}

/** @param decoded the span's text, if the caller has it */
export function parseYamlSpan(
  bytes: Bytes,
  tape: Tape,
  span: DocumentSpan,
  rootKeys: RootKeys,
  decoded?: string,
): void {
  const scanner = new Scanner(bytes, span.start, span.end);
  checkYamlLength(span.end - span.start);
  // To YAML a carriage return alone ends a line, but not to the package.
  const text = (decoded ?? scanner.text(span.start, span.end)).replace(/\r(?!\n)/g, '\n');
  const offsetOf = byteOffsets(text, span);
  if (isTooDense(text)) throw scanner.locate(tooDense(), span.start);
  const [document, another] = compose(text, (error, index) => scanner.locate(error, offsetOf(index)));
  const [error] = document.errors;
  if (error !== undefined) throw scanner.locate(translate(document.errors, text, scanner), offsetOf(error.pos[0]));
  if (another !== undefined) throw scanner.malformed('invalid YAML: a second document', offsetOf(another.range[0]));
  const [, second] = text.slice(0, document.range[0]).matchAll(/^%YAML\s/gm);
  if (second !== undefined) throw scanner.malformed('the %YAML directive appears twice', offsetOf(second.index));
  new YamlFlattener(tape, scanner, offsetOf).addDocument(document, rootKeys === 'unique');
}

/** The tree takes about 350 bytes a token, so a short document of tiny values can fill the heap too. */
function isTooDense(text: string): boolean {
  if (text.length <= LONGEST_UNCOUNTED) return false;
  let left = settings.maxYamlBytes / BYTES_A_TOKEN;
  for (const _ of new Lexer().lex(text)) if (--left < 0) return true;
  return false;
}

function tooDense(): WireError {
  const excess = (limit: number): string =>
    `a YAML document has more than one token for every ${BYTES_A_TOKEN} of ${limit} bytes`;
  return overLimit('maxYamlBytes', excess);
}

type Locate = (error: WireError, index: number) => unknown;

/** Gives the first document, and the second if there is one. */
function compose(text: string, locate: Locate): [Document.Parsed, Document.Parsed | undefined] {
  // The package makes an Error for every fault, and stacks would treble the memory that those take.
  const { stackTraceLimit } = Error;
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    // The package's own check for unique keys takes quadratic time.
    const composer = new Composer({ intAsBigInt: true, resolveKnownTags: false, uniqueKeys: false });
    const [first, second] = composer.compose(parseWithinDepth(text, locate), true, text.length);
    return [first, second];
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}

/** The package recurses as it closes levels and as it composes them, so each is allowed as it opens. */
function* parseWithinDepth(text: string, locate: Locate): Generator<CST.Token> {
  const parser = new Parser();
  let allowed = DEEPEST_UNCHECKED;
  for (const lexeme of new Lexer().lex(text)) {
    const { offset } = parser;
    yield* parser.next(lexeme);
    const levels = parser.stack.length;
    if (levels <= allowed) continue;
    if (levels > settings.maxDepth + EXTRA_LEVELS) throw locate(tooDeep(), offset);
    if (!hasStackRoom((levels + DEEPEST_UNCHECKED) * STACK_BYTES_A_LEVEL)) throw locate(tooDeepToParse(), offset);
    allowed = levels;
  }
  yield* parser.end();
}

function tooDeepToParse(): WireError {
  return new WireError('LIMIT_EXCEEDED', 'the YAML nests too deep for the call stack');
}

function translate(errors: readonly YAMLError[], text: string, scanner: Scanner): WireError {
  const [first] = errors;
  if (first.code === 'RESOURCE_EXHAUSTION') return tooDeepToParse();
  const isAfterAll = ({ pos }: YAMLError): boolean => pos[0] >= text.trimEnd().length;
  const unclosed = errors.find((error) => /^(?:MISSING_CHAR|BAD_INDENT)$/.test(error.code) && isAfterAll(error));
  // A cut can also leave half a token, which is then the first error.
  const isOnLastLine = isAfterAll(first) || !text.includes('\n', first.pos[0]);
  if (unclosed !== undefined && isOnLastLine && scanner.isEndOfInput()) {
    return new WireError('TRUNCATED', `the input ends early: ${unclosed.message.split('\n')[0]}`);
  }
  return new WireError('MALFORMED', `invalid YAML: ${first.message.split('\n')[0]}`);
}

/** Maps a position in the decoded text to its byte. */
function byteOffsets(text: string, { start, end }: DocumentSpan): (index: number) => number {
  if (text.length === end - start) return (index) => Math.min(start + index, end);
  const offsets = new Uint32Array(text.length);
  let offset = start;
  for (let index = 0; index < text.length; index++) {
    offsets[index] = offset;
    const unit = text.charCodeAt(index);
    offset += unit >= 0xd800 && unit <= 0xdfff ? 2 : encodedWidth(unit);
  }
  return (index) => offsets[index] ?? end;
}
