import { outOfRange } from '../../bytes/ranges.js';
import { mismatch, show, WireError } from '../../bytes/wire-error.js';
import type { Scalar } from '../../wire/format.js';
import { type Found, toInteger } from '../../wire/scalars/read-scalar.js';
import { inUnits, parseEpochNanos } from './times.js';

const MILLISECOND = 1_000_000n;

/** Takes ISO text, with or without a time and an offset; the text of a java.util.Date; or milliseconds since 1970. */
export function toDate(value: Scalar, found: Found): Date {
  const date = new Date(Number(toMillis(value, found)));
  if (Number.isNaN(date.getTime())) throw outOfRange(value, 'a Date');
  return date;
}

function toMillis(value: Scalar, found: Found): number | bigint {
  if (typeof value === 'number' || typeof value === 'bigint') return toInteger(value, found);
  if (typeof value !== 'string') throw mismatch('a date', value);
  const nanos = parseEpochNanos(value.replace(/ (?:GMT|UTC)$/, '')) ?? parseEpochNanos(`${value}T00:00`);
  if (nanos !== undefined) return inUnits(nanos, MILLISECOND, value);
  throw new WireError('INVALID_VALUE', `expected a date such as 2024-02-29T09:30Z, found ${show(value)}`);
}
