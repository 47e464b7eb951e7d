import { setImmediate } from 'node:timers/promises';
import { Bytes } from '../../bytes/bytes.js';
import { HEADER_BYTES, headerPadding } from '../../wire/documents/header.js';
import { Wakeup } from './wakeup.js';

/** A batch of this size goes at once, so that the peer can start on it. */
const BATCH_BYTES = 2 ** 16;

/** Takes over a chunk, and calls `done` once it has gone or never will. */
export type Transmit = (chunk: Uint8Array, done: () => void) => void;

/** Gathers the frames of one turn into one write, as a system call costs far more than a copy. */
export class Outbox {
  /** How many bytes have gone. */
  sentBytes = 0;
  /** How many bytes have been added. */
  addedBytes = 0;
  private batch = Bytes.elastic();
  private isFlushDue = false;
  private isAbandoned = false;
  private readonly progress = new Wakeup();

  constructor(
    private readonly transmit: Transmit,
    private readonly isAligned = false,
  ) {}

  get unsentBytes(): number {
    return this.addedBytes - this.sentBytes;
  }

  add(content: Uint8Array, flags: number): void {
    const { batch } = this;
    const padding = this.isAligned ? headerPadding(this.addedBytes) : 0;
    for (let left = padding; left > 0; left--) batch.put(0);
    const at = batch.claim(HEADER_BYTES + content.length);
    batch.view.setInt32(at, content.length | flags, true);
    batch.data.set(content, at + HEADER_BYTES);
    this.addedBytes += padding + HEADER_BYTES + content.length;
    if (batch.writeAt >= BATCH_BYTES) {
      this.flush();
    } else if (!this.isFlushDue) {
      this.isFlushDue = true;
      process.nextTick(this.flushWhenDue);
    }
  }

  flush(): void {
    const { batch } = this;
    const length = batch.writeAt;
    if (length === 0 || this.isAbandoned) return;
    const chunk = Buffer.allocUnsafe(length);
    chunk.set(batch.data.subarray(0, length));
    // A large frame should not keep its memory for the life of the connection.
    if (length > 2 * BATCH_BYTES) this.batch = Bytes.elastic();
    else batch.clear();
    this.transmit(chunk, () => {
      this.sentBytes += length;
      this.progress.wake();
    });
  }

  /** Resolves once fewer than `limit` bytes are unsent, or the rest never will be sent. */
  async fallBelow(limit: number): Promise<void> {
    // A peer that keeps up would otherwise let one writer hold the event loop for ever.
    await setImmediate();
    while (this.unsentBytes >= limit && !this.isAbandoned) await this.progress.wait();
  }

  abandon(): void {
    this.isAbandoned = true;
    this.progress.wake();
  }

  private readonly flushWhenDue = (): void => {
    this.isFlushDue = false;
    this.flush();
  };
}
