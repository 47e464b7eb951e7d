import { WireError } from '../../bytes/wire-error.js';

/** Runs file operations, and turns a system error into a WireError that names the file. */
export function withFile<T>(file: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    if (error instanceof WireError) throw error.locate({ file });
    if (!(error instanceof Error) || !('syscall' in error)) throw error;
    // Node's message ends with the path, which the place gives again.
    throw new WireError('IO', error.message.replace(/ '.*'$/s, ''), { file }, { cause: error });
  }
}
