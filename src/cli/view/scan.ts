import type { Message, Store } from './stores/store.js';

/** A pass over a store's messages that goes a little further at each turn, and takes in new ones as they come. */
export abstract class Scan {
  /** How many messages it has taken. */
  done = 0;

  /** Takes the next message, if there is one, and more until this time by `performance.now()`. */
  advance(store: Store, deadline: number): void {
    store.read(this.done, (message) => {
      this.take(message);
      this.done++;
      return performance.now() < deadline;
    });
  }

  /** Takes back the last message, if the store no longer counts it. */
  retreatTo(count: number): void {
    if (this.done <= count) return;
    this.done--;
    this.takeBack();
  }

  /** In both, `done` is the message's position. */
  protected abstract take(message: Message): void;
  protected abstract takeBack(): void;
}
