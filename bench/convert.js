// Converts 100 MB of JSON Lines to binary and back with the command line, beside `jq -c .` on the same file.
import { strict as assert } from 'node:assert';
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { CWIRE, printRows, timeInTurn } from './support/commands.js';
import { inFolder } from './support/folder.js';
import { hashOf, writeOrders } from './support/orders-file.js';
import { median } from './support/statistics.js';

const INPUT_BYTES = 100e6;
const ROUNDS = 5;

const jq = spawnSync('jq', ['--version'], { encoding: 'utf8' });
const hasJq = jq.status === 0;
if (!hasJq) console.error('jq is not installed, so its row is left out.');

await inFolder(async (folder) => {
  const [lines, binary, back, fromJq] = ['in.jsonl', 'out.bin', 'back.jsonl', 'jq.jsonl'].map((it) => join(folder, it));
  await writeOrders(lines, INPUT_BYTES);
  const [there, home, byJq] = timeInTurn(
    [
      { args: [CWIRE, 'convert', lines, '--strict', '--to', 'binary'], output: binary },
      { args: [CWIRE, 'convert', binary, '--strict', '--to', 'jsonl'], output: back },
      ...(hasJq ? [{ program: 'jq', args: ['-c', '.', lines], output: fromJq }] : []),
    ],
    ROUNDS,
  );
  assert.equal(await hashOf(back), await hashOf(lines), 'the lines came back changed');

  const seconds = (milliseconds) => (milliseconds / 1000).toFixed(2);
  const row = (title, times) => [
    title,
    `${seconds(median(times))} s`,
    `${seconds(times[0])}–${seconds(times.at(-1))}`,
    (statSync(lines).size / 1000 / median(times)).toFixed(0),
    hasJq ? `${(median(byJq) / median(times)).toFixed(2)}×` : '',
  ];
  const together = there.map((time, rank) => time + home[rank]);
  printRows(
    ['100 MB of JSON Lines', 'Median', 'Range', 'MB of JSON a second', 'Speed against jq'],
    [
      row('`cwire convert` to binary', there),
      row('`cwire convert` back', home),
      row('the two together', together),
      ...(hasJq ? [row(`\`jq -c .\` (${jq.stdout.trim()})`, byJq)] : []),
    ],
  );
});
