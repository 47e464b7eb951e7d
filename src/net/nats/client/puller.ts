// The client's own iterators limit a pull by count or by bytes but not both, and hide outages that must start us anew.
import type { Msg, MsgHdrs, Subscription } from '@nats-io/transport-node';
import { Wakeup } from '../../wakeup.js';
import { classify, Interruption } from './failures.js';
import type { Link } from './link.js';

export const NANOS_IN_MS = 1_000_000;

const PULL_BYTES = 4 * 2 ** 20;
const LONGEST_HEARTBEAT_MS = 1000;
const HEARTBEATS_IN_A_PULL = 10;
const HEARTBEAT = 100;
const EXPIRED = 408;
const FULL = /^Message Size Exceeds MaxBytes|^Batch Completed/i;

export interface Delivery {
  readonly message: Msg;
  /** Its place in the stream. */
  readonly sequence: number;
  /** How often it has been delivered, this time included. */
  readonly attempts: number;
  /** Its place among the consumer's deliveries, repeats included. */
  readonly serial: number;
  /** How many messages the consumer had yet to deliver. */
  readonly remaining: number;
}

/** Pulls a consumer's messages, with one request open at a time, so that memory is bounded. */
export class Puller {
  /** What has come and has not been taken. */
  arrived: Delivery[] = [];
  private readonly news = new Wakeup();
  private readonly inbox: Subscription;
  /** What the open request may still bring. */
  private owed = 0;
  private delivered = 0;
  private isIdle = false;
  private failure: unknown;

  /** @param isSole whether the consumer is ours alone, so that a delivery that we did not get was lost */
  constructor(
    private readonly link: Link,
    private readonly consumer: string,
    private readonly batch: number,
    private readonly isSole: boolean,
  ) {
    this.inbox = link.listen((message) => this.take(message), this.fail);
    link.settings.signal?.addEventListener('abort', this.news.wake);
  }

  /** The next messages. None if the server says that it has none, or the work is stopped. */
  async next(): Promise<Delivery[]> {
    const { link } = this;
    this.isIdle = false;
    while (this.arrived.length === 0 && !this.isIdle && !link.isStopped) {
      if (this.failure !== undefined) throw this.failure;
      if (this.owed <= 0) this.request();
      const silence = setTimeout(
        () => this.fail(new Interruption(`cannot read ${link.label}: timeout`)),
        link.settings.timeoutMs,
      );
      await this.news.wait();
      clearTimeout(silence);
    }
    return this.arrived.splice(0);
  }

  close(): void {
    this.link.settings.signal?.removeEventListener('abort', this.news.wake);
    this.inbox.unsubscribe();
  }

  private readonly fail = (error: unknown): void => {
    this.failure ??= error;
    this.news.wake();
  };

  private request(): void {
    const { link, batch } = this;
    const heartbeat = Math.min(link.settings.timeoutMs / 4, LONGEST_HEARTBEAT_MS) * NANOS_IN_MS;
    const request = {
      batch,
      max_bytes: PULL_BYTES + link.maxPayload,
      idle_heartbeat: heartbeat,
      expires: heartbeat * HEARTBEATS_IN_A_PULL,
    };
    const subject = `${link.client.apiPrefix}.CONSUMER.MSG.NEXT.${link.stream}.${this.consumer}`;
    try {
      link.connection.publish(subject, JSON.stringify(request), { reply: this.inbox.getSubject() });
    } catch (error) {
      throw classify(error, `read ${link.label}`);
    }
    this.owed = batch;
  }

  private take(message: Msg): void {
    if (this.failure !== undefined) return;
    if (message.reply) this.takeDelivery(message, message.reply.split('.'));
    else this.takeStatus(message.headers as MsgHdrs);
    this.news.wake();
  }

  // $JS.ACK.[domain.account.]stream.consumer.attempts.sequence.delivery.time.remaining
  private takeDelivery(message: Msg, tokens: readonly string[]): void {
    const at = tokens.length === 9 ? 4 : 6;
    const serial = Number(tokens[at + 2]);
    this.checkNoneLost(serial - 1);
    this.delivered++;
    this.owed--;
    const [attempts, sequence, remaining] = [Number(tokens[at]), Number(tokens[at + 1]), Number(tokens[at + 4])];
    this.arrived.push({ message, sequence, attempts, serial, remaining });
  }

  private takeStatus(headers: MsgHdrs): void {
    const { code, description } = headers;
    if (code === HEARTBEAT) {
      this.checkNoneLost(Number(headers.get('Nats-Last-Consumer')));
      this.isIdle = true;
    } else if (code === EXPIRED || FULL.test(description)) {
      this.owed = 0;
    } else {
      throw new Interruption(`cannot read ${this.link.label}: the server said ${headers.status}`);
    }
  }

  private checkNoneLost(sent: number): void {
    if (this.isSole && sent !== this.delivered) throw new Interruption(`a delivery from ${this.link.label} was lost`);
  }
}
