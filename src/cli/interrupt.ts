const STOPPING_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Runs work that has no end of its own. The first Ctrl-C lets it finish cleanly, and a second ends the process. */
export async function untilInterrupted<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const stop = (): void => {
    for (const name of STOPPING_SIGNALS) process.off(name, stop);
    controller.abort();
  };
  for (const name of STOPPING_SIGNALS) process.on(name, stop);
  try {
    return await work(controller.signal);
  } finally {
    stop();
  }
}
