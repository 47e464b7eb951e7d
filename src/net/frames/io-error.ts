import { WireError } from '../../bytes/wire-error.js';

/** @param what says what failed, and where */
export function ioError(what: string, cause: unknown): WireError {
  if (cause instanceof WireError) return cause;
  // With several addresses to try, Node gives an AggregateError that has a code and no message.
  const detail = cause instanceof Error ? cause.message.trim() || (cause as { code?: string }).code : String(cause);
  return new WireError('IO', `${what}: ${detail}`, {}, { cause });
}

/** A web stream refuses a second reader or writer with a `TypeError`. */
export function withStream<T>(use: 'read' | 'write', acquire: () => T): T {
  try {
    return acquire();
  } catch (cause) {
    throw new WireError('INVALID_USE', `cannot ${use} the stream: ${(cause as Error).message}`, {}, { cause });
  }
}
