import { once } from 'node:events';
import { writeSync } from 'node:fs';
import { ChronicleMap, MappedBytes } from 'chronicle-wire-ts/store';
import { stepOf } from './map-writes.js';

const [path, ledgerPath, number] = process.argv.slice(2);
const writer = Number(number);
const ledger = MappedBytes.open(ledgerPath);
console.log('ready');
await once(process.stdin, 'data');
// Opening is part of the work, so some kills come during a recovery.
const map = ChronicleMap.open(path, { lockTimeoutMs: 60_000 });
writeSync(1, 'writing\n');
for (let n = 0, end = Date.now() + 60_000; Date.now() < end; n++) {
  const { key, value } = stepOf(writer, n);
  if (value === undefined) map.delete(key);
  else map.set(key, value);
  ledger.writeInt32At(4 * writer, n + 1);
}
