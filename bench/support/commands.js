// Times whole processes.
import { execFileSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const CWIRE = fileURLToPath(new URL('../../dist/cli/cwire.js', import.meta.url));

/** Runs each `{ program, args, output }` in turn, round after round, and gives the milliseconds of each, sorted. */
export function timeInTurn(commands, rounds) {
  const times = commands.map(() => []);
  for (let round = 0; round < rounds; round++) {
    commands.forEach(({ program = process.execPath, args, output }, index) => {
      const descriptor = openSync(output, 'w');
      const start = performance.now();
      execFileSync(program, args, { stdio: ['ignore', descriptor, 'inherit'] });
      times[index].push(performance.now() - start);
      closeSync(descriptor);
    });
  }
  return times.map((list) => list.sort((a, b) => a - b));
}

export function printRows(header, rows) {
  for (const cells of [header, header.map(() => '---'), ...rows]) console.log(`| ${cells.join(' | ')} |`);
}
