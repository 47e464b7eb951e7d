// Moves an int64 between a bigint and two 32-bit halves. V8 compiles typed-array access to bigints inline,
// while DataView's bigint calls and bigint comparisons go through its runtime.

/** What one unit of the high half is worth. */
export const HALF = 2 ** 32;

const whole = new BigInt64Array(1);
const halves = new Int32Array(whole.buffer);
const LOW = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? 0 : 1;
const HIGH = 1 - LOW;

export function putInt64(view: DataView, at: number, value: bigint): void {
  whole[0] = value;
  view.setInt32(at, halves[LOW], true);
  view.setInt32(at + 4, halves[HIGH], true);
}

export function getInt64(view: DataView, at: number): bigint {
  halves[LOW] = view.getInt32(at, true);
  halves[HIGH] = view.getInt32(at + 4, true);
  return whole[0];
}

/** The two halves of a value, each signed, until the next call. Only its low 64 bits count. */
export function split(value: bigint): void {
  whole[0] = value;
}

/** Like `split`, but false if the value is not an int64. */
export function trySplit(value: bigint): boolean {
  whole[0] = value;
  return BigInt.asIntN(64, value) === value;
}

export function join(high: number, low: number): bigint {
  halves[LOW] = low;
  halves[HIGH] = high;
  return whole[0];
}

export function lowHalf(): number {
  return halves[LOW];
}

export function highHalf(): number {
  return halves[HIGH];
}
