// The byte form of a time after 1970 and before the year 10000.
//
//   0         10       19
//   2024-02-29T09:30:15.123456789     the fraction has no trailing zeros, and may be absent

import { HALF, highHalf, join, lowHalf, trySplit } from '../../bytes/int64.js';
import { decodeLatin1 } from '../../bytes/utf8.js';
import { formatDate, parseDate } from '../../wire/scalars/temporal.js';
import { Char } from '../../wire/tape/scanner.js';
import type { ByteForm } from './byte-forms.js';
import { digitOf, POWERS_OF_TEN, putPlaces, twoDigits, ZERO } from './digits.js';

const DATE_BYTES = 10;
const CLOCK_END = 19;
const MOST_BYTES = CLOCK_END + 10;
const LETTER_T = 0x54;
const SECONDS_PER_DAY = 86_400;
const SECONDS_BEFORE_YEAR_10000 = 253_402_300_800;
const LARGEST_HIGH_HALF = 0x7fff_ffff;
const NOT_DIGITS = 100;

/** Dates recur, so the last few of each direction are kept: the day since 1970, then three words of its text. */
const KEPT_DATES = 64;
const datesPut = new Int32Array(4 * KEPT_DATES).fill(-1);
const datesTaken = new Int32Array(4 * KEPT_DATES).fill(-1);

/** @param unit the nanoseconds in one unit */
export function timeByteForm(unit: number): ByteForm {
  const perSecond = 1e9 / unit;
  return {
    isTime: true,
    mostBytes: MOST_BYTES,
    put: (data, view, at, value) => putTime(data, view, at, value, unit, perSecond),
    take: (data, view, start, end) => takeTime(data, view, start, end, perSecond),
  };
}

function putTime(data: Uint8Array, view: DataView, at: number, value: bigint, unit: number, perSecond: number): number {
  if (!trySplit(value)) return -1;
  const rough = highHalf() * HALF + (lowHalf() >>> 0);
  // The double may be a second out. The low half is exact, and shows by how much.
  let seconds = Math.floor(rough / perSecond);
  let units = (lowHalf() - Math.imul(seconds, perSecond)) | 0;
  if (units < 0 || units >= perSecond) {
    const step = Math.sign(units);
    seconds += step;
    units -= step * perSecond;
  }
  if (rough <= 0 || seconds >= SECONDS_BEFORE_YEAR_10000) return -1;
  const day = (seconds / SECONDS_PER_DAY) | 0;
  putDate(data, view, at, day);
  putClock(view, at + DATE_BYTES, (seconds - day * SECONDS_PER_DAY) | 0);
  return units === 0 ? at + CLOCK_END : putFraction(view, at + CLOCK_END, Math.imul(units, unit));
}

function putDate(data: Uint8Array, view: DataView, at: number, day: number): void {
  const slot = 4 * (day % KEPT_DATES);
  if (datesPut[slot] === day) {
    view.setInt32(at, datesPut[slot + 1], true);
    view.setInt32(at + 4, datesPut[slot + 2], true);
    view.setInt32(at + 6, datesPut[slot + 3], true);
    return;
  }
  const text = formatDate(day);
  for (let i = 0; i < DATE_BYTES; i++) data[at + i] = text.charCodeAt(i);
  keepDate(datesPut, slot, day, view, at);
}

function keepDate(dates: Int32Array, slot: number, day: number, view: DataView, at: number): void {
  dates[slot] = day;
  dates[slot + 1] = view.getInt32(at, true);
  dates[slot + 2] = view.getInt32(at + 4, true);
  dates[slot + 3] = view.getInt32(at + 6, true);
}

function putClock(view: DataView, at: number, second: number): void {
  const minute = (second / 60) | 0;
  const hour = (minute / 60) | 0;
  view.setInt32(at, LETTER_T | (twoDigits(hour) << 8) | (Char.colon << 24), true);
  view.setInt32(at + 4, twoDigits(minute - hour * 60) | (Char.colon << 16), true);
  view.setUint16(at + 7, twoDigits(second - minute * 60), true);
}

function putFraction(view: DataView, at: number, nanos: number): number {
  const tenths = (nanos / 1e8) | 0;
  const rest = (nanos - tenths * 1e8) | 0;
  view.setUint16(at, Char.dot | ((ZERO + tenths) << 8), true);
  return rest === 0 ? at + 2 : putPlaces(view, at + 2, rest);
}

function takeTime(data: Uint8Array, view: DataView, start: number, end: number, perSecond: number): bigint | undefined {
  if (end - start < CLOCK_END) return undefined;
  const day = takeDate(data, view, start);
  const second = takeClock(data, start + DATE_BYTES);
  const units = end - start === CLOCK_END ? 0 : takeFraction(data, start + CLOCK_END, end, perSecond);
  if ((day | second | units) < 0) return undefined;
  const seconds = day * SECONDS_PER_DAY + second;
  const low = (Math.imul(seconds, perSecond) + units) >>> 0;
  // The product is inexact, but by far less than one in the high half.
  const high = Math.floor((seconds * perSecond + units - low) / HALF + 0.5);
  return high > LARGEST_HIGH_HALF ? undefined : join(high, low);
}

/** Like the next two, negative for what it leaves to the converter. */
function takeDate(data: Uint8Array, view: DataView, at: number): number {
  const last = view.getInt32(at + 6, true);
  const slot = 4 * ((Math.imul(last, 0x2c1b_3c6d) >>> 16) % KEPT_DATES);
  const isKept =
    datesTaken[slot + 1] === view.getInt32(at, true) &&
    datesTaken[slot + 2] === view.getInt32(at + 4, true) &&
    datesTaken[slot + 3] === last;
  if (!isKept) keepDate(datesTaken, slot, parseDate(decodeLatin1(data, at, at + DATE_BYTES)) ?? -1, view, at);
  return datesTaken[slot];
}

function takeClock(data: Uint8Array, at: number): number {
  const hour = takePair(data, at + 1);
  const minute = takePair(data, at + 4);
  const second = takePair(data, at + 7);
  const isPunctuated = data[at] === LETTER_T && data[at + 3] === Char.colon && data[at + 6] === Char.colon;
  return isPunctuated && hour < 24 && minute < 60 && second < 60 ? (hour * 60 + minute) * 60 + second : -1;
}

function takePair(data: Uint8Array, at: number): number {
  const ones = digitOf(data[at + 1]);
  return ones > 9 ? NOT_DIGITS : digitOf(data[at]) * 10 + ones;
}

function takeFraction(data: Uint8Array, start: number, end: number, perSecond: number): number {
  const places = end - start - 1;
  if (data[start] !== Char.dot || places < 1 || places > 9 || POWERS_OF_TEN[places] > perSecond) return -1;
  let digits = 0;
  for (let at = start + 1; at < end; at++) {
    const digit = digitOf(data[at]);
    if (digit > 9) return -1;
    digits = (digits * 10 + digit) | 0;
  }
  return Math.imul(digits, perSecond / POWERS_OF_TEN[places]);
}
