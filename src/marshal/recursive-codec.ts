// A level of a recursive type may take so many calls that the stack ends before `maxDepth` is reached.
import { hasStackRoom } from '../bytes/call-stack.js';
import { isStackOverflow, WireError } from '../bytes/wire-error.js';
import type { Codec } from '../wire/codec.js';

const DEEPEST_UNCHECKED = 48;
const LEVELS_A_CHECK = 16;
const STACK_BYTES_A_LEVEL = 4096;

let depth = 0;

export function recursive(codec: Codec): Codec {
  return {
    write(sink, value) {
      depth++;
      try {
        descend();
        codec.write(sink, value);
      } catch (error) {
        throw explain(error);
      } finally {
        depth--;
      }
    },
    read(reader, into) {
      depth++;
      try {
        descend();
        return codec.read(reader, into);
      } catch (error) {
        throw explain(error);
      } finally {
        depth--;
      }
    },
  };
}

function descend(): void {
  const isDue = depth > DEEPEST_UNCHECKED && depth % LEVELS_A_CHECK === 0;
  if (isDue && !hasStackRoom(LEVELS_A_CHECK * STACK_BYTES_A_LEVEL)) throw tooDeepForStack();
}

/** Users' own code may take more of the stack than is allowed for. */
function explain(error: unknown): unknown {
  return isStackOverflow(error) ? tooDeepForStack({ cause: error }) : error;
}

function tooDeepForStack(options?: ErrorOptions): WireError {
  return new WireError('LIMIT_EXCEEDED', 'values nest too deeply for the call stack', {}, options);
}
