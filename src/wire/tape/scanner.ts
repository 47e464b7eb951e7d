import type { Bytes } from '../../bytes/bytes.js';
import { decodeRecurring } from '../../bytes/string-cache.js';
import { findInvalidUtf8 } from '../../bytes/utf8.js';
import { located, type Place, WireError } from '../../bytes/wire-error.js';
import { settings, tooDeep } from '../settings.js';

export const END = -1;

const NOT_UTF8 =
  'the text is not valid UTF-8; save it as UTF-8, or to convert it, set encoding to its own, such as windows-1252';

/** The ASCII bytes that the text formats give a meaning to. */
export const Char = {
  tab: 0x09,
  newline: 0x0a,
  carriageReturn: 0x0d,
  space: 0x20,
  bang: 0x21,
  doubleQuote: 0x22,
  hash: 0x23,
  percent: 0x25,
  singleQuote: 0x27,
  star: 0x2a,
  comma: 0x2c,
  dash: 0x2d,
  dot: 0x2e,
  slash: 0x2f,
  colon: 0x3a,
  question: 0x3f,
  at: 0x40,
  openBracket: 0x5b,
  backslash: 0x5c,
  closeBracket: 0x5d,
  openBrace: 0x7b,
  closeBrace: 0x7d,
} as const;

export function isBlank(byte: number): boolean {
  return byte === Char.space || byte === Char.tab;
}

export function isLineEnd(byte: number): boolean {
  return byte === Char.newline || byte === Char.carriageReturn || byte === END;
}

export function isWhiteSpace(byte: number): boolean {
  return isBlank(byte) || isLineEnd(byte);
}

export function isHexDigit(byte: number): boolean {
  return /[\da-f]/i.test(String.fromCharCode(byte));
}

/** Anything but a control byte that text has no use for. */
export function isTextByte(byte: number): boolean {
  return byte >= Char.space || isWhiteSpace(byte);
}

interface Mark {
  readonly offset: number;
  readonly line: number;
  readonly column: number;
}

/** Where each buffer starts, and the last place found, so that an error on every line still takes linear time. */
const marks = new WeakMap<Bytes, { generation: number; first: Mark; last: Mark }>();

/** Lines are counted only when there is something to report. */
export function textPlace(bytes: Bytes, offset: number): Place {
  const { data, generation } = bytes;
  const known = marks.get(bytes);
  const first = known?.generation === generation ? known.first : { offset: 0, line: 1, column: 1 };
  const from = known?.generation === generation && known.last.offset <= offset ? known.last : first;
  let { line, column } = from;
  let at = from.offset > 0 ? from.offset : afterByteOrderMark(data, 0, offset);
  const text = data.subarray(0, offset);
  for (let end = text.indexOf(Char.newline, at); end >= 0; end = text.indexOf(Char.newline, at)) {
    at = end + 1;
    line++;
    column = 1;
  }
  for (; at < offset; at++) if ((data[at] & 0xc0) !== 0x80) column++;
  marks.set(bytes, { generation, first, last: { offset, line, column } });
  return { ...bytes.placeOf(offset), line, column };
}

/** Keeps places right when the text before `offset` is about to be dropped from the buffer. */
export function rebaseLines(bytes: Bytes, offset: number): void {
  const { line = 1, column = 1 } = textPlace(bytes, offset);
  const first = { offset: 0, line, column };
  marks.set(bytes, { generation: bytes.generation, first, last: first });
}

export function afterByteOrderMark(data: Uint8Array, at: number, end: number): number {
  return at + 3 <= end && data[at] === 0xef && data[at + 1] === 0xbb && data[at + 2] === 0xbf ? at + 3 : at;
}

/** A cursor over the text in `[at, end)`, for parsers. */
export class Scanner {
  readonly data: Uint8Array;
  private depth = 0;

  constructor(
    readonly bytes: Bytes,
    public at: number,
    readonly end: number,
  ) {
    this.data = bytes.data;
  }

  peek(ahead = 0): number {
    return this.at + ahead < this.end ? this.data[this.at + ahead] : END;
  }

  /** Consumes `byte` if it is next. */
  accept(byte: number): boolean {
    const isNext = this.peek() === byte;
    if (isNext) this.at++;
    return isNext;
  }

  skipWhile(test: (byte: number) => boolean): void {
    while (this.at < this.end && test(this.data[this.at])) this.at++;
  }

  text(start: number, end: number): string {
    const text = decodeRecurring(this.data, this.bytes.view, start, end);
    if (text !== undefined) return text;
    const at = findInvalidUtf8(this.data, start, end);
    const width = Math.clz32(~this.data[at] << 24);
    const isCut = width >= 2 && width <= 4 && at + width > this.end;
    if (isCut && this.data.subarray(at + 1, this.end).every((byte) => byte >> 6 === 2))
      throw this.cutShort('a character', at);
    throw this.malformed(NOT_UTF8, at);
  }

  /** Reads `count` hex digits of an escape. */
  hexDigits(count: number): number {
    const start = this.at;
    for (; this.at < start + count; this.at++) {
      if (!isHexDigit(this.peek())) throw this.expected('a hex digit');
    }
    return Number.parseInt(this.text(start, this.at), 16);
  }

  descend(): void {
    if (++this.depth > settings.maxDepth) throw this.locate(tooDeep(), this.at);
  }

  ascend(): void {
    this.depth--;
  }

  expected(what: string): WireError {
    if (this.at >= this.end) return this.cutShort(what, this.end);
    const byte = this.peek();
    const found = byte > 0x7f ? `the byte 0x${byte.toString(16)}` : JSON.stringify(String.fromCharCode(byte));
    return this.malformed(`expected ${what}, found ${found}`, this.at);
  }

  /** The text stopped where `what` was due. That is truncation only if nothing follows. */
  cutShort(what: string, at: number): WireError {
    if (!this.isEndOfInput()) return this.malformed(`the document ends early: expected ${what}`, at);
    return new WireError('TRUNCATED', `the input ends early: expected ${what}`, textPlace(this.bytes, at));
  }

  isEndOfInput(): boolean {
    return this.end === this.bytes.writeAt && this.end !== this.bytes.readFence;
  }

  malformed(reason: string, at: number): WireError {
    return new WireError('MALFORMED', reason, textPlace(this.bytes, at));
  }

  locate(error: unknown, at: number): unknown {
    return located(error, textPlace(this.bytes, at));
  }
}
