// Lengths of time in the ISO-8601 form of Java's Duration, such as PT1H30M0.5S.
import { checkString } from '../../bytes/arguments.js';
import { checkInt64 } from '../../bytes/ranges.js';
import { show, WireError } from '../../bytes/wire-error.js';
import type { LongConverter } from './long-converter.js';
import { inUnits, SECOND } from './times.js';

const MINUTE = 60n * SECOND;
const HOUR = 60n * MINUTE;
const COUNT = '([-+]?\\d{1,20})';
const DURATION = new RegExp(
  `^([-+]?)P(?=.)(?:${COUNT}D)?(?:T(?=.)(?:${COUNT}H)?(?:${COUNT}M)?(?:${COUNT}(?:[.,](\\d{0,9}))?S)?)?$`,
  'i',
);

/** @param unit the nanoseconds in one unit */
export function durationConverter(unit: bigint): LongConverter {
  return {
    format(value) {
      const signed = BigInt(checkInt64(value)) * unit;
      const [sign, nanos] = signed < 0n ? ['-', -signed] : ['', signed];
      const fraction = `.${String(nanos % SECOND).padStart(9, '0')}`.replace(/\.?0*$/, '');
      const parts = [`${nanos / HOUR}H`, `${(nanos % HOUR) / MINUTE}M`, `${(nanos % MINUTE) / SECOND}${fraction}S`];
      const shown = parts.filter((part) => !/^0[HMS]/.test(part)).map((part) => sign + part);
      return `PT${shown.join('') || '0S'}`;
    },

    parse(text) {
      const match = DURATION.exec(checkString(text));
      if (match === null)
        throw new WireError('INVALID_VALUE', `expected a duration such as PT1M30S, found ${show(text)}`);
      const [, sign, days = '0', hours = '0', minutes = '0', seconds = '0', fraction = ''] = match;
      const nanos =
        (BigInt(days) * 24n + BigInt(hours)) * HOUR +
        BigInt(minutes) * MINUTE +
        BigInt(seconds + fraction.padEnd(9, '0'));
      return inUnits(sign === '-' ? -nanos : nanos, unit, text);
    },
  };
}
