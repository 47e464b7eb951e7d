import type { Detail, Filter, Location, Row, State } from '../protocol.js';

type Query = Record<string, string | number>;

const NO_FILTER: Filter = { events: [], text: '' };

export function queryOf({ events, text }: Filter, others: Query = {}): URLSearchParams {
  const query = new URLSearchParams(events.map((name) => ['event', name]));
  if (text !== '') query.set('text', text);
  for (const [name, value] of Object.entries(others)) query.set(name, String(value));
  return query;
}

async function ask<T>(question: string, filter: Filter, others?: Query): Promise<T> {
  const response = await fetch(`api/${question}?${queryOf(filter, others)}`).catch(() => {
    throw new Error('cwire view does not answer; it may have been stopped');
  });
  if (!response.ok) throw new Error((await response.text()) || response.statusText);
  return response.json();
}

export function fetchState(filter: Filter, shouldReload = false): Promise<State> {
  return ask('state', filter, shouldReload ? { reload: '' } : {});
}

export function fetchRows(filter: Filter, from: number, count: number): Promise<Row[]> {
  return ask('rows', filter, { from, count });
}

export function fetchLocation(filter: Filter, target: { label: string } | { position: number }): Promise<Location> {
  return ask('locate', filter, target);
}

export function fetchDetail(position: number): Promise<Detail> {
  return ask('message', NO_FILTER, { position });
}
