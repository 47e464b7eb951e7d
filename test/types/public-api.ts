// Compiled against the built declarations by types.test.js. It never runs.
import {
  aliases,
  Bytes,
  convert,
  convertStream,
  defineMethods,
  Marshallable,
  methodReader,
  methodWriter,
  WireType,
  w,
} from 'chronicle-wire-ts';
import { ChronicleQueue } from 'chronicle-wire-ts/store';
import { z } from 'zod';

class Level extends Marshallable.define('Level', {
  price: z.number(),
  side: z.enum(['BUY', 'SELL']),
  time: w.nanoTime(),
}) {
  double(): number {
    return this.price * 2;
  }
}
class Book extends Marshallable.define('Book', {
  top: Level,
  bids: z.array(Level),
  asks: z.array(z.instanceof(Level)).default([]),
  note: z.string().optional(),
}) {}
aliases.add(Level);

const level = new Level({ price: 1, side: 'BUY', time: 1n });
const book = new Book({ top: level, bids: [level] });
(book.top.double() + book.bids[0].price + book.asks[0].double()) satisfies number;
book.note satisfies string | undefined;
// @ts-expect-error: a field has the wrong type
new Level({ price: '1', side: 'BUY', time: 1n });
// @ts-expect-error: a field is missing
new Level({ price: 1, side: 'BUY' });

const wire = WireType.BINARY.apply(Bytes.elastic());
wire.write('a').text('Hello').write('b').int64(1n).write('c').marshallable(book);
wire.write('d').marshallable((inner) => inner.write('e').sequence((items) => items.int32(1)));
wire.read('b').int64() satisfies bigint;
wire.read('c').object(Level).double() satisfies number;
wire.read('c').marshallable(level).double() satisfies number;
wire.read('c').object(z.object({ n: z.int() })).n satisfies number;
wire.read('d').marshallable((inner) => inner.read('e').text()) satisfies string | null;
wire.read('f').asEnum(['BUY', 'SELL']) satisfies 'BUY' | 'SELL' | null;
// @ts-expect-error: the value does not fit the schema
wire.write('g').object('text', z.int());

const Venue = defineMethods({ book: [Book] });
const Trading = defineMethods({
  cancel: [z.string(), z.int()],
  heartbeat: [],
  say: { id: 7, args: [z.string()] },
  to: { args: [z.string()], returns: Venue },
});
using queue = ChronicleQueue.open('orders', { rollCycle: 'FAST_DAILY' });
const trading = methodWriter(queue.createAppender(), Trading);
trading.heartbeat();
trading.to('LMAX').book(book);
// @ts-expect-error: an argument has the wrong type
trading.cancel('EURUSD', '1');
// @ts-expect-error: there is one argument too many
trading.say('a', 'b');
methodReader(queue.createTailer(), Trading, {
  cancel: (symbol, id) => symbol.length + id,
  to: () => ({ book: (read) => read.top.double() }),
}).readOne() satisfies boolean;
// @ts-expect-error: the handler takes the wrong type
methodReader(wire, Trading, { say: (text: number) => text });

convert('a: 1', { to: 'raw', schema: Trading }) satisfies Uint8Array;
// @ts-expect-error: there is no such format
convert('a: 1', { to: 'xml' });
convertStream(['a: 1'], { to: 'csv', onWarning: ({ path }) => path.length }) satisfies AsyncIterable<Uint8Array>;

WireType.YAML.fromString('', Level).double() satisfies number;
[...WireType.CSV.streamFromFile('levels.csv', Level)] satisfies Level[];
wire.read({ name: 'a', code: 1 }).embedded(WireType.JSON, (inner) => inner.valueIn.int32()) satisfies number | null;
// @ts-expect-error: there is no such compression
wire.write(1).compress('zip', 'text');
