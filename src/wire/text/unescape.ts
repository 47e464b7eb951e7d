// Decodes a double-quoted string of ASCII, a word at a time. The text writer escapes all else, so these are common.
import { copyUtf16 } from '../../bytes/node-text.js';
import { DECLINED, Kind, type Outline } from '../tape/outline.js';
import { Char } from '../tape/scanner.js';
import { countSimpleBytes } from '../tape/skimming.js';
import { CHARACTER_OF, HEX_ESCAPE_WIDTHS } from './quoting.js';

const { backslash, doubleQuote } = Char;
/** What one word of ASCII becomes. */
const STEP_BYTES = 8;

const byByte = (valueOfCharacter: (character: string) => number | undefined): Int32Array =>
  Int32Array.from({ length: 256 }, (_, byte) => valueOfCharacter(String.fromCharCode(byte)) ?? -1);
const NAMED_UNITS = byByte((letter) => CHARACTER_OF.get(letter)?.charCodeAt(0));
const HEX_WIDTHS = byByte((letter) => HEX_ESCAPE_WIDTHS.get(letter));
const HEX_DIGITS = byByte((digit) => (/[\da-f]/i.test(digit) ? Number.parseInt(digit, 16) : undefined));

const SCRATCH_BYTES = 1 << 14;
const scratch = new DataView(new ArrayBuffer(SCRATCH_BYTES));
let decoder: InstanceType<typeof TextDecoder> | undefined;

/** Adds the string to the outline, and returns where it ends. @param role `KEY`, or 0 for a value */
export function unescapeAscii(outline: Outline, quote: number, end: number, role: number): number {
  const { view } = outline.bytes;
  let units = scratch;
  let capacity = SCRATCH_BYTES;
  let size = 0;
  let at = quote + 1;
  for (let word = wordAt(view, at, end); (word & 0xff) !== doubleQuote; word = wordAt(view, at, end)) {
    if (size + STEP_BYTES > capacity) {
      capacity *= 2;
      units = grown(units, capacity);
    }
    if ((word & 0xff) === backslash) {
      const letter = (word >> 8) & 0xff;
      const width = HEX_WIDTHS[letter];
      const unit = width < 0 ? NAMED_UNITS[letter] : hexUnit(wordAt(view, at + 2, end), width);
      if (unit < 0) return DECLINED;
      units.setUint16(size, unit, true);
      size += 2;
      at += width < 0 ? 2 : 2 + width;
    } else {
      const count = countSimpleBytes(word);
      if (count === 0) return DECLINED;
      units.setInt32(size, (word & 0xff) | ((word & 0xff00) << 8), true);
      units.setInt32(size + 4, ((word >> 16) & 0xff) | ((word >>> 24) << 16), true);
      size += 2 * count;
      at += count;
    }
  }
  const text = copyUtf16(units.buffer, size) ?? decodeUnits(units, size);
  if (text === undefined) return DECLINED;
  outline.addDecoded(Kind.DECODED | role, quote, text);
  return at + 1;
}

/** Bytes from `end` on read as zero, which no string may hold. */
function wordAt(view: DataView, at: number, end: number): number {
  if (at + 4 <= end) return view.getInt32(at, true);
  let word = 0;
  for (let last = end - 1; last >= at; last--) word = (word << 8) | view.getUint8(last);
  return word;
}

/** Negative unless the word starts with two, or is four, hex digits. */
function hexUnit(word: number, width: number): number {
  const first = (HEX_DIGITS[word & 0xff] << 4) | HEX_DIGITS[(word >> 8) & 0xff];
  if (width === 2) return first;
  return width === 4 ? (first << 8) | (HEX_DIGITS[(word >> 16) & 0xff] << 4) | HEX_DIGITS[word >>> 24] : -1;
}

function grown(units: DataView, capacity: number): DataView<ArrayBuffer> {
  const larger = new Uint8Array(capacity);
  larger.set(new Uint8Array(units.buffer));
  return new DataView(larger.buffer);
}

/** Undefined if there is a lone surrogate, or the runtime lacks this encoding. */
function decodeUnits(units: DataView, size: number): string | undefined {
  try {
    decoder ??= new TextDecoder('utf-16le', { fatal: true, ignoreBOM: true });
    return decoder.decode(new Uint8Array(units.buffer, 0, size));
  } catch {
    return undefined;
  }
}
