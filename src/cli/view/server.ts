import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { WireError } from '../../bytes/wire-error.js';
import { UsageError } from '../io.js';
import type { Reply, Route } from './api.js';
import { reasonOf } from './stores/store.js';

export const LOOPBACK = '127.0.0.1';

/** Another site can point its own name at this address, but cannot make a browser send these. A tunnel may change the port. */
const OWN_HOST = /^(?:127\.0\.0\.1|localhost|\[::1\])(?::\d{1,5})?$/i;

const HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; " +
    "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-store',
  Allow: 'GET, HEAD',
};

export async function serve(routes: ReadonlyMap<string, Route>, port: number): Promise<Server> {
  const server = createServer((request, response) => send(response, ...answer(routes, request)));
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code === 'EADDRINUSE' ? new Error(`port ${port} is in use; give another with --port, or none`) : error;
  }
  return server;
}

function answer(routes: ReadonlyMap<string, Route>, { headers, method, url = '' }: IncomingMessage): [number, Reply] {
  const [path] = url.split('?', 1);
  const route = routes.get(path);
  if (!OWN_HOST.test(headers.host ?? '')) return refusal(403, `the Host header must name ${LOOPBACK} or localhost`);
  if (method !== 'GET' && method !== 'HEAD') return refusal(405, 'the viewer only reads');
  if (route === undefined) return refusal(404, 'there is no such page');
  // Another site may link to the page, but not put the server to work.
  if (path !== '/' && /-site$/.test(headers['sec-fetch-site'] ?? '')) return refusal(403, 'another site may not ask');
  try {
    return [200, route(new URLSearchParams(url.slice(path.length)))];
  } catch (error) {
    return refusal(error instanceof UsageError || error instanceof WireError ? 400 : 503, reasonOf(error));
  }
}

function refusal(status: number, reason: string): [number, Reply] {
  return [status, { type: 'text/plain; charset=utf-8', body: reason }];
}

function send(response: ServerResponse, status: number, { type, body, download }: Reply): void {
  const saving = download === undefined ? {} : { 'Content-Disposition': `attachment; filename="${download}"` };
  response.writeHead(status, { ...HEADERS, ...saving, 'Content-Type': type }).end(body);
}
