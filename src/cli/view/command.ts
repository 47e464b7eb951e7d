import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { basename, resolve } from 'node:path';
import { untilInterrupted } from '../interrupt.js';
import { type Streams, UsageError } from '../io.js';
import { apiRoutes } from './api.js';
import { assetRoutes } from './assets.js';
import { LOOPBACK, serve } from './server.js';
import { type StoreFlags, storeOpener } from './stores/open-store.js';
import { Viewer } from './viewer.js';

const LAST_PORT = 65_535;

interface ViewFlags extends StoreFlags {
  readonly port?: string;
}

export async function viewCommand(path: string, flags: ViewFlags, { stdout, stderr }: Streams): Promise<void> {
  const { port = '0' } = flags;
  if (!/^\d+$/.test(port) || Number(port) > LAST_PORT)
    throw new UsageError(`--port takes a number up to ${LAST_PORT}, not ${port}`);
  const viewer = new Viewer(await storeOpener(path, flags));
  try {
    const routes = new Map([...assetRoutes(), ...apiRoutes(viewer, basename(resolve(path)))]);
    const server = await serve(routes, Number(port));
    await untilInterrupted((signal) => {
      stdout.write(`http://${LOOPBACK}:${(server.address() as AddressInfo).port}/\n`);
      stderr.write('open that address in a browser; Ctrl-C stops the viewer\n');
      return once(signal, 'abort');
    });
    server.close().closeAllConnections();
  } finally {
    viewer.drop();
  }
}
