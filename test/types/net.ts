import { defineMethods, methodReader, methodWriter, WireType } from 'chronicle-wire-ts';
import { type ChannelHandler, ChronicleContext, echo, readStream, writeStream } from 'chronicle-wire-ts/net';
import { ChronicleQueue } from 'chronicle-wire-ts/store';
import { z } from 'zod';

const Says = defineMethods({ say: [z.string()] });
const greet: ChannelHandler = (channel, { client }) => methodWriter(channel, Says).say(client);

const context = ChronicleContext.newContext('tcp://:0', { token: 'sesame', tls: { ca: new Uint8Array() } });
await context.openGateway({ handlers: { echo, greet }, publish: { orders: ChronicleQueue.open('orders') } });
// @ts-expect-error a gateway takes queues, not paths
await context.openGateway({ subscribe: { orders: 'orders' } });

methodReader(await context.openChannel('greet', { wireType: WireType.JSON }), Says, { say: (text) => text.length });
const publisher = await context.publish('orders');
const subscription = await context.subscribe('orders', { from: await publisher.confirm() });
methodReader(subscription, Says, methodWriter(publisher, Says));
// @ts-expect-error a subscription only reads
methodWriter(subscription, Says);
// @ts-expect-error an index is a bigint
await context.subscribe('orders', { from: 5 });

const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
methodReader(readStream(readable), Says, methodWriter(writeStream(writable), Says));
