import { expect } from 'chai';
import { Marshallable, WireType, w } from 'chronicle-wire-ts';
import { z } from 'zod';
import {
  ALL_TYPES,
  describeBothCodecs,
  emptyWire,
  expectWireError,
  roundTrip,
  withSettings,
} from '../support/wires.js';

const { TEXT, JSON_ONLY } = WireType;

/** As TypeScript compiles `enum Level { Low, High = 5 }`. */
const Level = { 0: 'Low', 5: 'High', Low: 0, High: 5 };
const cents = z.codec(z.string().regex(/^\d+\.\d\d$/), z.bigint().min(1n), {
  decode: (text) => BigInt(text.replace('.', '')),
  encode: (value) => `${value / 100n}.${String(value % 100n).padStart(2, '0')}`,
});
const Tree = z.object({
  name: z.string(),
  get children() {
    return z.array(Tree);
  },
});
class Link extends Marshallable.define('Link', { value: z.int(), next: z.lazy(() => Link).nullable() }) {}
class Team extends Marshallable.define('Team', {
  get members() {
    return z.array(Member);
  },
}) {}
class Member extends Marshallable.define('Member', { leads: z.optional(Team) }) {}
const fresh = () => z.object({ below: z.lazy(() => fresh()).optional() });

/** A schema, a value, and its JSON. */
const CASES = {
  tuple: [z.tuple([z.string(), z.int()]), ['a', 1], '["a",1]'],
  'tuple with a rest': [z.tuple([z.string()], z.boolean()), ['a', true, false], '["a",true,false]'],
  'short tuple': [z.tuple([z.int(), z.int().optional()]), [1], '[1]'],
  set: [z.set(z.int32()), new Set([3, 1]), '[3,1]'],
  date: [z.date(), new Date(-1), '"1969-12-31T23:59:59.999Z"'],
  'numeric enum': [z.enum(Level), 5, '"High"'],
  literals: [z.array(z.literal(['a', 1, 1.5, true, null])), [null, true, 1.5, 1, 'a'], '[null,true,1.5,1.0,"a"]'],
  null: [z.null(), null, 'null'],
  template: [z.templateLiteral([z.int(), 'px']), '5px', '"5px"'],
  codec: [cents, 1205n, '"12.05"'],
  'nullable codec': [z.array(cents.nullable()), [null, 5n], '[null,"0.05"]'],
  stringbool: [z.stringbool(), false, '"false"'],
  'refined class': [
    z.instanceof(Link).refine(({ value }) => value > 0),
    new Link({ value: 1, next: null }),
    '{"value":1,"next":null}',
  ],
  'refined bytes': [w.bytes().refine(({ length }) => length === 1), Uint8Array.of(1), '{"@!binary":"AQ=="}'],
  'recursive object': [
    Tree,
    { name: 'a', children: [{ name: 'b', children: [] }] },
    '{"name":"a","children":[{"name":"b","children":[]}]}',
  ],
  'recursive class': [Link, new Link({ value: 1, next: new Link() }), '{"value":1,"next":{"value":0,"next":null}}'],
  'classes that name each other': [
    Team,
    new Team({ members: [new Member({ leads: new Team() })] }),
    '{"members":[{"leads":{"members":[]}}]}',
  ],
  'schema made anew at each level': [fresh(), { below: { below: {} } }, '{"below":{"below":{}}}'],
};

describeBothCodecs("zod's types", () => {
  for (const [name, [schema, value, json]] of Object.entries(CASES)) {
    it(`${name}: round-trips on every wire, alone and in a class`, () => {
      expect(JSON_ONLY.asString(value, schema)).to.equal(json);
      const Holder = Marshallable.define('Holder', { field: schema });
      const holder = new Holder({ field: value });
      for (const type of ALL_TYPES) {
        expect(roundTrip(type, value, schema), type).to.deep.equal(value);
        expect(roundTrip(type, holder, Holder), type).to.deep.equal(holder);
      }
      expect(holder.deepCopy().equals(holder)).to.equal(true);
    });
  }

  it('do not take an inherited method for a field that was left out', () => {
    const shape = { constructor: z.string().optional(), valueOf: z.int().default(3) };
    const Packed = Marshallable.define('Packed', { inner: z.object(shape) }, { bytesInBinary: true });
    const Named = Marshallable.define('Named', shape);
    for (const type of ALL_TYPES) {
      expect(Object.entries(roundTrip(type, {}, z.object(shape)))).to.deep.equal([['valueOf', 3]]);
      expect(Object.entries(roundTrip(type, { inner: {} }, Packed).inner)).to.deep.equal([['valueOf', 3]]);
      expect(Object.values(roundTrip(type, new Named({}), Named))).to.deep.equal([undefined, 3]);
      expect(Object.values(new Named({}))).to.deep.equal([undefined, 3]);
    }
  });

  it('hold every key of an enum in a record, unless it is partial', () => {
    const side = z.enum(['BUY', 'SELL']);
    const [whole, partial] = [z.record(side, z.int()), z.partialRecord(side, z.int())];
    for (const type of ALL_TYPES) {
      expect(roundTrip(type, { BUY: 1 }, partial)).to.deep.equal({ BUY: 1 });
      expect(roundTrip(type, { BUY: 1 }, z.record(side, z.int().optional()))).to.deep.equal({ BUY: 1 });
      expect(roundTrip(type, { BUY: 1 }, partial, z.record(side, z.int().default(2)))).to.deep.equal({
        BUY: 1,
        SELL: 2,
      });
      for (const [written, read] of [
        [whole, partial],
        [partial, whole],
      ]) {
        expectWireError(() => roundTrip(type, { BUY: 1 }, written, read), { code: 'MISSING_FIELD', path: 'v.SELL' });
      }
    }
    expect(new (Marshallable.define('Sizes', { whole }))().whole).to.deep.equal({ BUY: 0, SELL: 0 });
  });

  it('refuse a loose record, whose other keys have no type', () => {
    const loose = z.looseRecord(z.string().regex(/^a/), z.int());
    expectWireError(() => Marshallable.define('Loose', { loose }), { code: 'INVALID_SCHEMA', path: 'loose' });
  });

  it('refuse what does not fit, with its path', () => {
    const unreadable = [
      [z.tuple([z.int()]), '[1, 2]', 'TYPE_MISMATCH', 'v[1]'],
      [z.tuple([z.int(), z.int()]), '[1]', 'MISSING_FIELD', 'v[1]'],
      [z.set(z.int()), '[1, 2, 1]', 'MALFORMED', 'v[2]'],
      [z.set(z.int()).max(1), '[1, 2]', 'INVALID_VALUE', 'v'],
      [z.date(), '2024-02-29T09:30:15.1234Z', 'OUT_OF_RANGE', 'v'],
      [z.date(), '2023-02-29', 'INVALID_VALUE', 'v'],
      [z.literal(1), '2', 'INVALID_VALUE', 'v'],
      [z.templateLiteral([z.int(), 'px']), '5em', 'INVALID_VALUE', 'v'],
      [z.array(cents), '["1.00", "1"]', 'INVALID_VALUE', 'v[1]'],
      [cents, '"0.00"', 'INVALID_VALUE', 'v'],
      [z.codec(z.string(), z.bigint(), { decode: BigInt, encode: String }), 'x', 'INVALID_VALUE', 'v'],
      [z.object({ a: z.int().optional() }).required(), '{}', 'MISSING_FIELD', 'v.a'],
      [z.object({ a: z.int() }).refine(({ a }) => a > 1, { path: ['a'] }), '{ a: 1 }', 'INVALID_VALUE', 'v.a'],
      [Tree, '{ name: a, children: [{ children: [] }] }', 'MISSING_FIELD', 'v.children[0].name'],
    ];
    for (const [schema, text, code, path] of unreadable) {
      expectWireError(() => TEXT.fromString(`v: ${text}`, z.object({ v: schema })), { code, path, line: 1 });
    }
    const unwritable = [
      [z.tuple([z.int()]), [1, 2]],
      [z.set(z.int()), [1]],
      [z.date(), new Date(Number.NaN)],
      [z.enum(Level), 1],
      [z.literal(true), false],
      [cents, 1.5],
    ];
    for (const [schema, value] of unwritable)
      expectWireError(() => emptyWire('BINARY').write('v').object(value, schema), { path: 'v' });
  });

  it('read a date in the forms that Java and people write', () => {
    for (const text of [
      '!java.util.Date "1970-01-02T00:00:00.000 GMT"',
      '1970-01-02',
      '1970-01-02T01:00+01:00',
      '86400000',
    ]) {
      expect(TEXT.fromString(text, z.date())).to.deep.equal(new Date(86_400_000));
    }
  });

  it('fill a missing field through a prefault or a codec', () => {
    const schema = z.object({
      a: z.string().trim().prefault(' x '),
      b: cents.default(5n),
      c: z.tuple([z.int().default(2)]),
    });
    expect(TEXT.fromString('c: []', schema)).to.deep.equal({ a: 'x', b: 5n, c: [2] });
  });

  it('skip refinements, but not types, when those are switched off', () => {
    const schema = z.object({ n: z.int32().min(1) });
    withSettings({ refinements: false }, () => {
      expect(roundTrip('BINARY', { n: 0 }, schema)).to.deep.equal({ n: 0 });
      expectWireError(() => TEXT.fromString('n: 0.5', schema), { code: 'TYPE_MISMATCH' });
    });
    expectWireError(() => roundTrip('BINARY', { n: 0 }, schema), { code: 'INVALID_VALUE', path: 'v.n' });
  });

  it('stop at a value that holds itself, and refuse a schema that is itself', () => {
    const link = new Link();
    link.next = link;
    for (const type of ALL_TYPES) expectWireError(() => roundTrip(type, link, Link), { code: 'LIMIT_EXCEEDED' });
    const Loop = z.lazy(() => z.union([z.string(), Loop]));
    expectWireError(() => TEXT.asString('a', Loop), { code: 'INVALID_SCHEMA' });
  });
});
