// Strict JSON objects and arrays, to size-prefixed binary. Each method takes the position of a token, and returns the
// position after it. What is not spelled alike in both formats goes through the binary writer.
import type { Bytes } from '../../../bytes/bytes.js';
import { decodeRecurring } from '../../../bytes/string-cache.js';
import { BinaryWriter } from '../../binary/binary-writer.js';
import { LONG_STRING, LONGEST_SHORT, PADDING, SHORT_FIELD, SHORT_STRING } from '../../binary/codes.js';
import { SizePrefixedFraming } from '../../documents/size-prefixed.js';
import { isTagSpelling } from '../../json/type-keys.js';
import { settings } from '../../settings.js';
import { Char, END, isBlank, isWhiteSpace } from '../../tape/scanner.js';
import { isDigit } from '../../tape/skimming.js';
import { DECLINED, type DirectCopy, mayNest } from './direct-copy.js';
import { copyNumber } from './json-number.js';
import { KeyHashes } from './key-hashes.js';
import { afterPlainAscii, afterPlainText, copyBytes } from './plain-text.js';

const LITERALS = [true, false, null].map((value) => ({ value, text: String(value) }));

export class JsonToBinary implements DirectCopy {
  private readonly writer: BinaryWriter;
  private readonly framing: SizePrefixedFraming;
  private readonly keys = new KeyHashes();
  private data: Uint8Array;
  private end = 0;
  /** What `maxTextValues` counts. */
  private keysAndValues = 0;

  constructor(
    readonly input: Bytes,
    readonly output: Bytes,
  ) {
    this.data = input.data;
    this.writer = new BinaryWriter(output, {});
    this.framing = new SizePrefixedFraming(this.writer, PADDING, false);
  }

  copyDocument(): number {
    const { input } = this;
    this.data = input.data;
    this.end = input.readLimit;
    this.keysAndValues = 0;
    this.keys.clear();
    this.framing.begin(false, false);
    let at = this.root(this.afterSpace(input.readAt));
    if (at === DECLINED || this.keysAndValues >= settings.maxTextValues) return DECLINED;
    while (isBlank(this.byteAt(at))) at++;
    // A comment on the same line belongs to the document.
    if (this.byteAt(at) === Char.slash) return DECLINED;
    this.framing.commit();
    return this.afterSpace(at);
  }

  /** The entries of a root object become top-level fields. */
  private root(at: number): number {
    const first = this.byteAt(at);
    if (first !== Char.openBrace) return first === Char.openBracket ? this.container(at, 0) : DECLINED;
    const inside = this.afterSpace(at + 1);
    return this.byteAt(inside) === Char.closeBrace ? this.container(at, 0) : this.members(inside, 1);
  }

  private value(at: number, depth: number): number {
    this.keysAndValues++;
    const first = this.byteAt(at);
    if (first === Char.doubleQuote) return this.string(at);
    if (isDigit(first) || first === Char.dash) return copyNumber(this.input, at, this.writer);
    return first === Char.openBrace || first === Char.openBracket ? this.container(at, depth) : this.literal(at);
  }

  private container(at: number, depth: number): number {
    if (!mayNest(depth)) return DECLINED;
    const { writer } = this;
    const isObject = this.data[at] === Char.openBrace;
    const handle = isObject ? writer.begin('mapping', 'schemaless') : writer.begin('sequence');
    const inside = this.afterSpace(at + 1);
    let next = inside + 1;
    if (this.byteAt(inside) !== (isObject ? Char.closeBrace : Char.closeBracket))
      next = isObject ? this.members(inside, depth + 1) : this.items(inside, depth + 1);
    writer.end(handle);
    return next;
  }

  private members(start: number, depth: number): number {
    const handle = this.keys.open();
    for (let at = start; ; at = this.afterSpace(at + 1)) {
      at = this.key(at);
      if (at === DECLINED) return DECLINED;
      at = this.afterSpace(at);
      if (this.byteAt(at) !== Char.colon) return DECLINED;
      at = this.value(this.afterSpace(at + 1), depth);
      if (at === DECLINED) return DECLINED;
      at = this.afterSpace(at);
      const next = this.byteAt(at);
      if (next !== Char.comma) return next === Char.closeBrace && this.keys.closeUnique(handle) ? at + 1 : DECLINED;
    }
  }

  private items(start: number, depth: number): number {
    for (let at = start; ; at = this.afterSpace(at + 1)) {
      at = this.value(at, depth);
      if (at === DECLINED) return DECLINED;
      at = this.afterSpace(at);
      const next = this.byteAt(at);
      if (next !== Char.comma) return next === Char.closeBracket ? at + 1 : DECLINED;
    }
  }

  private key(quote: number): number {
    if (this.byteAt(quote) !== Char.doubleQuote) return DECLINED;
    this.keysAndValues++;
    const { data, end, output } = this;
    const start = quote + 1;
    const at = afterPlainAscii(data, start, end);
    // Field numbers and tags both start below the letters.
    if (this.byteAt(at) !== Char.doubleQuote || at - start > LONGEST_SHORT || data[start] <= Char.at)
      return this.otherKey(quote);
    this.keys.addAscii(data, start, at);
    copyBytes(data, start, at, output.put(SHORT_FIELD + at - start));
    return at + 1;
  }

  private otherKey(quote: number): number {
    const spelling = this.spelling(quote);
    const name =
      spelling === undefined || (spelling[0] === '@' && isTagSpelling(spelling)) ? undefined : unescaped(spelling);
    if (name === undefined) return DECLINED;
    this.keys.addName(name);
    this.writer.field(name);
    return this.input.readAt;
  }

  private string(quote: number): number {
    const { data, end, output } = this;
    const start = quote + 1;
    const at = afterPlainText(data, start, end);
    if (this.byteAt(at) !== Char.doubleQuote) return this.otherString(quote);
    const length = at - start;
    if (length <= LONGEST_SHORT) output.put(SHORT_STRING + length);
    else output.put(LONG_STRING).writeStopBit(length);
    copyBytes(data, start, at, output);
    return at + 1;
  }

  private otherString(quote: number): number {
    const spelling = this.spelling(quote);
    const text = spelling === undefined ? undefined : unescaped(spelling);
    if (text === undefined) return DECLINED;
    this.writer.scalar('text', text);
    return this.input.readAt;
  }

  /** What stands between this quote and its closing one. The read position is left after that. */
  private spelling(quote: number): string | undefined {
    const { data, end, input } = this;
    let at = quote + 1;
    while (at < end && data[at] !== Char.doubleQuote) at += data[at] === Char.backslash ? 2 : 1;
    if (at >= end) return undefined;
    input.readAt = at + 1;
    return decodeRecurring(data, input.view, quote + 1, at);
  }

  private literal(at: number): number {
    for (const { value, text } of LITERALS) {
      let matched = 0;
      while (matched < text.length && this.byteAt(at + matched) === text.charCodeAt(matched)) matched++;
      if (matched < text.length) continue;
      this.writer.scalar(value === null ? 'null' : 'bool', value);
      return at + matched;
    }
    return DECLINED;
  }

  private afterSpace(start: number): number {
    const { data, end } = this;
    let at = start;
    while (at < end && data[at] <= Char.space && isWhiteSpace(data[at])) at++;
    return at;
  }

  private byteAt(at: number): number {
    return at < this.end ? this.data[at] : END;
  }
}

/** Undefined for a bad escape or a control character. */
function unescaped(spelling: string): string | undefined {
  try {
    return JSON.parse(`"${spelling}"`);
  } catch {
    return undefined;
  }
}
