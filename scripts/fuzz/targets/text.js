import { convert } from 'chronicle-wire-ts';
import { javaSample } from '../java-samples.js';
import { LOOSE, MESSAGES, samplesOf, valueCallsSample } from '../messages.js';

export { driveWire as drive } from '../drive-wire.js';
export { TEXT_TOKENS as tokens } from '../tokens.js';

/** What people write, and no wire does. */
const CONFIGS = [
  '# top\nbase: &a { host: x, port: 0x50 }\nlist: &b [*a, *a]\nprod:\n  <<: [*a, { z: 1 }]\n  all: *b # both\n',
  "text: |+\n  one\n\nfolded: >-\n  two\n  three\n? [a, b]\n: - 'it''s'\n  - \"\\u00e9\\n\"\n  - k: v\n    l: ~\n",
  '%YAML 1.1\n---\na: !!set { x, y }\nb: !!binary AAEC\nc: 2001-12-14\nd: 190:20:30\ne: !!omap [k: 0b1]\n...\n',
  '%TAG !e! tag:example.com,2000:\n--- !e!thing\na: !!float 1\nb: !<tag:x> c\n---\n- !!str 1\n- &a k: *a\n',
];

export function createSamples() {
  const written = ['TEXT', 'YAML_ONLY'].flatMap((type) => [
    ...samplesOf(type, [...MESSAGES, LOOSE]),
    valueCallsSample(type),
    javaSample('objects/book.yaml', { name: `${type} book`, type, isBare: true }),
  ]);
  const blocks = written
    .filter(({ type, isBare }) => type === 'TEXT' && isBare)
    .map((sample) => ({ ...sample, data: Buffer.from(convert(sample.data, { from: 'text', to: 'yaml' })) }));
  const configs = CONFIGS.map((text, n) => ({ name: `config ${n}`, data: Buffer.from(text) }));
  const standard = ['TEXT', 'YAML', 'YAML_ONLY'].flatMap((type) =>
    [...blocks, ...configs, ...configs].map((sample) => ({ ...sample, name: `${sample.name} for ${type}`, type })),
  );
  return [...written, ...standard];
}
