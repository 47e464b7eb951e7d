// Metadata frames that start with the field `cwire` belong to the channel. Java's are never sent one.
import { show, WireError } from '../../bytes/wire-error.js';
import { buildOwnDocument, parseOwnDocument } from './own-documents.js';
import type { PeerError } from './peer-errors.js';

export type Control =
  | { readonly kind: 'heartbeat' }
  /** No more documents follow. A gateway's count says how many of the client's its handler read. */
  | { readonly kind: 'end'; readonly count: bigint }
  | ({ readonly kind: 'error' } & PeerError)
  /** To a subscriber: the index of the next message, where it does not follow on from the last. */
  | { readonly kind: 'index'; readonly index: bigint }
  /** From a publisher: asks for the index of the last message appended. */
  | { readonly kind: 'confirm' };

const CONTROL_FIELD = 'cwire';
const TEST_FIELD = 'testMessage';

/** A short name, and the one byte of code before it. */
const startOf = (name: string): Uint8Array =>
  buildOwnDocument((wire) => wire.write(name).null()).subarray(0, 1 + name.length);
const CONTROL_START = startOf(CONTROL_FIELD);
const TEST_START = startOf(TEST_FIELD);

const startsWith = (content: Uint8Array, start: Uint8Array): boolean => start.every((byte, i) => content[i] === byte);

export function isControl(content: Uint8Array): boolean {
  return startsWith(content, CONTROL_START);
}

export function encodeControl({ kind, ...fields }: Control): Uint8Array {
  return buildOwnDocument((wire) => wire.write(CONTROL_FIELD).text(kind).writeAllAsMap(fields));
}

/** Undefined for other metadata. */
export function parseControl(content: Uint8Array): Control | undefined {
  if (!isControl(content)) return undefined;
  return parseOwnDocument('a control frame', content, (wire): Control => {
    const kind = wire.read(CONTROL_FIELD).text();
    switch (kind) {
      case 'heartbeat':
      case 'confirm':
        return { kind };
      case 'end':
        return { kind, count: wire.read('count').int64() };
      case 'index':
        return { kind, index: wire.read('index').int64() };
      case 'error':
        return { kind, code: wire.read('code').text() ?? '', message: wire.read('message').text() ?? '' };
      default:
        throw new WireError('MALFORMED', `there is no kind ${show(kind)}`);
    }
  });
}

/** The time in the probe that Java's `testMessage` sends. Undefined for other metadata. */
export function parseTestMessage(content: Uint8Array): bigint | undefined {
  if (!startsWith(content, TEST_START)) return undefined;
  return parseOwnDocument('a test message', content, (wire) => wire.read(TEST_FIELD).int64());
}
