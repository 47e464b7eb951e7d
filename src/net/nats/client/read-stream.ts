import type { Link } from './link.js';
import { type Delivery, NANOS_IN_MS, Puller } from './puller.js';

const BATCH = 4096;
/** How long the server keeps the consumer of a reader that was killed. */
const ABANDONED_AFTER_MS = 30_000;

/**
 * Gives a stream's messages in order, some at a time, and none when it is idle, until the work is stopped.
 * The server keeps no place for us: the reader's own data says where it is.
 */
export async function* readStream(link: Link, firstSequence: number): AsyncGenerator<Delivery[], void, undefined> {
  const { consumers } = link.manager;
  const { name } = await link.call('read', () =>
    consumers.add(link.stream, {
      ack_policy: 'none',
      deliver_policy: 'by_start_sequence',
      opt_start_seq: firstSequence,
      inactive_threshold: ABANDONED_AFTER_MS * NANOS_IN_MS,
      mem_storage: true,
      num_replicas: 1,
    }),
  );
  const puller = new Puller(link, name, BATCH, true);
  try {
    for (let batch = await puller.next(); !link.isStopped; batch = await puller.next()) yield batch;
  } finally {
    puller.close();
    // If this fails, the server drops the consumer by itself.
    consumers.delete(link.stream, name).catch(() => undefined);
  }
}
