// Replays a log of method calls into a handler.
import { readFileSync } from 'node:fs';
import { Bytes, methodReader, WireType } from 'chronicle-wire-ts';
import handler from './print-handler.js';
import { Trading } from './trading.js';

const log = readFileSync(new URL('trading-log.yaml', import.meta.url), 'utf8');
console.log(`A log\n\n${log}\nReplayed\n`);

const reader = methodReader(WireType.YAML_ONLY.apply(Bytes.from(log)), Trading, handler);
while (reader.readOne());
