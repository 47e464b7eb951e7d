// What each release stores in fixtures/releases. Those files never change, so neither may these values.
import { defineMethods, Marshallable, w } from 'chronicle-wire-ts';
import { z } from 'zod';

export class Trade extends Marshallable.define('Trade', {
  id: z.int(),
  symbol: w.base85(),
  side: z.enum(['BUY', 'SELL']),
  price: z.number(),
  time: w.nanoTime(),
  note: z.string().nullable(),
  fills: z.array(z.object({ qty: z.int32(), isLast: z.boolean() })),
  tags: z.record(z.string(), z.string()),
  reference: z.union([z.int(), z.string()]),
  signature: w.bytes(),
}) {}

export const Desk = defineMethods({
  trade: [Trade],
  say: { id: 7, args: [z.string()] },
  amend: [z.string(), z.bigint()],
});

export function tradeOf(id) {
  return new Trade({
    id,
    symbol: 103_011_755_445n + BigInt(id),
    side: id % 2 === 0 ? 'BUY' : 'SELL',
    price: [1.0851, 100, 1 / 3, -0][id % 4],
    time: 1_709_199_015_123_456_789n + BigInt(id),
    note: [null, 'true', 'Zürich 📈', 'long '.repeat(40)][id % 4],
    fills: Array.from({ length: id % 3 }, (_, n) => ({ qty: -70_000 * n - 1, isLast: n === 1 })),
    tags: id % 2 === 0 ? {} : { venue: 'LMAX', ключ: '' },
    reference: id % 2 === 0 ? 2 ** 40 + id : `r${id}`,
    signature: Uint8Array.of(0, 255, id % 256),
  });
}

export const CALLS = Array.from({ length: 300 }, (_, n) =>
  n % 10 === 8 ? ['say', `call ${n}`] : n % 10 === 9 ? ['amend', 'id', 2n ** 62n + BigInt(n)] : ['trade', tradeOf(n)],
);
export const CALLS_IN_A_LOG = 10;
export const CALLS_IN_A_DAY = 120;
export const FIRST_DAY = 19_782;
export const READ_BY_AUDIT = 5;
export const LOG_TYPES = ['BINARY', 'FIELDLESS_BINARY', 'RAW', 'TEXT', 'YAML_ONLY', 'JSON_ONLY'];

/** Far more entries than the maps were sized for, so that they have grown. */
export const MAPS = {
  'trades.cm3': {
    key: z.string(),
    value: Trade,
    contents: Array.from({ length: 300 }, (_, n) => [`t${n}`, tradeOf(n)]),
  },
  'counts.cm3': {
    key: z.int32(),
    value: z.int(),
    contents: Array.from({ length: 300 }, (_, n) => [n - 9, n * 2 ** 33]),
  },
};
