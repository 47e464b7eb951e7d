/// <reference lib="esnext.disposable" preserve="true" />
import type { Server, Socket } from 'node:net';
import { WireError } from '../../bytes/wire-error.js';
import type { ChronicleQueue } from '../../store/queue/chronicle-queue.js';
import type { WireType } from '../../wire/wire-type.js';
import { ioError } from '../frames/io-error.js';
import { type Address, urlOf } from './address.js';
import { admit, type Job, type Policy } from './admission.js';
import { type Channel, SocketChannel } from './channel.js';
import { Connection } from './connection.js';
import { encodeAcceptance, encodeRefusal } from './handshake.js';
import type { ChannelSettings } from './options.js';
import { describeForPeer } from './peer-errors.js';
import { createListener, linger, listen, receiveHeader, remoteUrl } from './sockets.js';

export interface ChannelRequest {
  /** What the client put in its header, as plain data that nothing has checked. */
  readonly fields: Readonly<Record<string, unknown>>;
  /** The client's address, as a `tcp://` URL. */
  readonly client: string;
}

/** Serves one channel, which closes when the handler returns or its promise settles. */
export type ChannelHandler = (channel: Channel, request: ChannelRequest) => unknown;

export interface GatewayOptions {
  /** The only handlers that clients can run, by name. */
  readonly handlers?: Readonly<Record<string, ChannelHandler>> | undefined;
  /** The queues that clients can append to, by name. The gateway never opens or closes a queue. */
  readonly publish?: Readonly<Record<string, ChronicleQueue>> | undefined;
  /** The queues that clients can read, by name. */
  readonly subscribe?: Readonly<Record<string, ChronicleQueue>> | undefined;
  /** Those that a client can ask for. Default: all that a channel can carry. */
  readonly wireTypes?: readonly WireType[] | undefined;
  /** Further connections are dropped at once. Default: 1,024. */
  readonly maxConnections?: number | undefined;
  /** Told why a client was refused or lost, and what a handler threw. Default: prints to `console.warn`. */
  readonly onError?: ((error: unknown, client: string) => unknown) | undefined;
}

export interface Gateway extends AsyncDisposable {
  /** Where it listens, with the port that it was given. */
  readonly url: string;
  readonly port: number;
  /** Those in a handshake count too. */
  readonly connectionCount: number;
  /** Stops listening, and closes each channel. It does not wait for handlers. */
  close(): Promise<void>;
}

/** @internal */
export interface GatewaySettings extends ChannelSettings, Policy {
  readonly maxConnections: number;
  readonly onError: (error: unknown, client: string) => unknown;
}

const JAVA_HEAD_START_MS = 250;

/** @internal */
export class SocketGateway implements Gateway {
  url = '';
  port = 0;
  private readonly server: Server;
  private readonly sockets = new Set<Socket>();
  private readonly channels = new Set<SocketChannel>();
  private closing: Promise<void> | undefined;

  constructor(private readonly settings: GatewaySettings) {
    this.server = createListener(
      settings,
      (socket) => void this.serve(socket),
      (error, socket) => this.report(error, remoteUrl(socket)),
    );
    this.server.maxConnections = settings.maxConnections;
    this.server.on('connection', (socket) => {
      this.sockets.add(socket);
      socket.once('close', () => this.sockets.delete(socket));
    });
    this.server.on('drop', (client) => {
      const reason = `there are ${settings.maxConnections} connections, the limit set by maxConnections`;
      this.report(new WireError('LIMIT_EXCEEDED', reason), remoteUrl(client ?? {}));
    });
  }

  get connectionCount(): number {
    return this.sockets.size;
  }

  async listen(address: Address): Promise<void> {
    const bound = await listen(this.server, address);
    this.url = urlOf(bound);
    this.port = bound.port;
    this.server.on('error', (error) => this.report(ioError('accepting a connection failed', error), this.url));
  }

  close(): Promise<void> {
    this.closing ??= this.shutDown();
    return this.closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  private async shutDown(): Promise<void> {
    const stopped = new Promise((resolve) => this.server.close(resolve));
    // `run` reports each channel's failure.
    await Promise.allSettled([...this.channels].map((channel) => channel.close()));
    for (const socket of this.sockets) socket.destroy();
    await stopped;
  }

  private async serve(socket: Socket): Promise<void> {
    const { settings } = this;
    const { timeoutMs, maxFrameBytes } = settings;
    const url = remoteUrl(socket);
    try {
      const { header, rest } = await receiveHeader(socket, url, timeoutMs);
      if (this.closing !== undefined) {
        socket.destroy();
        return;
      }
      const { job, wireType } = admit(header, settings);
      const { terms } = header;
      socket.write(encodeAcceptance(job.reply, terms && { wireType: wireType.name, timeoutMs, maxFrameBytes }));
      const connection = new Connection(socket, { url, isGateway: false, terms }, settings, rest);
      void this.run(job, new SocketChannel(connection, wireType));
    } catch (error) {
      if (error instanceof WireError && error.code === 'TIMEOUT') socket.destroy();
      if (socket.writable) socket.write(encodeRefusal(describeForPeer(error)));
      linger(socket, timeoutMs);
      if (this.closing === undefined) this.report(error, url);
    }
  }

  private async run(job: Job, channel: SocketChannel): Promise<void> {
    const connection = channel.source;
    const { url } = connection.peer;
    this.channels.add(channel);
    void connection.closed.then(() => this.channels.delete(channel));
    // Java's client drops whatever it reads along with the header, and never says when it has read that.
    if (connection.peer.terms === undefined && connection.frames.header === 0)
      await connection.changes.waitAtMost(JAVA_HEAD_START_MS);
    try {
      await job.run(channel);
    } catch (error) {
      connection.refuse(error);
      const isCutShort = this.closing !== undefined && error instanceof WireError && error.code === 'CLOSED';
      if (!isCutShort) this.report(error, url);
      return;
    }
    // Unlike `close`, this gives a slow client that is alive all the time that it needs.
    channel.end();
    await connection.closed;
    if (connection.failure !== undefined) this.report(connection.failure, url);
  }

  /** Apart from the caller, so that a listener that throws is an uncaught exception and spoils no state. */
  private report(error: unknown, client: string): void {
    queueMicrotask(() => this.settings.onError(error, client));
  }
}
