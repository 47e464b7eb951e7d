import type { ConsumerInfo } from '@nats-io/jetstream';
import type { Delivery } from '../client/puller.js';
import { droppedMessages } from './stream-format.js';

/**
 * Finds messages that a shared consumer has passed over, where its place in the stream has moved by more than its first
 * deliveries. The server counts repeats with those, so each that goes to another worker can hide one dropped message.
 */
export class GapFinder {
  /** At the last look: the last message delivered or dropped, and the count of deliveries. */
  private last: { readonly place: number; readonly deliveries: number } | undefined;
  /** The serials of the repeats that this worker has had since. */
  private readonly repeats = new Set<number>();

  constructor(private readonly label: string) {}

  note(deliveries: readonly Delivery[]): void {
    for (const { attempts, serial } of deliveries) if (attempts > 1) this.repeats.add(serial);
  }

  /** Describes what was dropped since the last look, if anything. `first` is the stream's first sequence. */
  look(first: number, { delivered, config }: ConsumerInfo): string | undefined {
    const { stream_seq: reached, consumer_seq: deliveries } = delivered;
    const place = Math.max(reached, first - 1);
    // A new consumer starts at the first message that is left, as if it had had the others.
    const had = deliveries === 0 && config.deliver_policy === 'all' ? 0 : reached;
    // A count that has fallen is that of a consumer which was made anew.
    const last = this.last !== undefined && this.last.deliveries <= deliveries ? this.last : { place: had, deliveries };
    let firstDeliveries = deliveries - last.deliveries;
    for (const serial of this.repeats) {
      if (serial > deliveries) continue;
      if (serial > last.deliveries) firstDeliveries--;
      this.repeats.delete(serial);
    }
    this.last = { place, deliveries };
    if (place - last.place <= firstDeliveries) return undefined;
    return first > had + 1
      ? droppedMessages(had + 1, first - 1, this.label)
      : `${this.label} has dropped messages before ${reached + 1}, unread`;
  }
}
