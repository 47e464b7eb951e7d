import type { PubAck } from '@nats-io/jetstream';
import type { Msg, MsgHdrs, Subscription } from '@nats-io/transport-node';
import { WireError } from '../../../bytes/wire-error.js';
import { Wakeup } from '../../wakeup.js';
import { classify, Interruption } from './failures.js';
import type { Link } from './link.js';

const EXPECTED_LAST_SEQUENCE = 'Nats-Expected-Last-Sequence';
const MOST_PENDING = 2048;
const MOST_PENDING_BYTES = 8 * 2 ** 20;
/** More than our headers ever take. */
const HEADER_ALLOWANCE = 256;

interface PublisherHooks<Tag> {
  /** Names a message in an error. */
  describe(tag: Tag): string;
  onStored(tag: Tag, sequence: number): void;
}

/**
 * Publishes many messages at a time, each on condition that the stream ends with the one before. So none can overtake
 * one that failed or be stored twice, however late it arrives, and the duplicate window plays no part.
 * The first goes alone: it settles who has the stream, and brings the exact error of a message that failed before.
 */
export class Publisher<Tag> {
  private readonly failed = new AbortController();
  private readonly news = new Wakeup();
  private readonly inbox: Subscription;
  private readonly watchdog: NodeJS.Timeout;
  /** Rings, by sequence number. */
  private readonly tags: Tag[] = new Array(MOST_PENDING);
  private readonly sizes = new Uint32Array(MOST_PENDING);
  private pending = 0;
  private pendingBytes = 0;
  private hasStored = false;
  /** Why a message was not sent. It is thrown once those before it are stored. */
  private refusal: WireError | undefined;

  constructor(
    private readonly link: Link,
    /** That of the last message known to be stored. */
    public sequence: number,
    private readonly hooks: PublisherHooks<Tag>,
  ) {
    this.inbox = link.listen((reply) => this.takeReply(reply), this.fail);
    this.watchdog = setTimeout(() => {
      if (this.pending > 0) this.fail(new Interruption(`cannot ${this.describeOldest()}: timeout`));
    }, link.settings.timeoutMs);
  }

  /** Aborts when publishing has failed. */
  get failure(): AbortSignal {
    return this.failed.signal;
  }

  /** Whether `ready` must be awaited before the next `send`. */
  get isBusy(): boolean {
    return this.isFilledTo(1) || this.refusal !== undefined || this.failure.aborted;
  }

  async ready(): Promise<void> {
    if (this.refusal !== undefined) return this.drain();
    while (this.isFilledTo(0.5) && !this.failure.aborted) await this.news.wait();
    this.failure.throwIfAborted();
  }

  /** Waits until all that was sent is stored. */
  async drain(): Promise<void> {
    while (this.pending > 0 && !this.failure.aborted) await this.news.wait();
    this.failure.throwIfAborted();
    if (this.refusal !== undefined) throw this.refusal;
  }

  send(tag: Tag, subject: string, data: Uint8Array, header?: readonly [name: string, value: string]): void {
    const { link } = this;
    const previous = this.sequence + this.pending;
    const headers = link.peers.core.headers();
    if (header !== undefined) headers.append(header[0], header[1]);
    headers.append(EXPECTED_LAST_SEQUENCE, String(previous));
    this.refusal = this.refusalOf(tag, data, headers);
    if (this.refusal !== undefined) return;
    this.tags[previous % MOST_PENDING] = tag;
    this.sizes[previous % MOST_PENDING] = data.length;
    this.pendingBytes += data.length;
    if (this.pending++ === 0) this.watchdog.refresh();
    if (!this.hasStored) {
      const rejected = (error: unknown): void => this.fail(classify(error, this.describeOldest()));
      link.client
        .publish(subject, data, { headers })
        .then((ack) => this.takeAck(ack), rejected)
        .catch(this.fail);
      return;
    }
    try {
      link.connection.publish(subject, data, { headers, reply: this.inbox.getSubject() });
    } catch (error) {
      this.fail(classify(error, this.describeOldest()));
    }
  }

  close(): void {
    this.fail(new Interruption('publishing has ended'));
    clearTimeout(this.watchdog);
    this.inbox.unsubscribe();
  }

  private readonly fail = (error: unknown): void => {
    this.failed.abort(error);
    this.news.wake();
  };

  private isFilledTo(share: number): boolean {
    if (!this.hasStored) return this.pending > 0;
    return this.pending >= MOST_PENDING * share || this.pendingBytes >= MOST_PENDING_BYTES * share;
  }

  private refusalOf(tag: Tag, data: Uint8Array, headers: MsgHdrs): WireError | undefined {
    const { maxPayload } = this.link;
    if (data.length + HEADER_ALLOWANCE <= maxPayload) return undefined;
    const headerBytes = String(headers).length;
    if (data.length + headerBytes <= maxPayload) return undefined;
    const sizes = `it has ${data.length} bytes and ${headerBytes} of headers, and the server's max_payload is ${maxPayload}`;
    return new WireError('LIMIT_EXCEEDED', `cannot ${this.describe(tag)}: ${sizes}`);
  }

  private takeReply(reply: Msg): void {
    this.takeAck(reply.data.length === 0 ? {} : reply.json());
  }

  private takeAck({ seq, error }: Partial<PubAck> & { error?: { description: string } }): void {
    if (this.failure.aborted) return;
    if (error !== undefined || seq !== this.sequence + 1) {
      throw new Interruption(`cannot ${this.describeOldest()}: ${error?.description ?? 'it was not acknowledged'}`);
    }
    const slot = this.sequence++ % MOST_PENDING;
    this.pending--;
    this.pendingBytes -= this.sizes[slot];
    this.hasStored = true;
    this.watchdog.refresh();
    this.link.noteProgress();
    this.hooks.onStored(this.tags[slot], seq);
    this.news.wake();
  }

  private describeOldest(): string {
    return this.describe(this.tags[this.sequence % MOST_PENDING]);
  }

  private describe(tag: Tag): string {
    return `publish ${this.hooks.describe(tag)} to ${this.link.label}`;
  }
}
