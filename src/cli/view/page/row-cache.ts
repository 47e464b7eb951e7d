import type { Filter, Row } from '../protocol.js';
import { fetchRows } from './client.js';

/** How many rows are fetched and kept on each side of those in view. */
const MARGIN = 60;

/** The rows near those in view. It has one request out at a time, so a fast scroll builds up no backlog. */
export class RowCache {
  private rows = new Map<number, { row: Row; revision: number }>();
  private filter: Filter = { events: [], text: '' };
  private revision = 0;
  private isFetching = false;

  constructor(private readonly onArrival: () => void) {}

  get(at: number): Row | undefined {
    return this.rows.get(at)?.row;
  }

  reset(filter: Filter): void {
    this.filter = filter;
    this.rows = new Map();
  }

  /** Rows of an earlier revision are shown until they have been fetched again. */
  revise(revision: number): void {
    this.revision = revision;
  }

  /** Fetches what is missing of the rows from `first` up to `end`. */
  async want(first: number, end: number): Promise<void> {
    const { rows, revision } = this;
    let missing = first;
    while (missing < end && rows.get(missing)?.revision === revision) missing++;
    if (missing >= end || this.isFetching) return;
    // Scrolling up, the rows above are wanted next. Otherwise those in view must come first, in case they are slow.
    const above = Math.max(0, first - MARGIN / 2);
    const from = !rows.has(first) && rows.has(end - 1) && !rows.has(above) ? above : missing;
    this.isFetching = true;
    // The next poll reports a failure, and has the list ask again.
    const fetched = await fetchRows(this.filter, from, end + MARGIN - from).catch(() => []);
    this.isFetching = false;
    for (const at of rows.keys()) if (at < first - MARGIN || at > end + MARGIN) rows.delete(at);
    for (const [offset, row] of fetched.entries()) rows.set(from + offset, { row, revision });
    if (fetched.length > 0 || rows !== this.rows) this.onArrival();
  }
}
