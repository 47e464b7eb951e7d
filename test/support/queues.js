import { closeSync, openSync, readdirSync, readFileSync, writeSync } from 'node:fs';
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

/** Appends each text, a number of days after START, and returns each with its index. */
export function appendTexts(path, textsByDay, options = {}) {
  let now = START;
  return withQueue(path, { ...options, clock: () => now }, (queue) => {
    const appender = queue.createAppender();
    return Object.entries(textsByDay).flatMap(([day, texts]) =>
      texts.map((text) => {
        now = START + day * DAY;
        appender.writeText(text);
        return { index: appender.lastIndexAppended, text };
      }),
    );
  });
}

export const drainTexts = (tailer) => drain(tailer, (wire) => wire.valueIn.text());

export const drainIndexed = (tailer) => drain(tailer, (wire) => ({ index: tailer.index, text: wire.valueIn.text() }));

export const readTexts = (path) => withQueue(path, { readOnly: true }, (queue) => drainTexts(queue.createTailer()));

export const numbered = (count, first = 0) => Array.from({ length: count }, (_, i) => String(first + i));

export const snapshot = (path) => readdirSync(path).map((name) => [name, readFileSync(`${path}/${name}`, 'base64')]);

export function overwrite(path, position, data) {
  const fd = openSync(path, 'r+');
  writeSync(fd, data, 0, data.length, position);
  closeSync(fd);
}

/** Takes the write lock as Java does, with a bare process id. */
export function lockAs(path, pid) {
  const data = readFileSync(`${path}/metadata.cq4t`);
  const value = data.indexOf(0xa7, data.indexOf('chronicle.write.lock')) + 1;
  overwrite(`${path}/metadata.cq4t`, value, new Uint8Array(BigInt64Array.of(BigInt(pid)).buffer));
}

/** Opens queues for the length of a test. */
export function useQueues() {
  const opened = [];
  afterEach(() => {
    for (const queue of opened.splice(0)) queue.close();
  });
  return (path, options) => {
    opened.push(ChronicleQueue.open(path, options));
    return opened.at(-1);
  };
}

/** The arguments with which Node runs this code, which can use `ChronicleQueue`, `fs`, `path` and `codeOf`. */
export const queueScript = (body, path) => [
  '--input-type=module',
  '-e',
  `import fs from 'node:fs';
  import { ChronicleQueue } from 'chronicle-wire-ts/store';
  const [, path] = process.argv;
  const codeOf = (use) => {
    try {
      use();
      return 'done';
    } catch (error) {
      return (error.cause ?? error).code;
    }
  };
  ${body}`,
  path,
];
