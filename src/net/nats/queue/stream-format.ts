// A stream holds one queue. Each message is a queue's message, byte for byte, with the header
//
//   Cwire-Queue: 1 <queue's id>-<first index> <index>
//
// The indexes are in hex. The middle word is the origin: in one origin, a sequence number always means the same message.
import type { MsgHdrs } from '@nats-io/transport-node';
import { show, WireError } from '../../../bytes/wire-error.js';

const HEADER = 'Cwire-Queue';
const VERSION = '1';
const STAMP = /^1 ([\da-f]+-[\da-f]+) ([\da-f]+)(?: |$)/;

export interface Stamp {
  readonly origin: string;
  readonly index: bigint;
}

export function defaultSubject(stream: string): string {
  return `cwire.queue.${stream}`;
}

export function originOf(id: string, firstIndex: bigint): string {
  return `${id}-${firstIndex.toString(16)}`;
}

export function isOriginOf(id: string, origin: string): boolean {
  return origin.startsWith(`${id}-`);
}

export function stampHeader(origin: string, index: bigint): [string, string] {
  return [HEADER, `${VERSION} ${origin} ${index.toString(16)}`];
}

/** Undefined for a message that no mirror wrote. */
export function readStamp(headers: MsgHdrs | undefined, sequence: number, label: string): Stamp | undefined {
  const text = headers?.get(HEADER) ?? '';
  const match = STAMP.exec(text);
  if (match !== null) return { origin: match[1], index: BigInt(`0x${match[2]}`) };
  const [version] = text.split(' ');
  if (version === '' || version === VERSION) return undefined;
  throw new WireError(
    'UNSUPPORTED',
    `message ${sequence} of ${label} has format ${show(version)}, from a later release`,
  );
}

export function strayMessage(sequence: number, label: string): WireError {
  return new WireError('MALFORMED', `message ${sequence} of ${label} was not written by a mirror`);
}

export function showIndex(index: bigint): string {
  return `0x${index.toString(16)}`;
}

export function droppedMessages(first: number, last: number, label: string): string {
  return `${label} has dropped ${first === last ? `message ${first}` : `messages ${first} to ${last}`}, unread`;
}
