import type { Detail, HexLine, TextFormat } from '../protocol.js';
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
  private wanted: { position: number; revision: number } | undefined;
  private isFetching = false;
  /** Drawing the same again would drop any text that the user has selected. */
  private drawn: Detail | undefined;

  constructor() {
    this.clear();
  }

  show(position: number, revision: number): void {
    if (position === this.wanted?.position && revision === this.wanted.revision) return;
    this.wanted = { position, revision };
    byId('panes').classList.toggle('is-stale', position !== this.drawn?.position);
    if (!this.isFetching) void this.fetchWanted();
  }

  clear(text = 'No message is chosen.'): void {
    this.wanted = undefined;
    this.drawn = undefined;
    byId('chosen').replaceChildren(text);
    for (const part of PARTS) {
      byId(part).replaceChildren();
      byId(`${part}-save`).hidden = true;
    }
  }

  /** A held key passes over many messages, of which only the last is still wanted. */
  private async fetchWanted(): Promise<void> {
    this.isFetching = true;
    for (let asked: typeof this.wanted; asked !== this.wanted && this.wanted !== undefined; ) {
      asked = this.wanted;
      try {
        const detail = await fetchDetail(asked.position);
        if (this.wanted === undefined || JSON.stringify(detail) === JSON.stringify(this.drawn)) continue;
        this.drawn = detail;
        draw(detail);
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
      ...(error !== undefined && text !== '' ? [element('p', 'aside', 'This much was read before the error.')] : []),
      ...(isCut ? [element('p', 'note', CUT)] : []),
      element('pre', '', withKeys(text, KEYS[format])),
      ...notes.map((note) => element('p', 'aside', note)),
    );
  }
  const remark = hex.isCut ? CUT : size === 0 ? 'There are no bytes to show.' : undefined;
  byId('bin').replaceChildren(...(remark ? [element('p', 'note', remark)] : []), ...hexElements(hex.lines));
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

/** A name shares a line with the start of its value, and its bytes take its colour. */
function hexElements(lines: readonly HexLine[]): HTMLElement[] {
  const made: HTMLElement[] = [];
  for (let at = 0; at < lines.length; ) {
    const { offset, depth, isName } = lines[at];
    const parts = lines.slice(at, at + (isName ? 2 : 1));
    const cell = (side: 'digits' | 'remark'): HTMLElement =>
      element('span', side, ...parts.flatMap((part) => [element('span', part.isName ? 'key' : '', part[side]), ' ']));
    const place = element('span', 'offset', offset.toString(16).padStart(4, '0'));
    const line = element('div', 'hex-line', place, cell('digits'), cell('remark'));
    line.style.setProperty('--depth', String(depth));
    made.push(line);
    at += parts.length;
  }
  return made;
}
