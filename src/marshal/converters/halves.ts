// An int64 as two 32-bit numbers, since arithmetic on those allocates nothing.
import { getInt64, putInt64 } from '../../bytes/int64.js';

export const HALF = 2 ** 32;

const scratch = new DataView(new ArrayBuffer(8));

/** Makes `lowHalf` and `highHalf` give this value's bits, unsigned. False if it is not an int64. */
export function split(value: bigint): boolean {
  putInt64(scratch, 0, value);
  return BigInt.asIntN(64, value) === value;
}

export function lowHalf(): number {
  return scratch.getUint32(0, true);
}

export function highHalf(): number {
  return scratch.getUint32(4, true);
}

export function join(high: number, low: number): bigint {
  scratch.setInt32(0, low, true);
  scratch.setInt32(4, high, true);
  return getInt64(scratch, 0);
}
