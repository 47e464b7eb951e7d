import { Histogram } from './histogram.js';
import type { EventSeries } from './protocol.js';
import { Scan } from './scan.js';
import type { Message } from './stores/store.js';
import { type Summary, summarise } from './summary.js';

const MOST_EVENTS = 200;
const OTHER = '(other)';

/** Counts the messages of each event along the store. */
export class Survey extends Scan {
  private readonly histograms = new Map<string, Histogram>();
  private last: Histogram | undefined;

  /** The name under which a message is counted. It never changes, so a filter and the chart agree. */
  groupOf({ event, isUnreadable }: Summary): string {
    const { histograms } = this;
    if (histograms.has(event)) return event;
    const name = histograms.size < MOST_EVENTS || isUnreadable ? event : OTHER;
    if (!histograms.has(name)) histograms.set(name, new Histogram());
    return name;
  }

  events(bucketSize: number): EventSeries[] {
    return [...this.histograms]
      .filter(([, { count }]) => count > 0)
      .map(([name, histogram]) => ({ name, ...histogram.series(bucketSize) }));
  }

  /** The first position from this one on that may have one of these events. */
  nextPossible(events: readonly string[], position: number): number {
    const known = events.map((name) => this.histograms.get(name)?.nextFilled(position) ?? Infinity);
    return Math.max(position, Math.min(this.done, ...known));
  }

  protected take(message: Message): void {
    this.last = this.histograms.get(this.groupOf(summarise(message, 0)));
    this.last?.add(this.done, 1);
  }

  protected takeBack(): void {
    this.last?.add(this.done, -1);
  }
}
