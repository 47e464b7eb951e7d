// Finds, from the stream itself, the last message of the queue that it has taken.
import { existsSync } from 'node:fs';
import type { StreamState } from '@nats-io/jetstream';
import { WireError } from '../../../bytes/wire-error.js';
import type { ChronicleQueue } from '../../../store/queue/chronicle-queue.js';
import { countInCycle } from '../../../store/queue/counts.js';
import type { QueueContext } from '../../../store/queue/queue-context.js';
import { Interruption } from '../client/failures.js';
import type { Link } from '../client/link.js';
import type { Anchor, MirrorPlace } from './mirror-place.js';
import { isOriginOf, readStamp, showIndex, strayMessage } from './stream-format.js';

const ADVICE = 'mirror it to a new stream';

export function hasFileOf({ schedule }: QueueContext, index: bigint): boolean {
  const { cycle } = schedule.addressOf(index);
  return schedule.hasCycle(cycle) && existsSync(schedule.pathOf(cycle));
}

/** Undefined if the stream has never had a message. */
export async function findResumePoint(
  link: Link,
  queue: ChronicleQueue,
  place: MirrorPlace,
  { last_seq: sequence, messages }: StreamState,
): Promise<Anchor | undefined> {
  if (sequence === 0) return undefined;
  if (messages === 0) return countFromAnchor(link, queue, place.loadAnchor(), sequence);
  const last = await checkStored(link, queue, place.id, sequence);
  if (last !== undefined) return last;
  const { state } = await link.info();
  if (state.messages === 0 || state.last_seq !== sequence) throw new Interruption(`${link.label} has changed`);
  throw refusal(queue, `message ${sequence}, the last of ${link.label}, has been deleted`);
}

/** Checks that a stream's message is this queue's, as far as the queue can tell. Undefined if the stream has none. */
export async function checkStored(
  link: Link,
  queue: ChronicleQueue,
  id: string,
  sequence: number,
): Promise<Anchor | undefined> {
  const message = await link.message(sequence);
  if (message === undefined) return undefined;
  const stamp = readStamp(message.header, sequence, link.label);
  if (stamp === undefined) throw strayMessage(sequence, link.label);
  if (!isOriginOf(id, stamp.origin)) throw refusal(queue, `${link.label} holds another queue`);
  if (hasFileOf(queue.context, stamp.index)) {
    const tailer = queue.createTailer();
    try {
      const own = tailer.moveToIndex(stamp.index) ? tailer.readBytes() : undefined;
      if (own === undefined || Buffer.compare(own, message.data) !== 0) {
        throw refusal(queue, `the queue has lost or changed message ${showIndex(stamp.index)} of ${link.label}`);
      }
    } finally {
      tailer.close();
    }
  }
  return { ...stamp, sequence };
}

function countFromAnchor(link: Link, queue: ChronicleQueue, anchor: Anchor | undefined, sequence: number): Anchor {
  const { context } = queue;
  const { schedule } = context;
  if (anchor !== undefined && anchor.sequence <= sequence) {
    // The caller reports the gap.
    if (!hasFileOf(context, anchor.index)) return anchor;
    const start = schedule.addressOf(anchor.index);
    let ahead = start.sequence + sequence - anchor.sequence;
    for (const cycle of schedule.listCycles().filter((it) => it >= start.cycle)) {
      const count = countInCycle(context, cycle);
      if (ahead < count) return { origin: anchor.origin, sequence, index: schedule.indexOf(cycle, ahead) };
      ahead -= count;
    }
  }
  throw refusal(queue, `${link.label} has dropped ${sequence} messages, which do not match the queue's`);
}

function refusal(queue: ChronicleQueue, reason: string): WireError {
  return new WireError('INVALID_USE', `${reason}; ${ADVICE}`, { file: queue.path });
}
