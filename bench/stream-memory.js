// Converts 1 GB of JSON Lines to binary and back with the command line, and reports each process's peak memory.
import { strict as assert } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';

const INPUT_BYTES = 1e9;
const MOST_MEMORY_BYTES = 200e6;
const CWIRE = fileURLToPath(new URL('../dist/cli/cwire.js', import.meta.url));
const PRINT_PEAK = 'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS * 1024))';

function line(id) {
  const price = `${id % 500}.${(id % 9973) * 10 + 1}`;
  const time = 1_676_439_109_856_123_456n + BigInt(id);
  const fills = `[{"venue":"v${id % 7}","qty":${id % 1000}},{"venue":"Zürich","qty":${id % 13}}]`;
  return `{"id":${id},"price":${price},"time":${time},"active":${id % 3 === 0},"note":"order number ${id} of the day","fills":${fills}}\n`;
}

function* batches() {
  for (let [size, id] = [0, 0]; size < INPUT_BYTES; ) {
    const batch = Buffer.from(Array.from({ length: 1000 }, () => line(id++)).join(''));
    size += batch.length;
    yield batch;
  }
}

async function hashOf(file) {
  const hash = createHash('sha256');
  await pipeline(createReadStream(file), hash);
  return hash.digest('hex');
}

function report(title, input, output) {
  const start = performance.now();
  const peak = Number(
    execFileSync(process.execPath, ['--import', PRINT_PEAK, CWIRE, 'convert', input, '--strict', '-o', output]),
  );
  const seconds = (performance.now() - start) / 1000;
  const megabytes = (bytes) => `${(bytes / 1e6).toFixed(0)} MB`;
  console.log(
    `  ${title}: ${megabytes(statSync(input).size)} in ${seconds.toFixed(0)} s, peak memory ${megabytes(peak)}`,
  );
  assert.ok(peak < MOST_MEMORY_BYTES, `the peak is over ${megabytes(MOST_MEMORY_BYTES)}`);
}

const folder = mkdtempSync(join(tmpdir(), 'cwire-bench-'));
const [lines, binary] = [join(folder, 'orders.jsonl'), join(folder, 'orders.bin')];
try {
  console.log('\nStreaming with cwire convert');
  await pipeline(batches, createWriteStream(lines));
  const hash = await hashOf(lines);
  report('JSON Lines to binary', lines, binary);
  rmSync(lines);
  report('binary to JSON Lines', binary, lines);
  assert.equal(await hashOf(lines), hash, 'the lines came back changed');
  console.log('  the result has the hash of the input');
} finally {
  rmSync(folder, { recursive: true });
}
