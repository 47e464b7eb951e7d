import { mismatch, show, WireError } from './wire-error.js';

export const INTEGER_RANGES = {
  int8: [-0x80, 0x7f],
  uint8: [0, 0xff],
  int16: [-0x8000, 0x7fff],
  uint16: [0, 0xffff],
  int32: [-0x8000_0000, 0x7fff_ffff],
  uint32: [0, 0xffff_ffff],
} as const;

export type NarrowInteger = keyof typeof INTEGER_RANGES;

export function outOfRange(value: unknown, type: string): WireError {
  return new WireError('OUT_OF_RANGE', `${show(value)} does not fit ${type}`);
}

export function checkNarrow(type: NarrowInteger, value: unknown): number {
  const range = INTEGER_RANGES[type];
  return checkRange(type, range[0], range[1], value);
}

export function checkRange(type: string, least: number, most: number, value: unknown): number {
  if (typeof value !== 'number' && typeof value !== 'bigint') throw mismatch('an integer', value);
  if (value < least || value > most) throw outOfRange(value, type);
  if (typeof value === 'number' && !Number.isInteger(value)) throw mismatch('an integer', value);
  return Number(value);
}

/** Refuses numbers beyond 2^53, because they may have been rounded already. */
export function checkInteger(value: unknown): number | bigint {
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return value as number | bigint;
  if (!Number.isInteger(value)) throw mismatch('an integer', value);
  throw new WireError('OUT_OF_RANGE', `${value} is beyond 2^53, where a number is not exact; use a bigint`);
}

export function fitsInt64(value: number | bigint): boolean {
  return typeof value === 'number' || BigInt.asIntN(64, value) === value;
}

export function checkInt64(value: unknown): number | bigint {
  const integer = checkInteger(value);
  if (!fitsInt64(integer)) throw outOfRange(value, 'int64');
  return integer;
}

export function checkUint64(value: unknown): bigint {
  const integer = BigInt(checkInteger(value));
  if (BigInt.asUintN(64, integer) !== integer) throw outOfRange(value, 'uint64');
  return integer;
}

export function checkBoolean(value: unknown): boolean {
  if (typeof value !== 'boolean') throw mismatch('true or false', value);
  return value;
}

export function checkFloat64(value: unknown): number {
  if (typeof value !== 'number') throw mismatch('a number', value);
  return value;
}

/** Rounds to the nearest float32, which is what the caller asked for, but never to an infinity or to zero. */
export function checkFloat32(value: unknown): number {
  const rounded = Math.fround(checkFloat64(value));
  if (Number.isFinite(value) && (!Number.isFinite(rounded) || (rounded === 0 && value !== 0)))
    throw outOfRange(value, 'float32');
  return rounded;
}

/** A number where that is exact, otherwise the bigint. */
export function narrowest(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}
