import type { Filter, OpenState, Series } from '../protocol.js';
import { byId, clamp, element, figure, percent, setText } from './dom.js';

const SVG = 'http://www.w3.org/2000/svg';
const UNREADABLE = '(unreadable)';
const HUES = 7;
const LANE_HEIGHT = 20;
/** A lone message among millions must still be seen. */
const LEAST_BAR = 2;
const SLIDER_STEPS: Record<string, number | undefined> = { ArrowRight: 0.02, ArrowLeft: -0.02 };

interface ChartListener {
  onToggle(event: string): void;
  onSeek(position: number): void;
}

interface Lane {
  readonly root: HTMLElement;
  readonly checkbox: HTMLInputElement;
  readonly amount: HTMLElement;
  readonly path: SVGPathElement;
}

/** A lane of bars for each event, each to its own scale so that rare events show. The legend is the event filter. */
export class Chart {
  private readonly plot = byId('plot');
  private readonly axis = byId('axis');
  private readonly inView = element('div', 'in-view');
  private readonly hues = new Map<string, string>();
  private readonly lanes = new Map<string, Lane>();
  private readonly matches = createLane('Matches', 'match');
  private state: OpenState | undefined;
  private view = { first: 0, last: 0 };

  constructor(private readonly listener: ChartListener) {
    const { plot, axis } = this;
    plot.addEventListener('click', (event) => listener.onSeek(this.positionAt(event)));
    plot.addEventListener('pointermove', (event) => setText(byId('pointed'), this.describe(event)));
    plot.addEventListener('pointerleave', () => setText(byId('pointed'), ''));
    axis.addEventListener('keydown', ({ key }) => {
      const [step, count] = [SLIDER_STEPS[key], this.state?.count ?? 0];
      const middle = Math.floor((this.view.first + this.view.last) / 2);
      if (step !== undefined)
        listener.onSeek(Math.max(0, middle + Math.sign(step) * Math.ceil(Math.abs(step) * count)));
    });
  }

  hueOf(event: string): string {
    if (event === UNREADABLE) return 'bad';
    return this.hues.get(event) ?? 'plain';
  }

  update(state: OpenState, filter: Filter): void {
    const { count, surveyed, matches, range, tailers } = state;
    this.state = state;
    setText(byId('survey'), surveyed < count ? `counting, ${Math.floor((100 * surveyed) / count)}%` : '');
    setText(byId('first'), range[0] ?? '');
    setText(byId('last'), range[1] ?? '');
    // An event that is filtered for keeps its lane, or it could not be unticked.
    const events = new Map<string, Series>(state.events.map((series) => [series.name, series]));
    for (const name of filter.events) if (!events.has(name)) events.set(name, { count: 0, buckets: [] });
    // Damage goes first, so that it is seen however many events there are.
    const ordered = [...events].sort(([a], [b]) => Number(b === UNREADABLE) - Number(a === UNREADABLE));
    const shown = ordered.map(([name, series]) => {
      const lane = this.laneOf(name);
      lane.checkbox.checked = filter.events.includes(name);
      lane.root.classList.toggle('is-left-out', filter.events.length > 0 && !lane.checkbox.checked);
      return draw(lane, series, state);
    });
    if (matches !== undefined && filter.text !== '') shown.unshift(draw(this.matches, matches, state));
    const box = byId('lanes');
    // Lanes that stay are not moved, as that would take the focus from them.
    for (const child of [...box.children]) if (!shown.includes(child as HTMLElement)) child.remove();
    for (const [at, root] of shown.entries())
      if (box.children[at] !== root) box.insertBefore(root, box.children[at] ?? null);
    const marks = tailers.map(({ name, position }) => {
      const mark = element(
        'div',
        position <= count / 2 ? 'tailer-mark is-early' : 'tailer-mark',
        element('span', '', name),
      );
      mark.style.left = `min(${percent(position, count)}, 100% - 1px)`;
      return mark;
    });
    this.plot.replaceChildren(...marks, this.inView);
    this.showView(this.view.first, this.view.last);
  }

  showView(first: number, last: number): void {
    const count = this.state?.count ?? 0;
    this.view = { first, last };
    this.inView.style.left = `min(${percent(first, count)}, 100% - 3px)`;
    this.inView.style.width = percent(Math.min(last + 1, count) - first, count);
    Object.assign(this.axis, { ariaValueMax: String(count), ariaValueNow: String(first) });
  }

  focus(): void {
    byId('lanes').querySelector('input')?.focus();
  }

  private laneOf(name: string): Lane {
    let lane = this.lanes.get(name);
    if (lane === undefined) {
      if (!name.startsWith('(')) this.hues.set(name, String(this.hues.size % HUES));
      lane = createLane(name, this.hueOf(name), () => this.listener.onToggle(name));
      this.lanes.set(name, lane);
    }
    return lane;
  }

  private positionAt({ clientX }: MouseEvent): number {
    const { left, width } = this.plot.getBoundingClientRect();
    const count = this.state?.count ?? 0;
    return clamp(Math.floor(((clientX - left) / width) * count), 0, count - 1);
  }

  private describe(event: PointerEvent): string {
    if (this.state === undefined) return '';
    const { bucketSize, count, events, matches } = this.state;
    const bucket = Math.floor(this.positionAt(event) / bucketSize);
    const isUnder = (lane: Lane | undefined): boolean => {
      const { top = 0, bottom = 0 } = lane?.root.getBoundingClientRect() ?? {};
      return event.clientY >= top && event.clientY < bottom;
    };
    const series = isUnder(this.matches) ? matches : events.find(({ name }) => isUnder(this.lanes.get(name)));
    const [first, end] = [bucket * bucketSize, Math.min((bucket + 1) * bucketSize, count)];
    return series === undefined
      ? ''
      : `${figure(series.buckets[bucket])} among messages ${figure(first + 1)} to ${figure(end)}`;
  }
}

function createLane(name: string, hue: string, onToggle?: () => void): Lane {
  const checkbox = Object.assign(element('input', ''), { type: 'checkbox', onchange: onToggle });
  const [title, amount] = [element('span', 'name', name), element('span', 'amount')];
  const legend = onToggle
    ? element('label', 'legend', checkbox, title, amount)
    : element('div', 'legend', title, amount);
  const svg = document.createElementNS(SVG, 'svg');
  const path = svg.appendChild(document.createElementNS(SVG, 'path'));
  svg.setAttribute('preserveAspectRatio', 'none');
  svg.ariaHidden = 'true';
  title.title = name;
  const root = element('div', 'lane', legend, svg);
  root.dataset.hue = hue;
  return { root, checkbox, amount, path };
}

function draw({ root, amount, path }: Lane, series: Series, { count, bucketSize }: OpenState): HTMLElement {
  const most = Math.max(...series.buckets);
  const bars = series.buckets.map((value, at) => {
    const height = Math.max(LEAST_BAR, (LANE_HEIGHT * value) / most).toFixed(1);
    return value === 0 ? '' : `M${at} ${LANE_HEIGHT}v-${height}h.82v${height}z`;
  });
  setText(amount, figure(series.count));
  path.setAttribute('d', bars.join(''));
  path.ownerSVGElement?.setAttribute('viewBox', `0 0 ${Math.max(1, count / bucketSize)} ${LANE_HEIGHT}`);
  return root;
}
