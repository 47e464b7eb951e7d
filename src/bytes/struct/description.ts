// The header of Java's SelfDescribingTriviallyCopyable: how many fields there are of each width.
//
//   bits 31 to 24   23 to 16   15            14 to 8   7 to 0
//   8 bytes         4 bytes    odd parity    2 bytes   1 byte
//
// Java keeps the description in a field as well. That field is counted, and is the first thing in the copy:
//
//   int32 description │ int32 description │ the fields, widest first
import { type Field, isScalar, refusal } from './layout.js';

export const DESCRIPTION_BYTES = 4;
export const HEADER_BYTES = 2 * DESCRIPTION_BYTES;

const PARITY = 0x8000;
const GROUPS = [
  { size: 8, shift: 24, most: 0xff, hidden: 0 },
  { size: 4, shift: 16, most: 0xff, hidden: 1 },
  { size: 2, shift: 8, most: 0x7f, hidden: 0 },
  { size: 1, shift: 0, most: 0xff, hidden: 0 },
];

function isOdd(bits: number): boolean {
  let isOddSoFar = false;
  for (let rest = bits; rest !== 0; rest &= rest - 1) isOddSoFar = !isOddSoFar;
  return isOddSoFar;
}

export function describe(fields: readonly Field[]): number {
  const foreign = fields.find((field) => !isScalar(field) || GROUPS.every(({ size }) => size !== field.width.size));
  if (foreign !== undefined)
    throw refusal(`a self-describing struct has only Java's primitives, not ${foreign.type}`, foreign.name);
  let description = 0;
  for (const { size, shift, most, hidden } of GROUPS) {
    const count = fields.filter(({ width }) => width.size === size).length;
    if (count + hidden > most)
      throw refusal(`a self-describing struct has at most ${most - hidden} fields of ${size} bytes`);
    description |= (count + hidden) << shift;
  }
  return isOdd(description) ? description : description | PARITY;
}

/** How many bytes the fields of each width take, widest first. Undefined if this is no description. */
export function groupSizes(description: number): number[] | undefined {
  const sizes = GROUPS.map(({ size, shift, most, hidden }) => size * (((description >>> shift) & most) - hidden));
  return isOdd(description) && sizes.every((size) => size >= 0) ? sizes : undefined;
}

export function total(sizes: readonly number[]): number {
  return sizes.reduce((sum, size) => sum + size, 0);
}

/** Fits another version's fields to these sizes. Within each width, extra fields go and missing ones are zero. */
export function refit(fields: Uint8Array, from: readonly number[], to: readonly number[]): Uint8Array {
  const fitted = new Uint8Array(total(to));
  from.forEach((size, group) => {
    const start = total(from.slice(0, group));
    fitted.set(fields.subarray(start, start + Math.min(size, to[group])), total(to.slice(0, group)));
  });
  return fitted;
}
