/** Syncs what was written once it has waited for an interval: from a timer, or from a loop that never lets one run. */
export class PeriodicSync {
  private timer: NodeJS.Timeout | undefined;
  private dueAt = Infinity;
  private failure: { error: unknown } | undefined;

  constructor(
    private readonly intervalMs: number,
    private readonly flush: () => void,
  ) {}

  beforeWrite(): void {
    this.throwIfFailed();
    if (performance.now() >= this.dueAt) this.finish();
  }

  afterWrite(): void {
    if (this.timer !== undefined) return;
    this.dueAt = performance.now() + this.intervalMs;
    this.timer = setTimeout(() => {
      try {
        this.finish();
      } catch (error) {
        this.failure = { error };
      }
    }, this.intervalMs);
  }

  /** Syncs now, if anything is waiting. */
  finish(): void {
    const { timer } = this;
    clearTimeout(timer);
    this.timer = undefined;
    this.dueAt = Infinity;
    if (timer !== undefined) this.flush();
    this.throwIfFailed();
  }

  /** The timer has no caller to tell, so the next one hears of it. */
  throwIfFailed(): void {
    const { failure } = this;
    this.failure = undefined;
    if (failure !== undefined) throw failure.error;
  }
}
