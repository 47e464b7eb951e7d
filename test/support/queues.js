import { methodWriter } from 'chronicle-wire-ts';
import { ChronicleQueue } from 'chronicle-wire-ts/store';
import { Order, Trading } from '../../examples/trading.js';

export const START = Date.UTC(2024, 1, 28, 23, 58);
export const DAY = 86_400_000;

export function withQueue(path, options, action) {
  const queue = ChronicleQueue.open(path, options);
  try {
    return action(queue);
  } finally {
    queue.close();
  }
}

/** Appends with a clock that moves by `step` after each order, and returns each order with its index. */
export function appendOrders(path, orders, { rollCycle, start = START, step = 0 } = {}) {
  let now = start;
  return withQueue(path, { rollCycle, clock: () => now }, (queue) => {
    const appender = queue.createAppender();
    const trading = methodWriter(appender, Trading);
    return orders.map((order) => {
      trading.order(order);
      now += step;
      return { index: appender.lastIndexAppended, order };
    });
  });
}

export function drain(tailer, read) {
  const results = [];
  while (tailer.readDocument((wire) => results.push(read(wire))));
  return results;
}

export const drainOrders = (tailer) =>
  drain(tailer, (wire) => ({ index: tailer.index, order: wire.read('order').object(Order) }));

export const readOrders = (path) => withQueue(path, { readOnly: true }, (queue) => drainOrders(queue.createTailer()));
