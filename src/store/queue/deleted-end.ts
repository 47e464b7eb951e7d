// Where the messages that retention has deleted end. It tells a reader whose file has gone whether it missed any.
import { WireError } from '../../bytes/wire-error.js';
import type { TableStore } from '../table/table-store.js';
import type { QueueContext } from './queue-context.js';

const INDEX_KEY = 'retention.endIndex';
const CYCLE_KEY = 'retention.nextCycle';

/** No message ever had an index from `index` up to the start of `nextCycle`. */
interface DeletedEnd {
  /** One past the last message deleted. */
  readonly index: bigint;
  readonly nextCycle: number;
}

/** Undefined if retention has deleted nothing. */
export function loadDeletedEnd({ metadata }: QueueContext): DeletedEnd | undefined {
  return metadata?.table.withLock(() => load(metadata.table));
}

/** To be called before the file of `cycle` goes, so that no reader finds it gone and unrecorded. */
export function saveDeletedEnd(queue: QueueContext, cycle: number, nextCycle: number): void {
  const { table } = queue.writable();
  try {
    const count = queue.withRollFile(cycle, (file) => file.end().sequence);
    if (count === undefined) return;
    table.withLock(() => {
      const last = load(table);
      // Another process is further on.
      if (last !== undefined && queue.schedule.addressOf(last.index).cycle >= cycle) return;
      const index = count === 0 && last?.nextCycle === cycle ? last.index : queue.schedule.indexOf(cycle, count);
      // In this order, a death between the two leaves a record that claims nothing.
      table.lens.storeInt64(table.acquire(INDEX_KEY, 0n), index);
      table.lens.storeInt64(table.acquire(CYCLE_KEY, 0n), BigInt(nextCycle));
    });
  } catch (error) {
    // A full disk or a damaged file must not stop the deleting. With no record, readers assume that they missed some.
    if (!(error instanceof WireError)) throw error;
  }
}

function load(table: TableStore): DeletedEnd | undefined {
  const [indexAt, cycleAt] = [table.find(INDEX_KEY), table.find(CYCLE_KEY)];
  if (indexAt === undefined || cycleAt === undefined) return undefined;
  return { index: table.lens.loadInt64(indexAt), nextCycle: Number(table.lens.loadInt64(cycleAt)) };
}
