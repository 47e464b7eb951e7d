import type { Roll } from './queue-options.js';
import type { RollSchedule } from './roll-schedule.js';

/** The rolls that a queue's listener has yet to hear of. They are found under the write lock, and told outside it. */
export class RollNotices {
  /** Whether the listener is running. It may append too. */
  isTelling = false;
  private readonly pending: Roll[] = [];
  /** The newest cycle that any of the queue's appenders has reached. */
  private reached: number | undefined;

  constructor(
    private readonly schedule: RollSchedule,
    private readonly listener: ((roll: Roll) => unknown) | undefined,
  ) {}

  get isPending(): boolean {
    return this.pending.length > 0;
  }

  /** Notes each step up to `cycle`, since other processes may have rolled while these appenders were idle. */
  note(existing: readonly number[], cycle: number): void {
    if (this.listener === undefined) return;
    this.reached ??= existing.at(-1) ?? cycle;
    for (const next of [...existing, cycle]) {
      if (next <= this.reached) continue;
      this.pending.push(this.schedule.describeRoll(this.reached, next));
      this.reached = next;
    }
  }

  tellNext(): void {
    const { listener } = this;
    this.isTelling = true;
    try {
      listener?.(this.pending.shift() as Roll);
    } finally {
      this.isTelling = false;
    }
  }
}
