// Converts a config, writes orders to a queue, and replays them into a handler.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Bytes, convert, methodReader, methodWriter } from 'chronicle-wire-ts';
import { ChronicleQueue } from 'chronicle-wire-ts/store';
import handler from './print-handler.js';
import { sampleOrders } from './sample-orders.js';
import { Trading } from './trading.js';

const yaml = readFileSync(new URL('gateway.yaml', import.meta.url), 'utf8');
console.log(`1. A YAML config\n\n${yaml}`);

const binary = convert(yaml, { from: 'yaml', to: 'binary' });
console.log(`2. Converted to binary\n\n${Bytes.wrap(binary).toHexString()}`);

const json = convert(binary, { from: 'binary', to: 'json', comments: false });
console.log(`3. From binary to JSON\n\n${Bytes.wrap(json)}`);

const folder = mkdtempSync(join(tmpdir(), 'orders-'));
try {
  const queue = ChronicleQueue.open(folder, { rollCycle: 'FAST_DAILY' });
  const appender = queue.createAppender();
  const trading = methodWriter(appender, Trading);
  console.log('4. Orders written to a queue\n');
  for (const order of sampleOrders(3)) {
    trading.order(order);
    console.log(`order ${order.id} has index 0x${appender.lastIndexAppended.toString(16)}`);
  }
  trading.cancel('EURUSD', 1);
  console.log(`files: ${readdirSync(folder).join(', ')}\n`);

  console.log('5. Replayed into a handler\n');
  const reader = methodReader(queue.createTailer(), Trading, handler);
  while (reader.readOne());
  queue.close();
} finally {
  rmSync(folder, { recursive: true });
}
