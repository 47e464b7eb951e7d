// The child process. It saves each input before it tries it, and writes a line of JSON to descriptor 3 after.
//
// A target is a module that exports:
//   createSamples(folder)                            valid inputs, each { name, data, ... }
//   tokens                                           bytes that mean something in the format
//   drive(data, sample, { outcomes, random, folder })
//   alter(data, random, { tokens, donor, sample })   optional, in place of `mutate`
import { ftruncateSync, openSync, writeSync } from 'node:fs';
import { inspect } from 'node:util';
import { configure } from 'chronicle-wire-ts';
import { mutate } from './mutate.js';
import { Outcomes } from './outcomes.js';
import { createRandom } from './random.js';
import { encodeInput, readInput } from './saved-input.js';

const REPORTS = 3;
const MOST_KEPT_INPUTS = 500;

const { name, module, folder, currentFile, seed, first, replay } = JSON.parse(process.argv[2]);
const { createSamples, tokens, drive, alter = mutate } = await import(module);
// The defaults allow more than the cap on memory does.
configure({ onWarning: () => undefined, maxExpandedBytes: 2 ** 22, maxAliasValues: 100_000 });
const samples = createSamples(folder);
const current = openSync(currentFile, 'w');
const seenFinds = new Set();
const report = (message) => writeSync(REPORTS, `${JSON.stringify(message)}\n`);

async function tryInput(sample, data, choices) {
  const saved = encodeInput({ target: name, sample: sample.name, choices, data });
  ftruncateSync(current, writeSync(current, saved, 0, saved.length, 0));
  const outcomes = new Outcomes();
  await drive(data, sample, { outcomes, random: createRandom('drive', choices), folder });
  const finds = [];
  for (const error of outcomes.finds) {
    const detail = inspect(error);
    const place = `${error?.name} ${detail.match(/^ +at .*file:.*/gm)?.slice(0, 2)}`;
    if (!seenFinds.has(place)) finds.push({ place, detail, input: saved.toString('base64') });
    seenFinds.add(place);
  }
  report({ values: outcomes.values, errors: outcomes.errors, finds });
  return outcomes.reasons;
}

async function search() {
  // An input that met a new check is a good start for reaching the checks behind that one.
  const kept = [];
  const seenReasons = new Set();
  for (let number = first; ; number++) {
    const random = createRandom(seed, name, number);
    const isFresh = kept.length === 0 || !random.oneIn(4);
    const sample = isFresh ? random.pick(samples) : undefined;
    const start = isFresh ? { sample, data: sample.data } : random.pick(kept);
    const data = alter(start.data, random, { tokens, donor: random.pick(samples).data, sample: start.sample });
    const reasons = await tryInput(start.sample, data, `${seed}:${number}`);
    const known = seenReasons.size;
    for (const reason of reasons) seenReasons.add(reason);
    if (seenReasons.size === known) continue;
    kept[kept.length < MOST_KEPT_INPUTS ? kept.length : random.below(kept.length)] = { sample: start.sample, data };
  }
}

report({ isReady: true });
if (replay === undefined) {
  await search();
} else {
  const { sample, data, choices } = readInput(replay);
  await tryInput(
    samples.find((candidate) => candidate.name === sample),
    data,
    choices,
  );
}
