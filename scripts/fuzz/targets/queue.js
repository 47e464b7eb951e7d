import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ChronicleQueue } from 'chronicle-wire-ts/store';
import { verifyQueue } from '../../../dist/store/queue/repair/verify-queue.js';
import { readCalls } from '../drive-wire.js';
import { JAVA_MADE } from '../java-samples.js';
import { writeCalls } from '../messages.js';
import { mutate } from '../mutate.js';

export { BINARY_TOKENS as tokens } from '../tokens.js';

const DAY_MS = 86_400_000;
const FIRST_DAY = 19_781;
const JAVA_QUEUES = ['small', 'old-4.16.5', 'old-5.19.2'];
/** Zeros that are left at the end of a file. A shorter file is quicker to copy, and has fewer dull places. */
const SPARE_BYTES = 4096;

const ignore = () => undefined;

function writeQueue(path, rollCycle) {
  let day = FIRST_DAY;
  const queue = ChronicleQueue.open(path, { rollCycle, clock: () => day * DAY_MS });
  const appender = queue.createAppender();
  for (; day < FIRST_DAY + 2; day++) {
    writeCalls(appender);
    appender.writeDocument((wire) => wire.write('note').text('metadata'), { metaData: true });
    appender.writeBatch(() => Array.from({ length: 18 }, (_, n) => appender.writeText(`${n}`)));
    appender.writeBytes(Uint8Array.of(1, 2, 3));
  }
  queue.createTailer('audit').readBytes();
  queue.close();
}

/** A sample is one file of a queue. */
export function createSamples(folder) {
  const cycles = ['TEST_DAILY', 'TEST4_DAILY'];
  for (const cycle of cycles) writeQueue(join(folder, cycle), cycle);
  for (const name of JAVA_QUEUES) execFileSync('tar', ['-xzf', `${JAVA_MADE}queues/${name}.tar.gz`, '-C', folder]);
  return [...cycles, ...JAVA_QUEUES].flatMap((queue) => {
    const files = readdirSync(join(folder, queue))
      .sort()
      .map((file) => {
        const data = readFileSync(join(folder, queue, file));
        return { file, data: data.subarray(0, data.findLastIndex((byte) => byte !== 0) + SPARE_BYTES) };
      });
    return files.map(({ file, data }) => ({ name: `${queue}/${file}`, file, data, files }));
  });
}

export function alter(data, random, options) {
  // A file's header is small, and decides how all the rest is read.
  const end = random.oneIn(3) ? 512 : data.length;
  const start = mutate(data.subarray(0, end), random, { ...options, keepsPlaces: !random.oneIn(20) });
  return Buffer.concat([start, data.subarray(end)]);
}

export function drive(data, sample, context) {
  const { outcomes, random, folder } = context;
  const [path, salvaged] = ['queue', 'salvaged'].map((name) => join(folder, name));
  for (const old of [path, salvaged]) rmSync(old, { recursive: true, force: true });
  mkdirSync(path);
  for (const other of sample.files)
    writeFileSync(join(path, other.file), other.file === sample.file ? data : other.data);

  const verify = (to) => outcomes.attempt(() => verifyQueue(path, { damage: ignore, remark: ignore }, to));
  verify(random.oneIn(4) ? salvaged : undefined);
  const now = (FIRST_DAY + random.pick([1, 1, 2, 9])) * DAY_MS;
  const options = { readOnly: random.oneIn(4), lockTimeoutMs: 5, clock: () => now };
  const { value: queue } = outcomes.attempt(() => ChronicleQueue.open(path, options));
  if (queue === undefined) return;
  const steps = [read, seek, ...(queue.readOnly ? [] : [write])];
  // In any order, since a write may repair what a read would have met, or act on it.
  for (let count = 0; count < 4; count++) random.pick(steps)(queue, context);
  outcomes.attempt(() => queue.close());
  if (!queue.readOnly) verify();
}

function read(queue, context) {
  const { outcomes, random } = context;
  const name = queue.readOnly ? undefined : random.pick([undefined, 'audit', 'new']);
  const { value: tailer } = outcomes.attempt(() => queue.createTailer({ name, metaData: random.oneIn(2) }));
  if (tailer === undefined) return;
  if (name === undefined && random.oneIn(2)) outcomes.attempt(() => tailer.toEnd().direction('backward'));
  if (random.oneIn(3)) readCalls(tailer, context);
  outcomes.attempt(() => {
    while (tailer.readBytes() !== undefined);
  });
  outcomes.attempt(() => tailer.toStart().readDocument((wire) => wire.valueIn.object()));
}

function seek(queue, { outcomes, random }) {
  const ends = ['firstIndex', 'lastIndex'].map((call) => outcomes.attempt(() => queue[call]()).value ?? 0n);
  const near = () => random.pick(ends) + BigInt(random.below(40) - 20);
  outcomes.attempt(() => queue.countExcerpts());
  outcomes.attempt(() => queue.countExcerpts(near(), near()));
  outcomes.attempt(() => queue.namedTailers());
  const { value: tailer } = outcomes.attempt(() => queue.createTailer());
  if (tailer === undefined) return;
  for (let count = 0; count < 4; count++) outcomes.attempt(() => tailer.moveToIndex(near()) && tailer.readBytes());
  outcomes.attempt(() => tailer.search(() => random.pick([-1, 1])));
  outcomes.attempt(() => tailer.toEnd().index);
}

function write(queue, { outcomes, random }) {
  const { value: appender } = outcomes.attempt(() => queue.createAppender());
  if (appender === undefined) return;
  outcomes.attempt(() => appender.writeText('more'));
  outcomes.attempt(() => appender.writeBatch(() => [1, 2, 3].map(() => writeCalls(appender))));
  outcomes.attempt(() => appender.lastIndexAppended);
  if (random.oneIn(8)) outcomes.attempt(() => queue.removeTailer('audit'));
  if (random.oneIn(8)) outcomes.attempt(() => queue.applyRetention({ maxAgeMs: DAY_MS }));
}
