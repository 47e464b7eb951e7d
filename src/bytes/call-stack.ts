import { isStackOverflow } from './wire-error.js';

const STEP_BYTES = 8192;
/** Each argument of a call takes eight bytes of the stack. */
const PADDING: readonly number[] = new Array(STEP_BYTES / 8).fill(0);

/**
 * Whether the call stack has `bytes` left. To catch an overflow afterwards is not enough: V8 aborts the process when the
 * stack ends while it compiles a regular expression.
 */
export function hasStackRoom(bytes: number): boolean {
  let left = bytes;
  const descend = (): void => {
    left -= STEP_BYTES;
    if (left >= 0) Reflect.apply(descend, undefined, PADDING);
  };
  try {
    descend();
    return true;
  } catch (error) {
    if (isStackOverflow(error)) return false;
    throw error;
  }
}
