import { WireError } from '../../bytes/wire-error.js';

/** @param what says what failed, and where */
export function ioError(what: string, cause: unknown): WireError {
  if (cause instanceof WireError) return cause;
  // With several addresses to try, Node gives an AggregateError that has a code and no message.
  const detail = cause instanceof Error ? cause.message.trim() || (cause as { code?: string }).code : String(cause);
  return new WireError('IO', `${what}: ${detail}`, {}, { cause });
}
