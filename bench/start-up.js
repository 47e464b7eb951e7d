// How much longer than `node -e 0` the command line takes to convert a small file, for each pair of formats.
import { strict as assert } from 'node:assert';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { convert } from 'chronicle-wire-ts';
import { CWIRE, printRows, timeInTurn } from './support/commands.js';
import { inFolder } from './support/folder.js';
import { median } from './support/statistics.js';

const ROUNDS = 15;
const EXTENSIONS = { yaml: 'yaml', json: 'json', csv: 'csv', binary: 'bin' };
const ROWS = JSON.stringify(
  Array.from({ length: 5 }, (_, id) => ({ id, symbol: `ABC${id}`, price: id + 0.25, active: id % 2 === 0 })),
);

await inFolder((folder) => {
  const formats = Object.keys(EXTENSIONS);
  const pairs = formats.flatMap((from) => {
    const data = convert(ROWS, { from: 'json', to: from });
    const input = join(folder, `in.${EXTENSIONS[from]}`);
    writeFileSync(input, data);
    return formats
      .filter((to) => to !== from)
      .map((to) => ({
        title: `${from} to ${to}`,
        args: [CWIRE, 'convert', input, '--to', to],
        output: join(folder, `${from}-${to}`),
        expected: convert(data, { from, to }),
      }));
  });
  const commands = [{ title: '`node -e 0`', args: ['-e', '0'], output: join(folder, 'nothing') }, ...pairs];
  const times = timeInTurn(commands, ROUNDS);
  for (const { title, output, expected } of pairs) assert.ok(readFileSync(output).equals(expected), title);

  printRows(
    ['A file of five records', 'Median', 'Middle half', 'More than `node -e 0`'],
    times.map((list, index) => [
      commands[index].title,
      `${median(list).toFixed(0)} ms`,
      `${list[ROUNDS >> 2].toFixed(0)}–${list.at(-1 - (ROUNDS >> 2)).toFixed(0)}`,
      index === 0 ? '' : `${(median(list) - median(times[0])).toFixed(0)} ms`,
    ]),
  );
});
