// Converts a config from YAML to binary, and from that to JSON.
import { readFileSync } from 'node:fs';
import { Bytes, convert } from 'chronicle-wire-ts';

const yaml = readFileSync(new URL('gateway.yaml', import.meta.url), 'utf8');
console.log(`A YAML config\n\n${yaml}`);

const binary = convert(yaml, { from: 'yaml', to: 'binary' });
console.log(`In binary\n\n${Bytes.wrap(binary).toHexString()}`);

// JSON cannot hold the comment, and without this option a warning would say so.
const json = convert(binary, { from: 'binary', to: 'json', comments: false });
console.log(`From binary to JSON\n\n${Bytes.wrap(json)}`);
