// Size-prefixed binary, to JSON Lines. Each method moves the read position past what it copies, which must end by
// `end`, and returns false to decline. What is not spelled alike in both formats goes through the binary reader.
import type { Bytes } from '../../../bytes/bytes.js';
import { BinaryReader } from '../../binary/binary-reader.js';
import * as Code from '../../binary/codes.js';
import { HEADER_BYTES, LENGTH_MASK } from '../../documents/header.js';
import { spellKey } from '../../json/type-keys.js';
import { formatFloat } from '../../scalars/numbers.js';
import { Char } from '../../tape/scanner.js';
import { DECLINED, type DirectCopy, mayNest } from './direct-copy.js';
import { KeyHashes } from './key-hashes.js';
import { afterPlainAscii, copyBytes, quoteText } from './plain-text.js';

export class BinaryToJson implements DirectCopy {
  private readonly reader: BinaryReader;
  private readonly keys = new KeyHashes();

  constructor(
    readonly input: Bytes,
    readonly output: Bytes,
  ) {
    this.reader = new BinaryReader(input, true);
  }

  copyDocument(): number {
    const { input } = this;
    const start = input.readAt + HEADER_BYTES;
    if (start >= input.readLimit) return DECLINED;
    const header = input.view.getInt32(input.readAt, true);
    const end = start + header;
    if (header <= 0 || header > LENGTH_MASK || end > input.readLimit) return DECLINED;
    input.readAt = start;
    this.keys.clear();
    const isCopied = this.isKeyNext() ? this.entries(end, 1) : this.value(end, 0);
    if (!isCopied || input.readAt !== end) return DECLINED;
    this.output.put(Char.newline);
    return end;
  }

  private value(end: number, depth: number): boolean {
    const { input } = this;
    if (input.readAt >= end) return false;
    const code = input.data[input.readAt];
    if (isStringCode(code)) return this.string(code);
    if (code >= Code.LENGTH8 && code <= Code.LENGTH32) return this.container(end, depth);
    // A small integer with no code may be the start of a bytes-in-binary class.
    return code >= Code.FLOAT32 && code !== Code.TYPE_TAG && this.otherScalar();
  }

  private container(outerEnd: number, depth: number): boolean {
    const { input } = this;
    const code = input.readUint8();
    const length =
      code === Code.LENGTH32 ? input.readUint32() : code === Code.LENGTH16 ? input.readUint16() : input.readUint8();
    const end = input.readAt + length;
    if (end > outerEnd || !mayNest(depth)) return false;
    if (length > 0) return this.isKeyNext() ? this.entries(end, depth + 1) : this.items(end, depth + 1);
    this.output.append(code === Code.LENGTH32 ? '[]' : '{}');
    return true;
  }

  private entries(end: number, depth: number): boolean {
    const { input, output, keys } = this;
    const handle = keys.open();
    for (let lead: number = Char.openBrace; input.readAt < end; lead = Char.comma) {
      output.put(lead);
      if (!this.key(end)) return false;
      output.put(Char.colon);
      if (!this.value(end, depth)) return false;
    }
    output.put(Char.closeBrace);
    return input.readAt === end && keys.closeUnique(handle);
  }

  private items(end: number, depth: number): boolean {
    const { input, output } = this;
    for (let lead: number = Char.openBracket; input.readAt < end; lead = Char.comma) {
      output.put(lead);
      if (!this.value(end, depth)) return false;
    }
    output.put(Char.closeBracket);
    return input.readAt === end;
  }

  private isKeyNext(): boolean {
    const { data, readAt } = this.input;
    const code = data[readAt];
    if (code >= Code.SHORT_FIELD) return code < Code.SHORT_STRING;
    if (code === Code.KEY_VALUE) return isStringCode(data[readAt + 1]);
    return code === Code.LONG_FIELD || code === Code.EVENT_NAME || code === Code.FIELD_NUMBER;
  }

  private key(end: number): boolean {
    if (!this.isKeyNext()) return false;
    const { input, output } = this;
    const { data, readAt } = input;
    const start = readAt + 1;
    const next = start + data[readAt] - Code.SHORT_FIELD;
    if (next >= start && next <= end && data[start] !== Char.at && afterPlainAscii(data, start, next) === next) {
      this.keys.addAscii(data, start, next);
      copyBytes(data, start, next, output.put(Char.doubleQuote));
      output.put(Char.doubleQuote);
      input.readAt = next;
      return true;
    }
    const name = this.reader.key();
    if (typeof name !== 'string') return false;
    this.keys.addName(name);
    output.append(spellKey(name));
    return true;
  }

  private string(code: number): boolean {
    const { input, output } = this;
    const codeAt = input.readAt++;
    const length = code === Code.LONG_STRING ? input.readStopBit() : code - Code.SHORT_STRING;
    const next = input.readAt + length;
    const { writeAt } = output;
    if (length >= 0 && next <= input.readLimit && quoteText(input.data, input.readAt, next, output)) {
      input.readAt = next;
      return true;
    }
    input.readAt = codeAt;
    output.rewind(writeAt);
    return this.otherScalar();
  }

  private otherScalar(): boolean {
    const { reader, output } = this;
    const value = reader.scalar();
    const { kind } = reader;
    if (kind === 'integer' || kind === 'bool' || kind === 'null') output.append(String(value));
    else if (kind === 'float' && Number.isFinite(value)) output.append(formatFloat(value as number));
    else if (kind === 'text') output.append(JSON.stringify(value));
    else return false;
    return true;
  }
}

function isStringCode(code: number): boolean {
  return code >= Code.SHORT_STRING || code === Code.LONG_STRING;
}
