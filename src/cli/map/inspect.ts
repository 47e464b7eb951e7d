// `cwire info` and `cwire verify`, for a map.
import { describeForm } from '../../store/map/forms.js';
import { openMapFile } from '../../store/map/map-file.js';
import { MapStore } from '../../store/map/map-store.js';
import { checkPath, LOCK_TIMEOUT_MS } from '../../store/map/open-map.js';
import { type MapFindings, verifyMap } from '../../store/map/verification.js';

function withStore<T>(path: string, use: (store: MapStore) => T): T {
  const store = MapStore.over(openMapFile(checkPath(path), true, LOCK_TIMEOUT_MS), LOCK_TIMEOUT_MS);
  try {
    return use(store);
  } finally {
    store.close();
  }
}

export function describeMap(path: string): object {
  return withStore(path, (store) => {
    const { layout, header, file } = store;
    const { geometry, forms } = header;
    const segments = [...layout.allSegments()];
    return {
      key: describeForm(forms.key),
      value: describeForm(forms.value),
      entries: store.size(),
      fileBytes: file?.size(),
      checksums: geometry.checksumEntries,
      maxEntryBytes: geometry.maxChunksPerEntry * geometry.chunkSize,
      segments: geometry.actualSegments,
      furtherTiers: layout.furtherTiersInUse,
      maxFurtherTiers: geometry.maxExtraTiers,
      longestChain: segments.reduce((longest, segment) => Math.max(longest, layout.chain(segment).length), 0),
      lockedSegments: segments.filter(({ lock }) => !lock.isClear).length,
      openElsewhere: file?.isOpenElsewhere(),
    };
  });
}

export function verifyMapFile(path: string, findings: MapFindings): number {
  return withStore(path, (store) => verifyMap(store, findings));
}
