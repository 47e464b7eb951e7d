// Decodes a double-quoted string of ASCII in one pass. The text writer escapes all else, so such strings are common.
import { DECLINED, Kind, type Outline } from '../tape/outline.js';
import { Char } from '../tape/scanner.js';
import { CHARACTER_OF, HEX_ESCAPE_WIDTHS } from './quoting.js';

const { backslash, doubleQuote, space } = Char;
const LONGEST_ESCAPE = 6;
const LAST_ASCII = 0x7f;
/** Few enough to be the arguments of one call. */
const UNITS_PER_CALL = 4096;

const byByte = (valueOfCharacter: (character: string) => number | undefined): Int32Array =>
  Int32Array.from({ length: 256 }, (_, byte) => valueOfCharacter(String.fromCharCode(byte)) ?? -1);
const NAMED_UNITS = byByte((letter) => CHARACTER_OF.get(letter)?.charCodeAt(0));
const HEX_WIDTHS = byByte((letter) => HEX_ESCAPE_WIDTHS.get(letter));
const HEX_DIGITS = byByte((digit) => (/[\da-f]/i.test(digit) ? Number.parseInt(digit, 16) : undefined));

const units: number[] = Array.from({ length: UNITS_PER_CALL }, () => 0);

/** Adds the string to the outline, and returns where it ends. @param role `KEY`, or 0 for a value */
export function unescapeAscii(outline: Outline, quote: number, end: number, role: number): number {
  const { data, view } = outline.bytes;
  let text = '';
  let at = quote + 1;
  do {
    let count = 0;
    for (; count < UNITS_PER_CALL; count++) {
      if (at >= end) return DECLINED;
      let unit = data[at];
      if (unit === backslash) {
        if (at + LONGEST_ESCAPE > end) return DECLINED;
        const letter = data[at + 1];
        const width = HEX_WIDTHS[letter];
        unit = width < 0 ? NAMED_UNITS[letter] : hexUnit(view.getInt32(at + 2, true), width);
        if (unit < 0) return DECLINED;
        at += width < 0 ? 2 : 2 + width;
      } else if (unit === doubleQuote) {
        break;
      } else if (unit < space || unit > LAST_ASCII) {
        return DECLINED;
      } else {
        at++;
      }
      units[count] = unit;
    }
    text += String.fromCharCode.apply(null, units.slice(0, count));
  } while (at >= end || data[at] !== doubleQuote);
  outline.addDecoded(Kind.DECODED | role, quote, text);
  return at + 1;
}

/** Negative unless the word starts with two, or is four, hex digits. */
function hexUnit(word: number, width: number): number {
  const first = (HEX_DIGITS[word & 0xff] << 4) | HEX_DIGITS[(word >> 8) & 0xff];
  if (width === 2) return first;
  return width === 4 ? (first << 8) | (HEX_DIGITS[(word >> 16) & 0xff] << 4) | HEX_DIGITS[word >>> 24] : -1;
}
