// ISO-8601 dates and times, as Java's java.time prints and parses them.
import { mismatch, show, WireError } from '../../bytes/wire-error.js';
import type { TemporalKind } from '../format.js';

export const NANOS_PER_DAY = 86_400_000_000_000;
const MILLIS_PER_DAY = 86_400_000;
const NANOS_PER_SECOND = 1_000_000_000;
// The Gregorian calendar repeats every 400 years, which lets Date serve for years beyond its own range.
const DAYS_PER_ERA = 146_097;
const YEARS_PER_ERA = 400;

const DATE = /^(\d{4}|-\d{4,9}|\+\d{5,9})-(\d\d)-(\d\d)$/;
const TIME = /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?$/;
const ZONE = /(?:Z|([+-])(0\d|1[0-8]):([0-5]\d)(?::([0-5]\d))?)(?:\[[\w/+:.~-]+\])?$/;

const EXAMPLES: Record<TemporalKind, string> = {
  date: 'a date such as 2024-02-29',
  time: 'a time such as 09:30:15.25',
  dateTime: 'a date and time such as 2024-02-29T09:30',
  zonedDateTime: 'a date and time with an offset, such as 2024-02-29T09:30Z',
};

interface DateTime {
  readonly epochDay: number;
  readonly nanoOfDay: number;
  /** Undefined when the text has no offset. */
  readonly offsetSeconds: number | undefined;
}

export function parseDate(text: string): number | undefined {
  const match = DATE.exec(text);
  if (match === null) return undefined;
  const [year, month, day] = [Number(match[1]), Number(match[2]) - 1, Number(match[3])];
  const eras = Math.floor((year - 2000) / YEARS_PER_ERA);
  const date = new Date(Date.UTC(year - eras * YEARS_PER_ERA, month, day));
  if (date.getUTCMonth() !== month || date.getUTCDate() !== day) return undefined;
  return date.getTime() / MILLIS_PER_DAY + eras * DAYS_PER_ERA;
}

export function formatDate(epochDay: number): string {
  const eras = Math.floor(epochDay / DAYS_PER_ERA);
  const date = new Date((epochDay - eras * DAYS_PER_ERA) * MILLIS_PER_DAY);
  const year = date.getUTCFullYear() + eras * YEARS_PER_ERA;
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  return `${sign}${padded(Math.abs(year), 4)}-${padded(date.getUTCMonth() + 1, 2)}-${padded(date.getUTCDate(), 2)}`;
}

export function parseTime(text: string): number | undefined {
  const match = TIME.exec(text);
  if (match === null) return undefined;
  return toSeconds(match[1], match[2], match[3]) * NANOS_PER_SECOND + Number((match[4] ?? '').padEnd(9, '0'));
}

/** Always `HH:mm:ss.nnnnnnnnn`; callers trim it by their own rule. */
export function formatFullTime(nanoOfDay: number): string {
  const seconds = Math.floor(nanoOfDay / NANOS_PER_SECOND);
  const clock = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return `${clock.map((part) => padded(part, 2)).join(':')}.${padded(nanoOfDay % NANOS_PER_SECOND, 9)}`;
}

/** Like Java's LocalTime: the fraction goes in threes, and zero seconds are left out. */
export function formatTime(nanoOfDay: number): string {
  return formatFullTime(nanoOfDay).replace(/(?::00)?\.0{9}$|(?:000)+$/, '');
}

/** Shows a valid time, or date and time, with this many digits of a second, unless that would drop any. */
export function withPrecision(text: string, digits: number): string {
  const start = text.indexOf('T') + 1;
  const full = formatFullTime(parseTime(text.slice(start)) as number);
  const [clock, fraction] = full.split('.');
  if (/[1-9]/.test(fraction.slice(digits))) return text;
  return text.slice(0, start) + (digits === 0 ? clock : `${clock}.${fraction.slice(0, digits)}`);
}

export function parseDateTime(text: string): DateTime | undefined {
  const split = text.indexOf('T');
  if (split < 0) return undefined;
  const rest = text.slice(split + 1);
  const zone = ZONE.exec(rest);
  const epochDay = parseDate(text.slice(0, split));
  const nanoOfDay = parseTime(rest.slice(0, zone?.index));
  if (epochDay === undefined || nanoOfDay === undefined) return undefined;
  const offsetSeconds = zone === null ? undefined : (zone[1] === '-' ? -1 : 1) * toSeconds(zone[2], zone[3], zone[4]);
  return { epochDay, nanoOfDay, offsetSeconds };
}

/** Returns the ISO text of a valid string, or of a Date taken in UTC. */
export function checkTemporal(kind: TemporalKind, value: unknown): string {
  const text = value instanceof Date ? fromDate(kind, value) : value;
  if (typeof text !== 'string') throw mismatch(EXAMPLES[kind], value);
  if (isValid(kind, text)) return text;
  throw new WireError('INVALID_VALUE', `expected ${EXAMPLES[kind]}, found ${show(text)}`);
}

function isValid(kind: TemporalKind, text: string): boolean {
  if (kind === 'date') return parseDate(text) !== undefined;
  if (kind === 'time') return parseTime(text) !== undefined;
  const parsed = parseDateTime(text);
  return parsed !== undefined && (parsed.offsetSeconds !== undefined) === (kind === 'zonedDateTime');
}

function fromDate(kind: TemporalKind, value: Date): string {
  const millis = value.getTime();
  if (Number.isNaN(millis)) return 'Invalid Date';
  const epochDay = Math.floor(millis / MILLIS_PER_DAY);
  const date = formatDate(epochDay);
  const time = formatTime((millis - epochDay * MILLIS_PER_DAY) * 1_000_000);
  return { date, time, dateTime: `${date}T${time}`, zonedDateTime: `${date}T${time}Z` }[kind];
}

function toSeconds(hours = '0', minutes = '0', seconds = '0'): number {
  return Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
}

function padded(value: number, width: number): string {
  return String(value).padStart(width, '0');
}
