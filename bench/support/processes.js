// Starts each contender in a process of its own, and has them take turns.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { Bytes, WireType } from 'chronicle-wire-ts';
import { javaCommand } from '../../interop/test/judge.js';
import { inFolder } from './folder.js';
import { SHAPES } from './shapes.js';

const WORKER = fileURLToPath(new URL('worker.js', import.meta.url));
/** What Chronicle advises for production. */
const JAVA_FLAGS = ['-Djvm.resource.tracing=false', '-Ddisable.single.threaded.check=true'];

function commandOf(contender, shape, folder) {
  if (!contender.startsWith('Java')) return [process.execPath, WORKER, contender, shape];
  const wire = WireType.BINARY.apply(Bytes.elastic());
  for (const message of SHAPES[shape].samples()) wire.valueOut.marshallable(message);
  const samples = join(folder, 'samples');
  writeFileSync(samples, wire.bytes.toUint8Array());
  const [java, ...args] = javaCommand('Bench');
  return [java, ...JAVA_FLAGS, ...args, shape, samples, contender === 'Java TEXT' ? 'TEXT' : 'BINARY'];
}

function start(name, [command, ...args]) {
  const child = spawn(command, args);
  let log = '';
  child.stderr.on('data', (chunk) => {
    log += chunk;
  });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    name,
    async ask(...words) {
      child.stdin.write(`${words.join('\t')}\n`);
      for (let line = await lines.next(); !line.done; line = await lines.next()) {
        if (line.value.startsWith('figures ')) return JSON.parse(line.value.slice('figures '.length));
      }
      throw new Error(`${name} ended early:\n${log}`);
    },
    async stop() {
      if (child.exitCode === null && child.kill('SIGKILL')) await once(child, 'exit');
    },
  };
}

export function withWorkers(contenders, shape, work) {
  return inFolder(async (folder) => {
    const commands = contenders.map((contender) => commandOf(contender, shape, folder));
    const workers = contenders.map((contender, index) => start(contender, commands[index]));
    try {
      return await work(workers);
    } finally {
      await Promise.all(workers.map((worker) => worker.stop()));
    }
  });
}

/** Returns, for each runner's name, a list for each of its figures. Every checksum must be the same. */
export async function interleave(runners, { warmUp, rounds }, run) {
  const results = Object.fromEntries(runners.map(({ name }) => [name, []]));
  let expected;
  for (let round = -warmUp; round < rounds; round++) {
    for (const runner of runners) {
      const [checksum, ...figures] = await run(runner, round < 0);
      if (round < 0) continue;
      expected ??= checksum;
      if (!(Math.abs(checksum / expected - 1) < 1e-9)) throw new Error(`${runner.name} read other values`);
      figures.forEach((figure, index) => {
        results[runner.name][index] = [...(results[runner.name][index] ?? []), figure];
      });
    }
  }
  return results;
}
