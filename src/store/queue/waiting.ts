// A write to a mapped file wakes nobody, so waiting means looking again, less often the longer it lasts.
import { setImmediate, setTimeout } from 'node:timers/promises';
import { checkOptions, checkSignal } from '../../bytes/arguments.js';
import type { ReadingDocument } from '../../wire/documents/document.js';
import { checkInterval } from './queue-options.js';

/** How long a backlog may keep the event loop from timers and I/O. */
const LONGEST_TURN_MS = 4;

export interface WaitOptions {
  /** Ends the wait, with no error. */
  readonly signal?: AbortSignal | undefined;
  /** The longest time between two looks at an idle queue. Default: 10. */
  readonly pollIntervalMs?: number | undefined;
}

interface Awaitable {
  /** Whether no message can ever come. */
  hasEnded(): boolean;
  hasNext(): boolean;
  readingDocument(): ReadingDocument;
  /** Keeps the close of the open document from saving a named tailer's place. */
  withholdCommit(): void;
}

export class Waiter {
  private turnStart = 0;

  constructor(private readonly source: Awaitable) {}

  async wait(options: WaitOptions): Promise<boolean> {
    const { source } = this;
    const { signal, pollIntervalMs } = checkWaitOptions(options);
    if (this.isTurnOver()) await this.rest(0, signal);
    for (let millis = 0; !signal?.aborted && !source.hasEnded(); millis = Math.min(millis * 2 || 1, pollIntervalMs)) {
      if (source.hasNext()) return true;
      await this.rest(millis, signal);
    }
    return false;
  }

  async *follow(options: WaitOptions): AsyncGenerator<ReadingDocument, void, undefined> {
    const { source } = this;
    const { signal } = checkWaitOptions(options);
    const isReady = (): boolean => !this.isTurnOver() && !signal?.aborted && !source.hasEnded() && source.hasNext();
    while (isReady() || (await this.wait(options))) {
      // Other code has run since the wait ended.
      if (source.hasEnded() || !source.hasNext()) continue;
      const document = source.readingDocument();
      let isHandled = false;
      try {
        yield document;
        isHandled = true;
      } finally {
        // From here, a `break` and a throw look the same.
        if (!isHandled) source.withholdCommit();
        document.close();
      }
    }
  }

  private isTurnOver(): boolean {
    return performance.now() - this.turnStart > LONGEST_TURN_MS;
  }

  private async rest(millis: number, signal: AbortSignal | undefined): Promise<void> {
    // The timer rejects only when it is aborted, which the caller sees for itself.
    await (millis === 0 ? setImmediate() : setTimeout(millis, undefined, { signal }).catch(() => undefined));
    this.turnStart = performance.now();
  }
}

function checkWaitOptions(options: WaitOptions): { signal: AbortSignal | undefined; pollIntervalMs: number } {
  checkOptions(options, ['signal', 'pollIntervalMs']);
  const { signal, pollIntervalMs = 10 } = options;
  return { signal: checkSignal(signal), pollIntervalMs: checkInterval('pollIntervalMs', pollIntervalMs) };
}
