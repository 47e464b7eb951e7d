// Symbols, names and enum values recur, and finding a short string costs far less than building it.
import { decodeUtf8 } from './utf8.js';

const LONGEST_CACHED = 16;
const SLOT_BITS = 12;
/** The length, then up to four words that between them cover every byte. */
const WORDS_PER_KEY = 5;

const keys = new Int32Array(WORDS_PER_KEY << SLOT_BITS);
const strings: string[] = new Array<string>(1 << SLOT_BITS).fill('');

/** Like `decodeUtf8`, for `data` and a view of the same bytes. */
export function decodeRecurring(data: Uint8Array, view: DataView, start: number, end: number): string | undefined {
  const length = end - start;
  if (length > LONGEST_CACHED || length === 0) return decodeUtf8(data, start, end);
  const first = length >= 4 ? view.getInt32(start, true) : data[start] | (data[start + (length >> 1)] << 8);
  const last = length >= 4 ? view.getInt32(end - 4, true) : data[end - 1];
  const second = length > 8 ? view.getInt32(start + 4, true) : 0;
  const third = length > 8 ? view.getInt32(end - 8, true) : 0;
  const mixed = Math.imul(first ^ third, 0x01000193) ^ Math.imul(second, 31) ^ last;
  const slot = Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d) >>> (32 - SLOT_BITS);
  const at = slot * WORDS_PER_KEY;
  const isHit =
    keys[at] === length &&
    keys[at + 1] === first &&
    keys[at + 2] === last &&
    keys[at + 3] === second &&
    keys[at + 4] === third;
  if (isHit) return strings[slot];

  const text = decodeUtf8(data, start, end);
  if (text === undefined) return undefined;
  keys[at] = length;
  keys[at + 1] = first;
  keys[at + 2] = last;
  keys[at + 3] = second;
  keys[at + 4] = third;
  strings[slot] = text;
  return text;
}
