import { readFileSync } from 'node:fs';
import type { Route } from './api.js';

const SCRIPTS = [
  'main',
  'chart',
  'client',
  'detail-panes',
  'dom',
  'filter-box',
  'message-list',
  'row-cache',
  'row-scroller',
  'shortcuts',
  'status',
  'tailers',
  'theme',
];

/** The page's files, read once. A request chooses among these, and never names a path on the disk. */
export function assetRoutes(): [string, Route][] {
  return [
    asset('index.html', 'text/html; charset=utf-8', '/'),
    asset('style.css', 'text/css; charset=utf-8'),
    asset('icon.svg', 'image/svg+xml'),
    ...SCRIPTS.map((name) => asset(`${name}.js`, 'text/javascript; charset=utf-8')),
  ];
}

function asset(file: string, type: string, path = `/${file}`): [string, Route] {
  const body = readFileSync(new URL(`page/${file}`, import.meta.url));
  return [path, () => ({ type, body })];
}
