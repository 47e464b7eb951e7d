// What changes a map's file as a whole, whatever its types.
import { chmodSync, chownSync, realpathSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { checkOptions } from '../../bytes/arguments.js';
import { flushFolder } from '../mapped/flush-folder.js';
import { withFile } from '../mapped/io-error.js';
import { type Plan, planGeometry } from './geometry.js';
import { buildHeader } from './header.js';
import { type MapFile, openMapFile } from './map-file.js';
import type { MapSizing } from './map-options.js';
import { MapStore } from './map-store.js';
import { LOCK_TIMEOUT_MS } from './open-map.js';
import type { Recovery } from './recovery-report.js';
import { checkSizing, SIZING_OPTIONS, USUAL_PLAN } from './sizing.js';
import { asMemory } from './translator.js';

function alone<T>(path: string, work: string, use: (store: MapStore, file: MapFile) => T): T {
  const opened = openMapFile(path, false, LOCK_TIMEOUT_MS);
  const store = MapStore.over(opened, LOCK_TIMEOUT_MS);
  try {
    if (!opened.isAlone) throw store.memory.error('LOCKED', `the map is in use; close it everywhere before ${work} it`);
    return use(store, opened.file);
  } finally {
    store.close();
  }
}

export function recoverMap(path: string): Recovery {
  return alone(path, 'recovering', (store) => {
    const recovery = store.recover(true) as Recovery;
    store.memory.flush();
    return recovery;
  });
}

/** Builds the new file beside the old one, which is left as it was until one rename replaces it. */
export function resizeMap(link: string, sizing: MapSizing): void {
  checkOptions(sizing, SIZING_OPTIONS);
  checkSizing(sizing, USUAL_PLAN);
  const path = withFile(link, () => realpathSync(link));
  alone(path, 'resizing', (store, file) => {
    const [loss] = store.recover(file.wasUnfinished)?.losses ?? [];
    if (loss !== undefined)
      throw file.error('MALFORMED', `the map was not resized, since recovering it dropped entries: ${loss.message}`);
    const { geometry, typeFields } = store.header;
    const header = buildHeader(planGeometry(checkSizing(sizing, measure(store)), geometry), typeFields);
    // Only the holder of the exclusive lock resizes, so one name will do.
    const draftPath = join(dirname(path), `.${basename(path)}.resizing`);
    const removeDraft = (): void => withFile(draftPath, () => rmSync(draftPath, { force: true }));
    removeDraft();
    const draft = MapStore.over(
      openMapFile(draftPath, false, 0, () => header),
      0,
    );
    try {
      const { mode, uid, gid } = file.stat();
      withFile(draftPath, () => {
        if (process.getuid?.() === 0) chownSync(draftPath, uid, gid);
        chmodSync(draftPath, mode);
      });
      copyEntries(store, draft);
      draft.memory.flush();
      withFile(path, () => renameSync(draftPath, path));
      flushFolder(dirname(path));
    } finally {
      draft.close();
      removeDraft();
    }
  });
}

/** A plan for twice what the map holds. */
function measure(store: MapStore): Plan {
  let [count, keyBytes, valueBytes, maxEntryBytes] = [0, 0, 0, USUAL_PLAN.maxEntryBytes];
  for (const key of store.keys()) {
    const length = store.read(asMemory(key)) ? store.valueEnd - store.valueStart : 0;
    count++;
    keyBytes += key.length;
    valueBytes += length;
    maxEntryBytes = Math.max(maxEntryBytes, key.length + length);
  }
  const sizes = count === 0 ? {} : { averageKeySize: keyBytes / count, averageValueSize: valueBytes / count };
  return { ...USUAL_PLAN, ...sizes, entries: Math.max(2 * count, 1000), maxEntryBytes };
}

function copyEntries(source: MapStore, target: MapStore): void {
  for (const data of source.keys()) {
    const key = asMemory(data);
    if (!source.read(key)) throw source.memory.error('MALFORMED', 'no search reaches an entry; run cwire map recover');
    target.lock(key);
    try {
      target.put(key, asMemory(source.lookup.payload.data.subarray(source.valueStart, source.valueEnd)));
    } finally {
      target.unlock();
    }
  }
  // The counts are the only trace of wiped slots, and the copy would not have it.
  if (target.size() !== source.size()) {
    const reason = `the map counts ${source.size()} entries, and has ${target.size()}; run cwire map recover`;
    throw source.memory.error('MALFORMED', reason);
  }
}
