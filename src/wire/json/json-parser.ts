// RFC 8259, with numbers kept exact, and with the comments and trailing commas of config files.
// Each top-level value is a document.

import { fromBase64 } from '../../bytes/base64.js';
import type { Bytes } from '../../bytes/bytes.js';
import { parseFloat64, parseInteger } from '../scalars/numbers.js';
import {
  afterByteOrderMark,
  Char,
  END,
  isBlank,
  isHexDigit,
  isLineEnd,
  isWhiteSpace,
  Scanner,
} from '../tape/scanner.js';
import { isDigit } from '../tape/skimming.js';
import type { Tape } from '../tape/tape.js';
import { BYTES_TAG, isTagSpelling } from './type-keys.js';

const ESCAPES = new Map(Array.from('"\\/bfnrt', (letter, i) => [letter, '"\\/\b\f\n\r\t'[i]]));
const LITERALS = new Map([true, false, null].map((value) => [String(value).charCodeAt(0), value]));
const ZERO = '0'.charCodeAt(0);
const LOWER_X = 'x'.charCodeAt(0);
const PLUS = '+'.charCodeAt(0);
const [LOWER_E, UPPER_E] = ['e'.charCodeAt(0), 'E'.charCodeAt(0)];

export function parseJsonDocument(bytes: Bytes, tape: Tape): boolean {
  const end = bytes.readLimit;
  const scanner = new Scanner(bytes, afterByteOrderMark(bytes.data, bytes.readAt, end), end);
  const { length } = tape.entries;
  const isPresent = new JsonParser(scanner, tape).parseDocument();
  if (isPresent) bytes.readAt = scanner.at;
  else tape.entries.length = length;
  return isPresent;
}

class JsonParser {
  /** The mappings that turned out to be tags. Taking each off the tape at once would move its content once a level. */
  private readonly gaps: number[] = [];

  constructor(
    private readonly scanner: Scanner,
    private readonly tape: Tape,
  ) {}

  parseDocument(): boolean {
    const { scanner } = this;
    this.skipSpace();
    if (scanner.peek() === END) return false;
    const first = this.tape.entries.length;
    this.parseRoot();
    if (this.gaps.length > 0) this.closeGaps(first);
    scanner.skipWhile(isBlank);
    if (scanner.peek() === Char.slash) this.parseComment();
    scanner.skipWhile(isWhiteSpace);
    return true;
  }

  private parseRoot(): void {
    const { scanner } = this;
    const start = scanner.at;
    const first = scanner.peek();
    const { entries } = this.tape;
    const index = entries.length;
    this.parseValue();
    if (first === Char.openBrace || first === Char.openBracket) return;
    if (first !== Char.doubleQuote) {
      // Otherwise 012 would be read as two documents.
      if (!isWhiteSpace(scanner.peek())) throw scanner.expected('the end of the value');
      return;
    }
    scanner.skipWhile(isBlank);
    if (scanner.peek() !== Char.colon) return;
    // Java's JSON wire writes top-level fields with no braces.
    entries.length = index;
    scanner.at = start;
    do {
      this.parseMember();
      // A stream may be cut at any line end.
      scanner.skipWhile(isBlank);
    } while (scanner.accept(Char.comma));
    const next = scanner.peek();
    const isApart = isWhiteSpace(next) || next === Char.doubleQuote || next === Char.openBrace;
    if (!isApart) throw scanner.expected('"," or the end of the fields');
  }

  private parseValue(): void {
    const { scanner, tape } = this;
    this.skipSpace();
    const start = scanner.at;
    const first = scanner.peek();
    if (first === Char.openBrace) this.parseObject();
    else if (first === Char.openBracket) this.parseArray();
    else if (first === Char.doubleQuote) tape.scalar('text', this.readString(), start);
    else if (first === Char.dash || isDigit(first)) this.parseNumber();
    else this.parseLiteral();
  }

  private parseObject(): void {
    const { scanner, tape } = this;
    scanner.descend();
    const index = tape.entries.length;
    const object = tape.open('mapping', scanner.at++);
    if (!this.acceptAfterSpace(Char.closeBrace)) {
      let mayBeTag = this.parseMember();
      for (; this.hasNextItem(Char.closeBrace); mayBeTag = false) this.parseMember();
      if (!scanner.accept(Char.closeBrace)) throw scanner.expected('"," or "}"');
      if (mayBeTag) this.turnIntoTag(index);
    }
    if (tape.entries[index] === object) tape.close(object);
    scanner.ascend();
  }

  /** Returns whether the key is spelled like a type tag. */
  private parseMember(): boolean {
    const { scanner } = this;
    this.skipSpace();
    const start = scanner.at;
    if (scanner.peek() !== Char.doubleQuote) throw scanner.expected('a key in double quotes');
    this.tape.field(this.readString(), start);
    const looksLikeTag = scanner.data[start + 1] === Char.at && isTagSpelling(scanner.text(start + 1, scanner.at - 1));
    if (!this.acceptAfterSpace(Char.colon)) throw scanner.expected('":"');
    this.parseValue();
    return looksLikeTag;
  }

  /** Replaces the mapping at `index`, and its one key, with a tag. */
  private turnIntoTag(index: number): void {
    const { tape } = this;
    const { entries } = tape;
    const { offset } = entries[index];
    let keyAt = index + 1;
    while (entries[keyAt].token !== 'field') keyAt++;
    const name = (entries[keyAt].value as string).slice(1);
    const { token, kind, value } = entries[keyAt + 1];
    if (entries.length > keyAt + 2 || token !== 'scalar' || (kind !== 'text' && kind !== 'bytes')) {
      entries[keyAt] = { ...entries[keyAt], token: 'tag', value: name, offset };
      this.gaps.push(index);
      return;
    }
    // The tag may only say how this scalar is encoded, which the tape finds out as they are added.
    for (const comment of entries.splice(index).slice(1, -2)) tape.comment(comment.value as string, offset);
    try {
      if (name === BYTES_TAG && kind === 'text') {
        tape.scalar('bytes', fromBase64(value as string), offset);
      } else {
        tape.tag(name, offset);
        tape.scalar(kind, value, offset);
      }
    } catch (error) {
      throw this.scanner.locate(error, offset);
    }
  }

  /** @param first where the document starts on the tape */
  private closeGaps(first: number): void {
    const { entries } = this.tape;
    const gapsBefore = new Array<number>(entries.length - first + 1).fill(0);
    for (const gap of this.gaps) gapsBefore[gap - first + 1] = 1;
    for (let i = 1; i < gapsBefore.length; i++) gapsBefore[i] += gapsBefore[i - 1];
    for (let at = first; at < entries.length; at++) {
      const entry = entries[at];
      entry.end -= gapsBefore[entry.end - first];
      // What follows a gap lands on it.
      entries[at - gapsBefore[at - first]] = entry;
    }
    entries.length -= this.gaps.length;
  }

  private parseArray(): void {
    const { scanner, tape } = this;
    scanner.descend();
    const array = tape.open('sequence', scanner.at++);
    if (!this.acceptAfterSpace(Char.closeBracket)) {
      do this.parseValue();
      while (this.hasNextItem(Char.closeBracket));
      if (!scanner.accept(Char.closeBracket)) throw scanner.expected('"," or "]"');
    }
    tape.close(array);
    scanner.ascend();
  }

  private parseNumber(): void {
    const { scanner, tape } = this;
    const start = scanner.at;
    scanner.accept(Char.dash);
    // Java writes int64_0x as it does in YAML.
    const isHex = scanner.peek() === ZERO && scanner.peek(1) === LOWER_X && scanner.at === start;
    if (isHex) {
      scanner.at += 2;
      scanner.hexDigits(1);
      scanner.skipWhile(isHexDigit);
    } else if (!scanner.accept(ZERO)) {
      this.readDigits();
    }
    if (!isHex && scanner.accept(Char.dot)) this.readDigits();
    if (scanner.accept(LOWER_E) || scanner.accept(UPPER_E)) {
      if (!scanner.accept(PLUS)) scanner.accept(Char.dash);
      this.readDigits();
    }
    const source = scanner.text(start, scanner.at);
    // Only a float can hold the sign of a zero.
    const integer = source === '-0' ? undefined : parseInteger(source);
    try {
      if (integer === undefined) tape.scalar('float', parseFloat64(source) as number, start, source);
      else tape.scalar('integer', integer, start, source);
    } catch (error) {
      throw scanner.locate(error, start);
    }
  }

  private readDigits(): void {
    if (!isDigit(this.scanner.peek())) throw this.scanner.expected('a digit');
    this.scanner.skipWhile(isDigit);
  }

  private parseLiteral(): void {
    const { scanner } = this;
    const start = scanner.at;
    const value = LITERALS.get(scanner.peek());
    if (value === undefined) throw scanner.expected('a JSON value');
    for (const letter of String(value)) if (!scanner.accept(letter.charCodeAt(0))) throw scanner.expected(`${value}`);
    this.tape.scalar(value === null ? 'null' : 'bool', value, start);
  }

  private readString(): string {
    const { scanner } = this;
    let text = '';
    let run = ++scanner.at;
    for (;;) {
      const byte = scanner.peek();
      if (byte < Char.space) throw scanner.expected('a closing quote');
      if (byte !== Char.doubleQuote && byte !== Char.backslash) {
        scanner.at++;
        continue;
      }
      text += scanner.text(run, scanner.at++);
      if (byte === Char.doubleQuote) return text;
      const letter = String.fromCharCode(scanner.peek());
      if (letter !== 'u' && !ESCAPES.has(letter)) throw scanner.expected('an escape such as \\n or \\u00e9');
      scanner.at++;
      text += ESCAPES.get(letter) ?? String.fromCharCode(scanner.hexDigits(4));
      run = scanner.at;
    }
  }

  /** Consumes a comma, and says whether anything but the closer follows it. */
  private hasNextItem(closer: number): boolean {
    if (!this.acceptAfterSpace(Char.comma)) return false;
    this.skipSpace();
    return this.scanner.peek() !== closer;
  }

  /** Steps over white space, putting comments on the tape. */
  private skipSpace(): void {
    const { scanner } = this;
    for (let byte = scanner.peek(); byte !== END; byte = scanner.peek()) {
      if (byte === Char.slash) this.parseComment();
      else if (byte <= Char.space && isWhiteSpace(byte)) scanner.at++;
      else return;
    }
  }

  private parseComment(): void {
    const { scanner } = this;
    const start = scanner.at++;
    const isBlock = scanner.accept(Char.star);
    if (!isBlock && !scanner.accept(Char.slash)) throw scanner.expected('// or /* to start a comment');
    if (!isBlock) scanner.skipWhile((byte) => !isLineEnd(byte));
    for (; isBlock && (scanner.peek() !== Char.star || scanner.peek(1) !== Char.slash); scanner.at++) {
      if (scanner.peek() === END) throw scanner.expected('*/ to end the comment');
    }
    this.tape.comment(scanner.text(start + 2, scanner.at).trim(), start);
    if (isBlock) scanner.at += 2;
  }

  private acceptAfterSpace(byte: number): boolean {
    this.skipSpace();
    return this.scanner.accept(byte);
  }
}
