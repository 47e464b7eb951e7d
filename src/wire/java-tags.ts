// Tags with which Java's text says what binary says with a code.
import type { FixedKind } from './format.js';

/** `!type java.lang.String` names a class, and is no instance of one. */
export const TYPE_LITERAL_TAG = 'type';

/** The names of arrays, and the aliases that start with a mark. */
export const ODD_CLASS_NAME = /^(?:[\w.$]+(?:\[\])+|!(?:seq|o?set|o?map|bitset|binary|null))$/;

/** The other widths are what an untagged number has. */
export const WIDTH_TAGS: Partial<Record<FixedKind, string>> = {
  int8: 'byte',
  int16: 'short',
  int32: 'int',
  float32: 'float',
};

const ALL_WIDTH_TAGS = new Set([...Object.values(WIDTH_TAGS), 'long']);

export function isWidthTag(name: string): boolean {
  return ALL_WIDTH_TAGS.has(name);
}
