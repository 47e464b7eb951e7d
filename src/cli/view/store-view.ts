import { randomUUID } from 'node:crypto';
import { UsageError } from '../io.js';
import { bucketSizeFor } from './histogram.js';
import type { Filter, Location, OpenState, Row } from './protocol.js';
import type { Scan } from './scan.js';
import { Search } from './search.js';
import type { Message, Store } from './stores/store.js';
import { rowOf } from './summary.js';
import { Survey } from './survey.js';

const MOST_SEARCHES = 8;
/** A search that no page has asked about for so long waits until one does. */
const WANTED_FOR_MS = 1500;
/** A request for rows of huge messages is answered with those that are ready by then. */
const ROWS_WITHIN_MS = 100;

/** One opening of a store, with all that has been learnt about it. */
export class StoreView {
  private readonly generation = randomUUID();
  private readonly survey = new Survey();
  /** The most recently wanted is last. */
  private readonly searches = new Map<string, Search>();
  private revision = 0;
  private turns = 0;

  constructor(readonly store: Store) {}

  /** False if the store must be opened anew. */
  refresh(): boolean {
    const { store } = this;
    const change = store.refresh();
    if (change === 'lastRevised' || store.kind === 'map') this.revision++;
    for (const scan of [this.survey, ...this.searches.values()]) scan.retreatTo(store.count);
    return change !== 'replaced';
  }

  /** Gives one unfinished job a turn. False if there is none. */
  work(deadline: number): boolean {
    const { store } = this;
    const wanted = [...this.searches.values()].filter((it) => performance.now() - it.lastWanted < WANTED_FOR_MS);
    const isBehind = (scan: Scan): boolean => scan.done < store.count;
    // Someone is waiting for the newest search, so it gets most turns.
    const scans = [this.survey, ...wanted, ...wanted.slice(-1), ...wanted.slice(-1)].filter(isBehind);
    const jobs = scans.length + (store.isCounting ? 2 : 0);
    if (jobs === 0) return false;
    const scan = scans.at(this.turns++ % jobs);
    if (scan === undefined) store.countMore(deadline);
    else scan.advance(store, deadline);
    return true;
  }

  state(filter: Filter): OpenState {
    const { store, survey, generation, revision } = this;
    const { kind, count, isCounting } = store;
    const search = this.searchFor(filter);
    const bucketSize = bucketSizeFor(count);
    return {
      ...store.describe(),
      ...{ kind, generation, revision, count, isCounting, bucketSize },
      range: count === 0 ? [] : [store.labelOf(0), store.labelOf(count - 1)],
      surveyed: survey.done,
      events: survey.events(bucketSize),
      matches: search && { searched: search.done, ...search.histogram.series(bucketSize) },
    };
  }

  rows(filter: Filter, from: number, count: number): Row[] {
    const { store } = this;
    const deadline = performance.now() + ROWS_WITHIN_MS;
    const positions = this.searchFor(filter)?.positions.slice(from, count);
    const rows: Row[] = [];
    const wanted = (): number | undefined => {
      if (rows.length > 0 && performance.now() > deadline) return undefined;
      if (positions !== undefined) return positions.at(rows.length);
      return rows.length < count && from + rows.length < store.count ? from + rows.length : undefined;
    };
    for (let next = wanted(); next !== undefined; next = wanted()) {
      store.read(next, (message, position) => {
        rows.push(rowOf(message, position, store.labelOf(position)));
        return wanted() === position + 1;
      });
    }
    return rows;
  }

  /** @param target a label, or a position */
  locate(filter: Filter, target: string | number): Location {
    const { store } = this;
    if (store.count === 0) throw new UsageError(`the ${store.kind} is empty`);
    const found = typeof target === 'string' ? store.locate(target) : { position: target, isExact: true };
    const position = Math.min(found.position, store.count - 1);
    const positions = this.searchFor(filter)?.positions;
    const row = positions?.rankOf(position) ?? position;
    const isListed = positions === undefined || positions.slice(row, 1)[0] === position;
    return { position, row, isListed, isExact: found.isExact };
  }

  withMessage<T>(position: number, use: (message: Message, row: Row) => T): T {
    const { store } = this;
    if (position >= store.count) throw new UsageError(`there is no message at position ${position}`);
    let result: T | undefined;
    store.read(position, (message) => {
      result = use(message, rowOf(message, position, store.labelOf(position)));
      return false;
    });
    return result as T;
  }

  private searchFor(filter: Filter): Search | undefined {
    if (filter.events.length === 0 && filter.text === '') return undefined;
    const { searches } = this;
    const key = JSON.stringify([filter.events.toSorted(), filter.text]);
    const search = searches.get(key) ?? new Search(filter, this.survey);
    searches.delete(key);
    searches.set(key, search);
    if (searches.size > MOST_SEARCHES) searches.delete(searches.keys().next().value as string);
    search.lastWanted = performance.now();
    return search;
  }
}
