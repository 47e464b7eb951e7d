/// <reference lib="esnext.disposable" preserve="true" />
import { setMaxListeners } from 'node:events';
import { checkOptions, checkString } from '../bytes/arguments.js';
import { WireError } from '../bytes/wire-error.js';
import { WireType } from '../wire/wire-type.js';
import { type Address, parseUrl, urlOf } from './channel/address.js';
import { type Channel, SocketChannel } from './channel/channel.js';
import { type Answer, type Call, dial } from './channel/dial.js';
import { type Gateway, type GatewayOptions, SocketGateway } from './channel/gateway.js';
import { checkFields } from './channel/handshake.js';
import { type ChannelSettings, type ContextOptions, checkContextOptions } from './channel/options.js';
import { checkFramedType } from './frames/wire-types.js';
import { checkGatewayOptions } from './gateway-settings.js';
import { type Publisher, QueuePublisher } from './queue/publisher.js';
import {
  checkSubscribeOptions,
  QueueSubscription,
  type Redial,
  type SubscribeOptions,
  type Subscription,
} from './queue/subscription.js';

export interface ChannelOptions {
  /** Default: `BINARY`. */
  readonly wireType?: WireType | undefined;
  /** Plain data for the handler. For one of Java's, these are the fields of its class. */
  readonly fields?: Readonly<Record<string, unknown>> | undefined;
}

/** One `tcp://` address, with the gateway that listens there or the channels that go there, or both. */
export class ChronicleContext implements AsyncDisposable {
  private readonly clients = new Set<{ close(): Promise<void> }>();
  private readonly ended = new Set<SocketChannel>();
  private readonly stop = new AbortController();
  private gateway: Promise<Gateway> | undefined;

  private constructor(
    private address: Address,
    private readonly settings: ChannelSettings,
  ) {
    // Each channel that is opening listens.
    setMaxListeners(0, this.stop.signal);
  }

  /** With no host, as in `tcp://:7000`, the address is loopback. With port 0, the gateway takes a free one. */
  static newContext(url: string, options: ContextOptions = {}): ChronicleContext {
    return new ChronicleContext(parseUrl(url), checkContextOptions(options));
  }

  get url(): string {
    return urlOf(this.address);
  }

  async openGateway(options: GatewayOptions): Promise<Gateway> {
    this.checkOpen();
    if (this.gateway !== undefined) throw new WireError('INVALID_USE', 'a context opens only one gateway');
    const gateway = new SocketGateway(checkGatewayOptions(options, this.settings));
    this.gateway = gateway.listen(this.address).then(() => gateway);
    try {
      await this.gateway;
    } catch (error) {
      this.gateway = undefined;
      throw error;
    }
    this.address = { ...this.address, port: gateway.port };
    return gateway;
  }

  /** Connects to the handler of this name. For a Java gateway, that is `echo` or the full name of a class. */
  async openChannel(handler: string, options: ChannelOptions = {}): Promise<Channel> {
    checkOptions(options, ['wireType', 'fields']);
    const wireType = checkFramedType(options.wireType ?? WireType.BINARY);
    const call = { handler: checkString(handler), fields: checkFields(options.fields ?? {}), wireType };
    return this.open(call, ({ connection }) => this.adopt(new SocketChannel(connection, wireType)));
  }

  /** Connects to a queue that the gateway has under this name in `publish`. */
  async publish(queue: string): Promise<Publisher> {
    const call = { handler: 'publish', fields: { publish: checkString(queue) }, wireType: WireType.BINARY };
    return this.open(call, (answer) => this.adopt(new QueuePublisher(answer)));
  }

  /** Connects to a queue that the gateway has under this name in `subscribe`. The first attempt is not retried. */
  async subscribe(queue: string, options: SubscribeOptions = {}): Promise<Subscription> {
    const settings = checkSubscribeOptions(options);
    const callFrom = (from: SubscribeOptions['from']): Omit<Call, 'signal'> => ({
      handler: 'subscribe',
      fields: { subscribe: checkString(queue), from },
      wireType: WireType.BINARY,
    });
    const redial: Redial = (from, signal) => dial(this.address, this.settings, { ...callFrom(from), signal });
    return this.open(callFrom(settings.from), (answer) => {
      const subscription = new QueueSubscription(answer, redial, settings);
      this.clients.add(subscription);
      subscription.stop.signal.addEventListener('abort', () => this.clients.delete(subscription));
      return subscription;
    });
  }

  /** Closes its channels and then its gateway, and rejects as the first of those did. */
  async close(): Promise<void> {
    this.stop.abort();
    const outcomes = await Promise.allSettled([...this.clients].map((client) => client.close()));
    this.clients.clear();
    await (await this.gateway?.catch(() => undefined))?.close();
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  private checkOpen(): void {
    if (this.stop.signal.aborted) throw new WireError('CLOSED', `the context for ${this.url} is closed`);
  }

  private async open<T>(call: Omit<Call, 'signal'>, create: (answer: Answer) => T): Promise<T> {
    this.checkOpen();
    if (this.address.port === 0) throw new WireError('INVALID_USE', 'the port is 0, so await openGateway() first');
    const answer = await dial(this.address, this.settings, { ...call, signal: this.stop.signal });
    try {
      this.checkOpen();
      return create(answer);
    } catch (error) {
      answer.connection.destroy(error as WireError);
      throw error;
    }
  }

  private adopt<T extends SocketChannel>(channel: T): T {
    this.clients.add(channel);
    void channel.source.closed.then(() => {
      // One that may have lost documents stays until its owner knows, or else `close` tells of it.
      this.ended.add(channel);
      for (const ended of this.ended) if (ended.isSettled && this.ended.delete(ended)) this.clients.delete(ended);
    });
    return channel;
  }
}
