import { checkString } from '../../bytes/arguments.js';
import { WireError } from '../../bytes/wire-error.js';

export interface Address {
  readonly host: string;
  readonly port: number;
}

const LOOPBACK = '127.0.0.1';
const LAST_PORT = 65_535;
// The URL class refuses Java's `tcp://:0`.
const TCP_URL = /^tcp:\/\/(?:\[([\da-f:.]+(?:%[\w.-]+)?)\]|([\w.-]*)):(\d{1,5})\/?$/i;

export function parseUrl(url: string): Address {
  const match = TCP_URL.exec(checkString(url));
  // The URL is not shown, as a wrong one may hold a secret.
  if (match === null || Number(match[3]) > LAST_PORT)
    throw new WireError(
      'INVALID_VALUE',
      `the URL must be tcp://host:port or tcp://:port, with a port up to ${LAST_PORT}`,
    );
  return { host: match[1] ?? (match[2] || LOOPBACK), port: Number(match[3]) };
}

export function urlOf({ host, port }: Address): string {
  return `tcp://${host.includes(':') ? `[${host}]` : host}:${port}`;
}
