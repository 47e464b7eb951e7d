import { existsSync } from 'node:fs';
import { show, WireError } from '../../bytes/wire-error.js';
import type { ChronicleQueue } from '../../store/queue/chronicle-queue.js';
import { loadDeletedEnd } from '../../store/queue/deleted-end.js';
import type { QueueContext } from '../../store/queue/queue-context.js';
import type { Roll } from '../../store/queue/queue-options.js';
import type { ExcerptTailer } from '../../store/queue/tailer.js';
import { typeNameOf } from '../../wire/schemaless/tags.js';
import type { Wire } from '../../wire/wire.js';
import type { Job } from '../channel/admission.js';
import type { SocketChannel } from '../channel/channel.js';
import type { Fields } from '../channel/handshake.js';
import { toIndex } from './indexes.js';

const JAVA_DEFAULT_CONTROLLER = 'net.openhft.chronicle.queue.channel.SubscribeHandler$NoOp';

/** @internal Sends a queue's messages as fast as the client takes them. The backlog stays in the queue. */
export function serveSubscriber(queue: ChronicleQueue, fields: Fields): Job {
  const { filter, subscriptionIndexController: controller } = fields;
  if (filter || (controller && typeNameOf(controller) !== JAVA_DEFAULT_CONTROLLER))
    throw new WireError('UNSUPPORTED', 'a filter or an index controller is Java code, which cannot run here');
  const from = resolveStart(queue, fields.from ?? 'start');
  const tailer = queue.createTailer({ onRoll: (roll) => checkNothingSkipped(queue.context, roll) });
  try {
    seek(tailer, from, queue);
  } catch (error) {
    tailer.close();
    throw error;
  }
  return {
    reply: { from, sourceId: queue.sourceId },
    run: (channel) => sendAll(queue, tailer, channel, from).finally(() => tailer.close()),
  };
}

/** An index that stays right if the client comes back with it later. In a queue that never had a message, that is 0. */
function resolveStart(queue: ChronicleQueue, from: unknown): bigint {
  if (from !== 'start' && from !== 'end') return toIndex(from);
  const index = from === 'start' ? queue.firstIndex() : queue.lastIndex();
  if (index === undefined) return loadDeletedEnd(queue.context)?.index ?? 0n;
  return from === 'start' ? index : index + 1n;
}

function seek(tailer: ExcerptTailer, from: bigint, queue: ChronicleQueue): void {
  if (from !== 0n) {
    if (tailer.moveToIndex(from)) return;
    // Where a client that is up to date resumes, whether or not the queue has rolled since.
    if (tailer.moveToIndex(from - 1n) && tailer.readDocument(() => undefined)) return;
  }
  const { schedule } = queue.context;
  const deleted = loadDeletedEnd(queue.context);
  if (from === (deleted?.index ?? 0n)) {
    if (deleted === undefined) return;
    // This opens the next file, so that it is too late to delete it unseen.
    tailer.moveNear(from).hasNext();
    if (existsSync(schedule.pathOf(deleted.nextCycle))) return;
  }
  const first = queue.firstIndex();
  const range = first === undefined ? 'it is empty' : `it runs from ${first} to ${queue.lastIndex()}`;
  throw new WireError('OUT_OF_RANGE', `the queue has no index ${show(from)}; ${range}`);
}

/** Retention deletes the oldest files first, so while the last one is there, none after it has gone. */
function checkNothingSkipped(queue: QueueContext, { cycle, previousCycle, previousFile }: Roll): void {
  if (cycle === previousCycle + 1 || existsSync(previousFile)) return;
  const deleted = loadDeletedEnd(queue);
  if (deleted?.nextCycle === cycle && queue.schedule.addressOf(deleted.index).cycle <= previousCycle) return;
  const reason = `files between cycles ${previousCycle} and ${cycle} may have been deleted before they were sent`;
  throw new WireError('OUT_OF_RANGE', reason);
}

/** A tailer that waits for a queue's first file is told of no roll. */
function checkIsFirst(queue: QueueContext, index: bigint): void {
  if (loadDeletedEnd(queue) === undefined) return;
  throw new WireError('OUT_OF_RANGE', `files before index ${index} may have been deleted before they were sent`);
}

async function sendAll(
  queue: ChronicleQueue,
  tailer: ExcerptTailer,
  channel: SocketChannel,
  from: bigint,
): Promise<void> {
  const { signal } = channel;
  let expected = from;
  const send = ({ bytes }: Wire): void => {
    const { index } = tailer;
    if (expected === 0n) checkIsFirst(queue.context, index);
    if (index !== expected) channel.source.sendControl({ kind: 'index', index });
    expected = index + 1n;
    try {
      channel.writeBytes(bytes.data.subarray(bytes.readAt, bytes.writeAt));
    } catch (error) {
      if (!(error instanceof WireError) || error.code !== 'LIMIT_EXCEEDED') throw error;
      throw new WireError(error.code, `the message at index ${index} cannot be sent: ${error.message}`);
    }
  };
  while (await tailer.waitForMessage({ signal })) {
    while (!channel.needsDrain && tailer.readDocument(send));
    if (channel.needsDrain) await channel.drain();
  }
}
