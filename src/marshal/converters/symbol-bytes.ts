// The byte form of a long in digits of an ASCII alphabet: long division and multiplication on its halves.

import { HALF, highHalf, join, lowHalf, trySplit } from '../../bytes/int64.js';
import type { ByteForm } from './byte-forms.js';

const LAST_ASCII = '\x7f';

/** @param digits what each symbol, and each synonym of one, stands for */
export function symbolByteForm(symbols: readonly string[], digits: ReadonlyMap<string, bigint>): ByteForm | undefined {
  if ([...digits.keys()].some((symbol) => symbol > LAST_ASCII)) return undefined;
  const byteOfDigit = Uint8Array.from(symbols, (symbol) => symbol.charCodeAt(0));
  const digitOfByte = new Int8Array(256).fill(-1);
  for (const [symbol, digit] of digits) digitOfByte[symbol.charCodeAt(0)] = Number(digit);
  return {
    isTime: false,
    mostBytes: Math.ceil(64 / Math.log2(symbols.length)),
    put: (data, _, at, value) => putSymbols(data, at, value, byteOfDigit),
    take: (data, _, start, end) => takeSymbols(data, start, end, digitOfByte, symbols.length),
  };
}

function putSymbols(data: Uint8Array, start: number, value: bigint, byteOfDigit: Uint8Array): number {
  if (!trySplit(value)) return -1;
  const base = byteOfDigit.length;
  let end = start;
  let low = lowHalf() >>> 0;
  for (let high = highHalf() >>> 0; high > 0; ) {
    const quotient = Math.floor(high / base);
    const rest = (high - quotient * base) * HALF + low;
    high = quotient;
    low = Math.floor(rest / base);
    data[end++] = byteOfDigit[(rest - low * base) | 0];
  }
  for (let rest = low >>> 0; rest > 0; rest = (rest / base) >>> 0) data[end++] = byteOfDigit[rest % base];
  // Division gives the last digit first.
  for (let left = start, right = end - 1; left < right; left++, right--) {
    const byte = data[left];
    data[left] = data[right];
    data[right] = byte;
  }
  return end;
}

function takeSymbols(
  data: Uint8Array,
  start: number,
  end: number,
  digitOfByte: Int8Array,
  base: number,
): bigint | undefined {
  let high = 0;
  let low = 0;
  for (let at = start; at < end; at++) {
    const digit = digitOfByte[data[at]];
    const sum = low * base + digit;
    low = sum >>> 0;
    high = high * base + (sum - low) / HALF;
    if (digit < 0 || high >= HALF) return undefined;
  }
  return join(high, low);
}
