// `npm run bench` runs every part, and `npm run bench -- codecs queue` only those that are named.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { fileURLToPath } from 'node:url';
import { contests } from './contests.js';
import { chart } from './support/chart.js';
import { compare, ratioTable, timeTable } from './support/report.js';

/** Each prints its own table. */
const SCRIPTS = [
  'allocation',
  'convert',
  'start-up',
  'scaling',
  'queue-seek',
  'map-size',
  'csv-cells',
  'stream-memory',
  'channel-echo',
  'mirror',
];
const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

const hasJava = spawnSync('mvn', ['-B', '-q', '-f', pathOf('../interop/pom.xml'), 'compile']).status === 0;
const CONTESTS = contests(hasJava ? ['Java'] : []);
const parts = [...Object.keys(CONTESTS), ...SCRIPTS];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : parts;
const unknown = chosen.find((part) => !parts.includes(part));
if (unknown !== undefined) {
  console.error(`There is no part ${unknown}. The parts are ${parts.join(', ')}.`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`);
if (!hasJava) console.log('Maven did not build interop/, so Java is left out.');

const measurements = [];
for (const name of chosen.filter((part) => part in CONTESTS)) {
  console.error(`Measuring ${name}…`);
  measurements.push(...(await CONTESTS[name]()));
}
if (measurements.length > 0) {
  const comparisons = compare(measurements);
  console.log(`\n${ratioTable(comparisons)}\n\n${timeTable(measurements)}`);
  const isComplete = hasJava && Object.keys(CONTESTS).every((name) => chosen.includes(name));
  if (isComplete) writeFileSync(pathOf('../docs/performance.svg'), chart(comparisons));
}

for (const name of chosen.filter((part) => SCRIPTS.includes(part))) {
  console.log(`\n## ${name}\n`);
  if (spawnSync(process.execPath, [pathOf(`${name}.js`)], { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
