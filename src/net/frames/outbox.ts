import { setImmediate } from 'node:timers/promises';
import { Bytes } from '../../bytes/bytes.js';
import { HEADER_BYTES, headerPadding } from '../../wire/documents/header.js';
import { Wakeup } from '../wakeup.js';

/** A batch of this size goes at once, so that the peer can start on it. */
const BATCH_BYTES = 2 ** 16;
/** Batches are used again, since new buffers of that size keep the collector busy. */
const MOST_SPARES = 8;

/** Calls `done` once the chunk has gone or never will. It is lent until then. */
type Transmit = (chunk: Uint8Array, done: () => void) => void;

/** Gathers the frames of one turn into one write, as a system call costs far more than a copy. */
export class Outbox {
  /** How many bytes have gone. */
  sentBytes = 0;
  /** How many bytes have been added. */
  addedBytes = 0;
  private batch = Bytes.elastic();
  private readonly spares: Bytes[] = [];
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

  /** Sends frames that have their headers already. */
  addRun(run: Uint8Array): void {
    this.batch.write(run);
    this.addedBytes += run.length;
    this.flushUnlessBusy();
  }

  flush(): void {
    const { batch } = this;
    const length = batch.writeAt;
    if (length === 0 || this.isAbandoned) return;
    this.batch = this.spares.pop() ?? Bytes.elastic();
    this.transmit(batch.data.subarray(0, length), () => {
      if (length <= 2 * BATCH_BYTES && this.spares.length < MOST_SPARES) this.spares.push(batch.clear());
      this.sentBytes += length;
      this.flushUnlessBusy();
      this.progress.wake();
    });
  }

  /** Gives back the memory that a burst took. */
  trim(): void {
    this.spares.length = 0;
    if (this.batch.writeAt === 0) this.batch = Bytes.elastic();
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

  /** Behind a write that waits, small frames gather, since each batch costs memory of its own. */
  private flushUnlessBusy(): void {
    const length = this.batch.writeAt;
    if (length === this.unsentBytes || length >= BATCH_BYTES) this.flush();
  }

  private readonly flushWhenDue = (): void => {
    this.isFlushDue = false;
    this.flushUnlessBusy();
  };
}
