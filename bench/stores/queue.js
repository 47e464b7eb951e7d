import { ChronicleQueue } from 'chronicle-wire-ts/store';
import { MESSAGES } from '../support/shapes.js';
import { quantile, since } from '../support/statistics.js';
import { load } from './warm.js';

function append(appender, message) {
  appender.writeDocument((wire) => wire.valueOut.marshallable(message));
}

export function appendAndTail(shape, folder, count) {
  const { Type, messages, sum } = load(shape);
  const queue = ChronicleQueue.open(folder);
  const [appender, tailer] = [queue.createAppender(), queue.createTailer()];
  const appendNanos = timeAppends(appender, messages, count);
  const start = performance.now();
  const total = sumAll(tailer, Type, sum);
  const tailNanos = since(start, count);
  queue.close();
  return [total, appendNanos, tailNanos];
}

function timeAppends(appender, messages, count) {
  const start = performance.now();
  for (let n = 0; n < count; n++) append(appender, messages[n % MESSAGES]);
  return since(start, count);
}

function sumAll(tailer, Type, sum) {
  const total = new Float64Array(1);
  const read = (wire) => {
    total[0] += sum(wire.valueIn.object(Type));
  };
  while (tailer.readDocument(read));
  return total[0];
}

/** Each order carries the time at which it was due, so a stall counts against every message that it holds up. */
export function send(folder, count, intervalNanos) {
  const { messages } = load('Order');
  const queue = ChronicleQueue.open(folder);
  const appender = queue.createAppender();
  const interval = BigInt(intervalNanos);
  for (let n = 0, due = process.hrtime.bigint(); n < count; n++) {
    due += interval;
    while (process.hrtime.bigint() < due);
    messages[n % MESSAGES].time = due;
    append(appender, messages[n % MESSAGES]);
  }
  queue.close();
  return [];
}

/** The first third is for warming up. */
export function receive(folder, count) {
  const { Type, sum } = load('Order');
  const queue = ChronicleQueue.open(folder);
  const tailer = queue.createTailer();
  const delays = new Float64Array(count);
  let [received, total] = [0, 0];
  const read = (wire) => {
    const order = wire.valueIn.object(Type);
    delays[received++] = Number(process.hrtime.bigint() - order.time);
    total += sum(order);
  };
  while (received < count) tailer.readDocument(read);
  queue.close();
  const kept = delays.subarray(Math.floor(count / 3));
  return [total, ...[0.5, 0.99, 0.999].map((fraction) => quantile(kept, fraction))];
}
