// Compiled against the built declarations by types.test.js. It never runs.
import {
  BinaryWire,
  defineMethods,
  Marshallable,
  type MethodHandler,
  messageHistory,
  methodReader,
  methodWriter,
  schemalessMethods,
} from 'chronicle-wire-ts';
import { testHandler, testVariations } from 'chronicle-wire-ts/testing';
import { z } from 'zod';

class Order extends Marshallable.define('Order', { symbol: z.string() }) {}
const wire = new BinaryWire();
const order = new Order({ symbol: 'EURUSD' });

const Venue = defineMethods({ fill: [Order] });
const Trading = defineMethods({
  cancel: [z.string(), z.int()],
  heartbeat: [],
  via: { args: [z.string()], returns: 'this' },
  to: { id: 1, args: [z.string()], returns: Venue },
});

const trading = methodWriter(wire, Trading, { recordHistory: true });
trading.via('a').via('b').to('LMAX').fill(order);
// @ts-expect-error: there is no such method
trading.cancle('EURUSD', 1);
// @ts-expect-error: an argument is missing
trading.cancel('EURUSD');
// @ts-expect-error: the method is not one of the chain's
trading.to('LMAX').heartbeat();
// @ts-expect-error: a chained argument has the wrong type
trading.via('a').to('LMAX').fill('EURUSD');
// @ts-expect-error: there is no such option
methodWriter(wire, Trading, { history: true });

// A handler may ignore its last arguments, and a caller may leave out those that need not be there.
methodReader(wire, Trading, { cancel: (symbol) => symbol.length, via: () => trading });
const Paging = defineMethods({ page: [z.string(), z.int().default(1), z.int().optional()] });
const paging = methodWriter(wire, Paging);
paging.page('a');
paging.page('a', 2);
paging.page('a', 2, 3);
// @ts-expect-error: the first argument is required
paging.page();
// @ts-expect-error: an optional argument has the wrong type
paging.page('a', '2');
methodReader(wire, Paging, [paging, { page: (name, from) => name.slice(from satisfies number) }]);

class Desk implements MethodHandler<typeof Trading> {
  via(): this {
    return this;
  }
  async to(venue: string): Promise<MethodHandler<typeof Venue>> {
    return { fill: ({ symbol }) => venue + symbol };
  }
}
methodReader(wire, Trading, [new Desk(), trading, { cancel: (symbol, id) => symbol.repeat(id) }], {
  filters: { cancel: (symbol) => symbol.startsWith('EUR') },
  intercept(call, proceed) {
    if (call.method === 'fill') call.args[0] satisfies Order;
    if (call.method === 'cancel') call.args satisfies [string, number];
    // @ts-expect-error: there is no such method
    call.method === 'cancle';
    return proceed();
  },
}).readOneAsync() satisfies Promise<boolean>;
// @ts-expect-error: the handler has a method that is not declared
methodReader(wire, Trading, { cancle() {} });
// @ts-expect-error: one of several handlers takes the wrong type
methodReader(wire, Trading, [new Desk(), { cancel: (symbol: number) => symbol }]);
// @ts-expect-error: a chained method returns no handler
methodReader(wire, Trading, { to: () => 1 });
// @ts-expect-error: the chain's handler takes the wrong type
methodReader(wire, Trading, { to: async () => ({ fill: (symbol: string) => symbol }) });
// @ts-expect-error: the filter takes the wrong type
methodReader(wire, Trading, {}, { filters: { cancel: (id: number) => id > 0 } });
// @ts-expect-error: the method has no first argument
methodReader(wire, Trading, {}, { filters: { heartbeat: () => true } });
messageHistory()?.sources[0].index satisfies bigint | undefined;

interface Room {
  post(message: { text: string }): void;
}
interface Chat {
  join(name: string, age: number): void;
  leave(): Promise<void>;
  via(hop: string): Chat;
  room(name: string): Room;
}
const Chatting = schemalessMethods<Chat>({ chained: { via: true, room: true }, ids: { post: 1 } });
const chat = methodWriter(wire, Chatting);
chat.via('a').room('b').post({ text: 'hi' });
chat.leave();
methodWriter(wire, schemalessMethods<Room>()).post({ text: 'hi' });
methodWriter(wire, schemalessMethods()).anything(1, 'a');
schemalessMethods({ chained: { to: true }, ids: { to: 1 } });
methodReader(wire, Chatting, [chat, { room: (name) => ({ post: ({ text }) => name.concat(text) }) }]);
declare const implementation: Chat;
methodReader(wire, Chatting, implementation);
// @ts-expect-error: the chained methods are not named
schemalessMethods<Chat>();
// @ts-expect-error: one chained method is not named
schemalessMethods<Chat>({ chained: { via: true } });
// @ts-expect-error: the method returns nothing
schemalessMethods<Room>({ chained: { post: true } });
// @ts-expect-error: the id is of no method
schemalessMethods<Room>({ ids: { pots: 1 } });
// @ts-expect-error: there is no such method
chat.post({ text: 'hi' });
// @ts-expect-error: an argument has the wrong type
chat.join('a', '1');
// @ts-expect-error: the handler takes the wrong type
methodReader(wire, Chatting, { join: (name: number) => name });

const files = { input: 'in.yaml', expected: new URL('file:///out.yaml') };
testHandler({
  ...files,
  methods: Trading,
  outputMethods: Chatting,
  createHandler: (out) => ({ cancel: (symbol, id) => out.join(symbol, id) }),
}) satisfies Promise<void>;
testVariations({
  ...files,
  methods: Trading,
  outputMethods: Venue,
  // @ts-expect-error: the handler writes the wrong type
  createHandler: (out) => ({ cancel: (symbol) => out.fill(symbol) }),
  variations: { overrideField: { symbol: ['', null] } },
});
