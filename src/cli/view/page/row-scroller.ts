import { clamp } from './dom.js';

/** As in the style sheet. */
export const ROW_HEIGHT = 22;
/** Browsers cap an element's height, some at 17 million pixels, and lose whole pixels well before that. */
const TALLEST = 4_000_000;

/** Scrolls through any number of rows. Past the cap the scroll bar is to scale, while wheel and keys stay exact. */
export class RowScroller {
  /** How many pixels of rows lie above the view. */
  top = 0;
  private count = 0;
  /** Where this last put the scroll bar, to tell that from the user's doing. */
  private placed = 0;

  /** @param onScroll is told when the user scrolls */
  constructor(
    private readonly box: HTMLElement,
    private readonly extent: HTMLElement,
    onScroll: () => void,
  ) {
    box.addEventListener('scroll', () => {
      if (box.scrollTop === this.placed) return;
      this.placed = box.scrollTop;
      const range = this.barRange;
      this.top = this.placed >= range - 1 ? this.lowest : Math.round((this.placed / range) * this.lowest);
      onScroll();
    });
    const onWheel = (event: WheelEvent): void => {
      if (this.count * ROW_HEIGHT <= TALLEST || event.ctrlKey) return;
      event.preventDefault();
      this.moveTo(this.top + event.deltaY * [1, ROW_HEIGHT, box.clientHeight][event.deltaMode]);
      onScroll();
    };
    box.addEventListener('wheel', onWheel, { passive: false });
  }

  get pageRows(): number {
    return Math.max(1, Math.floor(this.box.clientHeight / ROW_HEIGHT));
  }

  get isAtEnd(): boolean {
    return this.top >= this.lowest;
  }

  /** The first row in view, and the one after the last. */
  get inView(): [number, number] {
    const end = Math.ceil((this.top + this.box.clientHeight) / ROW_HEIGHT);
    return [Math.floor(this.top / ROW_HEIGHT), Math.min(end, this.count)];
  }

  resize(count = this.count): void {
    this.count = count;
    this.extent.style.height = `${Math.min(count * ROW_HEIGHT, TALLEST)}px`;
    this.moveTo(this.top);
  }

  reveal(row: number, shouldCentre: boolean): void {
    const start = row * ROW_HEIGHT;
    const nearest = clamp(this.top, start + ROW_HEIGHT - this.box.clientHeight, start);
    this.moveTo(shouldCentre && nearest !== this.top ? start - Math.floor(this.pageRows / 2) * ROW_HEIGHT : nearest);
  }

  private get lowest(): number {
    return Math.max(0, this.count * ROW_HEIGHT - this.box.clientHeight);
  }

  private get barRange(): number {
    return this.box.scrollHeight - this.box.clientHeight;
  }

  private moveTo(top: number): void {
    const { box, lowest } = this;
    this.top = clamp(Math.round(top), 0, lowest);
    const wanted = lowest === 0 ? 0 : (this.top / lowest) * this.barRange;
    // Setting it at all would stop a smooth scroll.
    if (Math.abs(wanted - box.scrollTop) >= 1) box.scrollTop = wanted;
    this.placed = box.scrollTop;
  }
}
