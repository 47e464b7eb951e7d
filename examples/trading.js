// The messages of a small trading system, shared by the examples, the tests and the benchmark.
import { aliases, defineMethods, Marshallable, w } from 'chronicle-wire-ts';
import { z } from 'zod';

export class Order extends Marshallable.define('Order', {
  id: z.int(),
  symbol: z.string(),
  side: z.enum(['BUY', 'SELL']),
  price: z.number(),
  qty: z.int32(),
  active: z.boolean(),
  time: w.nanoTime(),
  account: z.string(),
}) {}
aliases.add(Order);

export const Venue = defineMethods({ fill: [Order] });

export const Trading = defineMethods({
  order: [Order],
  cancel: [z.string(), z.int()],
  heartbeat: [],
  say: { id: 7, args: [z.string()] },
  to: { args: [z.string()], returns: Venue },
});

// For `cwire --schema`.
export default Trading;
