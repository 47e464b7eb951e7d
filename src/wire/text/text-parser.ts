// Reads Chronicle's text style straight from bytes. A document that uses more of YAML than that style does
// (indented blocks, anchors, folded lines) goes to the full YAML parser, so that it is never misread.

import { fromBase64 } from '../../bytes/base64.js';
import type { Bytes } from '../../bytes/bytes.js';
import type { Container } from '../format.js';
import { ODD_CLASS_NAME, TYPE_LITERAL_TAG } from '../java-tags.js';
import { Char, END, isBlank, isLineEnd, isWhiteSpace, Scanner } from '../tape/scanner.js';
import type { Tape } from '../tape/tape.js';
import { type DocumentSpan, isMarker } from '../yaml/document-span.js';
import { addKey, addPlainScalar, plainKey } from '../yaml/plain-scalar.js';
import { splitTags } from '../yaml/tag-names.js';
import { BareSymbols } from './bare-symbols.js';
import { readQuoted } from './quoting.js';

/** Anchors, aliases, block scalars, directives and reserved characters. */
const YAML_INDICATORS = new Set(Array.from('&*|>%@`', (character) => character.charCodeAt(0)));
const YAML_ONLY_TAGS = new Set(['', '!str', '!int', '!float', '!bool', '!map', '!seq']);
/** After a comma at the top level: the end of the line, a comment, or another field. */
const AFTER_SEPARATOR = /^\s*(?:$|#|[\w"'][^:,]*:(?:\s|$))/;
const SEPARATOR_LOOKAHEAD = 256;

class BeyondChronicleStyle {}

/** False, with the tape as it was, if the document takes more of YAML than Chronicle's style does. */
export function parseTextSpan(bytes: Bytes, tape: Tape, span: DocumentSpan): boolean {
  const { length } = tape.entries;
  try {
    new TextParser(new Scanner(bytes, span.start, span.end), tape).parseRoot();
    return true;
  } catch (error) {
    tape.entries.length = length;
    if (error instanceof BeyondChronicleStyle) return false;
    throw error;
  }
}

class TextParser {
  private readonly bareSymbols: BareSymbols;

  constructor(
    private readonly scanner: Scanner,
    private readonly tape: Tape,
  ) {
    this.bareSymbols = new BareSymbols(scanner);
  }

  parseRoot(): void {
    const { scanner } = this;
    this.skipSpace();
    if (isMarker(scanner, Char.dash)) scanner.at += 3;
    this.skipSpace();
    while (scanner.peek() !== END) {
      this.parseItem(undefined);
      let isOnNewLine = this.skipSpace();
      const hasComma = scanner.accept(Char.comma);
      if (hasComma) isOnNewLine = this.skipSpace();
      if (scanner.peek() === END) return;
      const isIndented = isOnNewLine && isBlank(scanner.data[scanner.at - 1]);
      // Java's padding indents the next field.
      if (!hasComma && (!isOnNewLine || (isIndented && !this.isKeyNext()))) throw new BeyondChronicleStyle();
    }
  }

  private isKeyNext(): boolean {
    const { scanner, tape } = this;
    const [{ at }, { length }] = [scanner, tape.entries];
    const isKey = !isQuote(scanner.peek()) && this.tryKey(undefined);
    scanner.at = at;
    tape.entries.length = length;
    return isKey;
  }

  /** A value, with its key if it has one. */
  private parseItem(parent: Container | undefined): void {
    const { scanner } = this;
    const start = scanner.at;
    if (!this.tryKey(parent)) {
      if (parent !== 'mapping') this.parseValue(parent);
      else if (this.isCutInKey()) throw scanner.cutShort('a colon after the field name', scanner.end);
      else throw scanner.malformed('expected a field name and a colon', start);
      return;
    }
    if (parent === 'sequence') throw new BeyondChronicleStyle();
    const isOnNewLine = this.skipSpace();
    if (isOnNewLine && parent === undefined && scanner.peek() !== END) throw new BeyondChronicleStyle();
    const next = scanner.peek();
    if (next === END || next === Char.comma || next === Char.closeBrace) this.tape.scalar('null', null, scanner.at);
    else this.parseValue(parent);
  }

  /** Puts the key on the tape, if one is next. */
  private tryKey(parent: Container | undefined): boolean {
    const { scanner } = this;
    const start = scanner.at;
    const first = scanner.peek();
    if (first === Char.question && isBlank(scanner.peek(1))) {
      this.parseExplicitKey(parent);
      return true;
    }
    if (first !== Char.bang && first !== Char.openBrace && first !== Char.openBracket) {
      const isQuoted = isQuote(first);
      const text = this.readString(parent);
      scanner.skipWhile(isBlank);
      if (scanner.accept(Char.colon)) {
        if (!isQuoted && (text === '<<' || text === '')) throw new BeyondChronicleStyle();
        addKey(this.tape, isQuoted ? text : plainKey(text), start);
        return true;
      }
    }
    scanner.at = start;
    return false;
  }

  /** Java writes a key that is not a string as `? !int 1: value`. */
  private parseExplicitKey(parent: Container | undefined): void {
    const { scanner, tape } = this;
    const entry = tape.openKey(scanner.at++);
    scanner.skipWhile(isBlank);
    if (isLineEnd(scanner.peek()) || scanner.peek() === Char.hash) throw new BeyondChronicleStyle();
    this.parseValue(parent);
    tape.close(entry);
    scanner.skipWhile(isWhiteSpace);
    if (!scanner.accept(Char.colon)) throw new BeyondChronicleStyle();
  }

  private isCutInKey(): boolean {
    const { scanner } = this;
    this.readString('mapping');
    scanner.skipWhile(isWhiteSpace);
    return scanner.peek() === END;
  }

  private parseValue(parent: Container | undefined): void {
    const { scanner, tape } = this;
    while (scanner.peek() === Char.bang) {
      const start = scanner.at;
      const names = this.readTags(parent);
      const name = names.pop() as string;
      for (const outer of names) tape.tag(outer, start);
      if (scanner.peek() === END) throw scanner.expected('a value after the tag');
      if (YAML_ONLY_TAGS.has(name) || isLineEnd(scanner.peek()) || scanner.peek() === Char.hash) {
        throw new BeyondChronicleStyle();
      }
      if (name === '!null' || name === '!binary') {
        this.parseTaggedScalar(name, parent, start);
        return;
      }
      tape.tag(name, start);
      if (name === TYPE_LITERAL_TAG && this.takeOddClassName()) return;
    }
    const start = scanner.at;
    const first = scanner.peek();
    const symbols = parent === 'mapping' && YAML_INDICATORS.has(first) ? this.bareSymbols.take() : undefined;
    if (symbols !== undefined) tape.scalar('text', null, start, symbols);
    else if (first === Char.openBrace) this.parseContainer('mapping', Char.closeBrace);
    else if (first === Char.openBracket) this.parseContainer('sequence', Char.closeBracket);
    else if (isQuote(first)) tape.scalar('text', this.readQuoted(), start);
    else {
      const text = this.readPlain(parent);
      if (text === '') throw scanner.expected('a value');
      try {
        addPlainScalar(tape, text, start);
      } catch (error) {
        throw scanner.locate(error, start);
      }
    }
  }

  /** Java does not quote a class's name, though YAML would have to, as in `byte[]` or the alias `!map`. */
  private takeOddClassName(): boolean {
    const { scanner } = this;
    const start = scanner.at;
    this.skipTagName(true);
    const name = scanner.text(start, scanner.at);
    if (ODD_CLASS_NAME.test(name)) this.tape.scalar('text', name, start);
    else scanner.at = start;
    return scanner.at > start;
  }

  private parseTaggedScalar(tag: '!null' | '!binary', parent: Container | undefined, start: number): void {
    const { scanner, tape } = this;
    const text = this.readString(parent);
    if (tag === '!null') {
      if (text !== '') throw new BeyondChronicleStyle();
      tape.scalar('null', null, start);
      return;
    }
    if (text.length % 4 !== 0 && scanner.peek() === END) throw scanner.expected('the rest of the Base64');
    try {
      tape.scalar('bytes', fromBase64(text), start);
    } catch (error) {
      throw scanner.locate(error, start);
    }
  }

  private parseContainer(container: Container, closer: number): void {
    const { scanner, tape } = this;
    scanner.descend();
    const entry = tape.open(container, scanner.at++);
    this.skipSpace();
    while (!scanner.accept(closer)) {
      if (scanner.peek() === END) throw scanner.expected(`"${String.fromCharCode(closer)}"`);
      this.parseItem(container);
      const isOnNewLine = this.skipSpace();
      if (scanner.accept(Char.comma)) this.skipSpace();
      // As in Java, the end of a line does for a comma.
      else if (!isOnNewLine && scanner.peek() !== closer) {
        throw scanner.expected(`"," or "${String.fromCharCode(closer)}"`);
      }
    }
    tape.close(entry);
    scanner.ascend();
  }

  /** Java's array types, such as `!byte[]`, keep their brackets. */
  private readTags(parent: Container | undefined): string[] {
    const { scanner } = this;
    const start = ++scanner.at;
    this.skipTagName(parent !== undefined);
    const names = splitTags(scanner.text(start, scanner.at));
    scanner.skipWhile(isBlank);
    return names;
  }

  private skipTagName(isInFlow: boolean): void {
    const { scanner } = this;
    const isVerbatim = scanner.peek() === '<'.charCodeAt(0);
    for (let byte = scanner.peek(); !isWhiteSpace(byte); byte = scanner.peek()) {
      if (byte === Char.openBracket && scanner.peek(1) === Char.closeBracket) scanner.at += 2;
      else if (!isVerbatim && (byte === Char.openBrace || (isInFlow && endsFlowItem(byte)))) break;
      else scanner.at++;
    }
  }

  private readString(parent: Container | undefined): string {
    return isQuote(this.scanner.peek()) ? this.readQuoted() : this.readPlain(parent);
  }

  private readQuoted(): string {
    const text = readQuoted(this.scanner);
    if (text === undefined) throw new BeyondChronicleStyle();
    return text;
  }

  private readPlain(parent: Container | undefined): string {
    const { scanner } = this;
    const start = scanner.at;
    const first = scanner.peek();
    const isBlockEntry = (first === Char.dash || first === Char.question) && isWhiteSpace(scanner.peek(1));
    if (YAML_INDICATORS.has(first) || (isBlockEntry && scanner.peek(1) !== END)) throw new BeyondChronicleStyle();
    let end = start;
    for (let byte = first; !isLineEnd(byte); byte = scanner.peek()) {
      if (byte === Char.hash && scanner.at > end) break;
      if (byte === Char.colon && this.isKeyColon(parent)) break;
      if (parent === undefined ? byte === Char.comma && this.isRootSeparator() : endsFlowItem(byte)) break;
      if (byte < Char.space && byte !== Char.tab) throw scanner.expected('text');
      scanner.at++;
      if (!isBlank(byte)) end = scanner.at;
    }
    scanner.at = end;
    return scanner.text(start, end);
  }

  private isKeyColon(parent: Container | undefined): boolean {
    const next = this.scanner.peek(1);
    // At the very end, this may as well be a time that was cut short.
    if (next === END) return parent === undefined;
    return isWhiteSpace(next) || (parent !== undefined && endsFlowItem(next));
  }

  private isRootSeparator(): boolean {
    const { scanner } = this;
    let rest = '';
    for (let ahead = 1; ahead < SEPARATOR_LOOKAHEAD; ahead++) {
      if (isLineEnd(scanner.peek(ahead))) return AFTER_SEPARATOR.test(rest);
      rest += String.fromCharCode(scanner.peek(ahead));
    }
    return AFTER_SEPARATOR.test(`${rest}…`);
  }

  /** Steps over white space, putting comments on the tape. Returns whether it passed the end of a line. */
  private skipSpace(): boolean {
    const { scanner } = this;
    let hasPassedLineEnd = false;
    for (let byte = scanner.peek(); byte !== END; byte = scanner.peek()) {
      if (byte === Char.hash) {
        const start = scanner.at++;
        scanner.accept(Char.space);
        const textStart = scanner.at;
        scanner.skipWhile((next) => !isLineEnd(next));
        this.tape.comment(scanner.text(textStart, scanner.at), start);
      } else if (isWhiteSpace(byte)) {
        hasPassedLineEnd ||= !isBlank(byte);
        scanner.at++;
      } else {
        break;
      }
    }
    return hasPassedLineEnd;
  }
}

function isQuote(byte: number): boolean {
  return byte === Char.doubleQuote || byte === Char.singleQuote;
}

function endsFlowItem(byte: number): boolean {
  return (
    byte === Char.comma ||
    byte === Char.closeBrace ||
    byte === Char.closeBracket ||
    byte === Char.openBrace ||
    byte === Char.openBracket
  );
}
