// Decimal digits as bytes.

export const ZERO = 0x30;
const FOUR_ZEROS = ZERO * 0x0101_0101;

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

/** Writes the first `count` digits of a word and no byte more, since what follows may be a file's zeros or data. */
export function putDigits(view: DataView, at: number, digits: number, count: number): number {
  if (count === 1) {
    view.setUint8(at, digits);
  } else {
    view.setUint16(at, digits, true);
    view.setUint16(at + count - 2, digits >>> (8 * (count - 2)), true);
  }
  return at + count;
}

/** Writes eight places of a fraction without their trailing zeros. They must not all be zero. */
export function putPlaces(view: DataView, at: number, places: number): number {
  const firstFour = (places / 10_000) | 0;
  const lastFour = places - firstFour * 10_000;
  if (lastFour === 0) return putTrimmed(view, at, fourDigits(firstFour));
  view.setInt32(at, fourDigits(firstFour), true);
  return putTrimmed(view, at + 4, fourDigits(lastFour));
}

function putTrimmed(view: DataView, at: number, digits: number): number {
  return putDigits(view, at, digits, 4 - (Math.clz32(digits ^ FOUR_ZEROS) >> 3));
}

/** Above 9 for a byte that is no digit. */
export function digitOf(byte: number): number {
  return (byte - ZERO) & 0xff;
}

function tableOfQuads(): Int32Array {
  const table = new Int32Array(10_000).fill(FOUR_ZEROS, 0, 1);
  // A number has the digits of its tenth, moved along by one.
  for (let value = 1; value < table.length; value++) {
    table[value] = (table[(value / 10) | 0] >>> 8) | ((ZERO + (value % 10)) << 24);
  }
  return table;
}
