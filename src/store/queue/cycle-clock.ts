import type { RollSchedule } from './roll-schedule.js';

/** Undefined if a test has replaced it before this module was loaded. Such a clock may jump. */
const systemNow = String(Date.now).includes('[native code]') ? Date.now : undefined;
/** The default of the option `clock`. It looks `Date.now` up each time, since tests replace that. */
export const systemClock = (): number => Date.now();

/** How long a reading of the system's clock is used for, unless a roll is that near. */
const FRESH_MS = 1;

/** Tells an appender the cycle. Reading the time for every message would cost a tenth of the append. */
export class CycleClock {
  private cycle = 0;
  private freshUntil = -Infinity;

  constructor(
    private readonly schedule: RollSchedule,
    private readonly clock: () => number,
  ) {}

  /** @param elapsed a reading of `performance.now()` that has just been taken */
  cycleAt(elapsed: number): number {
    if (elapsed < this.freshUntil && Date.now === systemNow) return this.cycle;
    const { schedule, clock } = this;
    const millis = clock();
    this.cycle = schedule.cycleAt(millis);
    // The system's clock is in whole milliseconds, so it may be nearly one behind.
    const isSteady =
      clock === systemClock && Date.now === systemNow && millis + 1 + FRESH_MS < schedule.startOf(this.cycle + 1);
    this.freshUntil = isSteady ? elapsed + FRESH_MS : -Infinity;
    return this.cycle;
  }
}
