import { stat } from 'node:fs/promises';
import { located } from '../../../bytes/wire-error.js';
import { isMapFile, QUEUE_FILE, UsageError } from '../../io.js';
import { type InputFlags, readOptions } from '../../options.js';
import { Decoder } from './decoder.js';
import { LogStore } from './log-store.js';
import { QueueStore } from './queue-store.js';
import type { Store } from './store.js';

export interface StoreFlags extends InputFlags {
  readonly raw?: boolean;
}

/** Gives a way to open the store, for now and for whenever its files are replaced. */
export async function storeOpener(path: string, flags: StoreFlags): Promise<() => Store> {
  const stats = path === '-' ? undefined : await stat(path);
  if (stats?.isDirectory()) {
    if (flags.from !== undefined && flags.from !== 'binary')
      throw new UsageError(`--from is for a log, and ${path} is a queue's folder`);
    const decoder = new Decoder('binary', (await readOptions('-', flags)).schema);
    return () => new QueueStore(path, decoder);
  }
  if (!stats?.isFile()) throw new UsageError('view needs a file or a folder; save a stream to a file first');
  if (QUEUE_FILE.test(path)) throw new UsageError(`${path} is part of a queue; give its folder`);
  const options = await readOptions(path, flags);
  if (await isMapFile(path)) {
    const types = await (await import('../../map/open.js')).typesFor(path, flags, false);
    const { MapEntries } = await import('./map-entries.js');
    return () => new MapEntries(path, types);
  }
  return () => {
    try {
      return new LogStore(path, options);
    } catch (error) {
      throw located(error, { file: path });
    }
  };
}
