// The valid data that mutations start from. Among them, the messages have a field of every kind.
import {
  aliases,
  Bytes,
  defineDynamicEnum,
  defineMethods,
  defineStruct,
  Marshallable,
  methodWriter,
  TaggedValue,
  WireType,
  w,
} from 'chronicle-wire-ts';
import { z } from 'zod';
import { Trade, tradeOf } from '../../test/support/release-data.js';

const TIME = 1_709_199_015_123_456_789n;
const UUID = '123e4567-e89b-42d3-a456-426614174000';

/** From fields given as [schema, value]. */
function message(name, fields, options) {
  const column = (index) => Object.fromEntries(Object.entries(fields).map(([key, pair]) => [key, pair[index]]));
  const schema = Marshallable.define(name, column(0), options);
  return { schema, value: new schema(column(1)) };
}

const NUMBERS = {
  flag: [z.boolean(), true],
  tiny: [w.int8(), -3],
  short: [w.uint16(), 60_000],
  int: [z.int32(), -70_000],
  safe: [z.int().min(1), 2 ** 40],
  long: [z.int64(), -(2n ** 62n)],
  single: [z.float32(), 1.5],
  double: [w.float64(), 1.0851],
  maybe: [z.number().nullable(), null],
};
const TEXTS = {
  text: [z.string().min(1), 'Zürich 📈'],
  side: [z.enum(['BUY', 'SELL']), 'SELL'],
  id: [z.uuid(), UUID],
  date: [z.iso.date(), '2024-02-29'],
  time: [z.iso.time(), '10:15:30.5'],
  local: [z.iso.datetime({ local: true }), '2024-02-29T10:15:30'],
  zoned: [z.iso.datetime({ offset: true }), '2024-02-29T10:15:30+01:00'],
  instant: [z.date(), new Date(1_709_199_015_123)],
};
const CONVERTED = {
  nanos: [w.nanoTime(), TIME],
  millis: [w.milliTime(), TIME / 1_000_000n],
  wait: [w.microDuration(), 90_500_000n],
  hex: [w.base16(), 0xcafen],
  code: [w.base64(), 123_456_789n],
  symbol: [w.shortText(), 103_011_755_445n],
};
const COLLECTIONS = {
  data: [w.bytes(), Uint8Array.of(0, 1, 255)],
  list: [z.array(z.array(z.int32())), [[1, 2], [], [300]]],
  rows: [z.array(z.object({ qty: z.int(), note: z.string().nullable() })), [{ qty: 1, note: 'a' }]],
  record: [z.record(z.string(), z.number()), { a: 1.5, b: -2 }],
};
const RARER_COLLECTIONS = {
  set: [z.set(z.string()), new Set(['a', 'b'])],
  map: [z.map(z.int32(), z.string()), new Map([[7, 'seven']])],
  pair: [z.tuple([z.string(), z.int()]), ['a', 1]],
};

class Shape extends Marshallable.define('Shape', { colour: z.string() }) {}
class Circle extends Shape.extend('Circle', { radius: z.number() }) {}
class Link extends Marshallable.define('Link', { next: z.lazy(() => z.instanceof(Link)).nullable() }) {}
const Server = defineDynamicEnum('Server', { priority: z.int32() });
const Tick = defineStruct('Tick', { time: 'int64', firm: 'bool', venue: { type: 'text', length: 4 } });
const Copied = defineStruct('Copied', { time: 'int64', size: 'int32', flag: 'int8' }, { selfDescribing: true });
const kindOf = (kind, fields) => z.object({ kind: z.literal(kind), ...fields });

export const ROWS = [message('Numbers', NUMBERS), message('Texts', TEXTS), message('Times', CONVERTED)];
export const PACKED = message(
  'Packed',
  { ...NUMBERS, ...TEXTS, ...COLLECTIONS, ...RARER_COLLECTIONS },
  { bytesInBinary: true },
);
aliases.add(Trade);
aliases.add(Circle);
aliases.add(PACKED.schema);

/** What every format but CSV can hold. */
export const MESSAGES = [
  ...ROWS,
  PACKED,
  { schema: Trade, value: tradeOf(5) },
  message('Collections', COLLECTIONS, { unknownFields: 'refuse' }),
  message('Rarer', RARER_COLLECTIONS, { unknownFields: 'keep' }),
  message('Classes', {
    shape: [Shape, new Circle({ colour: 'red', radius: 2 })],
    link: [Link, new Link({ next: new Link({ next: null }) })],
    server: [Server, Server.updateEnum(new Server({ name: 'LN_A', priority: 1 }))],
    tagged: [w.asMarshallable(Marshallable), new Circle({ colour: '', radius: 0.5 })],
    tick: [Tick, new Tick({ time: 5, venue: 'LMAX' })],
    copied: [Copied, new Copied({ time: 5, size: 6 })],
  }),
  message('Choices', {
    ids: [z.array(z.union([z.string(), z.int(), z.boolean()])), ['7', 7, true]],
    event: [z.discriminatedUnion('kind', [kindOf('a', { n: z.int() }), kindOf('b', {})]), { kind: 'a', n: 1 }],
    alike: [z.union([z.object({ a: z.int() }), z.object({ a: z.int(), b: z.string() })]), { a: 1, b: 'b' }],
    json: [z.json(), { a: [1, { b: null }, 'c'] }],
    size: [w.renamed(z.int().default(3), 'qty'), 4],
    digits: [z.codec(z.string(), z.number(), { decode: Number, encode: String }), 12],
  }),
];

/** What only the formats with names can hold. */
export const LOOSE = message('Loose', {
  big: [z.bigint(), 10n ** 30n],
  open: [z.looseObject({ a: z.int() }), { a: 1, b: [2.5] }],
  any: [
    z.unknown(),
    {
      keys: new Map([[1, 'one']]).set([2], 'list').set(null, 0),
      tagged: new TaggedValue('Reading', { unit: new TaggedValue('Unit', 'm') }),
      data: new Uint8Array(140),
      long: 'a line\n'.repeat(6),
    },
  ],
});

const Venue = defineMethods({ send: [z.string()] });
export const Desk = defineMethods({
  trade: [Trade],
  ping: [],
  say: { id: 7, args: [z.string(), z.int().default(0)] },
  route: { args: [z.string()], returns: Venue },
});

export function writeCalls(out, options) {
  const desk = methodWriter(out, Desk, options);
  desk.trade(tradeOf(2));
  desk.ping();
  desk.say('hello', 3);
  desk.route('a').send('hi');
}

/** A sample of what `write` puts on a wire. */
export function written(type, name, write, facts) {
  const wire = WireType[type].apply(Bytes.elastic());
  write(wire);
  return { name: `${type} ${name}`, type, data: Buffer.from(wire.bytes.toUint8Array()), ...facts };
}

/** Each message alone and in documents, and a log of calls with and without history. */
export function samplesOf(type, messages) {
  const values = messages.flatMap(({ schema, value }) => {
    const write = (wire) => wire.valueOut.object(value, schema);
    const twice = (wire) => [1, 2].map(() => wire.writeDocument(write));
    return [
      written(type, schema.typeName, write, { schema, isBare: true }),
      written(type, `${schema.typeName} documents`, twice, { schema }),
    ];
  });
  const logs = [false, true].map((recordHistory) => {
    const write = (wire) => writeCalls(wire, { recordHistory, clock: () => TIME });
    return written(type, recordHistory ? 'history' : 'calls', write, { methods: Desk });
  });
  return [...values, ...logs];
}

/** What no schema writes. */
export function valueCallsSample(type) {
  const write = (wire) => {
    wire.writeComment('a comment');
    wire.write(7).fixedInt16(5).write('hex').int64_0x(255n).write('class').typeLiteral('java.lang.String');
    for (const method of ['gzip', 'lzw']) wire.write(method).compress(method, 'squeeze '.repeat(20));
    wire.write('inner').embedded(WireType.BINARY, (inner) => inner.write('a').int32(1));
    if (type === 'BINARY') {
      wire.write('count').int64forBinding(1n);
      wire.write('flag').boolForBinding(true);
      wire.write('counts').int64array(2);
    }
    wire.addPadding(6);
    wire.write('id').uuid(UUID);
  };
  return written(type, 'value calls', (wire) => wire.writeDocument(write));
}
