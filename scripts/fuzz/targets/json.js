import { javaSample } from '../java-samples.js';
import { LOOSE, MESSAGES, samplesOf } from '../messages.js';

export { driveWire as drive } from '../drive-wire.js';
export { JSON_TOKENS as tokens } from '../tokens.js';

const CONFIG = '// a comment\n{ "a": [1.0, -2e3, "\\ud83d\\udcc8\\n",], /* more */ "a": { "@Unit": "m" }, }\n';

export const createSamples = () => [
  ...['JSON', 'JSON_ONLY', 'JSONL'].flatMap((type) => samplesOf(type, [...MESSAGES, LOOSE])),
  javaSample('calls/trading.json', { type: 'JSON_ONLY' }),
  javaSample('objects/book.json', { type: 'JSON_ONLY', isBare: true }),
  { name: 'config', type: 'JSON_ONLY', data: Buffer.from(CONFIG) },
  { name: 'UTF-16', type: 'JSON_ONLY', data: Buffer.from(`\ufeff${CONFIG}`, 'utf16le') },
];
