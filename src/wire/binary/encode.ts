// Unchecked encoders, shared by the binary writer and generated code so that both give the same bytes.
// Each takes a position and returns the position after what it wrote. The caller has reserved the room.
// Doubles go from one to the next in `held`, and integers as int32s, so that nothing is allocated.
import { highHalf, lowHalf, putInt64, split } from '../../bytes/int64.js';
import { putStopBit, stopBitSize } from '../../bytes/stop-bit.js';
import { putCesu8 } from '../../bytes/utf8.js';
import type { FixedKind } from '../format.js';
import * as Code from './codes.js';
import { held } from './decode.js';

/** The most that any number takes. */
export const MAX_NUMBER_BYTES = 9;
/** The most that a string's code and length take. */
export const MAX_STRING_PREFIX_BYTES = 6;

// Java tries a decimal code only for counts of millionths strictly inside these bounds.
const FLOAT64_MILLIONTHS = { above: -(2 ** 35), below: 2 ** 42 };
const FLOAT32_MILLIONTHS = { above: -(2 ** 14), below: 2 ** 21 };

function putFixed8(view: DataView, at: number, code: number, value: number): number {
  view.setUint16(at, code | (value << 8), true);
  return at + 2;
}

function putFixed16(view: DataView, at: number, code: number, value: number): number {
  view.setUint8(at, code);
  view.setUint16(at + 1, value, true);
  return at + 3;
}

function putFixed32(view: DataView, at: number, code: number, value: number): number {
  view.setUint8(at, code);
  view.setUint32(at + 1, value, true);
  return at + 5;
}

function putFixedInt64(view: DataView, at: number, value: bigint, code = Code.INT64): number {
  view.setUint8(at, code);
  putInt64(view, at + 1, value);
  return at + 9;
}

function putFixedFloat32(view: DataView, at: number, value: number): number {
  view.setUint8(at, Code.FLOAT32);
  view.setFloat32(at + 1, value, true);
  return at + 5;
}

function putFixedFloat64(view: DataView, at: number, value: number): number {
  view.setUint8(at, Code.FLOAT64);
  view.setFloat64(at + 1, value, true);
  return at + 9;
}

/** Each number under the code of its own width. */
export const PUT_FIXED: Record<FixedKind, (view: DataView, at: number, value: number | bigint) => number> = {
  int8: (view, at, value) => putFixed8(view, at, Code.INT8, Number(value)),
  uint8: (view, at, value) => putFixed8(view, at, Code.UINT8, Number(value)),
  int16: (view, at, value) => putFixed16(view, at, Code.INT16, Number(value)),
  uint16: (view, at, value) => putFixed16(view, at, Code.UINT16, Number(value)),
  int32: (view, at, value) => putFixed32(view, at, Code.INT32, Number(value)),
  uint32: (view, at, value) => putFixed32(view, at, Code.UINT32, Number(value)),
  int64: (view, at, value) => putFixedInt64(view, at, BigInt(value)),
  hex: (view, at, value) => putFixedInt64(view, at, BigInt(value), Code.INT64_AS_HEX),
  float32: (view, at, value) => putFixedFloat32(view, at, Number(value)),
  float64: (view, at, value) => putFixedFloat64(view, at, Number(value)),
};

/** As a float32 if that is exact. */
function putHeldFixedFloat(view: DataView, at: number): number {
  const value = held[0];
  if (Number.isNaN(value)) return putFixed32(view, at, Code.FLOAT32, 0x7fc0_0000);
  const isNarrow = Math.fround(value) === value;
  view.setUint8(at, isNarrow ? Code.FLOAT32 : Code.FLOAT64);
  if (isNarrow) view.setFloat32(at + 1, value, true);
  else view.setFloat64(at + 1, value, true);
  return at + (isNarrow ? 5 : 9);
}

/** For a count of units in `held`. */
function putHeldDecimal(view: DataView, at: number, code: number): number {
  const isNegative = held[0] < 0;
  let rest = isNegative ? -held[0] - 1 : held[0];
  let next = at + 1;
  view.setUint8(at, code);
  for (; rest > 0x7f; rest = Math.floor(rest / 128)) view.setUint8(next++, rest | 0x80);
  if (isNegative) view.setUint8(next++, rest | 0x80);
  view.setUint8(next, isNegative ? 0 : rest);
  return next + 1;
}

/** For 1 to 2^31 - 1 units. Most prices take two or three bytes. */
function putSmallDecimal(view: DataView, at: number, code: number, units: number): number {
  if (units < 0x80) return putFixed8(view, at, code, units);
  if (units >= 0x20_0000) {
    view.setUint8(at, code);
    return putStopBit(view, at + 1, units);
  }
  const firstTwo = (units & 0x7f) | 0x80 | ((units << 1) & 0x7f00);
  if (units < 0x4000) return putFixed16(view, at, code, firstTwo);
  view.setInt32(at, code | ((firstTwo | 0x8000) << 8) | ((units >> 14) << 24), true);
  return at + 4;
}

/** For values from -2^31 to 2^32 - 1. */
export function putInt32(view: DataView, at: number, value: number): number {
  if (value >= 0) {
    if (value <= 0xff) return putFixed8(view, at, Code.UINT8, value);
    if (value <= 0xffff) return putFixed16(view, at, value <= 0x7fff ? Code.INT16 : Code.UINT16, value);
    return putFixed32(view, at, value <= 0x7fff_ffff ? Code.INT32 : Code.UINT32, value);
  }
  if (value >= -0x80) return putFixed8(view, at, Code.INT8, value);
  return value >= -0x8000 ? putFixed16(view, at, Code.INT16, value) : putFixed32(view, at, Code.INT32, value);
}

function putHalves(view: DataView, at: number, low: number, high: number): number {
  view.setUint8(at, Code.INT64);
  view.setInt32(at + 1, low, true);
  view.setInt32(at + 5, high, true);
  return at + 9;
}

/** For a safe integer. */
export function putHeldInteger(view: DataView, at: number): number {
  const value = held[0];
  const low = value | 0;
  if (low === value) return putInt32(view, at, low);
  if (low >>> 0 === value) return putFixed32(view, at, Code.UINT32, low);
  if (Math.fround(value) === value) return putHeldFixedFloat(view, at);
  return putHalves(view, at, low, Math.floor(value / 2 ** 32) | 0);
}

export function putBigInt64(view: DataView, at: number, value: bigint): number {
  // Comparing halves is far cheaper than comparing bigints.
  split(value);
  const low = lowHalf();
  const high = highHalf();
  if (high === 0) return putInt32(view, at, low >>> 0);
  if (high === -1 && low < 0) return putInt32(view, at, low);
  // A float32 has 24 significant bits, so one this large ends in a zero byte.
  if ((low & 0xff) === 0) {
    const float = Math.fround(high * 2 ** 32 + (low >>> 0));
    held[0] = float;
    if (float - high * 2 ** 32 === low >>> 0) return putHeldFixedFloat(view, at);
  }
  // Java's cast saturates, so it takes Long.MAX_VALUE to be exactly the float 2^63.
  return high === 0x7fff_ffff && low === -1 ? putFixedFloat32(view, at, 2 ** 63) : putHalves(view, at, low, high);
}

/** An int64 that stays an integer for a reader with no schema. */
export function putInteger(view: DataView, at: number, value: number | bigint): number {
  if (typeof value === 'number') {
    if (value >= -0x8000_0000 && value <= 0xffff_ffff) return putInt32(view, at, value);
    return putHalves(view, at, value | 0, Math.floor(value / 2 ** 32) | 0);
  }
  split(value);
  const low = lowHalf();
  const high = highHalf();
  if (high === 0) return putInt32(view, at, low >>> 0);
  return high === -1 && low < 0 ? putInt32(view, at, low) : putHalves(view, at, low, high);
}

function putHeldWholeFloat(view: DataView, at: number): number {
  const value = held[0];
  if (Object.is(value, -0)) return putHeldFixedFloat(view, at);
  if (value > 0xff && value <= 0xffff) return putFixed16(view, at, Code.UINT16, value | 0);
  if (value >= -0x8000 && value <= 0xff) return putInt32(view, at, value | 0);
  if (Math.fround(value) !== value && value >= -0x8000_0000 && value <= 0xffff_ffff) {
    return putFixed32(view, at, value < 0 ? Code.INT32 : Code.UINT32, value | 0);
  }
  return putHeldFixedFloat(view, at);
}

export function putFloat64(view: DataView, at: number, value: number): number {
  held[0] = value;
  return putHeldFloat64(view, at);
}

export function putHeldFloat64(view: DataView, at: number): number {
  const value = held[0];
  if (Number.isInteger(value)) return putHeldWholeFloat(view, at);
  // Most prices have four places at most, and this finds them with one division.
  const units = (value * 1e4 + 0.5) | 0;
  if (units <= 0 || units / 1e4 !== value) return putHeldFloat(view, at);
  const hundredths = (units / 100) | 0;
  const isCoarse = hundredths * 100 === units;
  return putSmallDecimal(view, at, isCoarse ? Code.HUNDREDTHS : Code.TEN_THOUSANDTHS, isCoarse ? hundredths : units);
}

/** A double that stays a float for a reader with no schema. */
export function putFloat(view: DataView, at: number, value: number): number {
  held[0] = value;
  return putHeldFloat(view, at);
}

function putHeldFloat(view: DataView, at: number): number {
  const value = held[0];
  const millionths = Math.round(value * 1e6);
  const isInRange = millionths > FLOAT64_MILLIONTHS.above && millionths < FLOAT64_MILLIONTHS.below;
  if (!isInRange || millionths / 1e6 !== value || value === 0) return putHeldFixedFloat(view, at);
  const isInHundredths = Number.isInteger(millionths / 1e4);
  const isInTenThousandths = Number.isInteger(millionths / 100);
  held[0] = millionths / (isInHundredths ? 1e4 : isInTenThousandths ? 100 : 1);
  const code = isInHundredths ? Code.HUNDREDTHS : isInTenThousandths ? Code.TEN_THOUSANDTHS : Code.MILLIONTHS;
  return putHeldDecimal(view, at, code);
}

export function putFloat32(view: DataView, at: number, value: number): number {
  held[0] = value;
  if (Number.isInteger(value)) return putHeldWholeFloat(view, at);
  const millionths = Math.round(value * 1e6);
  const isInRange = millionths > FLOAT32_MILLIONTHS.above && millionths < FLOAT32_MILLIONTHS.below;
  const decimal = millionths / 1e6;
  return isInRange && Math.fround(decimal) === value ? putFloat(view, at, decimal) : putHeldFixedFloat(view, at);
}

/** Needs `MAX_STRING_PREFIX_BYTES` and three bytes a character at most. */
export function putString(data: Uint8Array, view: DataView, at: number, text: string): number {
  const { length } = text;
  if (length > Code.LONGEST_SHORT) return putOtherString(data, view, at, text);
  for (let i = 0; i < length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 0x7f) return putOtherString(data, view, at, text);
    data[at + 1 + i] = unit;
  }
  data[at] = Code.SHORT_STRING + length;
  return at + 1 + length;
}

function putOtherString(data: Uint8Array, view: DataView, at: number, text: string): number {
  if (text.length > Code.LONGEST_SHORT) {
    data[at] = Code.LONG_STRING;
    return putCounted(data, view, at + 1, text);
  }
  const end = putCesu8(data, at + 1, text);
  const length = end - at - 1;
  if (length <= Code.LONGEST_SHORT) {
    data[at] = Code.SHORT_STRING + length;
    return end;
  }
  data.copyWithin(at + 2, at + 1, end);
  data[at] = Code.LONG_STRING;
  data[at + 1] = length;
  return end + 1;
}

/** A stop-bit length, then the text. Moving it when the length is longer than guessed beats measuring it first. */
export function putCounted(data: Uint8Array, view: DataView, at: number, text: string): number {
  const guessed = text.length <= 0x7f ? at + 1 : at + stopBitSize(text.length);
  const end = putCesu8(data, guessed, text);
  const length = end - guessed;
  if (length <= 0x7f) {
    data[at] = length;
    return end;
  }
  const start = at + stopBitSize(length);
  if (start !== guessed) data.copyWithin(start, guessed, end);
  return putStopBit(view, at, length) + length;
}
