import { once } from 'node:events';
import { writeSync } from 'node:fs';
import { ChronicleQueue, MappedBytes } from 'chronicle-wire-ts/store';
import { batchSizeOf, fastClock, message, ROLL_CYCLE } from './queue-messages.js';

const [path, ledgerPath, ...numbers] = process.argv.slice(2);
const [writer, start] = numbers.map(Number);
const ledger = MappedBytes.open(ledgerPath);
const options = { rollCycle: ROLL_CYCLE, clock: fastClock(start), sharedPidNamespace: true };
const appender = ChronicleQueue.open(path, options).createAppender();
// Cold code is so slow that most kills would come in a writer's first few appends.
const warmUp = ChronicleQueue.open(`${path}-warm-up`, { ...options, retention: { maxBytes: 0 } }).createAppender();
for (let n = 0; n < 3000; n++) warmUp.writeText('a');
const size = batchSizeOf(writer);
console.log('ready');
await once(process.stdin, 'data');
for (let n = 0, end = Date.now() + 60_000; Date.now() < end; n += size) {
  if (size === 1) appender.writeDocument(message(writer, n));
  else
    appender.writeBatch(() => Array.from({ length: size }, (_, i) => appender.writeDocument(message(writer, n + i))));
  ledger.writeInt32At(4 * writer, n + size);
  if (n === 0) writeSync(1, 'writing\n');
}
