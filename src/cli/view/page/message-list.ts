import type { Filter, Row } from '../protocol.js';
import { byId, clamp, element, figure } from './dom.js';
import { RowCache } from './row-cache.js';
import { ROW_HEIGHT, RowScroller } from './row-scroller.js';

const MEGABYTE = 1_000_000;
/** In pixels, at the list's font size. The heading has another font, so `ch` would not do. */
const CHARACTER_WIDTH = 7.3;
/** In characters. */
const LABEL_WIDTHS = { least: 8, most: 36 };

interface ListListener {
  hueOf(event: string): string;
  /** Told whenever the chosen row is drawn. */
  onChosen(row: Row): void;
  /** Given the positions of the first and last messages in view. */
  onView(first: number, last: number): void;
  /** Told when the user scrolls or chooses. */
  onMove(isAtEnd: boolean): void;
}

/** The list of messages. Only the rows in view are in the document. */
export class MessageList {
  private readonly box = byId('list');
  private readonly layer = byId('rows');
  private readonly cache = new RowCache(() => this.draw());
  private readonly scroller = new RowScroller(this.box, byId('extent'), () => {
    this.listener.onMove(this.scroller.isAtEnd);
    this.draw();
  });
  private count = 0;
  private chosen: number | undefined;
  private highlight: RegExp | undefined;
  private labelWidth = LABEL_WIDTHS.least;
  private drawn = '';

  constructor(private readonly listener: ListListener) {
    new ResizeObserver(() => {
      this.scroller.resize();
      this.draw();
    }).observe(this.box);
    this.layer.addEventListener('mousedown', ({ target }) => {
      const at = (target as Element).closest<HTMLElement>('.row')?.dataset.at;
      if (at !== undefined) this.moveTo(Number(at));
    });
  }

  get hasChoice(): boolean {
    return this.chosen !== undefined;
  }

  /** Empties the list, whose rows are about to mean other messages. */
  reset(filter: Filter): void {
    const { text } = filter;
    this.highlight = text === '' ? undefined : new RegExp(`(${text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')})`, 'i');
    this.cache.reset(filter);
    this.chosen = undefined;
    this.update(0, 0);
  }

  update(count: number, revision: number): void {
    this.count = count;
    this.cache.revise(revision);
    this.scroller.resize(count);
    this.draw();
  }

  choose(at: number, shouldCentre = false): void {
    if (this.count === 0) return;
    this.chosen = clamp(at, 0, this.count - 1);
    this.scroller.reveal(this.chosen, shouldCentre);
    this.draw();
  }

  /** Returns whether the key is one of the list's. */
  press(key: string): boolean {
    const page = this.scroller.pageRows;
    const steps = {
      ArrowDown: 1,
      j: 1,
      ArrowUp: -1,
      k: -1,
      PageDown: page,
      PageUp: -page,
      End: Infinity,
      Home: -Infinity,
    };
    if (!Object.hasOwn(steps, key)) return false;
    this.moveTo((this.chosen ?? 0) + steps[key as keyof typeof steps]);
    return true;
  }

  focus(): void {
    this.box.focus({ preventScroll: true });
  }

  private moveTo(at: number): void {
    this.listener.onMove(at >= this.count - 1);
    this.choose(at);
  }

  private draw(): void {
    const { cache, scroller, listener, chosen, box } = this;
    const [first, end] = scroller.inView;
    void cache.want(first, end);
    const rows = Array.from({ length: end - first }, (_, offset) => cache.get(first + offset));
    this.layer.style.translate = `0 ${-(scroller.top % ROW_HEIGHT)}px`;
    const [top, bottom] = [rows[0], rows.findLast((row) => row !== undefined)];
    if (top !== undefined && bottom !== undefined) listener.onView(top.position, bottom.position);
    const chosenRow = chosen === undefined ? undefined : cache.get(chosen);
    if (chosenRow !== undefined) listener.onChosen(chosenRow);

    // Drawing the same again would drop any text that the user has selected.
    const drawn = JSON.stringify([first, chosen, rows, rows.map((row) => row && listener.hueOf(row.event))]);
    if (drawn === this.drawn) return;
    this.drawn = drawn;
    this.layer.replaceChildren(...rows.map((row, offset) => this.rowElement(first + offset, row)));
    if (chosen !== undefined && chosen >= first && chosen < end)
      box.setAttribute('aria-activedescendant', `row-${chosen}`);
    else box.removeAttribute('aria-activedescendant');
    this.labelWidth = Math.max(this.labelWidth, ...rows.map((row) => row?.label.length ?? 0));

    byId('messages').style.setProperty(
      '--label',
      `${Math.min(this.labelWidth, LABEL_WIDTHS.most) * CHARACTER_WIDTH}px`,
    );
  }

  private rowElement(at: number, row: Row | undefined): HTMLElement {
    const made = row === undefined ? element('div', 'row is-loading', '…') : this.filledRow(row);
    Object.assign(made, {
      id: `row-${at}`,
      role: 'option',
      ariaSelected: String(at === this.chosen),
      ariaPosInSet: String(at + 1),
      ariaSetSize: String(this.count),
    });
    made.dataset.at = String(at);
    return made;
  }

  private filledRow({ label, event, line, size, isUnreadable }: Row): HTMLElement {
    const name = element('span', 'event', event);
    name.dataset.hue = this.listener.hueOf(event);
    // The event has a column of its own, except in a narrow window.
    const lead = line.startsWith(`${event}: {`) || line.startsWith(`${event}: [`) ? `${event}: ` : '';
    return element(
      'div',
      isUnreadable ? 'row is-unreadable' : 'row',
      element('span', 'label', label),
      name,
      element('span', 'line', element('span', 'lead', lead), ...this.marked(line.slice(lead.length))),
      element('span', 'size', size < MEGABYTE ? figure(size) : `${(size / MEGABYTE).toFixed(1)} MB`),
    );
  }

  private marked(line: string): (Node | string)[] {
    const parts = this.highlight === undefined ? [line] : line.split(this.highlight);
    return parts.map((part, at) => (at % 2 === 0 ? part : element('mark', '', part)));
  }
}
