import type { Detail, HexLine, Row, TextFormat } from '../protocol.js';
import { fetchDetail } from './client.js';
import { byId, counted, element } from './dom.js';

const PARTS = ['yaml', 'json', 'bin'] as const;
const CUT = 'Only the start is shown. Save gives the whole.';
/** The key that starts a line, after its indent. */
const KEYS: Record<TextFormat, RegExp> = {
  yaml: /^((?: |- )*)([\w$.-]+|"[^"\\\n]*")(?=:(?: |$))/gm,
  json: /^( *)("[^"\\\n]*")(?=: )/gm,
};

/** The chosen message as YAML, JSON and hex. */
export class DetailPanes {
  private wanted: Row | undefined;
  private isFetching = false;

  constructor() {
    this.clear();
  }

  show(row: Row): void {
    if (JSON.stringify(row) === JSON.stringify(this.wanted)) return;
    this.wanted = row;
    byId('panes').classList.add('is-stale');
    if (!this.isFetching) void this.fetchWanted();
  }

  clear(text = 'No message is chosen.'): void {
    this.wanted = undefined;
    byId('chosen').replaceChildren(text);
    for (const part of PARTS) {
      byId(part).replaceChildren();
      byId(`${part}-save`).hidden = true;
    }
  }

  /** A held key passes over many messages, of which only the last is still wanted. */
  private async fetchWanted(): Promise<void> {
    this.isFetching = true;
    for (let row: Row | undefined; row !== this.wanted && this.wanted !== undefined; ) {
      row = this.wanted;
      try {
        const detail = await fetchDetail(row.position);
        if (this.wanted !== undefined) draw(detail);
      } catch (error) {
        this.clear((error as Error).message);
      }
    }
    this.isFetching = false;
    byId('panes').classList.remove('is-stale');
  }
}

function draw(detail: Detail): void {
  const { label, event, size, place, position, hex } = detail;
  byId('chosen').replaceChildren(element('b', '', label), [event, counted(size, 'byte'), place].join(' · '));
  for (const format of ['yaml', 'json'] as const) {
    const { text, isCut, error, notes } = detail[format];
    byId(format).replaceChildren(
      ...(error === undefined ? [] : [element('p', 'error', error)]),
      ...(isCut ? [element('p', 'note', CUT)] : []),
      element('pre', '', withKeys(text, KEYS[format])),
      ...notes.map((note) => element('p', 'note', note)),
    );
  }
  const remark = hex.isCut ? CUT : size === 0 ? 'There are no bytes to show.' : undefined;
  byId('bin').replaceChildren(...(remark ? [element('p', 'note', remark)] : []), ...hex.lines.map(hexLine));
  for (const part of PARTS) {
    const link = byId<HTMLAnchorElement>(`${part}-save`);
    link.href = `api/download?position=${position}&as=${part}`;
    link.hidden = part === 'bin' ? size === 0 : detail[part].error !== undefined;
  }
}

function withKeys(text: string, keys: RegExp): DocumentFragment {
  const fragment = document.createDocumentFragment();
  for (const [at, part] of text.split(keys).entries())
    fragment.append(at % 3 === 2 ? element('span', 'key', part) : part);
  return fragment;
}

function hexLine({ offset, depth, digits, remark }: HexLine): HTMLElement {
  const line = element(
    'div',
    'hex-line',
    element('span', 'offset', offset.toString(16).padStart(4, '0')),
    element('span', 'digits', digits),
    element('span', /:(?: \(\w+\))?$/.test(remark) ? 'remark key' : 'remark', remark),
  );
  line.style.setProperty('--depth', String(depth));
  return line;
}
