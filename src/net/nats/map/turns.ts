import { setImmediate } from 'node:timers/promises';

const LONGEST_TURN_MS = 4;

/** Keeps a walk over a large map from holding up timers and I/O. */
export class Turns {
  private start = performance.now();

  get isOver(): boolean {
    return performance.now() - this.start > LONGEST_TURN_MS;
  }

  async rest(): Promise<void> {
    await setImmediate();
    this.start = performance.now();
  }
}
