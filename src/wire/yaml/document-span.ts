// Finds the extent of a YAML document. A line that starts with --- or ... is a marker wherever it stands.
import type { Bytes } from '../../bytes/bytes.js';
import { afterByteOrderMark, Char, isBlank, isLineEnd, isWhiteSpace, Scanner } from '../tape/scanner.js';

const MARKER_LENGTH = 3;

export interface DocumentSpan {
  /** Takes in the comments, directives and `---` that lead the document. */
  readonly start: number;
  readonly end: number;
  /** After the closing `...`, if there is one. */
  readonly next: number;
}

export function isMarker(scanner: Scanner, byte: number): boolean {
  return (
    scanner.peek() === byte &&
    scanner.peek(1) === byte &&
    scanner.peek(2) === byte &&
    isWhiteSpace(scanner.peek(MARKER_LENGTH))
  );
}

/** Undefined when only comments and white space remain. */
export function findDocument(bytes: Bytes): DocumentSpan | undefined {
  const limit = bytes.readLimit;
  let start = afterByteOrderMark(bytes.data, bytes.readAt, limit);
  const scanner = new Scanner(bytes, start, limit);
  let hasBegun = false;
  let hasDirective = false;
  while (scanner.at < limit) {
    const line = scanner.at;
    const isOpening = isMarker(scanner, Char.dash);
    const isClosing = isMarker(scanner, Char.dot);
    if (isOpening && hasBegun) return { start, end: line, next: line };
    if (isClosing) scanner.at += MARKER_LENGTH;
    const isDirective: boolean = !hasBegun && scanner.peek() === Char.percent;
    scanner.skipWhile(isBlank);
    const hasContent = !isLineEnd(scanner.peek()) && scanner.peek() !== Char.hash;
    if (isClosing && hasContent) throw scanner.expected('the end of the line after ...');
    scanner.skipWhile((byte) => !isLineEnd(byte));
    scanner.accept(Char.carriageReturn);
    scanner.accept(Char.newline);
    if (isClosing && (hasBegun || hasDirective)) return { start, end: line, next: scanner.at };
    if (isClosing) start = scanner.at;
    hasDirective ||= isDirective;
    hasBegun ||= hasContent && !isDirective;
  }
  return hasBegun || hasDirective ? { start, end: limit, next: limit } : undefined;
}
