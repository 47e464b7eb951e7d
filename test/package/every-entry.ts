// A user's program. It is compiled strictly and run outside the checkout, against the installed package.
import { connect } from '@nats-io/transport-node';
import { defineMethods, type Infer, Marshallable, methodReader, methodWriter } from 'chronicle-wire-ts';
import { mirrorQueue } from 'chronicle-wire-ts/nats';
import { ChronicleContext } from 'chronicle-wire-ts/net';
import { ChronicleMap, ChronicleQueue } from 'chronicle-wire-ts/store';
import { testHandler } from 'chronicle-wire-ts/testing';
import { z } from 'zod';

class Order extends Marshallable.define('Order', { symbol: z.string(), price: z.number() }) {}
const Trading = defineMethods({ order: [Order] });
const order: Infer<typeof Order> = new Order({ symbol: 'EURUSD', price: 1.085 });
// @ts-expect-error a price is a number
new Order({ symbol: 'EURUSD', price: 'high' });

const orders = ChronicleQueue.open('typed-orders');
methodWriter(orders.createAppender(), Trading).order(order);

const context = ChronicleContext.newContext('tcp://:0');
await context.openGateway({ subscribe: { orders } });
const subscription = await context.subscribe('orders');
await subscription.waitForMessage();
const prices = ChronicleMap.open('prices.cm3', { key: z.string(), value: z.number() });
methodReader(subscription, Trading, { order: (it) => prices.set(it.symbol, it.price) }).readOne();
await context.close();
console.log('over a channel, into a map:', prices.get('EURUSD')?.toFixed(3));

const nats = await connect({ servers: process.env.NATS_URL as string });
const mirrored: number = await mirrorQueue(orders, nats, { stream: `orders${process.pid}`, follow: false });
await nats.close();
console.log('mirrored:', mirrored);

await testHandler({
  methods: Trading,
  outputMethods: Trading,
  createHandler: (out) => ({ order: (it) => out.order(it) }),
  input: 'examples/trading-log.yaml',
  expected: 'expected.yaml',
});
console.log('tested');
