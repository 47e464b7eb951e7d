import type { NatsConnection } from '@nats-io/transport-node';
import { checkBoolean } from '../../../bytes/ranges.js';
import { mismatch, WireError } from '../../../bytes/wire-error.js';
import { ChronicleQueue } from '../../../store/queue/chronicle-queue.js';
import { Interruption } from '../client/failures.js';
import { Link } from '../client/link.js';
import { checkLinkOptions, checkName, type LinkOptions } from '../client/link-options.js';
import type { Delivery } from '../client/puller.js';
import { readStream } from '../client/read-stream.js';
import { digestOf, ReceiverPlace } from './receiver-place.js';
import { droppedMessages, readStamp, showIndex, strayMessage } from './stream-format.js';

export interface ReceiveQueueOptions extends LinkOptions {
  readonly stream: string;
  /** Goes on, with a warning, where the stream has dropped messages that the queue lacks. Default: false. */
  readonly allowGaps?: boolean | undefined;
}

/** Appends a mirrored stream's messages to a queue, each once and in order. Resolves to how many. */
export async function receiveQueue(
  queue: ChronicleQueue,
  connection: NatsConnection,
  options: ReceiveQueueOptions,
): Promise<number> {
  if (!(queue instanceof ChronicleQueue)) throw mismatch('a queue', queue);
  const settings = checkLinkOptions(options, ['stream', 'allowGaps']);
  const stream = checkName('stream', options.stream);
  const allowGaps = checkBoolean(options.allowGaps ?? false);
  const link = await Link.open(connection, stream, `stream ${stream}`, settings);
  const place = new ReceiverPlace(queue, stream);
  try {
    const receiver = new QueueReceiver(queue, link, place, allowGaps);
    await link.run(() => receiver.attempt());
    return receiver.count;
  } finally {
    place.close();
  }
}

class QueueReceiver {
  count = 0;
  private origin: string | undefined;
  /** The sequence number that the queue needs next. */
  private next: number;
  private accepted: Uint8Array[] = [];

  constructor(
    private readonly queue: ChronicleQueue,
    private readonly link: Link,
    private readonly place: ReceiverPlace,
    private readonly allowGaps: boolean,
  ) {
    this.origin = place.last?.origin;
    this.next = (place.last?.sequence ?? 0) + 1;
  }

  async attempt(): Promise<void> {
    const { link } = this;
    const { follow } = link.settings;
    const { first_seq: first, last_seq: last, messages } = (await link.info()).state;
    if (first > this.next) this.skipTo(first);
    if (!follow && messages === 0) return;
    // A message is read again, since it shows whether the stream is still the same.
    for await (const batch of readStream(link, Math.max(1, Math.min(this.next - 1, last)))) {
      try {
        for (const delivery of batch) {
          if (delivery.sequence > this.next) await this.crossGap(delivery.sequence);
          this.accept(delivery);
        }
      } finally {
        this.flush();
      }
      link.noteProgress();
      if (follow) continue;
      if (batch.length === 0) {
        if (this.next <= last) await this.crossGap(last + 1);
        return;
      }
      if (batch[batch.length - 1].sequence >= last) return;
    }
  }

  private accept({ message: { headers, data }, sequence }: Delivery): void {
    const { label } = this.link;
    const stamp = readStamp(headers, sequence, label);
    if (stamp === undefined || data.length === 0) throw strayMessage(sequence, label);
    this.origin ??= stamp.origin;
    const { last } = this.place;
    if (stamp.origin !== this.origin || (sequence === last?.sequence && digestOf(data) !== last.digest)) {
      const reason = `message ${sequence} of ${label} does not fit those that the queue has had; receive into a new queue`;
      throw new WireError('INVALID_USE', reason, { file: this.queue.path });
    }
    if (sequence < this.next) return;
    const { maxMessageBytes } = this.queue.context.options;
    if (data.length > maxMessageBytes) {
      const reason = `message ${showIndex(stamp.index)} of ${label} has ${data.length} bytes, and the limit, set by maxMessageBytes, is ${maxMessageBytes}`;
      throw new WireError('LIMIT_EXCEEDED', reason, { file: this.queue.path });
    }
    this.accepted.push(data);
    this.next++;
  }

  private flush(): void {
    const messages = this.accepted;
    if (messages.length === 0) return;
    this.accepted = [];
    const digest = digestOf(messages[messages.length - 1]);
    this.place.append(messages, { origin: this.origin as string, sequence: this.next - 1, digest });
    this.count += messages.length;
  }

  /** Any replica may serve a consumer, so the leader has the last word on what is gone. */
  private async crossGap(sequence: number): Promise<void> {
    const { link } = this;
    this.flush();
    if (await link.message(this.next)) throw new Interruption(`a replica of ${link.label} is behind`);
    this.skipTo(sequence);
  }

  private skipTo(sequence: number): void {
    this.link.reportGap(droppedMessages(this.next, sequence - 1, this.link.label), this.allowGaps);
    this.next = sequence;
  }
}
