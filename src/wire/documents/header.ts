// The little-endian int32 before each size-prefixed document. Zero means that nothing is written there yet.
//
//   bit 31         bit 30      bits 29 to 0
//   not complete   metadata    length

export const HEADER_BYTES = 4;
export const NOT_COMPLETE = 1 << 31;
export const META_DATA = 1 << 30;
export const LENGTH_MASK = META_DATA - 1;
/** Ends a wire, or a queue's roll file. */
export const END_OF_FILE = NOT_COMPLETE | META_DATA;

/** How many bytes lie between `position` and the next place for an aligned header. */
export function headerPadding(position: number): number {
  return -position & (HEADER_BYTES - 1);
}
