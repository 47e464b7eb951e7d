import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { methodWriter } from 'chronicle-wire-ts';
import { ChronicleQueue } from 'chronicle-wire-ts/store';
import { sampleOrders } from '../../examples/sample-orders.js';
import { Trading } from '../../examples/trading.js';
import { CWIRE, ROOT } from './files.js';
import { DAY } from './queues.js';

/** Gives a function that starts `cwire view`. Each viewer is stopped when its test ends. */
export function useViewers() {
  const running = [];
  afterEach(() => Promise.all(running.splice(0).map((stop) => stop())));
  return async (...args) => {
    const child = spawn(process.execPath, [CWIRE, 'view', ...args], { cwd: ROOT });
    const exit = once(child, 'close');
    const stop = async () => {
      child.kill('SIGINT');
      return (await exit)[0];
    };
    running.push(stop);
    let errors = '';
    child.stderr.on('data', (text) => {
      errors += text;
    });
    const [line] = await Promise.race([once(child.stdout, 'data'), exit]);
    if (child.exitCode !== null) throw new Error(errors);
    return { address: String(line).trim(), stop };
  };
}

/** Writes orders, of which every tenth is a cancel in its place, across two days. Returns their indexes as hex. */
export function writeTradingQueue(path, count) {
  let now = Date.UTC(2026, 2, 2);
  const queue = ChronicleQueue.open(path, { clock: () => now });
  const appender = queue.createAppender();
  const trading = methodWriter(appender, Trading);
  const indexes = sampleOrders(count).map((order, at) => {
    if (at === count / 2) now += DAY;
    if (at % 10 === 9) trading.cancel(order.symbol, at);
    else trading.order(order);
    return `0x${appender.lastIndexAppended.toString(16)}`;
  });
  queue.close();
  return indexes;
}
