import { checkBetween, checkOptions, checkString, LONGEST_TIMER_MS } from '../../bytes/arguments.js';
import { WireError } from '../../bytes/wire-error.js';
import { checkSizes, SIZE_OPTIONS, type SizeLimits, type SizeOptions } from '../frames/limits.js';

type Pem = string | Uint8Array;

/** As in Node's `tls`. A gateway needs `key` and `cert`. A client always verifies the gateway's certificate. */
export interface TlsOptions {
  readonly key?: Pem | undefined;
  readonly passphrase?: string | undefined;
  readonly cert?: Pem | undefined;
  /** The authorities to trust in place of Node's own. */
  readonly ca?: Pem | readonly Pem[] | undefined;
  /** The name that a client expects in the certificate. Default: the URL's host. */
  readonly servername?: string | undefined;
  /** Makes a gateway refuse clients that have no certificate from `ca`. */
  readonly requestCert?: boolean | undefined;
}

export interface ContextOptions extends SizeOptions {
  /** A secret that the gateway demands and channels present. Without `tls` it travels in the clear. */
  readonly token?: string;
  readonly tls?: TlsOptions;
  /** The time for connecting, for closing, and for which the peer may be silent. Default: 30,000. */
  readonly timeoutMs?: number | undefined;
  /** How long output may stand still while no heartbeat can be heard. Default: 600,000. */
  readonly stallTimeoutMs?: number | undefined;
}

export interface ChannelSettings extends SizeLimits {
  readonly token: string | undefined;
  readonly tls: TlsOptions | undefined;
  readonly timeoutMs: number;
  readonly stallTimeoutMs: number;
}

const LEAST_TIMEOUT_MS = 100;

export function checkTimeout(name: string, millis: number): number {
  return checkBetween(name, millis, LEAST_TIMEOUT_MS, LONGEST_TIMER_MS);
}

export function checkContextOptions(options: ContextOptions): ChannelSettings {
  checkOptions(options, ['token', 'tls', 'timeoutMs', 'stallTimeoutMs', ...SIZE_OPTIONS]);
  const { token, tls, timeoutMs = 30_000, stallTimeoutMs = 600_000 } = options;
  // An environment variable that is not set must not leave a gateway open.
  if ('token' in options && (token === undefined || checkString(token) === ''))
    throw new WireError('INVALID_VALUE', 'the token is empty or undefined; leave the option out to have none');
  if ('tls' in options) checkOptions(tls, ['key', 'passphrase', 'cert', 'ca', 'servername', 'requestCert']);
  return {
    ...checkSizes(options),
    token,
    tls,
    timeoutMs: checkTimeout('timeoutMs', timeoutMs),
    stallTimeoutMs: checkTimeout('stallTimeoutMs', stallTimeoutMs),
  };
}
