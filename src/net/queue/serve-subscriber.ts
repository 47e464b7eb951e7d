import { existsSync } from 'node:fs';
import { show, WireError } from '../../bytes/wire-error.js';
import type { ChronicleQueue } from '../../store/queue/chronicle-queue.js';
import type { Roll } from '../../store/queue/queue-options.js';
import type { ExcerptTailer } from '../../store/queue/tailer.js';
import { typeNameOf } from '../../wire/any-value.js';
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
  const from = resolveStart(queue, fields.from ?? 0n);
  const tailer = queue.createTailer({ onRoll: checkNothingSkipped });
  try {
    seek(tailer, from, queue);
  } catch (error) {
    tailer.close();
    throw error;
  }
  return {
    reply: { from, sourceId: queue.sourceId },
    run: (channel) => sendAll(tailer, channel, from).finally(() => tailer.close()),
  };
}

/** An index that stays right if the client comes back with it later. In an empty queue that is 0, the start. */
function resolveStart(queue: ChronicleQueue, from: unknown): bigint {
  if (from === 'end') return (queue.lastIndex() ?? -1n) + 1n;
  return toIndex(from) || (queue.firstIndex() ?? 0n);
}

function seek(tailer: ExcerptTailer, from: bigint, queue: ChronicleQueue): void {
  if (from === 0n || tailer.moveToIndex(from)) return;
  // Where a client that is up to date resumes, whether or not the queue has rolled since.
  if (tailer.moveToIndex(from - 1n) && tailer.readDocument(() => undefined)) return;
  const first = queue.firstIndex();
  const range = first === undefined ? 'it is empty' : `it runs from ${first} to ${queue.lastIndex()}`;
  throw new WireError('OUT_OF_RANGE', `the queue has no index ${show(from)}; ${range}`);
}

/** Retention deletes the oldest files first, so while the last one is there, none after it has gone. */
function checkNothingSkipped({ cycle, previousCycle, previousFile }: Roll): void {
  if (cycle === previousCycle + 1 || existsSync(previousFile)) return;
  const reason = `files between cycles ${previousCycle} and ${cycle} may have been deleted before they were sent`;
  throw new WireError('OUT_OF_RANGE', reason);
}

async function sendAll(tailer: ExcerptTailer, channel: SocketChannel, from: bigint): Promise<void> {
  const { signal } = channel;
  let expected = from;
  const send = ({ bytes }: Wire): void => {
    const { index } = tailer;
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
