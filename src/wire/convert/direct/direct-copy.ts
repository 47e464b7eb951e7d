// A direct copy turns a plain document's bytes straight into those that the general path would write, with no tokens
// between. It never warns and never fails: it declines the document, and the general path then does all of it.
import type { Bytes } from '../../../bytes/bytes.js';
import { WireError } from '../../../bytes/wire-error.js';
import { settings } from '../../settings.js';

/** Stands in place of a position. */
export const DECLINED = -1;

/** Keeps the recursion far from the end of the stack, whatever `maxDepth` allows. */
const DEEPEST = 100;

export interface DirectCopy {
  readonly input: Bytes;
  readonly output: Bytes;
  /** Writes the document at the read position, and returns where the next one starts. It may move the read position. */
  copyDocument(): number;
}

/**
 * Either copies the next document and moves past it, or changes nothing.
 * @param most the position that a document within the limit of size does not reach
 */
export function tryCopy(direct: DirectCopy, most: number): boolean {
  const { input, output } = direct;
  const { readAt } = input;
  const { writeAt } = output;
  let next = DECLINED;
  try {
    next = direct.copyDocument();
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
  }
  const isCopied = next !== DECLINED && next < most;
  input.readAt = isCopied ? next : readAt;
  if (!isCopied) output.rewind(writeAt);
  return isCopied;
}

/** Whether a container may be opened inside so many others. */
export function mayNest(depth: number): boolean {
  return depth < DEEPEST && depth < settings.maxDepth;
}
