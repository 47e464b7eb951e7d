import { checkInt64 } from '../bytes/ranges.js';
import { show, WireError } from '../bytes/wire-error.js';
import { parseInteger } from '../wire/scalars/numbers.js';
import { formatDate, formatFullTime, NANOS_PER_DAY, parseDateTime } from '../wire/scalars/temporal.js';
import type { LongConverter } from './type.js';

const DAY = BigInt(NANOS_PER_DAY);
const SECOND = 1_000_000_000n;

/** Nanoseconds since 1970, shown in UTC as Java's `@NanoTime` shows them. */
export const nanoTimeConverter: LongConverter = {
  format(value) {
    if (value <= 0n) return undefined;
    const time = formatFullTime(Number(value % DAY)).replace(/\.?0{0,9}$/, '');
    return `${formatDate(Number(value / DAY))}T${time}`;
  },

  parse(text) {
    const parsed = parseDateTime(text);
    const value =
      parsed === undefined
        ? parseInteger(text)
        : BigInt(parsed.epochDay) * DAY + BigInt(parsed.nanoOfDay) - BigInt(parsed.offsetSeconds ?? 0) * SECOND;
    if (value !== undefined) return BigInt(checkInt64(value));
    throw new WireError('INVALID_VALUE', `expected a time such as 2024-02-29T09:30:15.123456789, found ${show(text)}`);
  },
};
