// A seek should cost the same however large the queue is, and hold no more descriptors or mappings.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ChronicleQueue } from 'chronicle-wire-ts/store';
import { seededRandom } from '../scripts/soak/kills.js';
import { inFolder } from './support/folder.js';
import { median } from './support/statistics.js';

const SEEKS = 5000;
const ROUNDS = 9;
const CASES = [
  { name: '1 million', count: 1e6, size: 96 },
  { name: '10 million', count: 1e7, size: 96 },
  { name: '45 million, past 4 GiB', count: 4.5e7, size: 96 },
];

function fill(path, { count, size }) {
  const queue = ChronicleQueue.open(path, { clock: () => 0 });
  const appender = queue.createAppender();
  const message = new Uint8Array(size);
  const view = new DataView(message.buffer);
  for (let n = 0; n < count; ) {
    appender.writeBatch(() => {
      for (const end = n + 1000; n < end; n++) {
        view.setInt32(0, n, true);
        appender.writeBytes(message);
      }
    });
  }
  appender.sync();
  queue.close();
}

function timeSeeks(tailer, count, random) {
  const start = performance.now();
  for (let i = 0; i < SEEKS; i++) {
    const n = Math.floor(random() * count);
    assert.ok(tailer.moveToIndex(BigInt(n)));
    tailer.readDocument(({ bytes }) => assert.equal(bytes.readInt32(), n));
  }
  return ((performance.now() - start) * 1000) / SEEKS;
}

function held(path) {
  const targetOf = (fd) =>
    statSync(`/proc/self/fd/${fd}`, { throwIfNoEntry: false }) ? readlinkSync(`/proc/self/fd/${fd}`) : '';
  const count = (lines) => lines.filter((line) => line.includes(path)).length;
  return {
    descriptors: count(readdirSync('/proc/self/fd').map(targetOf)),
    mappings: count(readFileSync('/proc/self/maps', 'utf8').split('\n')),
  };
}

await inFolder((folder) => {
  const runs = CASES.map((it, i) => {
    const path = join(folder, `queue-${i}`);
    fill(path, it);
    return { ...it, path, tailer: ChronicleQueue.open(path, { readOnly: true }).createTailer(), times: [] };
  });
  const random = seededRandom(1);
  for (let round = 0; round < ROUNDS; round++)
    for (const it of runs) it.times.push(timeSeeks(it.tailer, it.count, random));
  console.table(
    runs.map((it) => ({
      messages: it.name,
      'file, MiB': Math.round(statSync(join(it.path, '19700101F.cq4')).size / 2 ** 20),
      'µs a seek': Number(median(it.times).toFixed(1)),
      ratio: Number((median(it.times) / median(runs[0].times)).toFixed(2)),
      ...held(it.path),
    })),
  );
});
