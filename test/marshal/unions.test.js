import { expect } from 'chai';
import { aliases, defineDynamicEnum, defineStruct, Marshallable, WireType, w } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { z } from 'zod';
import { ALL_TYPES, describeBothCodecs, expectWireError, NAMED_TYPES, roundTrip } from '../support/wires.js';

const { TEXT, JSON_ONLY } = WireType;

class Circle extends Marshallable.define('Circle', { size: z.int() }) {}
class Square extends Marshallable.define('Square', { size: z.int() }) {}
class Tile extends Square.extend('Tile', { colour: z.string() }) {}
aliases.add(Tile);

const Payment = z.discriminatedUnion('kind', [
  z.object({ amount: z.int(), kind: z.literal('cash') }),
  z.object({ kind: z.enum(['card', 'true']), digits: z.string() }),
]);

/** The options, values of them, and the JSON of those values. */
const CASES = {
  scalars: [[z.int(), z.string(), z.boolean(), z.null()], [5, '5', 'true', true, null], '5,"5","true",true,null'],
  'integers and floats': [[z.int32(), z.number()], [1, 1.5], '1,1.5'],
  'a number and a bigint': [[z.int(), z.bigint()], [1, 1n, 2n ** 60n + 1n], '1,{"@Option2":1},1152921504606846977'],
  'a string and a date': [[z.string(), z.date()], ['a', new Date(0)], '"a",{"@Option2":"1970-01-01T00:00Z"}'],
  'a string and NaN': [[z.string(), w.float64()], ['NaN', Number.NaN], '"NaN",{"@Option2":"NaN"}'],
  'a list and a set': [[z.array(z.int()), z.set(z.int())], [[1], new Set([1])], '[1],{"@Option2":[1]}'],
  'empty containers': [[z.array(z.int()), z.record(z.string(), z.int())], [[], {}], '[],{}'],
  'objects, one within the other': [
    [z.object({ a: z.int() }), z.object({ a: z.int(), b: z.int() })],
    [{ a: 1 }, { a: 1, b: 2 }],
    '{"a":1},{"a":1,"b":2}',
  ],
  'objects that differ in a type': [
    [z.object({ v: z.int() }), z.object({ v: z.string() })],
    [{ v: 5 }, { v: '5' }],
    '{"v":5},{"v":"5"}',
  ],
  classes: [
    [Circle, Square, z.object({ size: z.int() })],
    [new Square({ size: 1 }), new Circle({ size: 2 }), new Tile({ size: 3, colour: 'red' }), { size: 4 }],
    '{"@Square":{"size":1}},{"@Circle":{"size":2}},{"@Tile":{"size":3,"colour":"red"}},{"size":4}',
  ],
  discriminated: [
    [Payment, z.string()],
    [{ amount: 1, kind: 'cash' }, { kind: 'true', digits: '1' }, 'none'],
    '{"amount":1,"kind":"cash"},{"kind":"true","digits":"1"},"none"',
  ],
};

describeBothCodecs('a union', () => {
  for (const [name, [options, values, json]] of Object.entries(CASES)) {
    it(`of ${name} keeps each on every wire, with a tag only where it must`, () => {
      const schema = z.array(z.union(options));
      expect(JSON_ONLY.asString(values, schema)).to.equal(`[${json}]`);
      for (const type of ALL_TYPES) {
        const read = roundTrip(type, values, schema);
        expect(read, type).to.deep.equal(values);
        expect(read.map((it) => it?.constructor)).to.deep.equal(values.map((it) => it?.constructor));
      }
    });
  }

  it('that is z.json() keeps any JSON', () => {
    fc.assert(
      fc.property(fc.jsonValue(), fc.constantFrom(...ALL_TYPES), (value, type) => {
        expect(roundTrip(type, value, z.json())).to.deep.equal(value);
      }),
    );
  });

  it('converts a scalar or skips a field only where no option takes the value as it is', () => {
    expect(TEXT.fromString('"5"', z.union([z.boolean(), z.int()]))).to.equal(5);
    const schema = z.union([z.object({ a: z.int() }), z.object({ b: z.int() })]);
    expect(TEXT.fromString('{ b: 1, later: 2 }', schema)).to.deep.equal({ b: 1 });
    expect(TEXT.fromString('{ size: 1 }', z.union([z.string(), Circle]))).to.be.instanceOf(Circle);
  });

  it('names the field that is wrong, or says that nothing fits', () => {
    expectWireError(() => TEXT.fromString('{ digits: [], kind: card }', Payment), {
      code: 'TYPE_MISMATCH',
      path: 'digits',
    });
    expectWireError(() => TEXT.fromString('{ kind: gold }', Payment), {
      code: 'INVALID_VALUE',
      path: 'kind',
      column: 9,
    });
    expectWireError(() => TEXT.asString({ kind: 'gold' }, Payment), { code: 'INVALID_VALUE', path: 'kind' });
    const schema = z.union([z.object({ a: z.int() }), z.object({ b: z.array(z.int()) })]);
    for (const action of [() => TEXT.fromString('b: [x]', schema), () => TEXT.asString({ b: ['x'] }, schema)]) {
      expect(expectWireError(action, { code: 'TYPE_MISMATCH' }).message).to.match(/fits no option.*b\[0\]/);
    }
    expectWireError(() => TEXT.asString(true, schema), { code: 'TYPE_MISMATCH' });
  });

  it('that nests deeply tries each value only a few times', () => {
    let checks = 0;
    const inner = z
      .lazy(() => Chain)
      .refine(() => ++checks)
      .nullable();
    const Chain = z.union([z.object({ inner, a: z.int() }), z.object({ inner, b: z.int() })]);
    const depth = 25;
    const value = Array.from({ length: depth }).reduce((below) => ({ inner: below, b: 1 }), null);
    expect(roundTrip('BINARY', value, Chain)).to.deep.equal(value);
    expect(checks).to.be.within(depth, 10 * depth ** 2);
    value.inner.inner = value;
    expectWireError(() => TEXT.asString(value, Chain), { code: 'LIMIT_EXCEEDED' });
    const deepest = `${'{ b: 1, inner: '.repeat(depth)}x${'}'.repeat(depth)}`;
    expectWireError(() => TEXT.fromString(deepest, Chain), {
      code: 'TYPE_MISMATCH',
      path: Array(depth).fill('inner').join('.'),
    });
  });
});

describe('a value that no option gives back unchanged', () => {
  const url = z.codec(z.string(), z.instanceof(URL), { decode: (text) => new URL(text), encode: String });

  it('keeps its fields', () => {
    for (const [a, given, expected] of [
      [z.float32(), 0.1, Math.fround(0.1)],
      [z.int().default(1), undefined, 1],
      [z.string().trim(), ' x', 'x'],
      [url, new URL('app://desk/a'), new URL('app://desk/a')],
    ]) {
      const schema = z.union([z.array(z.object({ a })), z.array(z.object({ a, b: z.int() }))]);
      for (const type of ALL_TYPES) {
        expect(roundTrip(type, [{ a: given, b: 2 }], schema), type).to.deep.equal([{ a: expected, b: 2 }]);
      }
    }
  });
});

describe('classes in a union', () => {
  it('may be two versions of one type', () => {
    const Old = Marshallable.define('Quote', { bid: z.int() });
    const New = Marshallable.define('Quote', { bid: z.int(), ask: z.int() });
    const Quotes = z.array(z.union([Old, New]));
    const quotes = [new Old({ bid: 1 }), new New({ bid: 1, ask: 2 })];
    for (const type of ALL_TYPES) expect(roundTrip(type, quotes, Quotes), type).to.deep.equal(quotes);
    expect(TEXT.fromString('[!Quote { bid: 1 }, !Quote { bid: 1, ask: 2 }]', Quotes)).to.deep.equal(quotes);
  });

  it('may be the options of a discriminated union', () => {
    const [Buy, Sell] = ['Buy', 'Sell'].map((side) => Marshallable.define(side, { side: z.literal(side) }));
    expect(TEXT.fromString('side: Sell', z.discriminatedUnion('side', [Buy, Sell]))).to.be.instanceOf(Sell);
  });

  it('may be a dynamic enum that comes by its bare name', () => {
    const Site = defineDynamicEnum('Site', {});
    const london = Site.updateEnum(new Site({ name: 'LN' }));
    expect(TEXT.fromString('[any, LN]', z.array(z.union([z.literal('any'), Site])))).to.deep.equal(['any', london]);
    for (const type of ALL_TYPES) {
      expect(roundTrip(type, ['LN', london], z.array(z.union([Site, z.string()])))).to.deep.equal(['LN', london]);
    }
  });
});

describeBothCodecs('data that fits no option of a union exactly', () => {
  const [a, b] = [z.int(), z.int()];
  const Narrow = z.object({ a });

  function expectRead(data, options, expected) {
    for (const order of [options, options.toReversed()]) {
      for (const type of NAMED_TYPES) {
        expect(roundTrip(type, data, z.unknown(), z.union(order)), type).to.deep.equal(expected);
      }
    }
  }

  it('is read as the option that drops fewest fields, at any depth', () => {
    expectRead({ a: 1, b: 2, c: 3 }, [Narrow, z.object({ a, b })], { a: 1, b: 2 });
    expectRead([{ a: 1, b: 2, c: 3 }], [z.array(Narrow), z.array(z.object({ a, b }))], [{ a: 1, b: 2 }]);
    expectRead({ a: 1, b: '2' }, [Narrow, z.object({ a, b })], { a: 1, b: 2 });
  });

  it('keeps a part of a field rather than none, in writing too', () => {
    const [data, expected] = [
      { a: 1, in: { a: 2, y: 3, z: 4 } },
      { a: 1, in: { a: 2 } },
    ];
    const options = [Narrow, z.object({ a, in: Narrow })];
    expectRead(data, options, expected);
    expect(roundTrip('JSON', data, z.union(options))).to.deep.equal(expected);
  });

  it('counts the fields that a struct or a hand-written class leaves', () => {
    class ByHand extends Marshallable.define('ByHand', { a }) {
      readMarshallable(wire) {
        super.readMarshallable(wire);
      }
    }
    const Wide = Marshallable.define('Wide', { a, b });
    for (const first of [ByHand, z.instanceof(defineStruct('Cell', { a: 'int32' }))]) {
      for (const text of ['{ a: 1, b: 2 }', '{ a: 1, b: 2, c: 3 }']) {
        expect(TEXT.fromString(text, z.union([first, Wide]))).to.be.instanceOf(Wide);
      }
    }
  });

  it('keeps the type of a scalar where that costs no field', () => {
    expectRead({ a: '5', c: 3 }, [Narrow, z.object({ a: z.string() })], { a: '5' });
  });

  it('is rounded only where no option of numbers holds it', () => {
    expectRead(0.1, [z.float32(), z.number()], 0.1);
    expectRead({ v: 0.1, c: 1 }, [z.object({ v: z.float32() }), z.object({ v: z.number() })], { v: 0.1 });
    expectRead({ v: 0.1 }, [z.object({ v: z.float32() }), z.object({ v: z.string() })], { v: Math.fround(0.1) });
    expect(TEXT.fromString('1152921504606847000', z.union([z.number(), z.bigint()]))).to.equal(1152921504606847000n);
    const floats = [0.1, Math.fround(0.1), 0.5];
    for (const type of ALL_TYPES) {
      expect(roundTrip(type, floats, z.array(z.union([z.float32(), z.number()]))), type).to.deep.equal(floats);
    }
  });
});
