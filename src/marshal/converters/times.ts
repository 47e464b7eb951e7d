// Times since 1970, shown in UTC as Java's timestamp converters show them.
import { checkString } from '../../bytes/arguments.js';
import { checkInt64 } from '../../bytes/ranges.js';
import { show, WireError } from '../../bytes/wire-error.js';
import { parseInteger } from '../../wire/scalars/numbers.js';
import { formatDate, formatFullTime, NANOS_PER_DAY, parseDateTime } from '../../wire/scalars/temporal.js';
import { withByteForm } from './byte-forms.js';
import type { LongConverter } from './long-converter.js';
import { timeByteForm } from './time-bytes.js';

const DAY = BigInt(NANOS_PER_DAY);
export const SECOND = 1_000_000_000n;

/** @param unit the nanoseconds in one unit */
export function timeConverter(unit: bigint): LongConverter {
  return withByteForm(timeByteForm(Number(unit)), {
    format(value) {
      const nanos = BigInt(checkInt64(value)) * unit;
      if (nanos <= 0n) return String(value);
      return `${formatDate(Number(nanos / DAY))}T${formatFullTime(Number(nanos % DAY)).replace(/\.?0{0,9}$/, '')}`;
    },

    parse(text) {
      const nanos = parseEpochNanos(checkString(text).replace(/^(\d{4})\/(\d\d)\//, '$1-$2-'));
      if (nanos !== undefined) return inUnits(nanos, unit, text);
      const count = text === '' ? 0 : parseInteger(text);
      if (count !== undefined) return BigInt(checkInt64(count));
      throw new WireError('INVALID_VALUE', `expected a time such as 2024-02-29T09:30:15.123, found ${show(text)}`);
    },
  });
}

/** Text with no offset is in UTC. */
export function parseEpochNanos(text: string): bigint | undefined {
  const parsed = parseDateTime(text);
  return (
    parsed && BigInt(parsed.epochDay) * DAY + BigInt(parsed.nanoOfDay) - BigInt(parsed.offsetSeconds ?? 0) * SECOND
  );
}

export function inUnits(nanos: bigint, unit: bigint, text: string): bigint {
  if (nanos % unit === 0n) return BigInt(checkInt64(nanos / unit));
  throw new WireError('OUT_OF_RANGE', `${show(text)} has more digits of a second than the field holds`);
}
