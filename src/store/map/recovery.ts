import type { WireError } from '../../bytes/wire-error.js';
import { Inspection } from './inspection.js';
import type { Layout } from './layout.js';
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
  const losses: WireError[] = [];
  const inspection = new Inspection(layout, hasFlyweights, {
    repairs: true,
    onFault: (error, isLoss) => isLoss && losses.push(error),
  });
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
