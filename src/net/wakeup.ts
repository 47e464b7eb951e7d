/** Lets any number of tasks sleep until something changes. */
export class Wakeup {
  private sleepers: (() => void)[] = [];

  /** Resolves at the next `wake`, or when the signal aborts. */
  wait(signal?: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      if (signal === undefined) {
        this.sleepers.push(resolve);
        return;
      }
      const stop = (): void => {
        signal.removeEventListener('abort', stop);
        this.sleepers = this.sleepers.filter((sleeper) => sleeper !== stop);
        resolve();
      };
      signal.addEventListener('abort', stop);
      this.sleepers.push(stop);
    });
  }

  /** Resolves at the next `wake`, which comes after this long at the latest. */
  async waitAtMost(millis: number): Promise<void> {
    const timer = setTimeout(this.wake, Math.max(millis, 0));
    await this.wait();
    clearTimeout(timer);
  }

  readonly wake = (): void => {
    const { sleepers } = this;
    if (sleepers.length === 0) return;
    this.sleepers = [];
    for (const sleeper of sleepers) sleeper();
  };
}
