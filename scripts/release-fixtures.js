// Writes the queue, maps and logs of this version to fixtures/releases. It refuses to replace a version's files.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Bytes, methodWriter, WireType } from 'chronicle-wire-ts';
import { ChronicleMap, ChronicleQueue } from 'chronicle-wire-ts/store';
import { ROOT } from '../test/support/files.js';
import * as data from '../test/support/release-data.js';

const DAY_MS = 86_400_000;

const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const target = join(ROOT, 'fixtures/releases', version);
mkdirSync(target);

for (const type of data.LOG_TYPES) {
  const wire = WireType[type].apply(Bytes.elastic());
  const desk = methodWriter(wire, data.Desk);
  for (const [name, ...args] of data.CALLS.slice(0, data.CALLS_IN_A_LOG)) desk[name](...args);
  writeFileSync(join(target, `${type}.log`), wire.bytes.toUint8Array());
}

const folder = mkdtempSync(join(tmpdir(), 'cwire-release-'));
let written = 0;
const clock = () => (data.FIRST_DAY + Math.floor(written / data.CALLS_IN_A_DAY)) * DAY_MS;
const queue = ChronicleQueue.open(join(folder, 'queue'), { clock });
const desk = methodWriter(queue.createAppender(), data.Desk);
for (const [name, ...args] of data.CALLS) {
  desk[name](...args);
  written++;
}
const audit = queue.createTailer('audit');
for (let n = 0; n < data.READ_BY_AUDIT; n++) audit.readBytes();
queue.close();

for (const [name, { key, value, contents }] of Object.entries(data.MAPS)) {
  const map = ChronicleMap.open(join(folder, name), { key, value, entries: 50 });
  for (const entry of contents) map.set(...entry);
  map.close();
}

// The files are mostly zeros.
const anonymous = ['--owner=0', '--group=0', '--numeric-owner', '--mtime=@0', '--sort=name'];
execFileSync('tar', [...anonymous, '-czf', join(target, 'stores.tar.gz'), '-C', folder, ...readdirSync(folder)]);
rmSync(folder, { recursive: true });
