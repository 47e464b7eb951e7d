// A saved input is a line of JSON, { target, sample, choices }, and then the bytes.
import { readFileSync } from 'node:fs';

export function encodeInput({ data, ...facts }) {
  return Buffer.concat([Buffer.from(`${JSON.stringify(facts)}\n`), data]);
}

export function readInput(file) {
  const content = readFileSync(file);
  const end = content.indexOf('\n');
  return { ...JSON.parse(content.subarray(0, end)), data: content.subarray(end + 1) };
}
