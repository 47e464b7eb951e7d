// Plain text has the same bytes in a JSON string as in a binary one.
import type { Bytes } from '../../../bytes/bytes.js';
import { decodeUtf8, findInvalidUtf8 } from '../../../bytes/utf8.js';
import { Char } from '../../tape/scanner.js';

/** Up to this many bytes, a loop is faster than making a view to copy from. */
const LONGEST_LOOPED = 96;
const SURROGATE_LEAD = 0xed;
const LEAST_SURROGATE_SECOND = 0xa0;
const SURROGATE_PAIR_BYTES = 6;
const LEAST_FOUR_BYTE_LEAD = 0xf0;

const ASCII_IN_JSON = Array.from({ length: 0x80 }, (_, unit) => JSON.stringify(String.fromCharCode(unit)).slice(1, -1));
const IS_PLAIN_ASCII = Uint8Array.from({ length: 256 }, (_, byte) => Number(ASCII_IN_JSON[byte]?.length === 1));

export function afterPlainAscii(data: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && IS_PLAIN_ASCII[data[at]] === 1) at++;
  return at;
}

/** Also takes valid UTF-8 up to U+FFFF. Beyond that, JSON has four bytes where binary has two surrogates. */
export function afterPlainText(data: Uint8Array, start: number, end: number): number {
  const asciiEnd = afterPlainAscii(data, start, end);
  let at = asciiEnd;
  while (at < end && data[at] > 0x7f && data[at] < LEAST_FOUR_BYTE_LEAD) {
    if (data[at] === SURROGATE_LEAD && data[at + 1] >= LEAST_SURROGATE_SECOND) break;
    at = afterPlainAscii(data, at + 1, end);
  }
  return at === asciiEnd ? at : findInvalidUtf8(data, asciiEnd, at);
}

/** Writes binary text as a JSON string. It gives up at what is rare: a lone surrogate, or four-byte or invalid UTF-8. */
export function quoteText(data: Uint8Array, start: number, end: number, output: Bytes): boolean {
  output.put(Char.doubleQuote);
  for (let run = start; ; ) {
    const at = afterPlainText(data, run, end);
    copyBytes(data, run, at, output);
    if (at === end) break;
    if (data[at] <= 0x7f) {
      output.append(ASCII_IN_JSON[data[at]]);
      run = at + 1;
      continue;
    }
    run = at + SURROGATE_PAIR_BYTES;
    const point = run <= end ? decodeUtf8(data, at, run)?.codePointAt(0) : undefined;
    if (data[at] !== SURROGATE_LEAD || point === undefined || point <= 0xffff) return false;
    output.put(LEAST_FOUR_BYTE_LEAD | (point >> 18));
    for (let shift = 12; shift >= 0; shift -= 6) output.put(0x80 | ((point >> shift) & 0x3f));
  }
  output.put(Char.doubleQuote);
  return true;
}

export function copyBytes(data: Uint8Array, start: number, end: number, output: Bytes): void {
  let to = output.claim(end - start);
  const target = output.data;
  if (end - start > LONGEST_LOOPED) target.set(data.subarray(start, end), to);
  else for (let at = start; at < end; at++) target[to++] = data[at];
}
