import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { expect } from 'chai';
import { convert, TaggedValue, WireError } from 'chronicle-wire-ts';
import { jsonLines, publicPath } from '../support/files.js';
import { wireOver } from '../support/wires.js';

/** docs/compatibility.md lists these too. */
const MISSES = {
  '2JQS': 'it has the null key twice, and a repeated key is refused',
  '565N': 'its JSON has the Base64 text of a !!binary value, where we give the bytes',
  X38W: 'it has one sequence as a key twice, and a repeated key is refused',
};

/** The suite's JSON has no tags, and only strings for keys. */
function asJson(value) {
  if (value instanceof TaggedValue) return asJson(value.value);
  if (Array.isArray(value)) return value.map(asJson);
  if (typeof value !== 'object' || value === null) return value;
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(entries.map(([key, item]) => [String(asJson(key)), asJson(item)]));
}

function documentsOf(type, data) {
  const [wire, values] = [wireOver(type, data), []];
  while (wire.readDocument(() => values.push(asJson(wire.valueIn.object()))));
  return values;
}

function passes({ yaml, json, error }, read) {
  try {
    const values = read(yaml);
    return !error && (typeof json !== 'string' || isDeepStrictEqual(values, documentsOf('JSON_ONLY', json)));
  } catch (thrown) {
    if (thrown instanceof WireError) return Boolean(error);
    throw thrown;
  }
}

describe('the public YAML test suite', () => {
  const through = (to) => (yaml) =>
    documentsOf('BINARY', convert(convert(yaml, { from: 'yaml', to }), { from: to, to: 'binary' }));

  for (const [name, read] of Object.entries({
    'on a YAML wire': (yaml) => documentsOf('YAML_ONLY', yaml),
    'through binary': through('binary'),
    'through YAML': through('yaml'),
    'through text': through('text'),
  })) {
    it(`passes ${name}, but for the listed misses`, function () {
      const cases = jsonLines(readFileSync(publicPath(this, 'yaml-test-suite.jsonl'), 'utf8'));
      expect(cases).to.have.length(402);
      expect(cases.filter((it) => !passes(it, read)).map(({ id }) => id)).to.deep.equal(Object.keys(MISSES));
    });
  }
});
