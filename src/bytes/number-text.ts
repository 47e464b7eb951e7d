// Numbers as decimal text, with no digit lost in either direction.
import { checkFloat64, checkInt64, checkInteger, narrowest, outOfRange } from './ranges.js';
import { mismatch, WireError } from './wire-error.js';

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const NOT_FINITE = /^(?:NaN|[+-]?Infinity)$/;

/** Letters count, so that `12px` is an error and not 12. */
export function isInNumber(byte: number): boolean {
  return byte > 0x7f || /[\w.+-]/.test(String.fromCharCode(byte));
}

export function integerToText(value: unknown, width: number | undefined): string {
  const integer = checkInteger(value);
  const text = String(integer);
  if (width === undefined) return text;
  if (text.length > width) throw outOfRange(integer, `${width} characters`);
  return integer < 0 ? `-${text.slice(1).padStart(width - 1, '0')}` : text.padStart(width, '0');
}

export function float64ToText(value: unknown): string {
  return Object.is(checkFloat64(value), -0) ? '-0' : String(value);
}

export function int64FromText(text: string): bigint {
  if (!INTEGER.test(text)) throw mismatch('an integer', text);
  return BigInt(checkInt64(BigInt(text)));
}

export function safeIntegerFromText(text: string): number {
  const value = narrowest(int64FromText(text));
  if (typeof value === 'number') return value;
  throw new WireError('OUT_OF_RANGE', `${value} is beyond 2^53, where a number is not exact; use parseInt64`);
}

export function float64FromText(text: string): number {
  if (NOT_FINITE.test(text)) return Number(text);
  if (!DECIMAL.test(text)) throw mismatch('a number', text);
  const value = Number(text);
  if (!Number.isFinite(value) || (value === 0 && /^[^e]*[1-9]/i.test(text))) throw outOfRange(text, 'float64');
  // A large double is printed as its shortest digits padded with zeros, which are not its exact value.
  if (!INTEGER.test(text) || BigInt(value) === BigInt(text) || String(value) === String(BigInt(text))) return value;
  throw new WireError('OUT_OF_RANGE', `${text} would be rounded as a float64`);
}
