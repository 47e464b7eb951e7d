// Recognising, parsing and printing numbers as text.
import { narrowest, outOfRange } from '../../bytes/ranges.js';

const INTEGER = /^(?:[-+]?\d+|0x[\da-fA-F]+|0o[0-7]+)$/;
const DECIMAL = /^([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([-+]?\d+))?$/;
const INFINITE = /^[-+]?(?:Infinity|\.(?:inf|Inf|INF))$/;
const NOT_A_NUMBER = /^(?:NaN|\.(?:nan|NaN|NAN))$/;
const SUBNORMAL_EXPONENT = /[eE]-0*3\d\d$/;
const LONGEST_PRECISION = 100;
const ALWAYS_SAFE_LENGTH = 15;
const FLOAT32_DIGITS = 9;
const LARGEST_DECIMAL_EXPONENT = 308;

export function parseInteger(text: string): number | bigint | undefined {
  if (!INTEGER.test(text)) return undefined;
  return text.length <= ALWAYS_SAFE_LENGTH ? Number(text) : narrowest(BigInt(text));
}

export function looksLikeNumber(text: string): boolean {
  return INTEGER.test(text) || DECIMAL.test(text) || INFINITE.test(text) || NOT_A_NUMBER.test(text);
}

/** Throws for digits that overflow to an infinity or vanish to zero. */
export function parseFloat64(text: string): number | undefined {
  const value = parseFloat64OrNull(text);
  if (value === null) throw outOfRange(text, 'float64');
  return value;
}

/** Null for digits that no double holds, and undefined for text that is no number. */
export function parseFloat64OrNull(text: string): number | null | undefined {
  const decimal = DECIMAL.exec(text);
  if (decimal === null) {
    if (INFINITE.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
    return NOT_A_NUMBER.test(text) ? Number.NaN : undefined;
  }
  const value = Number(text);
  const hasVanished = value === 0 && /[1-9]/.test(decimal[2] + (decimal[3] ?? ''));
  return hasVanished || !Number.isFinite(value) ? null : value;
}

/** The integer that text such as `10E6` or `9007199254740993.0` spells, with no trip through a double. */
export function parseWholeDecimal(text: string): bigint | undefined {
  const decimal = DECIMAL.exec(text);
  if (decimal === null) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = decimal;
  const digits = whole + fraction;
  const shift = Number(exponent) - fraction.length;
  if (shift > LARGEST_DECIMAL_EXPONENT) return undefined;
  if (shift >= 0) return BigInt(sign + digits) * 10n ** BigInt(shift);
  return /[1-9]/.test(digits.slice(shift)) ? undefined : BigInt(sign + (digits.slice(0, shift) || '0'));
}

/** The double to print for a float32: the fewest digits that identify it, or as many as Java gives a large one. */
export function printedFloat32(value: number): number {
  if (value === 0 || !Number.isFinite(value)) return value;
  const size = Math.abs(value);
  if (size >= 2 ** 24 && size < 2 ** 63) {
    // Java keeps every decimal place that is worth more than a fortieth of the gap between floats.
    const quarterGap = 2 ** (Math.floor(Math.log2(size)) - 25);
    const dropped = String(Math.ceil(quarterGap)).length - 1;
    return Number(value.toPrecision(String(BigInt(size)).length - dropped));
  }
  for (let digits = 1; digits < FLOAT32_DIGITS; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
  return Number(value.toPrecision(FLOAT32_DIGITS));
}

/** Whether `value` is a float32, or a float32 printed to some number of digits. */
export function denotesFloat32(value: number): boolean {
  const rounded = Math.fround(value);
  if (Object.is(rounded, value)) return true;
  for (let digits = 1; digits <= FLOAT32_DIGITS; digits++) {
    if (Number(rounded.toPrecision(digits)) === value) return true;
  }
  return false;
}

/** The shortest exact digits, always in a form that reads back as a float. */
export function formatFloat(value: number): string {
  if (Object.is(value, -0)) return '-0.0';
  // Java may have shrunk an int64 to this float, so every digit of it matters.
  if (Number.isInteger(value) && Math.abs(value) < 1e21) return `${BigInt(value)}.0`;
  return String(value);
}

/** The digits of a float that has more than the shortest for its double, in a form that every text format reads. */
export function extraDigits(spelling: string | undefined): string | undefined {
  if (spelling === undefined) return undefined;
  // Only a subnormal holds fewer than fifteen digits.
  if (spelling.length <= ALWAYS_SAFE_LENGTH + 1 && !SUBNORMAL_EXPONENT.test(spelling)) return undefined;
  const text = spelling.replace(',', '.');
  const decimal = DECIMAL.exec(text);
  if (decimal === null || significantDigits(text) === significantDigits(String(Number(text)))) return undefined;
  const [, sign, whole, fraction, exponent] = decimal;
  const digits = `${sign === '-' ? '-' : ''}${whole.replace(/^0+/, '') || '0'}.${fraction || '0'}`;
  return exponent === undefined ? digits : `${digits}e${/^\d/.test(exponent) ? '+' : ''}${exponent}`;
}

/** Whether `digits` say more than `value`, their nearest double, printed to any length. */
export function isRoundedAsDouble(digits: string, value: number): boolean {
  const significant = significantDigits(digits);
  return (
    significant.length > LONGEST_PRECISION || significant !== significantDigits(value.toPrecision(significant.length))
  );
}

function significantDigits(decimal: string): string {
  const digits = decimal.replace(/e.*|\D/gi, '').replace(/^0+/, '');
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return digits.slice(0, end);
}
