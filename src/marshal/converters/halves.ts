// An int64 as two 32-bit numbers, since arithmetic on those allocates nothing.
import { getInt64, split } from '../../bytes/int64.js';

export const HALF = 2 ** 32;

const scratch = new DataView(new ArrayBuffer(8));

/** Like `split`, but false if the value is not an int64. */
export function trySplit(value: bigint): boolean {
  split(value);
  return BigInt.asIntN(64, value) === value;
}

export function join(high: number, low: number): bigint {
  scratch.setInt32(0, low, true);
  scratch.setInt32(4, high, true);
  return getInt64(scratch, 0);
}
