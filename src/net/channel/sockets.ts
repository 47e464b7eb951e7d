// Sockets up to the end of the handshake.
import { once } from 'node:events';
import { connect, createServer, isIP, type Server, type Socket } from 'node:net';
import { connect as connectTls, createServer as createTlsServer, type SecureContextOptions } from 'node:tls';
import { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import { ioError } from '../frames/io-error.js';
import { type Address, urlOf } from './address.js';
import { type Header, parseHeader } from './handshake.js';
import type { ChannelSettings, TlsOptions } from './options.js';

interface Greeting {
  readonly header: Header;
  /** What came after the header. */
  readonly rest: Uint8Array;
}

/** Node's Linux sockets take whole seconds, up to this many. */
const LONGEST_KEEP_ALIVE_MS = 32_767_000;

/** Sends `request` once the socket is ready, which with TLS is after the certificate has been verified. */
export function openSocket(address: Address, { tls }: ChannelSettings, request: Uint8Array): Socket {
  const options = { ...address, allowHalfOpen: true };
  const servername = tls?.servername ?? (isIP(address.host) ? '' : address.host);
  const socket =
    tls === undefined
      ? connect(options)
      : withTls(tls, (secrets) => connectTls({ ...options, ...secrets, servername, rejectUnauthorized: true }));
  return socket.once(tls === undefined ? 'connect' : 'secureConnect', () => socket.write(request));
}

/** @param accept gets each socket that is ready for the handshake */
export function createListener(
  { tls, timeoutMs }: ChannelSettings,
  accept: (socket: Socket) => void,
  report: (error: WireError, socket: Socket) => void,
): Server {
  if (tls === undefined) return createServer({ allowHalfOpen: true }, accept);
  if (tls.key === undefined || tls.cert === undefined || (tls.requestCert && tls.ca === undefined))
    throw new WireError('INVALID_USE', 'a gateway with TLS needs key and cert, and with requestCert also ca');
  const options = { allowHalfOpen: true, handshakeTimeout: timeoutMs, requestCert: Boolean(tls.requestCert) };
  const server = withTls(tls, (secrets) => createTlsServer({ ...options, ...secrets }, accept));
  return server.on('tlsClientError', (error, socket) => {
    report(ioError('the TLS handshake failed', error), socket);
    // After a timeout, Node leaves the socket open.
    socket.destroy();
  });
}

export async function listen(server: Server, address: Address): Promise<Address> {
  try {
    await once(server.listen(address), 'listening');
  } catch (error) {
    throw ioError(`cannot listen on ${urlOf(address)}`, error);
  }
  const bound = server.address() as { address: string; port: number };
  return { host: bound.address, port: bound.port };
}

export function remoteUrl(socket: Partial<Pick<Socket, 'remoteAddress' | 'remotePort'>>): string {
  const { remoteAddress: host, remotePort: port } = socket;
  return host === undefined || port === undefined ? 'a client that has gone' : urlOf({ host, port });
}

/** Waits for the peer's header, and leaves the socket paused. The time runs however the bytes trickle in. */
export function receiveHeader(socket: Socket, peerUrl: string, timeoutMs: number): Promise<Greeting> {
  return new Promise((resolve, reject) => {
    const input = Bytes.elastic();
    const stop = (): void => {
      clearTimeout(timer);
      socket.pause().off('data', take).off('end', hangUp).off('close', hangUp);
    };
    const fail = (error: unknown): void => {
      stop();
      reject(ioError(`the connection with ${peerUrl} failed`, error));
    };
    const hangUp = (): void => fail('it was closed during the handshake');
    const take = (chunk: Uint8Array): void => {
      try {
        const data = input.write(chunk).data.subarray(0, input.writeAt);
        const parsed = parseHeader(data);
        if (parsed === undefined) return;
        stop();
        socket.off('error', fail).on('error', leaveToConnection);
        // Keep-alive finds a dead peer that sends no heartbeats.
        socket.setNoDelay(true).setKeepAlive(true, Math.min(Math.max(timeoutMs, 1000), LONGEST_KEEP_ALIVE_MS));
        resolve({ header: parsed.header, rest: data.subarray(parsed.length) });
      } catch (error) {
        fail(error);
      }
    };
    const reason = `${peerUrl} sent no header within ${timeoutMs} ms, the limit set by timeoutMs`;
    const timer = setTimeout(() => fail(new WireError('TIMEOUT', reason)), timeoutMs);
    socket.on('data', take).on('end', hangUp).on('close', hangUp).on('error', fail);
  });
}

/** Ends a socket so that its last bytes arrive: closing it with input unread would reset the connection. */
export function linger(socket: Socket, timeoutMs: number): void {
  if (socket.destroyed) return;
  const timer = setTimeout(() => socket.destroy(), timeoutMs);
  socket.once('close', () => clearTimeout(timer));
  socket.end().resume();
}

/** An error with no listener would end the process. A socket that is refused has no connection to tell. */
function leaveToConnection(): void {}

function withTls<T>({ key, passphrase, cert, ca }: TlsOptions, create: (secrets: SecureContextOptions) => T): T {
  try {
    return create({ key, passphrase, cert, ca } as SecureContextOptions);
  } catch (cause) {
    throw new WireError('INVALID_VALUE', `the TLS options are not valid: ${(cause as Error).message}`, {}, { cause });
  }
}
