// The questions that the page may ask. None names a file, so nothing but the store can be reached.
import { UsageError } from '../io.js';
import { detailOf, wholeText } from './detail.js';
import type { Filter, State } from './protocol.js';
import { reasonOf } from './stores/store.js';
import type { Viewer } from './viewer.js';

const MOST_ROWS = 500;

export interface Reply {
  readonly type: string;
  readonly body: string | Uint8Array;
  /** The name under which to save it. */
  readonly download?: string;
}

export type Route = (query: URLSearchParams) => Reply;

/** @param name the store's, as the page shows it */
export function apiRoutes(viewer: Viewer, name: string): [string, Route][] {
  const state = (query: URLSearchParams): State => {
    try {
      if (query.has('reload')) viewer.drop();
      return { name, ...viewer.refreshed().state(filterOf(query)) };
    } catch (error) {
      return { name, failure: `The store cannot be read: ${reasonOf(error)}` };
    }
  };
  const rows: Route = (query) =>
    json(viewer.current().rows(filterOf(query), whole(query, 'from'), Math.min(whole(query, 'count'), MOST_ROWS)));
  const locate: Route = (query) =>
    json(viewer.current().locate(filterOf(query), query.get('label') ?? whole(query, 'position')));
  return [
    ['/api/state', (query) => json(state(query))],
    ['/api/rows', rows],
    ['/api/locate', locate],
    ['/api/message', (query) => json(viewer.current().withMessage(whole(query, 'position'), detailOf))],
    ['/api/download', (query) => download(viewer, whole(query, 'position'), query.get('as'))],
  ];
}

function download(viewer: Viewer, position: number, format: string | null): Reply {
  if (format !== 'yaml' && format !== 'json' && format !== 'bin') throw new UsageError('as must be yaml, json or bin');
  const view = viewer.current();
  return view.withMessage(position, (message) => ({
    type: 'application/octet-stream',
    body: format === 'bin' ? message.data.slice() : wholeText(message, format),
    download: `${view.store.labelOf(position)}.${format}`,
  }));
}

function json(value: object): Reply {
  return { type: 'application/json', body: JSON.stringify(value) };
}

function filterOf(query: URLSearchParams): Filter {
  return { events: query.getAll('event'), text: query.get('text') ?? '' };
}

function whole(query: URLSearchParams, name: string): number {
  const text = query.get(name) ?? '';
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new UsageError(`${name} must be a whole number`);
}
