// What a gateway lets in.
import { createHash, timingSafeEqual } from 'node:crypto';
import { show, WireError } from '../../bytes/wire-error.js';
import { WireType } from '../../wire/wire-type.js';
import type { SocketChannel } from './channel.js';
import type { Fields, Header } from './handshake.js';

/** @internal A handler's work on one channel, which is always run once it is made. */
export interface Job {
  /** Goes into the gateway's header. */
  readonly reply: Fields;
  run(channel: SocketChannel): unknown;
}

/** @internal Throws to refuse. */
export type Service = (fields: Fields, wireType: WireType) => Job;

/** @internal */
export interface Policy {
  readonly token: string | undefined;
  readonly wireTypes: readonly WireType[];
  /** By the name in the header. */
  readonly services: ReadonlyMap<string, Service>;
}

/** @internal */
export function admit({ name, fields, terms }: Header, policy: Policy): { job: Job; wireType: WireType } {
  const { token, wireTypes, services } = policy;
  // Java has no token, and its URL can give a session name.
  const isTokenInSessionName = token !== undefined && terms === undefined;
  if (token !== undefined && !isSameSecret(isTokenInSessionName ? fields.sessionName : terms?.token, token))
    throw new WireError('REFUSED', 'the token is missing or wrong');
  const service = services.get(name);
  if (service === undefined) throw new WireError('REFUSED', `there is no handler ${show(name)}`);
  const wanted = terms?.wireType ?? WireType.BINARY.name;
  const wireType = wireTypes.find((type) => type.name === wanted);
  if (wireType === undefined)
    throw new WireError('UNSUPPORTED', `the wire type must be one of ${wireTypes.join(', ')}, not ${show(wanted)}`);
  return { job: service(isTokenInSessionName ? { ...fields, sessionName: null } : fields, wireType), wireType };
}

/** Comparing digests takes the same time whatever the secrets and their lengths. */
function isSameSecret(given: unknown, expected: string): boolean {
  const digest = (text: string): Uint8Array => createHash('sha256').update(text, 'utf16le').digest();
  return typeof given === 'string' && timingSafeEqual(digest(given), digest(expected));
}
