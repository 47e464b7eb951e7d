// Writes orders to a queue, and reads them back. Name a folder to keep the queue; without one, it is temporary.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { methodReader, methodWriter } from 'chronicle-wire-ts';
import { ChronicleQueue } from 'chronicle-wire-ts/store';
import handler from './print-handler.js';
import { sampleOrders } from './sample-orders.js';
import { Trading } from './trading.js';

const [given] = process.argv.slice(2);
const folder = given ?? mkdtempSync(join(tmpdir(), 'orders-'));
const queue = ChronicleQueue.open(folder, { rollCycle: 'FAST_DAILY' });
try {
  const appender = queue.createAppender();
  const trading = methodWriter(appender, Trading);
  for (const order of sampleOrders(3)) {
    trading.order(order);
    console.log(`order ${order.id} has index 0x${appender.lastIndexAppended.toString(16)}`);
  }
  trading.cancel('EURUSD', 1);
  console.log(`files: ${readdirSync(folder).join(', ')}\n\nRead back\n`);

  const reader = methodReader(queue.createTailer(), Trading, handler);
  while (reader.readOne());
} finally {
  queue.close();
  if (given === undefined) rmSync(folder, { recursive: true });
}
