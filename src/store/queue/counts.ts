// Answers that come from each file's header and index, without reading its messages.
import type { QueueContext } from './queue-context.js';

export function countInCycle(queue: QueueContext, cycle: number): number {
  return queue.withRollFile(cycle, (file) => file.end().sequence) ?? 0;
}

export function countBetween(queue: QueueContext, from: bigint, to: bigint | undefined): number {
  const { schedule } = queue;
  const first = schedule.addressOf(from);
  const end = to === undefined ? { cycle: Infinity, sequence: 0 } : schedule.addressOf(to);
  let total = 0;
  for (const cycle of schedule.listCycles()) {
    if (cycle < first.cycle || cycle > end.cycle) continue;
    const count = Math.min(countInCycle(queue, cycle), cycle === end.cycle ? end.sequence : Infinity);
    total += Math.max(0, count - (cycle === first.cycle ? first.sequence : 0));
  }
  return total;
}

export function firstIndex(queue: QueueContext): bigint | undefined {
  const cycle = queue.schedule.listCycles().find((it) => countInCycle(queue, it) > 0);
  return cycle === undefined ? undefined : queue.schedule.indexOf(cycle, 0);
}

export function lastIndex(queue: QueueContext): bigint | undefined {
  for (const cycle of queue.schedule.listCycles().reverse()) {
    const count = countInCycle(queue, cycle);
    if (count > 0) return queue.schedule.indexOf(cycle, count - 1);
  }
  return undefined;
}
