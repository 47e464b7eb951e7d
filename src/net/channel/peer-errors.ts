// How an error crosses a connection.
import { WireError, type WireErrorCode } from '../../bytes/wire-error.js';

export interface PeerError {
  readonly code: string;
  readonly message: string;
}

/** Codes that mean the same at both ends. The peer's `IO` or `TIMEOUT` would be taken for a broken connection. */
const SHARED_CODES: readonly WireErrorCode[] = ['MALFORMED', 'OUT_OF_RANGE', 'LIMIT_EXCEEDED', 'UNSUPPORTED'];
/** Fits the smallest frame limit, at three bytes a character. */
const LONGEST_MESSAGE = 1000;

/** Keeps paths, and whatever a handler's own errors say, on this machine. */
export function describeForPeer(error: unknown): PeerError {
  if (!(error instanceof WireError)) return { code: 'REFUSED', message: 'the handler failed' };
  const isPrivate = error.file !== undefined || error.cause !== undefined;
  const message = isPrivate ? `the handler failed with ${error.code}` : error.message.slice(0, LONGEST_MESSAGE);
  return { code: error.code, message };
}

export function errorFromPeer({ code, message }: PeerError, peerUrl: string): WireError {
  return new WireError(SHARED_CODES.find((it) => it === code) ?? 'REFUSED', `${peerUrl} says: ${message}`);
}
