import { writeFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { expect } from 'chai';
import { aliases, defineStruct, LongConverter, Marshallable, WireType, w } from 'chronicle-wire-ts';
import { z } from 'zod';
import { useTemporaryFolder } from '../support/files.js';
import { ALL_TYPES, describeBothCodecs, emptyWire, expectWireError, roundTrip, wireOver } from '../support/wires.js';

const url = z.codec(z.string(), z.instanceof(URL), { decode: (text) => new URL(text), encode: String });

class Leg extends Marshallable.define('Leg', { price: w.float64() }) {}
class Trade extends Marshallable.define('Trade', {
  id: z.int(),
  legs: z.array(Leg).default([new Leg({ price: 1 })]),
  limits: z.map(z.string(), z.array(z.int32())).default(new Map([['day', [1]]])),
  flags: z.set(z.string()).default(new Set()),
  blob: w.bytes().default(Uint8Array.of(1)),
  at: z.date().default(new Date(0)),
  link: url.default(new URL('app://desk/a')),
  extra: z.unknown().default({ list: [1] }),
  note: z.string().optional(),
}) {}

/** Each changes a new Trade in place. */
const CHANGES = [
  (it) => it.id++,
  (it) => (it.legs[0].price = Number.NaN),
  (it) => it.legs.push(new Leg()),
  (it) => it.limits.get('day').push(2),
  (it) => it.flags.add('x'),
  (it) => it.blob[0]++,
  (it) => it.at.setTime(1),
  (it) => (it.link.pathname = '/b'),
  (it) => it.extra.list.push(2),
  (it) => (it.note = ''),
];

describe('an instance', () => {
  const temporary = useTemporaryFolder();

  it('equals its copy and the reading of its text, with the same hash, and differs after any change', () => {
    const hashes = new Set([new Trade().hashCode()]);
    for (const change of CHANGES) {
      const trade = new Trade();
      const before = trade.deepCopy();
      change(trade);
      expect([trade.equals(before), before.equals(new Trade())], String(change)).to.deep.equal([false, true]);
      for (const same of [trade.deepCopy(), Trade.fromString(trade.toString()), trade.copyTo(new Trade())]) {
        expect(same).to.be.instanceOf(Trade).and.to.deep.equal(trade);
        expect([same.equals(trade), same.hashCode()]).to.deep.equal([true, trade.hashCode()]);
      }
      hashes.add(trade.hashCode());
    }
    expect(hashes.size).to.equal(CHANGES.length + 1);
  });

  it('compares maps and sets in any order, and types by name', () => {
    const of = (keys) => new Trade({ id: 1, flags: new Set(keys), limits: new Map(keys.map((key) => [key, []])) });
    expect([of(['a', 'b']).equals(of(['b', 'a'])), of(['a', 'b']).hashCode()]).to.deep.equal([
      true,
      of(['b', 'a']).hashCode(),
    ]);
    const Other = Marshallable.define('Other', { price: w.float64() });
    for (const other of [new Other(), { price: 0 }, new Leg({ price: -0 }), null])
      expect(new Leg().equals(other)).to.equal(false);
  });

  it('shares no default, when it is made, read or reset', () => {
    for (const make of [
      () => new Trade({ id: 0 }),
      () => Trade.fromString('id: 0'),
      () => new Trade({ id: 5, note: 'a' }).reset(),
    ]) {
      for (const change of CHANGES) change(make());
      expect(make().toString()).to.equal(
        '!Trade {\n  id: 0,\n  legs: [\n    { price: 1.0 }\n  ],\n  limits: {\n    day: [\n      1\n    ]\n  },\n  flags: [ ],\n' +
          '  blob: !!binary AQ==,\n  at: 1970-01-01T00:00Z,\n  link: "app://desk/a",\n  extra: {\n    list: [\n      1\n    ]\n  }\n}\n',
      );
    }
  });

  it('copies its fields to another class by name, converting them, or changes nothing', () => {
    const Summary = Marshallable.define('Summary', {
      key: w.renamed(w.int8(), 'id'),
      link: z.string(),
      own: z.string(),
    });
    const summary = new Trade({ id: 7 }).copyTo(new Summary({ key: 1, link: '', own: 'kept' }));
    expect({ ...summary }).to.deep.equal({ key: 7, link: 'app://desk/a', own: 'kept' });
    const large = new Trade({ id: 300, link: new URL('app://desk/b') });
    expectWireError(() => large.copyTo(summary), { code: 'OUT_OF_RANGE', path: 'key' });
    expect(summary.link).to.equal('app://desk/a');
    expectWireError(() => large.copyTo({}), { code: 'TYPE_MISMATCH' });
  });

  it('gets and sets a field by name, refusing a wrong name or value', () => {
    const Sized = Marshallable.define('Sized', { size: z.int32().min(1) });
    const sized = new Sized({ size: 1 }).setField('size', 5);
    expectWireError(() => sized.setField('size', '6'), { code: 'TYPE_MISMATCH', path: 'size' });
    expectWireError(() => sized.setField('size', 0), { code: 'INVALID_VALUE', path: 'size' });
    for (const name of ['weight', 'constructor', '__proto__']) {
      expectWireError(() => sized.setField(name, 1), { code: 'INVALID_USE' });
      expectWireError(() => sized.getField(name), { code: 'INVALID_USE' });
    }
    expect(sized.getField('size')).to.equal(5);
  });

  it('is read from a file, by its class or by its registered tag', () => {
    const file = temporary('leg.yaml');
    writeFileSync(file, '\ufeff# a leg\r\n!Leg\r\nprice: 2.5\r\n');
    expect(Leg.fromFile(file)).to.deep.equal(new Leg({ price: 2.5 }));
    expectWireError(() => Marshallable.fromFile(file), { code: 'TYPE_MISMATCH', file, line: 3 });
    aliases.add(Leg);
    expect(Marshallable.fromFile(file)).to.be.instanceOf(Leg);
  });

  it('is logged with its converted fields as text', () => {
    class Quote extends Marshallable.define('Quote', { symbol: w.base85(), time: w.milliTime(), leg: Leg }) {}
    const quote = new Quote({ symbol: LongConverter.base85.parse('EURUSD'), time: 1000n, leg: new Leg() });
    expect(inspect(quote, { breakLength: 100 })).to.equal(
      'Quote { symbol: EURUSD, time: 1970-01-01T00:00:01, leg: Leg { price: 0 } }',
    );
    quote.leg = quote;
    expect(inspect(quote, { depth: null })).to.contain('[Circular');
    expect(inspect(new Quote({}))).to.equal('Quote { symbol: undefined, time: undefined, leg: undefined }');
  });

  it('may have a field with the name of a method', () => {
    const Switch = Marshallable.define('Switch', { reset: z.boolean(), writeMarshallable: z.int() });
    const value = new Switch({ reset: true, writeMarshallable: 2 });
    expect(Switch.fromString(value.toString()).equals(value.deepCopy())).to.equal(true);
  });

  it('that holds itself gives an error', () => {
    const [a, b] = [new Trade(), new Trade()];
    [a.extra, b.extra] = [a, b];
    for (const action of [() => a.toString(), () => a.deepCopy(), () => a.hashCode(), () => a.equals(b)]) {
      expectWireError(action, { code: 'LIMIT_EXCEEDED' });
    }
  });
});

describeBothCodecs('inheritance', () => {
  class Event extends Marshallable.define('Event', { id: z.int() }) {
    get label() {
      return `#${this.id}`;
    }
  }
  class Fill extends Event.extend('Fill', { qty: z.int32() }) {}
  class LastFill extends Fill.extend('LastFill', { isLast: z.boolean().default(true) }) {}
  class Secret extends Event.extend('Secret', { key: z.string() }) {}
  beforeEach(() => {
    aliases.add(Fill);
    aliases.add(LastFill);
  });
  const events = [new Event({ id: 1 }), new Fill({ id: 2, qty: 5 }), new LastFill({ id: 3, qty: 6 })];

  it("puts the parent's fields first, and keeps its methods", () => {
    expect([events[2].label, events[2].toString()]).to.deep.equal([
      '#3',
      '!LastFill {\n  id: 3,\n  qty: 6,\n  isLast: true\n}\n',
    ]);
  });

  for (const type of ALL_TYPES) {
    it(`keeps the subclass of a field's value in ${type}`, () => {
      const schema = z.object({ events: z.array(Event) });
      const read = roundTrip(type, { events }, schema).events;
      expect(read).to.deep.equal(events);
      expect(read.map((it) => it.constructor)).to.deep.equal([Event, Fill, LastFill]);
    });

    it(`builds no unregistered subclass in ${type}, and does not take it for its parent`, () => {
      const { message } = expectWireError(() => roundTrip(type, new Secret(), Event), { code: 'TYPE_MISMATCH' });
      expect(message).to.contain('aliases.add');
    });
  }

  it('does not take a parent for its child, or refill one with the other', () => {
    expectWireError(() => WireType.TEXT.asString(events[0], Fill), { code: 'TYPE_MISMATCH' });
    expectWireError(() => LastFill.fromString(events[1].toString()), { code: 'TYPE_MISMATCH' });
    const event = new Event({ id: 9 });
    expectWireError(() => emptyWire('BINARY').valueOut.object(events[1]).valueIn.marshallable(event), {
      code: 'TYPE_MISMATCH',
    });
    expect(event.id).to.equal(9);
  });

  it('refuses a field or a name that the parent has', () => {
    expectWireError(() => Event.extend('Twice', { id: z.int() }), { code: 'INVALID_SCHEMA', path: 'id' });
    expectWireError(() => Fill.extend('Event', {}), { code: 'INVALID_SCHEMA' });
    class Misnamed extends Event {
      static typeName = 'Misnamed';
    }
    expectWireError(() => new Misnamed(), { code: 'INVALID_SCHEMA' });
  });

  it('reads a full Java name as the subclass that it is an alias of', () => {
    aliases.add(Fill, 'com.acme.Fill');
    expect(wireOver('TEXT', '!com.acme.Fill { id: 2, qty: 5 }').valueIn.object(Event)).to.be.instanceOf(Fill);
  });
});

describe('a field that only its type explains', () => {
  const level = z.enum({ Low: 0, High: 1 });
  const [a, b] = [new URL('app://desk/a'), new URL('app://desk/b')];
  const holderOf = (field) => Marshallable.define('Holder', { field });

  it('may have its maps and sets in any order', () => {
    const options = z.union([z.object({ link: url }), z.object({ links: z.record(z.string(), url) })]);
    for (const [schema, first, same, other] of [
      [z.set(level), new Set([0, 1]), new Set([1, 0]), new Set([1])],
      [z.set(url), new Set([a, b]), new Set([new URL(b), a]), new Set([a, new URL(a)])],
      [options, { links: { a, b } }, { links: { b: new URL(b), a } }, { links: { a: b, b: a } }],
    ]) {
      const Holder = holderOf(schema);
      const [x, y, different] = [first, same, other].map((field) => new Holder({ field }));
      expect([x.equals(y), x.hashCode(), x.equals(different)]).to.deep.equal([true, y.hashCode(), false]);
    }
  });

  it('is copied and reset as it is, without being checked or rewritten', () => {
    const Holder = holderOf(z.object({ link: url, level, name: z.string().trim(), size: z.int().min(1) }));
    const holder = new Holder({ field: { link: a, level: 1, name: ' x ', size: 0 } });
    const { link, ...rest } = holder.deepCopy().field;
    expect([link === a, link.href, rest]).to.deep.equal([false, a.href, { level: 1, name: ' x ', size: 0 }]);
    expect(holder.reset().field).to.include({ level: 0, name: '', size: 0 });
  });

  it('is reset in a hand-written class, whatever its refinements', () => {
    class Named extends holderOf(z.string().min(1)) {
      readMarshallable(wire) {
        super.readMarshallable(wire);
      }
    }
    expect(new Named({ field: 'x' }).reset().field).to.equal('');
    expectWireError(() => Named.fromString('field: ""'), { code: 'INVALID_VALUE' });
  });

  it('is equal to its own text where it is a float32', () => {
    const Holder = holderOf(z.array(z.float32().nullable()));
    const holder = new Holder({ field: [0.1, null] });
    const read = Holder.fromString(holder.toString());
    expect([read.equals(holder), read.hashCode()]).to.deep.equal([true, holder.hashCode()]);
    expect(holder.deepCopy().field).to.deep.equal([0.1, null]);
  });

  it('may be a struct, declared or not', () => {
    const Tick = defineStruct('Tick', { bid: 'int32' });
    expect(new (holderOf(Tick))().field.bid).to.equal(0);
    for (const schema of [Tick, z.unknown()]) {
      const holder = new (holderOf(schema))({ field: new Tick({ bid: 3 }) });
      const copy = holder.deepCopy();
      expect(copy.equals(holder)).to.equal(true);
      copy.field.bid++;
      expect([copy.equals(holder), holder.field.bid]).to.deep.equal([false, 3]);
    }
  });
});

describeBothCodecs('a value that a field takes in another form than it gives back', () => {
  const pair = z.tuple([z.int(), z.int().optional()]);

  it('equals its own round trip, and has its hash', () => {
    for (const [v, value] of [
      [pair, [1]],
      [pair, [1, undefined]],
      [z.int64(), 5],
      [z.bigint().optional(), 5],
      [w.nanoTime(), 5],
      [z.int32(), 5n],
      [z.int(), -0],
      [z.array(z.object({ n: z.int64() })), [{ n: 5 }]],
      [z.map(z.int64(), z.set(z.int64())), new Map([[5, new Set([6])]])],
      [z.iso.date(), new Date(0)],
    ]) {
      for (const bytesInBinary of [false, true]) {
        const Holder = Marshallable.define('Holder', { v }, { bytesInBinary });
        const given = new Holder({ v: value });
        for (const type of ALL_TYPES) {
          const read = roundTrip(type, given, Holder);
          expect([read.equals(given), read.hashCode()], `${inspect(value)} in ${type}`).to.deep.equal([
            true,
            given.hashCode(),
          ]);
        }
      }
    }
  });

  it('is a tuple of the same length in bytes-in-binary', () => {
    const Packed = Marshallable.define('Packed', { pair }, { bytesInBinary: true });
    expect(roundTrip('BINARY', new Packed({ pair: [1] }), Packed).pair).to.deep.equal([1]);
  });

  it('still differs where the form tells the option of a union', () => {
    const Either = Marshallable.define('Either', { v: z.union([z.int(), z.bigint()]) });
    expect(new Either({ v: 5 }).equals(new Either({ v: 5n }))).to.equal(false);
  });
});
