// The global of this name is a getter, which costs as much as the call.
import { performance } from 'node:perf_hooks';

/** Shorter than the system calls that cut a file, and far longer than one read or write of a message. */
const SHORTEST_PAUSE_MS = 0.02;

/**
 * Touching a mapped page that was cut from its file is a signal, but asking for the size at every touch would cost
 * more than the work. This says when to ask: whenever its user has been away.
 */
export class PauseWatch {
  /** When `hasPaused` was last called, by `performance.now()`. */
  lastUse = 0;

  /** Makes the next answer yes. */
  reset(): void {
    this.lastUse = -Infinity;
  }

  hasPaused(): boolean {
    const previous = this.lastUse;
    this.lastUse = performance.now();
    return this.lastUse - previous > SHORTEST_PAUSE_MS;
  }
}
