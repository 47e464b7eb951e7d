import type { NatsConnection } from '@nats-io/transport-node';
import { WireError } from '../../bytes/wire-error.js';
import { checkLinkOptions, checkName } from '../../net/nats/client/link-options.js';
import { type LinkOptions, mirrorMap, mirrorQueue, receiveMap, receiveQueue } from '../../net/nats/index.js';
import { ChronicleMap } from '../../store/map/chronicle-map.js';
import { ChronicleQueue } from '../../store/queue/chronicle-queue.js';
import type { QueueOptions } from '../../store/queue/queue-options.js';
import { untilInterrupted } from '../interrupt.js';
import { checkIsQueue, type Streams, UsageError } from '../io.js';
import { count, messageLine } from '../report.js';
import { type ConnectionFlags, connect } from './connect.js';

interface MirrorFlags extends ConnectionFlags, Pick<LinkOptions, 'domain' | 'timeoutMs' | 'maxOutageMs'> {
  readonly stream?: string;
  readonly bucket?: string;
  readonly once?: boolean;
  readonly allowGaps?: boolean;
}

interface SendFlags extends MirrorFlags {
  readonly replicas?: number;
  readonly maxAgeMs?: number;
  readonly maxBytes?: number;
  readonly resyncIntervalMs?: number;
  readonly maxKeyBytes?: number;
  readonly takeOver?: boolean;
}

type ReceiveFlags = MirrorFlags & Pick<QueueOptions, 'rollCycle' | 'sync'>;

export function sendCommand(path: string, flags: SendFlags, streams: Streams): Promise<void> {
  const { stream, replicas, maxAgeMs, maxBytes, allowGaps, resyncIntervalMs, maxKeyBytes, takeOver } = flags;
  return runLinked('sent', flags, streams, async (connection, name, link) => {
    if (stream === undefined) {
      const options = { ...link, bucket: name, replicas, resyncIntervalMs, maxKeyBytes, takeOver };
      const map = ChronicleMap.open(path, { key: 'raw', value: 'raw', readOnly: true });
      return closing(map, mirrorMap(map, connection, options));
    }
    await checkIsQueue(path);
    // Opening it to write would make a queue of any folder.
    ChronicleQueue.open(path, { readOnly: true }).close();
    const queue = ChronicleQueue.open(path);
    const options = { ...link, stream, replicas, maxAgeMs, maxBytes, allowGaps, takeOver };
    return closing(queue, mirrorQueue(queue, connection, options));
  });
}

export function receiveCommand(path: string, flags: ReceiveFlags, streams: Streams): Promise<void> {
  const { stream, allowGaps, rollCycle, sync } = flags;
  return runLinked('received', flags, streams, (connection, name, link) => {
    if (stream === undefined) return receiveMap(path, connection, { ...link, bucket: name });
    const queue = ChronicleQueue.open(path, { rollCycle, sync });
    return closing(queue, receiveQueue(queue, connection, { ...link, stream, allowGaps }));
  });
}

function closing(store: { close(): void }, work: Promise<number>): Promise<number> {
  return work.finally(() => store.close());
}

async function runLinked(
  verb: string,
  flags: MirrorFlags,
  { stderr }: Streams,
  work: (connection: NatsConnection, name: string, link: LinkOptions) => Promise<number>,
): Promise<void> {
  const { once, domain, timeoutMs, maxOutageMs } = flags;
  const name = checkFlags(flags);
  const connection = await connect(flags);
  const onWarning = ({ message }: { message: string }): unknown => stderr.write(messageLine(`warning: ${message}`));
  try {
    const total = await untilInterrupted((signal) =>
      work(connection, name, { signal, follow: !once, domain, timeoutMs, maxOutageMs, onWarning }),
    );
    stderr.write(messageLine(`${verb} ${count(total, flags.stream === undefined ? 'change' : 'message')}`));
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
    error.message = error.message
      .replace(/set allowGaps/, 'give --allow-gaps')
      .replace(/set takeOver/, 'give --take-over');
    throw error.code === 'OUT_OF_RANGE' ? new UsageError(error.message) : error;
  } finally {
    await connection.close();
  }
}

/** Returns the name of the stream or bucket. */
function checkFlags({ stream, bucket, timeoutMs, maxOutageMs }: MirrorFlags): string {
  const name = stream ?? bucket;
  if (name === undefined) throw new UsageError('give --stream for a queue, or --bucket for a map');
  try {
    checkLinkOptions({ timeoutMs, maxOutageMs }, []);
    return checkName(stream === undefined ? 'bucket' : 'stream', name);
  } catch (error) {
    throw new UsageError((error as WireError).message);
  }
}
