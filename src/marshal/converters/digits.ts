// Decimal digits as bytes.

export const ZERO = 0x30;

/** Those that a double holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** The four digits of each number below 10,000, as a little-endian word. */
const QUADS = tableOfQuads();

export function fourDigits(value: number): number {
  return QUADS[value];
}

export function twoDigits(value: number): number {
  return fourDigits(value) >>> 16;
}

/** Above 9 for a byte that is no digit. */
export function digitOf(byte: number): number {
  return (byte - ZERO) & 0xff;
}

function tableOfQuads(): Int32Array {
  const table = new Int32Array(10_000).fill(ZERO * 0x0101_0101, 0, 1);
  // A number has the digits of its tenth, moved along by one.
  for (let value = 1; value < table.length; value++) {
    table[value] = (table[(value / 10) | 0] >>> 8) | ((ZERO + (value % 10)) << 24);
  }
  return table;
}
