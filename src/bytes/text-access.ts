import { checkBetween, checkString } from './arguments.js';
import { blockAt, scan } from './blocks.js';
import { EncodedAccess } from './encoded-access.js';
import { hexDump } from './hex.js';
import {
  float64FromText,
  float64ToText,
  int64FromText,
  integerToText,
  isInNumber,
  safeIntegerFromText,
} from './number-text.js';
import { decodeLatin1, decodeUtf8, encodeUtf8 } from './utf8.js';
import { located, mismatch, show, WireError } from './wire-error.js';

const [TAB, NEWLINE, RETURN, SPACE] = Array.from('\t\n\r ', (character) => character.charCodeAt(0));
/** More than the exact digits of any double. */
const LONGEST_NUMBER = 2048;

/** Text with no length before it. */
export abstract class TextAccess extends EncodedAccess {
  /** Writes text as UTF-8. */
  append(text: string): this {
    if (typeof text !== 'string') throw mismatch('a string', text);
    const start = this.claim(text.length);
    const { data } = this;
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      if (unit > 0x7f) {
        this.writeAt -= text.length;
        return this.write(encodeUtf8(text));
      }
      data[start + i] = unit;
    }
    return this.commit();
  }

  /** @param width pads with zeros to exactly this many characters, and refuses a value that needs more */
  appendInteger(value: number | bigint, width?: number): this {
    if (width !== undefined) checkBetween('the width', width, 1, LONGEST_NUMBER);
    return this.append(integerToText(value, width));
  }

  /** Writes the shortest digits that read back as the same double. */
  appendFloat64(value: number): this {
    return this.append(float64ToText(value));
  }

  /** Steps over white space, reads an integer within 2^53, and consumes the byte that ends it. */
  parseInteger(): number {
    return this.parseNumber(safeIntegerFromText);
  }

  parseInt64(): bigint {
    return this.parseNumber(int64FromText);
  }

  parseFloat64(): number {
    return this.parseNumber(float64FromText);
  }

  /** Reads text up to any of these ASCII characters, or to the end, and consumes that character. */
  parseUtf8(stops: string): string {
    const codes = encodeUtf8(checkString(stops));
    if (codes.length !== stops.length) throw new WireError('INVALID_USE', `the stops ${show(stops)} are not all ASCII`);
    return this.attempt(() => {
      const text = this.takeText(this.lengthUntil((byte) => codes.includes(byte)));
      if (this.readRemaining > 0) this.readAt++;
      return text;
    });
  }

  /** Reads up to LF, CR or CRLF, and consumes that. Null if nothing is left. */
  readLine(): string | null {
    if (this.peekUint8() < 0) return null;
    const line = this.parseUtf8('\r\n');
    if (this.readUint8At(this.readAt - 1) === RETURN && this.peekUint8() === NEWLINE) this.readAt++;
    return line;
  }

  /** The readable bytes as UTF-8 text, with U+FFFD for what is not text. No cursor moves. */
  override toString(): string {
    const block = blockAt(this, this.readAt, this.readRemaining);
    return decodeUtf8(block, 0, block.length) ?? new TextDecoder().decode(block.slice());
  }

  /** A hex dump of the readable bytes. No cursor moves. */
  toHexString(): string {
    const block = blockAt(this, this.readAt, this.readRemaining);
    return hexDump(block, 0, block.length, this.readAt);
  }

  private lengthUntil(isStop: (byte: number) => boolean): number {
    const stop = scan(this, this.readAt, this.readLimit, (block) => block.findIndex(isStop));
    return (stop < 0 ? this.readLimit : stop) - this.readAt;
  }

  private parseNumber<T>(parse: (text: string) => T): T {
    return this.attempt(() => {
      this.readAt += this.lengthUntil((byte) => byte !== SPACE && byte !== TAB && byte !== NEWLINE && byte !== RETURN);
      const start = this.readAt;
      // With no number there, the byte in its place goes into the message.
      const length = this.lengthUntil((byte) => !isInNumber(byte)) || 1;
      if (length > LONGEST_NUMBER) throw this.malformed(`a number is longer than ${LONGEST_NUMBER} characters`);
      const at = this.take(length);
      if (this.readRemaining > 0) this.readAt++;
      try {
        return parse(decodeLatin1(this.data, at, at + length));
      } catch (error) {
        throw located(error, this.placeOf(start));
      }
    });
  }
}
