// Ties the parts of the page together, and keeps them up with the server.
import type { OpenState, Row } from '../protocol.js';
import { Chart } from './chart.js';
import { fetchLocation, fetchState, queryOf } from './client.js';
import { DetailPanes } from './detail-panes.js';
import { byId } from './dom.js';
import { FilterBox } from './filter-box.js';
import { MessageList } from './message-list.js';
import { bindShortcuts } from './shortcuts.js';
import { remark, showFailure, showStatus } from './status.js';
import { showTailers } from './tailers.js';
import { toggleTheme } from './theme.js';

const BUSY_POLL_MS = 150;
const IDLE_POLL_MS = 500;

const jump = byId<HTMLInputElement>('jump');
const saved = new URLSearchParams(location.hash.slice(1));

let state: OpenState | undefined;
let chosen: Row | undefined;
/** The label of the message to go back to, once the list has come that far. */
let returnTo = saved.get('at') ?? undefined;
let isFollowing = false;
let polls = 0;
let nextPoll: number | undefined;

const panes = new DetailPanes();
const filters = new FilterBox({ events: saved.getAll('event'), text: saved.get('text') ?? '' }, () => {
  remark('');
  restart(filters.isEmpty);
  void poll();
});
const chart = new Chart({ onToggle: (event) => filters.toggle(event), onSeek: (position) => void seek(position) });
const list = new MessageList({
  hueOf: (event) => chart.hueOf(event),
  onView: (first, last) => chart.showView(first, last),
  onMove(isAtEnd) {
    returnTo = undefined;
    if (!isAtEnd) setFollowing(false);
  },
  onChosen(row) {
    chosen = row;
    panes.show(row.position, state?.revision ?? 0);
  },
});

/** Empties the list, for another filter or another opening of the store. */
function restart(shouldKeepChoice: boolean): void {
  returnTo = shouldKeepChoice ? (returnTo ?? chosen?.label) : undefined;
  chosen = undefined;
  list.reset(filters.filter);
  panes.clear();
}

async function poll(shouldReload = false): Promise<void> {
  const turn = ++polls;
  clearTimeout(nextPoll);
  const answer = await fetchState(filters.filter, shouldReload).catch((error: Error) => ({ failure: error.message }));
  if (turn !== polls) return;
  if (answer.failure !== undefined) showFailure(answer.failure);
  else if ('kind' in answer) show(answer.name, answer);
  const isBusy = 'kind' in answer && (isSearching(answer) || answer.surveyed < answer.count || isFollowing);
  nextPoll = setTimeout(poll, isBusy ? BUSY_POLL_MS : IDLE_POLL_MS);
}

function isSearching({ isCounting, matches, count }: OpenState): boolean {
  return isCounting || (matches !== undefined && matches.searched < count);
}

function show(name: string, next: OpenState): void {
  if (state !== undefined && state.generation !== next.generation) restart(true);
  state = next;
  showStatus(name, next);
  showTailers(next, (label) => void goTo(label, true));
  chart.update(next, filters.filter);
  list.update(next.matches?.count ?? next.count, next.revision);
  if (isFollowing) list.choose(Infinity);
  else if (returnTo !== undefined) void goBack(returnTo, isSearching(next));
  else if (!list.hasChoice) list.choose(0);
  // The address holds the filter and the choice, so that the page can be reloaded or bookmarked.
  const at = returnTo ?? chosen?.label;
  const hash = `#${queryOf(filters.filter, at === undefined ? {} : { at })}`;
  if (hash !== (location.hash || '#')) history.replaceState(null, '', hash);
}

async function goBack(label: string, mayComeLater: boolean): Promise<void> {
  const found = await fetchLocation(filters.filter, { label }).catch(() => undefined);
  const isThere = found?.isExact && found.isListed && found.row < (state?.matches?.count ?? state?.count ?? 0);
  if (returnTo !== label || (mayComeLater && !isThere)) return;
  returnTo = undefined;
  list.choose(found?.row ?? 0, true);
}

/** Goes to this position, or to the next message that passes the filter. */
async function seek(position: number): Promise<void> {
  const { filter } = filters;
  const found = await fetchLocation(filter, { position }).catch(() => undefined);
  if (found === undefined || filter !== filters.filter) return;
  setFollowing(false);
  returnTo = undefined;
  list.choose(found.row, true);
}

/** Goes to this very message, and clears a filter that hides it. Returns whether it went anywhere. */
async function goTo(label: string, isTailer = false): Promise<boolean> {
  try {
    const { position, isListed, isExact } = await fetchLocation(filters.filter, { label });
    if (!isListed) filters.clear();
    returnTo = undefined;
    await poll();
    await seek(position);
    if (!isExact && !isTailer)
      remark(`There is no ${label}${state?.isCounting ? ' so far' : ''}; this is the nearest.`);
    else remark(isListed ? '' : 'The filter hid this message, and has been cleared.');
    return true;
  } catch (error) {
    remark((error as Error).message);
    return false;
  }
}

function setFollowing(shouldFollow: boolean): void {
  isFollowing = shouldFollow && state?.kind !== 'map';
  byId('follow').ariaPressed = String(isFollowing);
  if (!isFollowing) return;
  returnTo = undefined;
  list.choose(Infinity);
}

function clearFilter(): void {
  filters.clear();
  list.focus();
}

jump.addEventListener('input', () => jump.removeAttribute('aria-invalid'));
jump.addEventListener('keydown', async ({ key }) => {
  // Space may be part of a map's key.
  const label = state?.kind === 'map' ? jump.value : jump.value.trim();
  if (key !== 'Enter' || label === '') return;
  if (await goTo(label)) list.focus();
  else jump.ariaInvalid = 'true';
});
byId('text').addEventListener('keydown', ({ key }) => key === 'Enter' && list.focus());
byId('clear').addEventListener('click', clearFilter);
byId('follow').addEventListener('click', () => setFollowing(!isFollowing));
byId('reload').addEventListener('click', () => void poll(true));
byId('theme').addEventListener('click', toggleTheme);

const edit = (input: HTMLInputElement) => (): void => {
  input.focus();
  input.select();
};
bindShortcuts(
  list,
  new Map([
    ['/', edit(byId('text'))],
    ['g', edit(jump)],
    ['e', () => chart.focus()],
    ['x', clearFilter],
    ['f', () => setFollowing(!isFollowing)],
    ['t', toggleTheme],
    ['?', () => byId('help-button').click()],
  ]),
);

list.reset(filters.filter);
list.focus();
void poll();
