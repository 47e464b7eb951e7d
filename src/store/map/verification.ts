import type { WireError } from '../../bytes/wire-error.js';
import { Inspection } from './inspection.js';
import type { MapLock } from './locks.js';
import type { MapStore } from './map-store.js';

/** A fault in a map that is in use counts only if it is still there after so many more looks. */
const SECOND_LOOKS = 3;

export interface MapFindings {
  damage(error: WireError): void;
  remark(error: WireError): void;
}

/** Checks every entry, changes nothing, and returns how many are sound. */
export function verifyMap(store: MapStore, findings: MapFindings): number {
  const { layout, file, memory } = store;
  const isInUse = (): boolean => file?.isOpenElsewhere() === true;
  const isAbandoned = (lock: MapLock): boolean => !lock.isClear && !isInUse();
  let faults: { error: WireError; isLoss: boolean }[] = [];
  const inspection = new Inspection(layout, store.hasFlyweights, {
    repairs: false,
    onFault: (error, isLoss) => faults.push({ error, isLoss }),
  });
  const look = <T>(lock: MapLock, inspect: () => T): T => {
    faults = [];
    const result = inspect();
    let lasting = faults;
    for (let looks = 0; looks < SECOND_LOOKS && lasting.length > 0 && isInUse(); looks++) {
      faults = [];
      inspect();
      const seen = new Set(faults.map(({ error }) => error.message));
      lasting = lasting.filter(({ error }) => seen.has(error.message));
    }
    // What a dead writer left half done is put right at the next opening, and costs nothing.
    for (const { error, isLoss } of lasting) findings[!isLoss && isAbandoned(lock) ? 'remark' : 'damage'](error);
    return result;
  };
  const broken = look(layout.globalLock, () => inspection.inspectChains());
  let entries = 0;
  for (const segment of layout.allSegments()) {
    store.check();
    if (!broken.has(segment)) entries += look(segment.lock, () => inspection.inspectSegment(segment));
    if (!isAbandoned(segment.lock)) continue;
    findings.remark(
      memory.error('LOCKED', `segment ${segment.index} was left locked; opening the map to write recovers it`),
    );
  }
  return entries;
}
