import { expect } from 'chai';
import {
  aliases,
  Bytes,
  defineMethods,
  LongConverter,
  Marshallable,
  methodReader,
  methodWriter,
  WireError,
  WireType,
  w,
} from 'chronicle-wire-ts';
import fc from 'fast-check';
import { z } from 'zod';
import { JsonWriter } from '../../dist/wire/json/json-writer.js';
import { Tape } from '../../dist/wire/tape/tape.js';
import { TapeReader } from '../../dist/wire/tape/tape-reader.js';
import { TextWriter } from '../../dist/wire/text/text-writer.js';
import { anyValue } from '../support/values.js';
import { awkwardString, emptyWire, wireOver, withSettings } from '../support/wires.js';

const OUTLINED_TYPES = ['JSON_ONLY', 'JSON', 'TEXT'];
const WORDS = ['null', 'NULL', 'Null', 'True', 'false', 'NaN', 'Infinity', 'nan', 'a b', 'a ', 'a:b', 'a: b', '1e999'];
const SPELLINGS = ['', '-0', '-0.0', '007', '1.', '1e3', '5E6', '0x1f', '~', '-', '--- ', '...', '.5', "'a'", '"1"'];
const SCRAPS = [...' \t\n\r"\'\\#:,-+?!&*@/[]{}.019eE~é', '!!null ""', '\n...\n', '{"@A":', '\\u', ...WORDS];

const int64 = fc
  .tuple(fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }), fc.bigInt({ min: 0n, max: 40n }))
  .map(([value, shift]) => value >> shift);
const decimal = fc.tuple(fc.maxSafeInteger(), fc.nat(15), fc.integer({ min: -7, max: 9 })).map(toDecimal);
const text = fc.oneof(
  awkwardString,
  fc.constantFrom(...WORDS, ...SPELLINGS, '\u2028\u2029\x85\xa0\x7f', 'say "so"', `it's "so"`, 'é'.repeat(300)),
  fc.string({ unit: fc.constantFrom(...'ab "\n\\öя市📈'), minLength: 20, maxLength: 150, size: 'max' }),
  fc.stringMatching(/^[a-z][a-z .-]{0,40}$/),
);
const base85 = fc.constantFrom('NULL', 'true', 'BRK.B', '-', '1e999', 'a"b', '').map(LongConverter.base85.parse);
const SIDES = ['BUY', 'null', '', '1', 'true', 'é', 'a"b'];

function toDecimal([integer, dropped, places]) {
  return Number(`${Math.trunc(integer / 10 ** dropped)}e${-places}`);
}

/** Each is a schema with a source of values for it. */
const leaves = fc.constantFrom(
  [z.boolean(), fc.boolean()],
  [z.string(), text],
  [z.string().max(100), text],
  [z.enum(SIDES), fc.constantFrom(...SIDES)],
  [z.int(), fc.oneof(fc.maxSafeInteger(), fc.integer({ min: -20_000, max: 20_000 }), fc.constant(-0))],
  [z.int32().default(1), fc.oneof(fc.integer(), fc.constant(undefined))],
  [w.uint8(), fc.nat(255)],
  [z.bigint(), fc.oneof(int64, fc.bigInt())],
  [z.int64(), int64],
  [z.number(), decimal],
  [w.float64(), fc.oneof(decimal, fc.double())],
  [w.float32(), fc.float()],
  [w.nanoTime(), int64],
  [w.milliTime(), int64],
  [w.base85(), fc.oneof(int64, base85)],
  [w.base16(), int64],
  [w.microDuration(), int64],
  [w.bytes(), fc.uint8Array({ maxLength: 4 })],
  [z.uuid(), fc.uuid()],
  [z.date(), fc.date({ noInvalidDate: true })],
  [z.unknown(), fc.oneof(anyValue, fc.double(), fc.constant(undefined))],
  [z.literal([2, true, 'two']), fc.constantFrom(2, true, 'two')],
);

let classCount = 0;

function record([fields, isClass]) {
  const shape = Object.fromEntries(fields.map(([name, [schema]]) => [name, schema]));
  const values = fc.record(Object.fromEntries(fields.map(([name, [, value]]) => [name, value])), {
    noNullPrototype: true,
  });
  if (!isClass) return [z.object(shape), values];
  const Type = Marshallable.define(`Textual${classCount++}`, shape);
  return [Type, values.map((value) => new Type(value))];
}

const few = (values) => fc.array(values, { maxLength: 3 });
const plainName = fc.constantFrom('a', 'id', 'price', 'quantity', 'true', '@id');
const names = fc.oneof({ arbitrary: plainName, weight: 6 }, text).filter((name) => name !== '__proto__');

const { records } = fc.letrec((tie) => ({
  records: fc
    .tuple(fc.uniqueArray(fc.tuple(names, tie('types')), { maxLength: 5, selector: ([name]) => name }), fc.boolean())
    .map(record),
  types: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: leaves, weight: 8 },
    { arbitrary: tie('records'), weight: 2 },
    tie('types').map(([schema, values]) => [z.array(schema), few(values)]),
    tie('types').map(([schema, values]) => [z.nullable(schema), fc.option(values)]),
    tie('types').map(([schema, values]) => [z.optional(schema), fc.option(values, { nil: undefined })]),
    tie('types').map(([schema, values]) => [
      z.record(z.string(), schema),
      few(fc.tuple(names, values)).map(Object.fromEntries),
    ]),
    tie('types').map(([schema, values]) => [
      z.map(z.string(), schema),
      few(fc.tuple(names, values)).map((all) => new Map(all)),
    ]),
  ),
}));

const cases = records.chain(([schema, values]) => fc.tuple(fc.constant(schema), values));

/** Each place in which a record may stand: how to write it there, and how to read it back. */
const PLACES = {
  bare: [
    (wire, put) => put(put(wire.valueOut).valueOut),
    (wire, take) => [take(wire.valueIn), wire.bytes.readPosition, take(wire.valueIn), wire.valueIn.isPresent()],
  ],
  named: [
    (wire, put) => put(put(wire.write('first')).write('n').int32(7).write('last')),
    (wire, take) => [take(wire.read('last')), take(wire.read('first')), wire.read('n').int32(), wire.readEventName()],
  ],
  'in documents': [
    (wire, put) => {
      wire.writeDocument(() => put(wire.write('event')));
      wire.writeDocument(() => put(wire.valueOut));
    },
    (wire, take) => {
      const read = [];
      wire.readDocument(() => read.push(wire.readEventName(), take(wire.valueIn)));
      wire.readDocument(() => read.push(take(wire.valueIn)));
      return read;
    },
  ],
  nested: [
    (wire, put) => wire.write('a').marshallable(() => wire.write('b').sequence((out) => put(put(out).valueOut))),
    (wire, take) => wire.read('a').marshallable(() => wire.read('b').sequence((items) => [take(items), take(items)])),
  ],
  'on one line': [
    (wire, put) => wire.valueOut.sequence((a) => a.sequence((b) => b.marshallable(() => put(wire.write('c'))))),
    (wire, take) => wire.valueIn.sequence((a) => a.sequence((b) => b.marshallable(() => take(wire.read('c'))))),
  ],
};
const places = fc.constantFrom(...Object.values(PLACES));

function attempt(action) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
    return `${error.code}: ${error.message}`;
  }
}

function expectAlike(action, about) {
  const [generated, general] = [true, false].map((codegen) => withSettings({ codegen }, action));
  expect(generated, about).to.deep.equal(general);
}

/** Gives all of the buffer, to show any byte that is left behind the end. */
function written(type, write) {
  const data = new Uint8Array(1 << 16);
  const wire = WireType[type].apply(Bytes.wrap(data).clear());
  const outcome = attempt(() => void write(wire));
  const { writePosition } = wire.bytes;
  return { outcome, text: wire.toString(), rest: outcome ?? data.subarray(writePosition, writePosition + 64).join('') };
}

function readOutcome(type, input, read) {
  const wire = wireOver(type, input);
  return [attempt(() => read(wire)), wire.bytes.readPosition, wire.format.reader.position];
}

const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom(...SCRAPS, ...SPELLINGS), fc.nat(255)), {
  minLength: 6,
  maxLength: 6,
});

function* variants(data, changes) {
  yield data;
  for (const [place, length, scrap, byte] of changes) {
    const at = place % (data.length + 1);
    yield Buffer.concat([data.subarray(0, at), Buffer.from(scrap), data.subarray(at + length)]);
    yield byte % 4 === 0 || at === data.length ? data.subarray(0, at) : data.with(at, byte);
    // The same in place of a whole value.
    const value = /(?<=: ?)[^,\n{}[\] ][^,\n}\]]*/g;
    const source = Buffer.from(data).toString('latin1');
    const found = [...source.matchAll(value)];
    const { index = 0, 0: old = '' } = found[place % found.length] ?? {};
    yield Buffer.concat([data.subarray(0, index), Buffer.from(scrap), data.subarray(index + old.length)]);
  }
}

describe('generated code for JSON and TEXT', () => {
  const wrong = fc.constantFrom(undefined, null, 1.5, -1, 2 ** 40, 2n ** 64n, 5n, 'x', true, [1], {});

  for (const type of [...OUTLINED_TYPES, 'YAML_ONLY']) {
    it(`writes the bytes, or leads to the error, of the general ${type} writer`, () => {
      fc.assert(
        fc.property(cases, places, wrong, fc.nat(), ([schema, value], [write], replacement, pick) => {
          const keys = Object.keys(value);
          const spoilt = { ...value, [keys[pick % keys.length]]: replacement };
          const puts = [
            (out) => out.object(value, schema),
            (out) => out.object(spoilt, schema),
            (out) => out.object(value),
          ];
          for (const put of puts) expectAlike(() => written(type, (wire) => write(wire, put)));
        }),
      );
    });
  }

  for (const type of OUTLINED_TYPES) {
    it(`reads the values or errors of the general ${type} reader, from whole and changed text`, () => {
      fc.assert(
        fc.property(cases, places, edits, fc.boolean(), ([schema, value], [write, read], changes, isTagged) => {
          const wire = emptyWire(type);
          const hasTag = isTagged && value instanceof Marshallable;
          attempt(() => write(wire, (out) => (hasTag ? out.object(value) : out.object(value, schema))));
          const take = (valueIn) => attempt(() => valueIn.object(schema));
          for (const input of variants(wire.bytes.toUint8Array(), changes)) {
            expectAlike(() => readOutcome(type, input, (over) => read(over, take)), String(Buffer.from(input)));
          }
        }),
      );
    });

    it(`outlines ${type} as the very entries that its parser gives`, () => {
      const sources = fc.oneof(
        anyValue,
        cases.map(([, value]) => value),
      );
      fc.assert(
        fc.property(sources, places, edits, (value, [write], changes) => {
          const wire = emptyWire(type).useTextDocuments();
          attempt(() => write(wire, (out) => out.object(value)));
          const entriesOf = ({ format: { reader } }) => reader.loadDocument() && reader.entries;
          for (const input of variants(wire.bytes.toUint8Array(), changes)) {
            expectAlike(() => readOutcome(type, input, entriesOf), String(Buffer.from(input)));
          }
        }),
      );
    });
  }

  it('reads strings that are long, or that end with the input', () => {
    const schema = z.object({ a: z.string() });
    for (const a of ['\n', 'é', 'я', '\ud800', 'ab\n'.repeat(9000), 'я'.repeat(9000), 'x\n'.repeat(150_000)]) {
      for (const type of OUTLINED_TYPES) {
        expect(WireType[type].fromString(WireType[type].asString({ a }, schema), schema)).to.deep.equal({ a });
      }
    }
  });

  it('leaves an instance as it was when the text is bad, or the bytes are closed', () => {
    const Pair = Marshallable.define('TextualPair', { a: z.int(), b: z.int() });
    const pair = new Pair({ a: 0, b: 0 });
    const closed = wireOver('JSON', '{"pair":{"a":1,"b":2}}');
    const valueIn = closed.read('pair');
    closed.bytes.close();
    const bad = ['{"a":1,"b":2.5}', '{"a":1,"b":2,,'].map((input) => wireOver('JSON', input).valueIn);
    const codes = [...bad, valueIn].map((it) => attempt(() => it.marshallable(pair)).split(':')[0]);
    expect([codes, pair.a]).to.deep.equal([['TYPE_MISMATCH', 'MALFORMED', 'CLOSED'], 0]);
  });

  it('keeps to the limits on depth and on values', () => {
    const schema = z.object({ a: z.array(z.object({ b: z.int() })) });
    const value = { a: [{ b: 1 }, { b: 2 }] };
    const limits = [...[2, 3].map((maxDepth) => ({ maxDepth })), ...[8, 9].map((maxTextValues) => ({ maxTextValues }))];
    for (const type of OUTLINED_TYPES) {
      const input = emptyWire(type).valueOut.object(value, schema).toString();
      for (const limit of limits) {
        withSettings(limit, () => {
          expectAlike(() => written(type, (wire) => wire.valueOut.object(value, schema)));
          expectAlike(() => readOutcome(type, input, (wire) => wire.valueIn.object(schema)));
        });
      }
    }
  });

  it('leaves comments, and buffers that are nearly full, to the general writer', () => {
    const schema = z.object({ a: z.int() });
    const commented = (wire) =>
      wire.valueOut.sequence((out) => wire.writeComment('note') && out.object({ a: 1 }, schema));
    expectAlike(() => written('TEXT', commented));
    const tight = WireType.JSON.apply(Bytes.wrap(new Uint8Array(7)).clear());
    expect(tight.valueOut.object({ a: 1 }, schema).toString()).to.equal('{"a":1}');
  });
});

describe('the fast path of JSON and TEXT', () => {
  class Leg extends Marshallable.define('FastLeg', { price: z.number(), note: z.string().nullable() }) {}
  class Trade extends Marshallable.define('FastTrade', {
    id: z.int(),
    side: z.enum(['BUY', 'SELL']),
    isOpen: z.boolean(),
    time: w.nanoTime(),
    symbol: w.base85(),
    legs: z.array(Leg),
    tags: z.record(z.string(), z.string()),
    parent: z.int32().optional(),
  }) {}
  const trade = new Trade({
    id: 7,
    side: 'SELL',
    isOpen: true,
    time: 1_676_439_109_856_123_456n,
    symbol: LongConverter.base85.parse('BRK.B'),
    legs: [new Leg({ price: -1.25, note: 'größer, "so"\n📈' }), new Leg({ price: 3, note: null })],
    tags: { venue: 'LSE', 'two words': '12' },
  });

  /** How many containers the general writers begin, the general reader enters and the parsers open. */
  function generalSteps(action) {
    const watched = [
      [JsonWriter, 'begin'],
      [TextWriter, 'begin'],
      [TapeReader, 'enter'],
      [Tape, 'open'],
    ].map(([{ prototype }, name]) => [prototype, name, prototype[name]]);
    let steps = 0;
    for (const [prototype, name, original] of watched) {
      prototype[name] = function (...args) {
        steps++;
        return original.apply(this, args);
      };
    }
    try {
      action();
    } finally {
      for (const [prototype, name, original] of watched) prototype[name] = original;
    }
    return steps;
  }

  function expectFast(action) {
    expect(generalSteps(action)).to.equal(0);
    expect(withSettings({ codegen: false }, () => generalSteps(action))).to.be.above(0);
  }

  before(() => aliases.add(Trade));

  const CALLS = {
    'marshallable and object(type)': [(out) => out.marshallable(trade), (valueIn) => valueIn.object(Trade)],
    'object, with a tag': [(out) => out.object(trade), (valueIn) => valueIn.object()],
    'a refill': [(out) => out.object(trade, Trade), (valueIn) => valueIn.marshallable(new Trade())],
  };

  for (const type of OUTLINED_TYPES) {
    for (const [call, [put, take]] of Object.entries(CALLS)) {
      it(`is taken in ${type} for ${call}: bare, named and in documents`, () => {
        for (const [write, read] of [PLACES.bare, PLACES.named, PLACES['in documents']]) {
          expectFast(() => {
            const wire = emptyWire(type);
            write(wire, put);
            expect(read(wire, take).filter((it) => it instanceof Trade)).to.deep.equal([trade, trade]);
          });
        }
      });
    }

    it(`is taken in ${type} for methods and strings`, () => {
      const Trading = defineMethods({ trade: [Trade] });
      expectFast(() => {
        const wire = emptyWire(type);
        const received = [WireType[type].fromString(WireType[type].asString(trade), Trade)];
        methodWriter(wire, Trading).trade(trade);
        methodReader(wire, Trading, { trade: (it) => void received.push(it) }).readOne();
        expect(received).to.deep.equal([trade, trade]);
      });
    });
  }
});
