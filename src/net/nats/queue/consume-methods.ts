import type { ConsumerInfo } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { checkBetween, checkCallback, checkChoice } from '../../../bytes/arguments.js';
import { Bytes } from '../../../bytes/bytes.js';
import { checkBoolean } from '../../../bytes/ranges.js';
import { WireError } from '../../../bytes/wire-error.js';
import { type MethodReader, type MethodReaderOptions, methodReader } from '../../../methods/method-reader.js';
import type { AnyMethods, MethodHandler } from '../../../methods/method-types.js';
import { checkInterval } from '../../../store/queue/queue-options.js';
import type { DocumentIn } from '../../../wire/documents/document.js';
import type { Wire } from '../../../wire/wire.js';
import { BinaryWire } from '../../../wire/wires.js';
import { NO_CONSUMER } from '../client/failures.js';
import { Link } from '../client/link.js';
import { checkLinkOptions, checkName, type LinkOptions } from '../client/link-options.js';
import { type Delivery, NANOS_IN_MS, Puller } from '../client/puller.js';
import { GapFinder } from './gap-finder.js';
import { readStamp, strayMessage } from './stream-format.js';

export interface FailedCall {
  /** The message's index in the queue that was mirrored. */
  readonly index: bigint;
  /** How often it has been given to a worker, this time included. */
  readonly attempts: number;
}

export interface ConsumeMethodsOptions<M extends AnyMethods = AnyMethods> extends LinkOptions {
  readonly stream: string;
  /** Workers that give the same name share the messages. The consumer is created if need be. */
  readonly consumer: string;
  /** For a new consumer: how long after a worker's death its messages go to another. Default: 30,000. */
  readonly ackWaitMs?: number | undefined;
  /** How many messages this worker takes at a time. It handles them one by one. Default: 16. */
  readonly prefetch?: number | undefined;
  /** Decides about a message whose handling failed. Without it, the message is given back and the work ends. */
  readonly onError?: ((error: unknown, call: FailedCall) => 'retry' | 'skip' | Promise<'retry' | 'skip'>) | undefined;
  /** How long a message waits for its retry. Default: 1,000. */
  readonly retryDelayMs?: number | undefined;
  /** Goes on, with a warning, where the stream has dropped messages that no worker has had. Default: false. */
  readonly allowGaps?: boolean | undefined;
  readonly reader?: MethodReaderOptions<M> | undefined;
}

type WorkerSettings = Required<Omit<ConsumeMethodsOptions, keyof LinkOptions | 'stream' | 'reader' | 'onError'>> &
  Pick<ConsumeMethodsOptions, 'onError'>;

const OPTIONS = ['stream', 'consumer', 'ackWaitMs', 'prefetch', 'onError', 'retryDelayMs', 'allowGaps', 'reader'];
const MOST_PREFETCHED = 65_536;
const GAP_CHECK_MS = 1000;

/**
 * Delivers a share of a mirrored stream's method calls to a handler. Each message is handled at least once, by one
 * of the workers, and promises are awaited. Resolves to how many this one handled.
 */
export async function consumeMethods<M extends AnyMethods>(
  connection: NatsConnection,
  methods: M,
  handler: MethodHandler<NoInfer<M>> | readonly MethodHandler<NoInfer<M>>[],
  options: ConsumeMethodsOptions<NoInfer<M>>,
): Promise<number> {
  const linkSettings = checkLinkOptions(options, OPTIONS);
  const stream = checkName('stream', options.stream);
  const { onError } = options;
  if (onError !== undefined) checkCallback(onError);
  const settings: WorkerSettings = {
    consumer: checkName('consumer', options.consumer),
    ackWaitMs: checkInterval('ackWaitMs', options.ackWaitMs ?? 30_000),
    prefetch: checkBetween('prefetch', options.prefetch ?? 16, 1, MOST_PREFETCHED),
    retryDelayMs: checkInterval('retryDelayMs', options.retryDelayMs ?? 1000),
    allowGaps: checkBoolean(options.allowGaps ?? false),
    onError,
  };
  const source = new CurrentMessage();
  const reader = methodReader(source, methods, handler, options.reader);
  const link = await Link.open(connection, stream, `stream ${stream}`, linkSettings);
  const worker = new MethodWorker(link, source, reader, settings);
  await link.run(() => worker.attempt());
  return worker.count;
}

class CurrentMessage implements DocumentIn {
  index = 0n;
  data: Uint8Array = new Uint8Array();

  readDocument(read: (wire: Wire) => unknown): boolean {
    // A copy, since the client's buffer holds other messages too.
    read(new BinaryWire(Bytes.wrap(new Uint8Array(this.data))).useNoFraming());
    return true;
  }
}

class MethodWorker {
  count = 0;
  /** Taken from the server and not yet answered, the one in hand first. */
  private held: Delivery[] = [];
  private readonly gaps: GapFinder;

  constructor(
    private readonly link: Link,
    private readonly source: CurrentMessage,
    private readonly reader: MethodReader,
    private readonly settings: WorkerSettings,
  ) {
    this.gaps = new GapFinder(link.label);
  }

  async attempt(): Promise<void> {
    const { link, settings } = this;
    const { follow } = link.settings;
    const { config } = await this.inspect();
    const puller = new Puller(link, settings.consumer, settings.prefetch, false);
    const answerAll = (answer: string): void => {
      for (const delivery of [...this.held, ...puller.arrived]) this.answer(delivery, answer);
    };
    const keeper = setInterval(() => answerAll('+WPI'), (config.ack_wait as number) / NANOS_IN_MS / 3);
    try {
      for (let lastCheck = performance.now(); !link.isStopped; ) {
        this.held = await puller.next();
        this.gaps.note(this.held);
        link.noteProgress();
        const mayBeDone = !follow && (this.held.at(-1)?.remaining ?? 0) === 0;
        for (; this.held.length > 0 && !link.isStopped; this.held.shift()) await this.handle(this.held[0]);
        if (link.isStopped || (!mayBeDone && performance.now() - lastCheck < GAP_CHECK_MS)) continue;
        const { num_pending, num_ack_pending } = await this.inspect(puller);
        if (!follow && num_pending + num_ack_pending === 0) return;
        lastCheck = performance.now();
      }
    } finally {
      clearInterval(keeper);
      puller.close();
      // This makes the server forget our open request, to which version 2.9 would lose a message until its wait is over.
      if (this.held.length + puller.arrived.length > 0) {
        await link.manager.consumers.info(link.stream, settings.consumer).catch(() => undefined);
      }
      answerAll('-NAK');
      this.held = [];
    }
  }

  private async handle(delivery: Delivery): Promise<void> {
    const { link, source, settings } = this;
    const { message, sequence, attempts } = delivery;
    const stamp = readStamp(message.headers, sequence, link.label);
    if (stamp === undefined) throw strayMessage(sequence, link.label);
    source.index = stamp.index;
    source.data = message.data;
    try {
      await this.reader.readOneAsync();
    } catch (error) {
      if (settings.onError === undefined) throw error;
      const verdict = await settings.onError(error, { index: stamp.index, attempts });
      const isRetry = checkChoice("onError's result", verdict, ['retry', 'skip']) === 'retry';
      this.answer(delivery, isRetry ? `-NAK {"delay":${settings.retryDelayMs * NANOS_IN_MS}}` : '+TERM');
      return;
    }
    this.answer(delivery, '+ACK');
    this.count++;
  }

  /** An answer that cannot be sent, or is lost, means only that the message comes again. */
  private answer({ message }: Delivery, answer: string): void {
    if (!this.link.connection.isClosed()) message.respond(answer);
  }

  /** The stream is asked first, so that a message which is handled and then dropped is not taken for a gap. */
  private async inspect(puller?: Puller): Promise<ConsumerInfo> {
    const { link, settings } = this;
    const { first_seq: first } = (await link.info()).state;
    const info = await this.openConsumer();
    this.gaps.note(puller?.arrived ?? []);
    const gap = this.gaps.look(first, info);
    if (gap !== undefined) link.reportGap(gap, settings.allowGaps);
    return info;
  }

  private async openConsumer(): Promise<ConsumerInfo> {
    const { link } = this;
    const { consumer, ackWaitMs } = this.settings;
    const { consumers } = link.manager;
    const config = { durable_name: consumer, ack_policy: 'explicit', ack_wait: ackWaitMs * NANOS_IN_MS } as const;
    const info =
      (await link.find(NO_CONSUMER, () => consumers.info(link.stream, consumer))) ??
      (await link.call(`add consumer ${consumer} to`, () => consumers.add(link.stream, config)));
    if (info.config.ack_policy === 'explicit' && !info.config.deliver_subject) return info;
    const reason = `consumer ${consumer} of ${link.label} must be a pull consumer with explicit acknowledgements`;
    throw new WireError('INVALID_USE', reason);
  }
}
