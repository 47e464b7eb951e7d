import { existsSync } from 'node:fs';
import type { StreamConfig, StreamInfo } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { checkBetween } from '../../../bytes/arguments.js';
import { checkBoolean } from '../../../bytes/ranges.js';
import { mismatch, WireError } from '../../../bytes/wire-error.js';
import { ChronicleQueue } from '../../../store/queue/chronicle-queue.js';
import type { ExcerptTailer } from '../../../store/queue/tailer.js';
import { Interruption } from '../client/failures.js';
import { Link } from '../client/link.js';
import { checkLinkOptions, checkName, checkReplicas, type LinkOptions } from '../client/link-options.js';
import { Publisher } from '../client/publisher.js';
import { NANOS_IN_MS } from '../client/puller.js';
import { MirrorPlace } from './mirror-place.js';
import { checkStored, findResumePoint, hasFileOf } from './resume-point.js';
import { defaultSubject, originOf, showIndex, stampHeader } from './stream-format.js';

export interface MirrorQueueOptions extends LinkOptions {
  /** It is created if need be, and holds this queue alone. */
  readonly stream: string;
  /** On how many servers a new stream is kept. Default: 1. */
  readonly replicas?: number | undefined;
  /** How long a new stream keeps a message. Default: for ever. */
  readonly maxAgeMs?: number | undefined;
  /** How much a new stream keeps before it drops the oldest. Default: no limit. */
  readonly maxBytes?: number | undefined;
  /** Goes on, with a warning, where the queue's files were deleted too early. Default: false. */
  readonly allowGaps?: boolean | undefined;
  /** Lets a copy of a mirrored queue's folder, such as a backup, take the original's place. Default: false. */
  readonly takeOver?: boolean | undefined;
}

/** The server takes an int64 of nanoseconds. */
const LONGEST_AGE_MS = 9e12;

/** Publishes a queue's messages to a stream, each once and in order. Resolves to how many the server acknowledged. */
export async function mirrorQueue(
  queue: ChronicleQueue,
  connection: NatsConnection,
  options: MirrorQueueOptions,
): Promise<number> {
  if (!(queue instanceof ChronicleQueue)) throw mismatch('a queue', queue);
  const settings = checkLinkOptions(options, ['stream', 'replicas', 'maxAgeMs', 'maxBytes', 'allowGaps', 'takeOver']);
  const config = newStreamConfig(options);
  const allowGaps = checkBoolean(options.allowGaps ?? false);
  const takeOver = checkBoolean(options.takeOver ?? false);
  const link = await Link.open(connection, config.name, `stream ${config.name}`, settings);
  const place = new MirrorPlace(queue.context, config.name, takeOver);
  try {
    const mirror = new QueueMirror(queue, link, place, allowGaps);
    await link.run(async () => mirror.attempt(await link.info(() => link.manager.streams.add(config))));
    return mirror.count;
  } finally {
    place.close();
  }
}

function newStreamConfig(options: MirrorQueueOptions): Partial<StreamConfig> & { name: string } {
  const { stream, replicas, maxAgeMs, maxBytes } = options;
  return {
    name: checkName('stream', stream),
    subjects: [defaultSubject(stream)],
    num_replicas: checkReplicas(replicas),
    max_age: maxAgeMs === undefined ? 0 : checkBetween('maxAgeMs', maxAgeMs, 100, LONGEST_AGE_MS) * NANOS_IN_MS,
    max_bytes: maxBytes === undefined ? -1 : checkBetween('maxBytes', maxBytes, 1, Number.MAX_SAFE_INTEGER),
  };
}

class QueueMirror {
  count = 0;
  /** Undefined until the stream has its first message. */
  private origin: string | undefined;
  /** Where the last attempt's first unacknowledged message belongs. */
  private doubtful: number | undefined;
  private readonly lastWanted: bigint | undefined;

  constructor(
    private readonly queue: ChronicleQueue,
    private readonly link: Link,
    private readonly place: MirrorPlace,
    private readonly allowGaps: boolean,
  ) {
    this.lastWanted = link.settings.follow ? undefined : (queue.lastIndex() ?? -1n);
  }

  async attempt({ config, state }: StreamInfo): Promise<void> {
    const { queue, link, place } = this;
    const subject = this.subjectOf(config);
    // Had somebody else's message taken that place, ours after it would have been let in.
    if (this.doubtful !== undefined) await checkStored(link, queue, place.id, this.doubtful);
    const last = await findResumePoint(link, queue, place, state);
    this.origin = last?.origin;
    if (last === undefined) this.checkRestart();
    else if (hasFileOf(queue.context, last.index)) place.saveAnchor(last);
    else this.reportDeletion(`the file of message ${showIndex(last.index)}`);

    // Files go oldest first, so if the last one is still there, none after it has gone.
    const tailer = queue.createTailer({
      onRoll: ({ previousFile }) => existsSync(previousFile) || this.reportDeletion(previousFile),
    });
    let publisher: Publisher<bigint> | undefined;
    try {
      publisher = new Publisher(link, state.last_seq, {
        describe: (index) => `message ${showIndex(index)} of ${queue.path}`,
        onStored: (index, sequence) => {
          this.count++;
          place.noteStored(this.origin as string, sequence, index);
        },
      });
      if (last !== undefined) tailer.moveNear(last.index + 1n);
      await this.pump(tailer, publisher, subject);
    } finally {
      this.doubtful = publisher && publisher.sequence + 1;
      publisher?.close();
      tailer.close();
    }
  }

  private async pump(tailer: ExcerptTailer, publisher: Publisher<bigint>, subject: string): Promise<void> {
    const { link, lastWanted } = this;
    while (!link.isStopped) {
      if (publisher.isBusy) {
        await publisher.ready();
      } else if (tailer.hasNext()) {
        const { index } = tailer;
        if (lastWanted !== undefined && index > lastWanted) break;
        this.origin ??= this.begin(index);
        publisher.send(index, subject, tailer.readBytes() as Uint8Array, stampHeader(this.origin, index));
      } else if (link.settings.follow) {
        await this.idle(tailer, publisher);
      } else {
        break;
      }
    }
    await publisher.drain();
  }

  /** A server that has lost its last messages must get them again, even if the queue has no more. */
  private async idle(tailer: ExcerptTailer, publisher: Publisher<bigint>): Promise<void> {
    const { link } = this;
    const waking = new AbortController();
    const wake = (): void => waking.abort();
    const causes = [link.settings.signal, publisher.failure];
    const timer = setTimeout(wake, link.settings.timeoutMs);
    for (const cause of causes) cause?.addEventListener('abort', wake);
    try {
      if (await tailer.waitForMessage({ signal: waking.signal })) return;
    } finally {
      clearTimeout(timer);
      for (const cause of causes) cause?.removeEventListener('abort', wake);
    }
    await publisher.drain();
    if (link.isStopped) return;
    if ((await link.info()).state.last_seq !== publisher.sequence) throw new Interruption(`${link.label} has changed`);
    link.noteProgress();
  }

  /** The anchor comes first, in case the stream drops the message before we hear that it was stored. */
  private begin(index: bigint): string {
    const origin = originOf(this.place.id, index);
    this.place.saveAnchor({ origin, sequence: 1, index });
    return origin;
  }

  private checkRestart(): void {
    if (!this.place.hasPassedFirst()) return;
    this.link.warn(`${this.link.label} is new, so the queue is sent again from its first message`);
  }

  private subjectOf({ subjects, retention, no_ack }: StreamConfig): string {
    if (subjects?.length && retention === 'limits' && !no_ack) return subjects[0].replace(/[*>]/g, 'cwire');
    const needs = 'a subject, acknowledgements and the retention policy "limits"';
    throw new WireError('INVALID_USE', `to hold a queue, ${this.link.label} needs ${needs}`);
  }

  private reportDeletion(file: string): void {
    const reason = `${file} has been deleted, and with it perhaps messages of ${this.queue.path} that ${this.link.label} lacks`;
    this.link.reportGap(reason, this.allowGaps);
  }
}
