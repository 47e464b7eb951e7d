// Java's binary strings are CESU-8: UTF-8 in which each half of a surrogate pair takes three bytes of its own.
// Decoding accepts both forms, so every JavaScript string survives, lone surrogates included.
import { transcodeUtf8, unitReader } from './node-text.js';
import { show, WireError } from './wire-error.js';

/** From this length on, a call into the runtime costs less than a loop. */
const NATIVE_FROM = 32;
/** Between these, transcoding repays its calls, and its copy of twice the size does no harm. */
const TRANSCODED = { from: 160, to: 2 ** 24 };
const UNITS_PER_CALL = 4096;
const SURROGATE = /[\ud800-\udfff]/;

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
/** One more than is decoded at a time, since a code point may be two. */
const units = new Uint16Array(UNITS_PER_CALL + 1);
const textOfUnits = unitReader(units);

export function cesu8Length(text: string): number {
  let length = text.length;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 0x7f) length += unit > 0x7ff ? 2 : 1;
  }
  return length;
}

/** Writes without a bounds check, and returns the position after the text. */
export function putCesu8(data: Uint8Array, at: number, text: string): number {
  return text.length < NATIVE_FROM ? putUnits(data, at, text) : putLong(data, at, text);
}

function putLong(data: Uint8Array, at: number, text: string): number {
  try {
    if (!SURROGATE.test(text)) return at + encoder.encodeInto(text, data.subarray(at, at + 3 * text.length)).written;
  } catch {
    // A browser may refuse shared memory.
  }
  return putUnits(data, at, text);
}

function putUnits(data: Uint8Array, at: number, text: string): number {
  let position = at;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit <= 0x7f) {
      data[position++] = unit;
      continue;
    }
    if (unit <= 0x7ff) {
      data[position++] = 0xc0 | (unit >> 6);
    } else {
      data[position++] = 0xe0 | (unit >> 12);
      data[position++] = 0x80 | ((unit >> 6) & 0x3f);
    }
    data[position++] = 0x80 | (unit & 0x3f);
  }
  return position;
}

/** Returns undefined when the bytes are not valid. */
export function decodeUtf8(data: Uint8Array, start: number, end: number): string | undefined {
  // V8's decoder is far faster than a loop on ASCII, and slower on anything else.
  if (end - start >= NATIVE_FROM && isAscii(data, start, start + NATIVE_FROM)) {
    try {
      const text = decoder.decode(data.subarray(start, end));
      // That character may stand for CESU-8, for damage, or for itself.
      if (!text.includes('\ufffd')) return text;
    } catch {
      // A browser may refuse shared memory.
    }
  }
  const isWorthTranscoding = end - start >= TRANSCODED.from && end - start <= TRANSCODED.to;
  return (isWorthTranscoding ? transcodeUtf8(data.subarray(start, end)) : undefined) ?? decodeUnits(data, start, end);
}

function isAscii(data: Uint8Array, start: number, end: number): boolean {
  let highBits = 0;
  for (let at = start; at < end; at++) highBits |= data[at];
  return highBits <= 0x7f;
}

function decodeUnits(data: Uint8Array, start: number, end: number): string | undefined {
  let text = '';
  for (let at = start; at < end; ) {
    const stop = Math.min(end, at + UNITS_PER_CALL);
    let count = 0;
    while (at < stop) {
      const lead = data[at];
      if (lead <= 0x7f) {
        units[count++] = lead;
        at++;
        continue;
      }
      const point = codePointAt(data, at, end);
      if (point < 0) return undefined;
      if (point > 0xffff) units[count++] = 0xd7c0 + (point >> 10);
      units[count++] = point > 0xffff ? 0xdc00 | (point & 0x3ff) : point;
      at += encodedWidth(point);
    }
    text += textOfUnits(count);
  }
  return text;
}

export function encodedWidth(point: number): number {
  if (point <= 0x7ff) return point <= 0x7f ? 1 : 2;
  return point <= 0xffff ? 3 : 4;
}

/** Returns -1 for a sequence that is cut short, overlong or out of range. */
function codePointAt(data: Uint8Array, at: number, end: number): number {
  const lead = data[at];
  if (lead <= 0x7f) return lead;
  // Each is above 0x3f unless it is a byte that continues a sequence.
  const second = at + 1 < end ? data[at + 1] ^ 0x80 : 0xff;
  if (lead < 0xe0) return lead >= 0xc2 && second <= 0x3f ? ((lead & 0x1f) << 6) | second : -1;
  const third = at + 2 < end ? data[at + 2] ^ 0x80 : 0xff;
  const point = ((lead & 0x0f) << 12) | (second << 6) | third;
  if (lead < 0xf0) return (second | third) <= 0x3f && point > 0x7ff ? point : -1;
  const fourth = at + 3 < end ? data[at + 3] ^ 0x80 : 0xff;
  const astral = (point << 6) | fourth;
  return (second | third | fourth) <= 0x3f && astral > 0xffff && astral <= 0x10ffff ? astral : -1;
}

/** The position of the first byte that `decodeUtf8` refuses, or `end`. */
export function findInvalidUtf8(data: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end) {
    const point = codePointAt(data, at, end);
    if (point < 0) break;
    at += encodedWidth(point);
  }
  return at;
}

/** Standard UTF-8. A lone surrogate, which has no such form, keeps its three bytes instead of becoming U+FFFD. */
export function encodeUtf8(text: string): Uint8Array {
  if (!/\p{Surrogate}/u.test(text)) return encoder.encode(text);
  const data = new Uint8Array(cesu8Length(text));
  let at = 0;
  for (const character of text) {
    if (character.length === 1) at = putCesu8(data, at, character);
    else at += encoder.encodeInto(character, data.subarray(at)).written;
  }
  return data.subarray(0, at);
}

export function decodeLatin1(data: Uint8Array, start: number, end: number): string {
  if (isAscii(data, start, end)) return decodeUtf8(data, start, end) as string;
  let text = '';
  for (let at = start; at < end; at += UNITS_PER_CALL) {
    text += String.fromCharCode(...data.subarray(at, Math.min(end, at + UNITS_PER_CALL)));
  }
  return text;
}

export function encodeLatin1(text: string): Uint8Array {
  const data = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 0xff) throw new WireError('OUT_OF_RANGE', `character ${i} of ${show(text)} does not fit 8 bits`);
    data[i] = unit;
  }
  return data;
}
