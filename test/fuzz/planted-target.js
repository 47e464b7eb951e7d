// A target with a planted fault, which the query of its URL names. Only some mutations reach it.
import { WireError } from 'chronicle-wire-ts';

const hoard = [];
const FAULTS = {
  throw: () => BigInt('planted'),
  aggregate() {
    throw new AggregateError([new WireError('MALFORMED', 'allowed'), new TypeError('planted')]);
  },
  hang() {
    for (;;);
  },
  signal: () => process.kill(process.pid, 'SIGBUS'),
  heap() {
    for (;;) hoard.push(new Array(100_000).fill(0.5));
  },
  buffers() {
    for (let count = 0; count < 100; count++) hoard.push(Buffer.alloc(2 ** 22, 1));
    for (;;);
  },
};

export const tokens = [Buffer.from('!')];
export const createSamples = () => [{ name: 'letters', data: Buffer.from('abcdefgh') }];

export function drive(data, _, { outcomes }) {
  outcomes.attempt(() => {
    if (data.includes('!')) FAULTS[new URL(import.meta.url).search.slice(1)]();
    if (data.length !== 8) throw new AggregateError([new WireError('MALFORMED', 'allowed')]);
  });
}
