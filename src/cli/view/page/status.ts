// The words around the list: what the store is, what is wrong with it, and how far the work has come.
import type { OpenState, StoreKind } from '../protocol.js';
import { byId, counted, element, figure, setText } from './dom.js';

const REMARK_MS = 6000;

const WORDS: Record<StoreKind, { label: string; one: string; many: string; empty: string }> = {
  queue: {
    label: 'Index',
    one: 'message',
    many: 'messages',
    empty: 'The queue is empty. New messages appear as they come.',
  },
  log: {
    label: 'Number',
    one: 'document',
    many: 'documents',
    empty: 'The log has no documents. New ones appear as they come.',
  },
  map: { label: 'Key', one: 'entry', many: 'entries', empty: 'The map is empty.' },
};

let remarkEnds = 0;

export function showStatus(name: string, state: OpenState): void {
  const { kind, count, isCounting, matches, facts, notices } = state;
  const { label, one, many, empty } = WORDS[kind];
  const total = `${counted(count, one, many)}${isCounting ? ' so far' : ''}`;
  const isSearching = matches !== undefined && (isCounting || matches.searched < count);
  document.title = `${name} · cwire view`;
  document.body.dataset.kind = kind;
  setText(byId('name'), name);
  setText(byId('facts'), [kind, total, ...facts].join('  ·  '));
  setText(byId('label-title'), label);
  const jump = `Go to ${label.toLowerCase()}`;
  Object.assign(byId('jump'), { placeholder: jump, ariaLabel: jump });
  showNotices('note', notices);
  setInert(false);

  const progress = isSearching ? `, searching: ${Math.floor((100 * matches.searched) / Math.max(count, 1))}%` : '';
  if (performance.now() >= remarkEnds)
    setStatus(matches ? `${figure(matches.count)} of ${total}${progress}` : '', false);
  const noMatch = isSearching ? 'Searching…' : `No ${one} passes the filter.`;
  const nothing = count > 0 ? noMatch : isCounting ? 'Reading…' : empty;
  setText(byId('empty'), (matches?.count ?? count) > 0 ? '' : nothing);
}

/** What was on the page stays, dimmed, since it may no longer be true. */
export function showFailure(reason: string): void {
  showNotices('error', [`${reason}. Trying again…`]);
  setText(byId('empty'), '');
  setInert(true);
}

/** Answers something that the user did, for a few seconds. Empty text withdraws the last answer. */
export function remark(text: string): void {
  remarkEnds = text === '' ? 0 : performance.now() + REMARK_MS;
  if (text !== '' || byId('status').classList.contains('is-remark')) setStatus(text, text !== '');
}

function setStatus(text: string, isRemark: boolean): void {
  setText(byId('status'), text);
  byId('status').classList.toggle('is-remark', isRemark);
}

function setInert(isInert: boolean): void {
  (document.querySelector('main') as HTMLElement).inert = isInert;
}

function showNotices(kind: 'note' | 'error', notices: readonly string[]): void {
  const list = byId('notices');
  if (list.textContent !== notices.join('')) list.replaceChildren(...notices.map((text) => element('li', kind, text)));
}
