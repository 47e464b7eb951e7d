import { rmSync, statSync } from 'node:fs';
import { withFile } from '../mapped/io-error.js';
import { SECTOR_BYTES } from '../mapped/platforms/platform.js';
import { countInCycle } from './counts.js';
import { saveDeletedEnd } from './deleted-end.js';
import { listNamedTailers } from './named-tailers.js';
import type { QueueContext } from './queue-context.js';
import type { Retention } from './queue-options.js';

/** Java's files are sparse, so their length says little. */
export function diskBytesOf(path: string): number {
  return withFile(path, () => (statSync(path, { throwIfNoEntry: false })?.blocks ?? 0) * SECTOR_BYTES);
}

/** Deletes from the oldest on, so that it never leaves a gap. The newest file always stays. */
export function applyRetention(queue: QueueContext, { maxAgeMs = Infinity, maxBytes = Infinity }: Retention): string[] {
  const { schedule, options } = queue;
  const metadata = queue.writable();
  const now = options.clock();
  const cycles = schedule.listCycles();
  const sizes = cycles.map((cycle) => (maxBytes === Infinity ? 0 : diskBytesOf(schedule.pathOf(cycle))));
  let total = sizes.reduce((sum, size) => sum + size, 0);
  const deleted: string[] = [];
  try {
    // Deleting a large file takes long, so writers are not locked out meanwhile.
    for (const [i, cycle] of cycles.slice(0, -1).entries()) {
      const isDue = total > maxBytes || now - schedule.startOf(cycle + 1) >= maxAgeMs;
      if (!isDue || hasUnread(queue, cycle)) break;
      saveDeletedEnd(queue, cycle, cycles[i + 1]);
      const path = schedule.pathOf(cycle);
      withFile(path, () => rmSync(path, { force: true }));
      deleted.push(path);
      total -= sizes[i];
    }
  } finally {
    if (deleted.length > 0) {
      metadata.writeLock.acquire();
      try {
        const left = schedule.listCycles();
        if (left.length > 0) metadata.publishListing(left[0], left[left.length - 1]);
      } finally {
        metadata.writeLock.release();
      }
    }
  }
  return deleted;
}

function hasUnread(queue: QueueContext, cycle: number): boolean {
  return [...listNamedTailers(queue.writable().table).values()].some((index) => {
    const next = queue.schedule.addressOf(index);
    return next.cycle < cycle || (next.cycle === cycle && next.sequence < countInCycle(queue, cycle));
  });
}
