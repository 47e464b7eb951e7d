// Strings as the general writers spell them. Each function writes with no bounds check, and returns where it ended.
// The tables are made by asking the general rules about each character.
import { Char } from '../../../wire/tape/scanner.js';
import { isDigit, isLetter } from '../../../wire/tape/skimming.js';
import { mayBeKeyword } from '../../../wire/text/keywords.js';
import { quoteDouble, quoteIfNeeded } from '../../../wire/text/quoting.js';

/** As in `\u2028`. */
export const MOST_BYTES_A_UNIT = 6;

const ASCII = Array.from({ length: 0x80 }, (_, unit) => String.fromCharCode(unit));
const JSON_SPELLINGS = ASCII.map((character) => JSON.stringify(character).slice(1, -1));
const IS_SIMPLE_IN_JSON = Uint8Array.from(JSON_SPELLINGS, (spelling) => Number(spelling.length === 1));

export function putAscii(data: Uint8Array, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) data[at + i] = text.charCodeAt(i);
  return at + text.length;
}

export function putJsonString(data: Uint8Array, view: DataView, start: number, text: string): number {
  let at = start;
  data[at++] = Char.doubleQuote;
  for (let i = 0, { length } = text; i < length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x80) {
      if (IS_SIMPLE_IN_JSON[unit] !== 0) data[at++] = unit;
      else at = putAscii(data, at, JSON_SPELLINGS[unit]);
    } else if (unit < 0x800) {
      view.setUint16(at, 0xc080 | ((unit << 2) & 0x1f00) | (unit & 0x3f));
      at += 2;
    } else if ((unit & 0xf800) !== 0xd800) {
      view.setInt32(
        at,
        0xe080_8000 | ((unit << 12) & 0x0f00_0000) | ((unit << 10) & 0x3f_0000) | ((unit << 8) & 0x3f00),
      );
      // The fourth byte is overwritten by whatever comes next.
      at += 3;
    } else {
      at = putUnicodeEscape(view, at, unit, LOWER_HEX);
    }
  }
  data[at] = Char.doubleQuote;
  return at + 1;
}

export function isSimpleInJson(data: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (IS_SIMPLE_IN_JSON[data[at]] === 0) return false;
  return true;
}

const hexPairs = (spell: (pair: string) => string): Uint16Array =>
  Uint16Array.from({ length: 0x100 }, (_, byte) => {
    const pair = spell(byte.toString(16).padStart(2, '0'));
    return (pair.charCodeAt(0) << 8) | pair.charCodeAt(1);
  });
const LOWER_HEX = hexPairs((pair) => pair);
const UPPER_HEX = hexPairs((pair) => pair.toUpperCase());

const UNICODE_ESCAPE = (Char.backslash << 8) | 'u'.charCodeAt(0);

function putUnicodeEscape(view: DataView, at: number, unit: number, hex: Uint16Array): number {
  view.setUint16(at, UNICODE_ESCAPE);
  view.setInt32(at + 2, (hex[unit >> 8] << 16) | hex[unit & 0xff]);
  return at + 6;
}

/** What a character does to the quoting of a string that it is inside. */
const KEEPS_BARE = 0;
const NEEDS_QUOTES = 1;
const DEPENDS = 2;
const EFFECTS = Uint8Array.from(ASCII, (character) => {
  const [first] = quoteIfNeeded(`a${character}a`);
  return first === 'a' ? KEEPS_BARE : first === '"' ? NEEDS_QUOTES : DEPENDS;
});

export function putTextString(data: Uint8Array, view: DataView, start: number, text: string): number {
  let effects = KEEPS_BARE;
  for (let i = 0, { length } = text; i < length; i++) {
    const unit = text.charCodeAt(i);
    effects |= unit < 0x80 ? EFFECTS[unit] : NEEDS_QUOTES;
    if (effects & NEEDS_QUOTES) return putDoubleQuoted(data, view, start, text);
    data[start + i] = unit;
  }
  const end = start + text.length;
  const isWord = end > start && isLetter(data[start]) && data[end - 1] !== Char.space;
  const isBare = effects === KEEPS_BARE && isWord && !mayBeKeyword(data, start, end);
  return isBare ? end : putAscii(data, start, quoteIfNeeded(text));
}

const TEXT_SPELLINGS = Array.from({ length: 0x100 }, (_, unit) => quoteDouble(String.fromCharCode(unit)).slice(1, -1));
/** Each spelling has at most four bytes, and is stored as one word. What follows it overwrites the rest. */
const TEXT_WORDS = Int32Array.from(TEXT_SPELLINGS, (spelling) =>
  [...spelling].reduceRight((word, character) => (word << 8) | character.charCodeAt(0), 0),
);
const TEXT_WIDTHS = Uint8Array.from(TEXT_SPELLINGS, ({ length }) => length);
const LINE_SEPARATOR = 0x2028;

function putDoubleQuoted(data: Uint8Array, view: DataView, start: number, text: string): number {
  let at = start;
  data[at++] = Char.doubleQuote;
  for (let i = 0, { length } = text; i < length; i++) {
    const unit = text.charCodeAt(i);
    if (unit <= 0xff) {
      view.setInt32(at, TEXT_WORDS[unit], true);
      at += TEXT_WIDTHS[unit];
    } else if ((unit & ~1) === LINE_SEPARATOR) {
      // This and the next, the paragraph separator, have letters of their own.
      at = putAscii(data, at, quoteDouble(text[i]).slice(1, -1));
    } else {
      at = putUnicodeEscape(view, at, unit, UPPER_HEX);
    }
  }
  data[at] = Char.doubleQuote;
  return at + 1;
}

/** For a converter's symbols, which unlike a string may look like a number. */
export function isBareInText(data: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = data[at];
    const isJoiner = at > start && (byte === Char.dot || byte === Char.dash);
    if (!isLetter(byte) && !isDigit(byte) && !isJoiner) return false;
  }
  return end > start && !mayBeKeyword(data, start, end);
}
