// Converts 1 GB of JSON Lines to binary and back with the command line, and reports each process's peak memory.
import { strict as assert } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { CWIRE } from './support/commands.js';
import { inFolder } from './support/folder.js';
import { hashOf, writeOrders } from './support/orders-file.js';

const INPUT_BYTES = 1e9;
const MOST_MEMORY_BYTES = 200e6;
const PRINT_PEAK = 'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS * 1024))';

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

await inFolder(async (folder) => {
  const [lines, binary] = [join(folder, 'orders.jsonl'), join(folder, 'orders.bin')];
  console.log('\nStreaming with cwire convert');
  await writeOrders(lines, INPUT_BYTES);
  const hash = await hashOf(lines);
  report('JSON Lines to binary', lines, binary);
  rmSync(lines);
  report('binary to JSON Lines', binary, lines);
  assert.equal(await hashOf(lines), hash, 'the lines came back changed');
  console.log('  the result has the hash of the input');
});
