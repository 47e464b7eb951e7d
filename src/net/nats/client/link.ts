import { setTimeout } from 'node:timers/promises';
import type { JetStreamClient, JetStreamManager, StoredMsg, StreamInfo } from '@nats-io/jetstream';
import type { Msg, NatsConnection, Subscription } from '@nats-io/transport-node';
import { mismatch, WireError } from '../../../bytes/wire-error.js';
import { Warnings } from '../../../wire/warnings.js';
import { apiCodeOf, classify, Interruption, NO_MESSAGE, NO_STREAM } from './failures.js';
import type { LinkSettings } from './link-options.js';
import { loadPeers, type Peers } from './peers.js';

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 1000;
const USUAL_MAX_PAYLOAD = 2 ** 20;

/** One piece of work's use of one stream, through outages. */
export class Link {
  readonly client: JetStreamClient;
  private outage: { readonly start: number; failures: number } | undefined;
  private lastMaxPayload = USUAL_MAX_PAYLOAD;

  private constructor(
    readonly peers: Peers,
    readonly connection: NatsConnection,
    readonly manager: JetStreamManager,
    readonly stream: string,
    /** Names it in messages, such as "bucket prices". */
    readonly label: string,
    readonly settings: LinkSettings,
  ) {
    this.client = manager.jetstream();
  }

  static async open(connection: NatsConnection, stream: string, label: string, settings: LinkSettings): Promise<Link> {
    const peers = await loadPeers();
    // What was given is not shown, since a URL may hold a password.
    if (typeof connection?.subscribe !== 'function') throw mismatch('a NATS connection', typeof connection);
    const options = { checkAPI: false, timeout: settings.timeoutMs, domain: settings.domain };
    const manager = await peers.jetstream.jetstreamManager(connection, options);
    return new Link(peers, connection, manager, stream, label, settings);
  }

  get isStopped(): boolean {
    return this.settings.signal?.aborted === true;
  }

  /** The server's limit, or while the client is reconnecting, the last server's. */
  get maxPayload(): number {
    this.lastMaxPayload = this.connection.info?.max_payload ?? this.lastMaxPayload;
    return this.lastMaxPayload;
  }

  /** Makes attempts until one ends without an interruption. */
  async run(attempt: () => Promise<void>): Promise<void> {
    while (!this.isStopped) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof Interruption)) throw error;
        if (!this.isStopped) await this.pauseAfter(error);
      }
    }
  }

  /** Ends the outage, if there is one. */
  noteProgress(): void {
    this.outage = undefined;
  }

  /** Every call of the client goes through here, so that its errors are never confused with a handler's. */
  async call<T>(action: string, request: () => Promise<T>): Promise<T> {
    try {
      return await request();
    } catch (error) {
      throw classify(error, `${action} ${this.label}`);
    }
  }

  /** Like `call`, but undefined where the server answers with this code. */
  find<T>(absentCode: number, request: () => Promise<T>): Promise<T | undefined> {
    return this.call('read', () =>
      request().catch((error) => (apiCodeOf(error) === absentCode ? undefined : Promise.reject(error))),
    );
  }

  /** @param create makes the stream if it is absent. Without it, work that follows waits for the stream. */
  async info(create?: () => Promise<unknown>): Promise<StreamInfo> {
    const info = await this.find(NO_STREAM, () => this.manager.streams.info(this.stream));
    // With no leader, any replica answers, however far behind it is.
    if (info?.cluster?.replicas?.length && !info.cluster.leader) throw new Interruption(`${this.label} has no leader`);
    if (info !== undefined) return info;
    if (create !== undefined) {
      await this.call('create', create);
      return this.call('read', () => this.manager.streams.info(this.stream));
    }
    const reason = `there is no ${this.label}`;
    throw this.settings.follow ? new Interruption(reason) : new WireError('IO', reason);
  }

  /** The message with this sequence number, or the last with this subject. */
  async message(which: number | string): Promise<StoredMsg | undefined> {
    const query = typeof which === 'number' ? { seq: which } : { last_by_subj: which };
    return (await this.find(NO_MESSAGE, () => this.manager.streams.getMessage(this.stream, query))) ?? undefined;
  }

  /** Subscribes to a new inbox. `fail` is also called once the subscription has ended, for whatever cause. */
  listen(take: (message: Msg) => void, fail: (error: unknown) => void): Subscription {
    const { options } = this.connection as { options?: { inboxPrefix?: string } };
    const action = `hear from ${this.label}`;
    try {
      const subscription = this.connection.subscribe(this.peers.core.createInbox(options?.inboxPrefix), {
        callback(error, message) {
          if (error) return fail(classify(error, action));
          try {
            take(message);
          } catch (thrown) {
            fail(thrown);
          }
        },
      });
      subscription.closed.then(() => fail(new Interruption(`cannot ${action}: the subscription has ended`)));
      return subscription;
    } catch (error) {
      throw classify(error, action);
    }
  }

  /** Messages are missing. That is an error unless it is allowed, and then still a warning. */
  reportGap(reason: string, isAllowed: boolean): void {
    if (!isAllowed) throw new WireError('LOSSY', `${reason}; to go on without them, set allowGaps`);
    this.warn(reason);
  }

  warn(reason: string): void {
    new Warnings(false, this.settings.onWarning).notice(reason, {});
  }

  private async pauseAfter({ message, cause }: Interruption): Promise<void> {
    if (this.connection.isClosed()) {
      const closer = (await this.connection.closed()) ?? undefined;
      const reason = `the connection to ${this.label} is closed${closer ? `: ${closer.message}` : ''}`;
      throw new WireError('CLOSED', reason, {}, { cause: closer });
    }
    const { maxOutageMs, signal } = this.settings;
    this.outage ??= { start: performance.now(), failures: 0 };
    const failures = ++this.outage.failures;
    // A first failure may hide a lasting one, which the next attempt names.
    if (failures > 1 && performance.now() - this.outage.start >= maxOutageMs) {
      throw new WireError('IO', `${message}; gave up after ${maxOutageMs} ms, set by maxOutageMs`, {}, { cause });
    }
    if (failures === 2) this.warn(`${message}; trying again`);
    const pause = Math.min(FIRST_PAUSE_MS * 2 ** (failures - 1), LONGEST_PAUSE_MS);
    // The timer rejects only when it is aborted, which the caller sees for itself.
    await setTimeout(pause, undefined, { signal }).catch(() => undefined);
  }
}
