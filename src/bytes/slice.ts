import type { Bytes } from './bytes.js';
import { BytesStore } from './bytes-store.js';
import { WireError } from './wire-error.js';

/** Part of another store. It asks that store for the memory at each access, so it follows growth and sees a close. */
export class Slice extends BytesStore {
  readonly #whole: BytesStore;
  readonly #wholeEpoch: number;
  readonly #start: number;
  readonly #length: number;
  #isClosed = false;
  /** The write position before the write that is not yet committed. */
  #claimedAt = 0;

  constructor(whole: BytesStore, start: number, length: number) {
    super(whole.data, whole.view);
    this.#whole = whole;
    this.#wholeEpoch = whole.epoch;
    this.#start = start;
    this.#length = length;
    this.origin = whole.origin + start;
    this.file = whole.file;
    this.writeAt = length;
  }

  get capacity(): number {
    return this.#length;
  }

  close(): void {
    this.#isClosed = true;
    this.endViews();
  }

  load(offset: number, length: number): number {
    this.#checkRange(offset, length, false);
    return this.#adopt(this.#whole.load(this.#start + offset, length));
  }

  prepare(offset: number, length: number): number {
    this.#checkRange(offset, length, true);
    this.#claimedAt = this.writeAt;
    return this.#adopt(this.#whole.prepare(this.#start + offset, length));
  }

  override share(offset: number, length: number, isWrite: boolean): number {
    this.#checkRange(offset, length, isWrite);
    return this.#adopt(this.#whole.share(this.#start + offset, length, isWrite));
  }

  override commit(): this {
    try {
      this.#whole.commit();
    } catch (error) {
      this.writeAt = this.#claimedAt;
      throw error;
    }
    return this;
  }

  checkOpen(): void {
    this.#checkOwnState();
    this.#whole.checkOpen();
  }

  part(start: number, length: number): BytesStore {
    return new Slice(this, start, length);
  }

  openWindow(start: number, readable: number, maxCapacity: number): Bytes {
    const most = Math.min(maxCapacity, this.checkRange(start, Math.max(start, this.#length)));
    return this.keepWindow(this.#whole.openWindow(this.#start + start, readable, most));
  }

  #checkOwnState(): void {
    if (this.#isClosed) throw new WireError('CLOSED', 'the slice is closed');
    this.#whole.checkEpoch(this.#wholeEpoch);
  }

  #checkRange(offset: number, length: number, isWrite: boolean): void {
    this.#checkOwnState();
    if (offset + length > this.#length)
      throw isWrite ? this.overflow(this.#length, offset) : this.outside(offset, length);
  }

  #adopt(index: number): number {
    this.data = this.#whole.data;
    this.view = this.#whole.view;
    return index;
  }
}
