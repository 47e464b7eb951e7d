// Java's binary strings are CESU-8: UTF-8 in which each half of a surrogate pair takes three bytes of its own.
// Decoding accepts both forms, so every JavaScript string survives, lone surrogates included.
import { show, WireError } from './wire-error.js';

const NATIVE_DECODE_FROM = 32;
const UNITS_PER_CALL = 4096;

const strictDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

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
  if (end - start >= NATIVE_DECODE_FROM) {
    try {
      return strictDecoder.decode(data.subarray(start, end));
    } catch {
      // Perhaps CESU-8, which the loop below accepts.
    }
  }
  let text = '';
  let units: number[] = [];
  for (let at = start; at < end; ) {
    const point = codePointAt(data, at, end);
    if (point < 0) return undefined;
    if (point > 0xffff) units.push(0xd7c0 + (point >> 10), 0xdc00 | (point & 0x3ff));
    else units.push(point);
    at += encodedWidth(point);
    if (units.length >= UNITS_PER_CALL) {
      text += String.fromCharCode(...units);
      units = [];
    }
  }
  return text + String.fromCharCode(...units);
}

export function encodedWidth(point: number): number {
  if (point <= 0x7ff) return point <= 0x7f ? 1 : 2;
  return point <= 0xffff ? 3 : 4;
}

/** Returns -1 for a sequence that is cut short, overlong or out of range. */
function codePointAt(data: Uint8Array, at: number, end: number): number {
  const lead = data[at];
  if (lead <= 0x7f) return lead;
  const width = Math.clz32(~lead << 24);
  if (width < 2 || width > 4 || at + width > end) return -1;
  let point = lead & (0x7f >> width);
  for (let i = 1; i < width; i++) {
    if ((data[at + i] & 0xc0) !== 0x80) return -1;
    point = (point << 6) | (data[at + i] & 0x3f);
  }
  return point <= 0x10ffff && encodedWidth(point) === width ? point : -1;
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
  const encoder = new TextEncoder();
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
  let highBits = 0;
  for (let at = start; at < end; at++) highBits |= data[at];
  if (highBits <= 0x7f) return decodeUtf8(data, start, end) as string;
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
