import type { StreamState } from '@nats-io/jetstream';
import type { Link } from '../client/link.js';
import type { Delivery } from '../client/puller.js';
import { readStream } from '../client/read-stream.js';

/** Gives all that a bucket holds and then each change, and says whether all that it held has come. */
export async function* readBucket(
  link: Link,
  { last_seq: last }: StreamState,
): AsyncGenerator<{ batch: Delivery[]; isCaughtUp: boolean }, void, undefined> {
  let reached = 0;
  for await (const batch of readStream(link, 1)) {
    reached = batch.at(-1)?.sequence ?? reached;
    // A key that changes during the reading moves beyond `last`, and the message at `last` may have been purged.
    const isCaughtUp =
      batch.length > 0
        ? reached >= last && batch[batch.length - 1].remaining === 0
        : reached >= last || (await link.message(last)) === undefined;
    yield { batch, isCaughtUp };
  }
}
