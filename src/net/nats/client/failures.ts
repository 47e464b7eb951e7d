// Sorts the client's errors into those that may pass and those that will not. By name, since the classes are optional.
import type { JetStreamApiError } from '@nats-io/jetstream';
import { WireError } from '../../../bytes/wire-error.js';

/** Ends an attempt. The next starts from what is stored, so nothing need be known about what got through. */
export class Interruption extends Error {}

/** JetStream's error codes. */
export const NO_MESSAGE = 10_037;
export const NO_STREAM = 10_059;
export const NO_CONSUMER = 10_014;
const NAME_IN_USE = 10_058;
const WRONG_LAST_SEQUENCE = 10_071;
const NO_PEERS = 10_005;
const STREAM_OFFLINE = 10_118;
const CONSUMER_OFFLINE = 10_119;
const ACCOUNT_FULL = 10_002;
const MESSAGE_TOO_LARGE = 10_054;
const STORE_FAILED = 10_077;

const UNAVAILABLE = 503;
const PASSING_CODES = [
  NO_STREAM,
  NO_CONSUMER,
  NAME_IN_USE,
  WRONG_LAST_SEQUENCE,
  NO_PEERS,
  STREAM_OFFLINE,
  CONSUMER_OFFLINE,
];
const PASSING_NAMES = ['TimeoutError', 'RequestError', 'JetStreamNotEnabled', 'ConnectionError'];
const CLOSED_NAMES = ['ClosedConnectionError', 'DrainingConnectionError'];

export function apiCodeOf(error: unknown): number | undefined {
  return error instanceof Error && 'apiError' in error ? (error as JetStreamApiError).code : undefined;
}

/** @param action such as "read stream orders" */
export function classify(error: unknown, action: string): Interruption | WireError {
  const { name, message, cause, status } = error as JetStreamApiError;
  const code = apiCodeOf(error);
  // The client says "not enabled" whenever nobody answers, as during an election.
  const why = name === 'JetStreamNotEnabled' ? 'JetStream does not answer, or is not enabled' : message;
  const reason = `cannot ${action}: ${why}`;
  const options = { cause: error };
  if (CLOSED_NAMES.includes(name)) return new WireError('CLOSED', reason, {}, options);
  if (code === MESSAGE_TOO_LARGE || code === ACCOUNT_FULL || (code === STORE_FAILED && /maximum|large/.test(message))) {
    return new WireError('LIMIT_EXCEEDED', reason, {}, options);
  }
  const isForbidden = (cause as Error | undefined)?.name === 'PermissionViolationError';
  const mayPass =
    code === undefined ? PASSING_NAMES.includes(name) : status === UNAVAILABLE || PASSING_CODES.includes(code);
  return mayPass && !isForbidden ? new Interruption(reason, options) : new WireError('IO', reason, {}, options);
}
