// npm run fuzz -- [target...] [--seconds 300] [--seed 1] [--jobs 1] [--finds folder]
// npm run fuzz -- --replay file
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { readInput } from './saved-input.js';
import { fuzz } from './supervise.js';
import { TARGETS } from './targets.js';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seconds: { type: 'string', default: '300' },
    seed: { type: 'string', default: '1' },
    jobs: { type: 'string', default: '1' },
    finds: { type: 'string', default: join(tmpdir(), 'cwire-fuzz-finds') },
    replay: { type: 'string' },
  },
});

function refuse(reason) {
  console.error(reason);
  process.exit(2);
}

function countOf(flag) {
  if (!/^[1-9]\d*$/.test(flags[flag])) refuse(`--${flag} must be a whole number above 0, and is ${flags[flag]}`);
  return Number(flags[flag]);
}

const replay = flags.replay && resolve(flags.replay);
const chosen = replay ? [readInput(replay).target] : positionals;
const names = chosen.length > 0 ? chosen : [...TARGETS.keys()];
for (const name of names) {
  if (!TARGETS.has(name)) refuse(`there is no target ${name}; use any of ${[...TARGETS.keys()].join(', ')}`);
}
const options = { seconds: countOf('seconds'), seed: flags.seed, saveTo: resolve(flags.finds), replay };

const table = Object.fromEntries(names.map((name) => [name, undefined]));
const waiting = [...names];
async function work() {
  while (waiting.length > 0) {
    const name = waiting.shift();
    console.log(`${name}: started`);
    const { tried, values, errors, finds } = await fuzz({ name, module: TARGETS.get(name), ...options });
    for (const { kind, detail, file } of finds) {
      console.log(`${name}: ${kind}: ${detail}\n  npm run fuzz -- --replay ${file}`);
      process.exitCode = 1;
    }
    table[name] = { inputs: tried, values, errors, finds: finds.length };
  }
}
await Promise.all(Array.from({ length: countOf('jobs') }, work));
console.table(table);
