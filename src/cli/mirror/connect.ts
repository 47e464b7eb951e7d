// From flags and the environment to a connection. No message here shows a URL as it was given, as it may hold a password.
import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { type ConnectionOptions, checkServerIdentity } from 'node:tls';
import type { Authenticator, NatsConnection } from '@nats-io/transport-node';
import { WireError } from '../../bytes/wire-error.js';
import { USUAL_TIMEOUT_MS } from '../../net/nats/client/link-options.js';
import { loadPeers } from '../../net/nats/client/peers.js';
import { withFile } from '../../store/mapped/io-error.js';
import { UsageError } from '../io.js';

export interface ConnectionFlags {
  readonly server?: string;
  readonly creds?: string;
  readonly nkey?: string;
  readonly tlsCa?: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly timeoutMs?: number;
}

interface Server {
  /** With the port, if one was given. */
  readonly host: string;
  readonly name: string;
  readonly isTls: boolean;
  readonly user: string;
  readonly password: string;
}

/** The client's own two minutes would leave a half-open connection in use for six. */
const PING_INTERVAL_MS = 5000;
const RECONNECT_WAIT_MS = 500;

export async function connect(flags: ConnectionFlags): Promise<NatsConnection> {
  const { core } = await loadPeers();
  if (!flags.server) throw new UsageError('give --server, or set NATS_URL');
  const servers = flags.server.split(',').map(parseServer);
  const hosts = servers.map(({ host }) => host);
  const [ca, cert, key, creds, seed] = [flags.tlsCa, flags.tlsCert, flags.tlsKey, flags.creds, flags.nkey].map(
    readKeyFile,
  );
  const authenticator: Authenticator[] = [];
  if (creds) authenticator.push(core.credsAuthenticator(Buffer.from(creds)));
  if (seed) authenticator.push(core.nkeyAuthenticator(Buffer.from(seed.trim())));
  const needsTls = flags.tlsCa || flags.tlsCert || flags.tlsKey || servers.some(({ isTls }) => isTls);
  try {
    return await core.connect({
      servers: hosts,
      name: 'cwire mirror',
      ...secretsOf(servers),
      authenticator,
      tls: needsTls ? { ca, cert, key, ...identityOf(servers) } : undefined,
      timeout: flags.timeoutMs ?? USUAL_TIMEOUT_MS,
      maxReconnectAttempts: -1,
      reconnectTimeWait: RECONNECT_WAIT_MS,
      pingInterval: PING_INTERVAL_MS,
    });
  } catch (cause) {
    throw new WireError('IO', `cannot connect to ${hosts.join(', ')}: ${(cause as Error).message}`, {}, { cause });
  }
}

/** The client tells Node nothing of a server given by its address, so Node would want a certificate for "localhost". */
function identityOf(servers: readonly Server[]): Pick<ConnectionOptions, 'host' | 'checkServerIdentity'> {
  const addresses = servers.map(({ name }) => name).filter((name) => isIP(name));
  if (addresses.length === 0) return {};
  return {
    host: addresses[0],
    checkServerIdentity(name, certificate) {
      // Nor does it say which of them this is.
      const faults = (isIP(name) ? addresses : [name]).map((it) => checkServerIdentity(it, certificate));
      return faults.includes(undefined) ? undefined : faults[0];
    },
  };
}

function readKeyFile(file: string | undefined): string | undefined {
  if (!file) return undefined;
  const text = withFile(file, () => readFileSync(file, 'utf8'));
  // It would count as not given: an empty authority would mean trusting all of Node's.
  if (text.trim() === '') throw new WireError('INVALID_VALUE', 'the file is empty', { file });
  return text;
}

function parseServer(text: string, position: number): Server {
  try {
    const url = new URL(text.includes('://') ? text : `nats://${text.trim()}`);
    // A path would be the rest of a password that has a slash in it.
    if (/^(?:nats|tls):$/.test(url.protocol) && url.host !== '' && /^\/?$/.test(url.pathname + url.search + url.hash)) {
      const [user, password] = [url.username, url.password].map(decodeURIComponent);
      return {
        host: url.host,
        name: url.hostname.replace(/^\[|]$/g, ''),
        isTls: url.protocol === 'tls:',
        user,
        password,
      };
    }
  } catch {
    // The parser's error would show the text.
  }
  throw new UsageError(`server ${position + 1} is not a URL such as nats://host:4222 or tls://host:4222`);
}

/** The client itself ignores those in a URL. A user with no password is a token. */
function secretsOf(servers: readonly Server[]): { user?: string; pass?: string; token?: string } {
  const { NATS_USER, NATS_PASSWORD, NATS_TOKEN } = process.env;
  const server = servers.find(({ user }) => user !== '');
  if (server === undefined) return { user: NATS_USER, pass: NATS_PASSWORD, token: NATS_TOKEN };
  const pass = server.password || NATS_PASSWORD;
  return pass ? { user: server.user, pass } : { token: server.user };
}
