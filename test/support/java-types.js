// The types of fixtures/java-made, beside Order.
import { Marshallable, w } from 'chronicle-wire-ts';
import { z } from 'zod';
import { Order } from '../../examples/trading.js';

export class Level extends Marshallable.define('Level', { price: z.number(), size: z.int() }) {}
export class Book extends Marshallable.define('Book', {
  symbol: w.base85(),
  bids: z.array(Level),
  asks: z.array(Level),
  tags: z.record(z.string(), z.string()),
  last: Order,
  extra: z.unknown(),
}) {}
export class Tick extends Marshallable.define(
  'Tick',
  { time: z.int64(), bid: z.number(), ask: z.number(), size: z.int32(), venue: z.string() },
  { bytesInBinary: true },
) {}
