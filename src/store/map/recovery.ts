import type { WireError } from '../../bytes/wire-error.js';
import { Inspection } from './inspection.js';
import type { Layout, Segment } from './layout.js';
import type { Recovery } from './recovery-report.js';

/**
 * Puts a map right, and frees its locks. The caller has the file to itself.
 * @param isThorough whether to check every segment, and not only those that were left locked
 * @returns undefined if there was nothing to do
 */
export function recover(layout: Layout, hasFlyweights: boolean, isThorough: boolean): Recovery | undefined {
  const indexes = Array.from({ length: layout.geometry.actualSegments }, (_, index) => index);
  const suspects = new Set(
    indexes.filter((index) => isThorough || !layout.lockOf(index).isClear).map((it) => layout.segment(it)),
  );
  if (suspects.size === 0 && layout.globalLock.isClear) return undefined;
  const { inspection, losses } = startRepair(layout, hasFlyweights);
  // Each lock is held until its part is sound, so a recovery that dies is done again.
  layout.globalLock.force(true);
  for (const { lock } of suspects) lock.force(true);
  for (const segment of inspection.inspectChains()) suspects.add(segment);
  layout.globalLock.force(false);
  for (const segment of suspects) {
    segment.lock.force(true);
    inspection.inspectSegment(segment);
    segment.lock.force(false);
  }
  return { segments: suspects.size, losses };
}

/** Puts right the segments whose write locks a dead writer holds, while others read. The caller is the only writer. */
export function recoverBesideReaders(layout: Layout, hasFlyweights: boolean, abandoned: readonly Segment[]): Recovery {
  const { inspection, losses } = startRepair(layout, hasFlyweights);
  layout.globalLock.force(true);
  const broken = inspection.inspectChains();
  layout.globalLock.force(false);
  const suspects = new Set([...abandoned, ...broken]);
  for (const segment of suspects) {
    // Forcing a lock would lose the count of its readers.
    if (!abandoned.includes(segment)) segment.lock.write();
    inspection.inspectSegment(segment);
    segment.lock.endWrite();
  }
  return { segments: suspects.size, losses };
}

function startRepair(layout: Layout, hasFlyweights: boolean): { inspection: Inspection; losses: WireError[] } {
  const losses: WireError[] = [];
  const onFault = (error: WireError, isLoss: boolean): unknown => isLoss && losses.push(error);
  return { inspection: new Inspection(layout, hasFlyweights, { repairs: true, onFault }), losses };
}
