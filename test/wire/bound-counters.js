// Counters that several parties raise at once. Run as a worker or a process, this file is one of the parties.
import { fileURLToPath } from 'node:url';
import { workerData } from 'node:worker_threads';
import { Bytes, WireType } from 'chronicle-wire-ts';
import { MappedBytes } from 'chronicle-wire-ts/store';

export const COUNTER_SCRIPT = fileURLToPath(import.meta.url);
export const ROUNDS = 20_000;

const LONGEST_WAIT_MS = 20_000;

/** @param side `write` makes the counters, and `read` finds them */
export function bindCounters(wire, side) {
  return {
    int32: wire[side]('int32').int32forBinding(0),
    int64: wire[side]('int64').int64forBinding(0),
    lock: wire[side]('lock').boolForBinding(false),
    slots: wire[side]('slots').int64array(2),
  };
}

/** Starts when all the parties have come, so that they do contend. */
export function count({ int32, int64, lock, slots }, parties) {
  const [arrivals, guarded] = [slots.at(0), slots.at(1)];
  const deadline = Date.now() + LONGEST_WAIT_MS;
  const spinUntil = (isDone) => {
    while (!isDone()) if (Date.now() > deadline) throw new Error('another party has stopped');
  };
  arrivals.getAndAdd(1);
  spinUntil(() => arrivals.get() >= parties);
  for (let round = 0; round < ROUNDS; round++) {
    int32.getAndAdd(1);
    int64.addAndGet(1);
    spinUntil(() => lock.compareAndSwap(false, true));
    guarded.set(guarded.get() + 1n);
    lock.set(false);
  }
}

if (workerData || process.argv[1] === COUNTER_SCRIPT) {
  const bytes = workerData ? Bytes.wrap(workerData) : MappedBytes.open(process.argv[2]).window();
  count(bindCounters(WireType.BINARY.apply(bytes), 'read'), 3);
}
