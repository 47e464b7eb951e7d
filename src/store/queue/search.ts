import { mismatch } from '../../bytes/wire-error.js';
import type { Wire } from '../../wire/wire.js';
import { parseDocument } from '../table/document-file.js';
import type { QueueContext } from './queue-context.js';
import type { RollFile } from './roll-file.js';
import type { Address } from './roll-schedule.js';

/** Below zero for a message that comes before the one sought, above zero for one that comes after, and else zero. */
export type MessageComparator = (wire: Wire) => number | bigint;

/** @internal Finds the first message that is not before the one sought. Undefined if all are. */
export function searchQueue(
  queue: QueueContext,
  compare: MessageComparator,
): (Address & { isMatch: boolean }) | undefined {
  const orderAt = (file: RollFile, sequence: number): number =>
    parseDocument(file.lens, file.find(sequence).position, (wire) => {
      try {
        return checkOrder(compare(wire));
      } finally {
        wire.bytes.release();
      }
    });
  const cycles = queue.schedule.listCycles();
  // An empty file takes the side of the last message before it.
  const endsBefore = (place: number): boolean => {
    for (let i = place; i >= 0; i--) {
      const order = queue.withRollFile(cycles[i], (file) => {
        const count = file.end().sequence;
        return count === 0 ? undefined : orderAt(file, count - 1);
      });
      if (order !== undefined) return order < 0;
    }
    return true;
  };
  for (const cycle of cycles.slice(firstThatFails(cycles.length, endsBefore))) {
    const found = queue.withRollFile(cycle, (file) => {
      const count = file.end().sequence;
      const sequence = firstThatFails(count, (it) => orderAt(file, it) < 0);
      return sequence < count ? { cycle, sequence, isMatch: orderAt(file, sequence) === 0 } : undefined;
    });
    if (found !== undefined) return found;
  }
  return undefined;
}

function checkOrder(order: unknown): number {
  if (typeof order === 'bigint' || (typeof order === 'number' && !Number.isNaN(order))) return Number(order);
  throw mismatch('a number from the comparator', order);
}

function firstThatFails(count: number, holds: (place: number) => boolean): number {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = Math.floor((low + high) / 2);
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
