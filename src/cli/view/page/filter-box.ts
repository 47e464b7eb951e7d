import type { Filter } from '../protocol.js';
import { byId } from './dom.js';

const TYPING_PAUSE_MS = 200;

/** Holds the filter. Each change makes a new object, by which an answer about an earlier filter can be told. */
export class FilterBox {
  filter: Filter;
  private readonly input = byId<HTMLInputElement>('text');
  private timer: number | undefined;

  constructor(
    initial: Filter,
    private readonly onChange: () => void,
  ) {
    this.filter = initial;
    this.input.value = initial.text;
    byId('clear').hidden = this.isEmpty;
    this.input.addEventListener('input', () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.set(this.filter.events), TYPING_PAUSE_MS);
    });
  }

  get isEmpty(): boolean {
    return this.filter.text === '' && this.filter.events.length === 0;
  }

  toggle(event: string): void {
    const { events } = this.filter;
    this.set(events.includes(event) ? events.filter((name) => name !== event) : [...events, event]);
  }

  clear(): void {
    this.input.value = '';
    this.set([]);
  }

  private set(events: readonly string[]): void {
    const filter = { events, text: this.input.value };
    if (JSON.stringify(filter) === JSON.stringify(this.filter)) return;
    this.filter = filter;
    byId('clear').hidden = this.isEmpty;
    this.onChange();
  }
}
