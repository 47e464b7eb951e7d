import { mismatch, WireError } from '../../bytes/wire-error.js';

/** From a header, where binary may have shrunk it to a number. */
export function toIndex(value: unknown): bigint {
  const index = Number.isInteger(value) ? BigInt(value as number) : value;
  if (typeof index !== 'bigint') throw mismatch('an index', value);
  if (BigInt.asUintN(63, index) !== index) throw new WireError('OUT_OF_RANGE', `${index} is not an index`);
  return index;
}

/** Java's gateway gives none. */
export function toSourceId(value: unknown): number {
  return Number.isInteger(value) ? (value as number) : 0;
}
