import { Histogram } from './histogram.js';
import { PositionSet } from './position-set.js';
import type { Filter } from './protocol.js';
import { Scan } from './scan.js';
import type { Message, Store } from './stores/store.js';
import { summarise } from './summary.js';
import type { Survey } from './survey.js';

/** Finds the messages that pass a filter. */
export class Search extends Scan {
  readonly positions = new PositionSet();
  readonly histogram = new Histogram();
  /** When a page last asked about it, by `performance.now()`. */
  lastWanted = 0;
  private readonly text: string;
  private wasLastMatch = false;

  constructor(
    private readonly filter: Filter,
    private readonly survey: Survey,
  ) {
    super();
    this.text = filter.text.toLowerCase();
  }

  override advance(store: Store, deadline: number): void {
    const { events } = this.filter;
    const next = events.length === 0 ? this.done : this.survey.nextPossible(events, this.done);
    if (next > this.done) this.wasLastMatch = false;
    this.done = next;
    super.advance(store, deadline);
  }

  protected take(message: Message): void {
    this.wasLastMatch = this.passes(message);
    if (!this.wasLastMatch) return;
    this.positions.add(this.done);
    this.histogram.add(this.done, 1);
  }

  protected takeBack(): void {
    if (!this.wasLastMatch) return;
    this.positions.removeLast(this.done);
    this.histogram.add(this.done, -1);
  }

  private passes(message: Message): boolean {
    const { text, filter } = this;
    const summary = summarise(message, text === '' ? 0 : Infinity);
    if (filter.events.length > 0 && !filter.events.includes(this.survey.groupOf(summary))) return false;
    const has = (part = ''): boolean => part.toLowerCase().includes(text);
    // What a damaged message held can often still be read in its bytes.
    return (
      has(summary.line) || has(summary.key) || (summary.isUnreadable && has(new TextDecoder().decode(message.data)))
    );
  }
}
