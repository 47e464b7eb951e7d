import type { AsyncLocalStorage } from 'node:async_hooks';

/** A queue that a message was read from on its way. */
export interface MessageSource {
  readonly id: number;
  readonly index: bigint;
}

/** Where a message and those that caused it have been, oldest first. */
export interface MessageHistory {
  readonly sources: readonly MessageSource[];
  /** Nanoseconds, taken at each write and each read. */
  readonly timings: readonly bigint[];
}

type Context = Pick<AsyncLocalStorage<MessageHistory | undefined>, 'getStore' | 'run'>;

/** Made only once a history is met, since tracking async calls slows every promise of the process. */
let context: Context | undefined;

/** The history of the message that the calling code is handling, if that has one. */
export function messageHistory(): MessageHistory | undefined {
  return context?.getStore();
}

/** @internal Makes `history` the current one for the action, and for all that it awaits or schedules. */
export function withHistory<T>(history: MessageHistory | undefined, action: () => T): T {
  context ??= createContext();
  return context.run(history, action);
}

/** @internal On Linux this is the clock of Java's `System.nanoTime()`, so the two can be compared. */
export function monotonicNanos(): bigint {
  return globalThis.process?.hrtime?.bigint?.() ?? BigInt(Math.round(performance.now() * 1e6));
}

function createContext(): Context {
  const hooks = globalThis.process?.getBuiltinModule?.('node:async_hooks');
  if (hooks !== undefined) return new hooks.AsyncLocalStorage();
  let current: MessageHistory | undefined;
  return {
    getStore: () => current,
    run<T>(history: MessageHistory | undefined, action: () => T): T {
      const outer = current;
      current = history;
      try {
        return action();
      } finally {
        current = outer;
      }
    },
  };
}
