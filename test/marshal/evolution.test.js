import { expect } from 'chai';
import { BinaryWire, Bytes, Marshallable, TaggedValue, typeNameOf, WireType, w } from 'chronicle-wire-ts';
import { z } from 'zod';
import {
  describeBothCodecs,
  emptyWire,
  expectWireError,
  hexOf,
  NAMED_TYPES,
  roundTrip,
  wireOver,
} from '../support/wires.js';

const { TEXT } = WireType;

const Old = Marshallable.define('Fill', {
  id: z.int32(),
  qty: z.string(),
  gone: z.array(z.number()),
  price: z.int32(),
});
const New = Marshallable.define('Fill', {
  price: z.number(),
  quantity: w.renamed(z.int64(), 'size', 'qty').default(0n),
  id: z.string(),
  added: z.string().default('none'),
});
const old = new Old({ id: 7, qty: '12', gone: [1.5], price: 3 });

describeBothCodecs('schema evolution', () => {
  for (const type of NAMED_TYPES) {
    it(`reads added, removed, reordered, renamed and retyped fields in ${type}`, () => {
      expect({ ...roundTrip(type, old, Old, New) }).to.deep.equal({ price: 3, quantity: 12n, id: '7', added: 'none' });
    });

    it(`tells unexpectedField of each other field in ${type}`, () => {
      class Curious extends Marshallable.define('Fill', { id: z.int(), price: z.int() }) {
        heard = [];
        unexpectedField(name, value) {
          this.heard.push(name === 'gone' ? [name, value.object(), this.price] : name);
        }
      }
      expect(roundTrip(type, old, Old, Curious).heard).to.deep.equal(['qty', ['gone', [1.5], 3]]);
      class Fussy extends Curious {
        unexpectedField(name) {
          throw new RangeError(name);
        }
      }
      expect(() => roundTrip(type, old, Old, Fussy)).to.throw(RangeError, 'qty');
    });

    it(`keeps unknown fields through a copy and a change in ${type}, or refuses them`, () => {
      const Keeper = Marshallable.define('Fill', { id: z.int() }, { unknownFields: 'keep' });
      const kept = roundTrip(type, old, Old, Keeper).deepCopy().setField('id', 8);
      expect(kept.unknownFields()).to.deep.equal({ qty: '12', gone: [1.5], price: 3 });
      expect(roundTrip(type, kept, Keeper, Old)).to.deep.equal(new Old({ ...old, id: 8 }));
      expect([kept.equals(new Keeper({ id: 8 })), kept.reset().unknownFields()]).to.deep.equal([false, {}]);
      const Strict = Marshallable.define('Fill', { id: z.int() }, { unknownFields: 'refuse' });
      expectWireError(() => roundTrip(type, old, Old, Strict), { code: 'TYPE_MISMATCH', path: 'v.qty' });
    });
  }

  it('leaves out fields that have their default, where that is asked for and names allow it', () => {
    const shape = { port: z.int32().default(80), hosts: z.array(z.string()).default(['a']), retries: z.int32() };
    const Config = Marshallable.define('Config', shape, { dropDefaults: true });
    const config = new Config({ port: 81, retries: 0 });
    expect(roundTrip('BINARY', config, Config, z.unknown())).to.deep.equal({ port: 81, retries: 0 });
    for (const type of ['BINARY', 'TEXT', 'RAW']) expect(roundTrip(type, config, Config)).to.deep.equal(config);
  });

  it('refuses a former name where it would not be looked for', () => {
    const size = w.renamed(z.int(), 'qty');
    const codec = z.codec(size, z.int(), { decode: Number, encode: Number });
    const around = [size.array(), size.or(z.string()), z.lazy(() => size), z.tuple([size]), z.set(size), codec];
    const getter = {
      get size() {
        return size;
      },
    };
    for (const shape of [getter, ...around.map((schema) => ({ size: schema.optional() }))]) {
      expectWireError(() => Marshallable.define('Fill', shape), { code: 'INVALID_SCHEMA', path: 'size' });
    }
    for (const schema of [
      size.nullish(),
      w.renamed(
        z.lazy(() => z.int().or(z.string())),
        'qty',
      ),
    ]) {
      expect(Marshallable.define('Fill', { size: schema }).fromString('qty: 2').size).to.equal(2);
    }
  });

  it('finds a renamed field by its number, and refuses two names for one', () => {
    const wire = new BinaryWire(Bytes.elastic(), { numericFields: true });
    expect(wire.valueOut.object(old).valueIn.object(New).quantity).to.equal(12n);
    expectWireError(() => New.fromString('{ price: 1, id: a, qty: 1, quantity: 2 }'), {
      code: 'MALFORMED',
      path: 'quantity',
    });
    expectWireError(() => Marshallable.define('Bad', { a: z.int(), b: w.renamed(z.int(), 'a') }), {
      code: 'INVALID_SCHEMA',
      path: 'b',
    });
  });

  for (const type of ['FIELDLESS_BINARY', 'RAW']) {
    it(`reads a shorter and a longer message in ${type}`, () => {
      const Short = Marshallable.define('Tick', { id: z.int() });
      const Long = Marshallable.define('Tick', {
        id: z.int(),
        size: z.int32().default(1),
        note: z.string().optional(),
      });
      const long = new Long({ id: 5, size: 2, note: 'a' });
      expect(roundTrip(type, new Short({ id: 5 }), Short, Long)).to.deep.equal(new Long({ id: 5 }));
      expect(roundTrip(type, long, Long, Short)).to.deep.equal(new Short({ id: 5 }));
      const needy = z.object({ id: z.int(), size: z.int32() });
      expectWireError(() => roundTrip(type, new Short(), Short, needy), { code: 'MISSING_FIELD', path: 'v.size' });
      // Without names there is nothing to keep the rest under.
      const loose = z.looseObject({ id: z.int() });
      expectWireError(() => roundTrip(type, long, Long, loose), { code: 'TYPE_MISMATCH' });
      expectWireError(() => roundTrip(type, { id: 1, more: 2 }, loose), { code: 'UNSUPPORTED', path: 'v.more' });
    });
  }

  it('checks the other fields of an object with a catchall', () => {
    const schema = z.object({ id: z.string() }).catchall(z.int64());
    expect(TEXT.fromString('{ b: 1, id: a, __proto__: 2 }', schema)).to.deep.equal({
      id: 'a',
      b: 1n,
      ['__proto__']: 2n,
    });
    expectWireError(() => TEXT.fromString('{ id: a, b: x }', schema), { code: 'TYPE_MISMATCH', path: 'b' });
    expectWireError(() => TEXT.fromString('{ id: a, b: 1, b: 2 }', schema), { code: 'MALFORMED', path: 'b' });
  });
});

describe('an unknown type', () => {
  const text = `!Reading {
  "9": nine,
  "2": two,
  count: !int 1,
  big: 1e6,
  whole: 1.0,
  exact: 0.12345678901234567891,
  side: !Side BUY,
  parts: [
    2.0,
    !Part {
      id: 9007199254740993
    }
  ]
}
`;

  it('is plain data, and is written back as it was read, but for what was changed', () => {
    const value = TEXT.fromString(text);
    expect([typeNameOf(value), value.count, value.big, value.side]).to.deep.equal([
      'Reading',
      1,
      1e6,
      new TaggedValue('Side', 'BUY'),
    ]);
    expect(TEXT.asString(value)).to.equal(text);
    value.whole = 2;
    expect(TEXT.asString(value)).to.equal(text.replace('1.0', '2'));
  });

  it('is kept by a field of any type, and by a loose object that gives types to some of it', () => {
    const Envelope = Marshallable.define('Envelope', { body: z.unknown() });
    const { body } = Envelope.fromString(new Envelope({ body: TEXT.fromString(text) }).deepCopy().toString());
    expect(TEXT.asString(body)).to.equal(text);
    const loose = z.looseObject({ 9: z.string() });
    expect(TEXT.asString(TEXT.fromString(text, loose), loose)).to.equal(text);
  });

  it('keeps its very bytes in binary until it is changed', () => {
    const write = (size) => (wire) =>
      wire.write('size').int32(size).write('wide').fixedInt64(1).writeComment('note').write('at').date('2024-02-29');
    const source = emptyWire('BINARY').valueOut.typedMarshallable('Reading', write(1));
    const value = wireOver('BINARY', source.bytes.toUint8Array()).valueIn.object();
    expect(hexOf(emptyWire('BINARY').valueOut.object(value))).to.equal(hexOf(source));
    value.size = 2;
    const changed = emptyWire('BINARY').valueOut.typedMarshallable('Reading', (wire) =>
      wire.write('size').int32(2).write('wide').int32(1).write('at').date('2024-02-29'),
    );
    expect(hexOf(emptyWire('BINARY').valueOut.object(value))).to.equal(hexOf(changed));
  });

  it('is an error if it has names and is damaged', () => {
    const data = emptyWire('BINARY').valueOut.typedMarshallable('Reading', { size: 1 }).bytes.toUint8Array();
    expectWireError(() => wireOver('BINARY', data.with(-2, 0x9f)).valueIn.object(), {
      code: 'MALFORMED',
      path: 'size',
    });
  });
});

describe('the names of a field', () => {
  const size = w.renamed(z.int(), 'qty');

  it('are not guessed from a number that two of them have', () => {
    const Pair = z.object({ Aa: z.int().optional(), BB: z.int().optional() });
    const wire = new BinaryWire(undefined, { numericFields: true }).valueOut.object({ Aa: 1 }, Pair);
    expectWireError(() => wire.valueIn.object(Pair), { code: 'INVALID_SCHEMA', path: '2112' });
  });

  it('cannot be given to an unknown field', () => {
    const kept = new (Marshallable.define('Kept', { size }, { unknownFields: 'keep' }))({ size: 1 });
    kept.unknownFields().size = 2;
    expectWireError(() => kept.toString(), { code: 'INVALID_USE', path: 'size' });
  });

  it('decide what a hand-written class copies, and the target keeps the rest', () => {
    class Lot extends Marshallable.define('Lot', {}) {
      writeMarshallable(wire) {
        wire.write('qty').int32(5);
      }
    }
    const Target = Marshallable.define('Target', { id: z.int(), size, venue: z.string().default('none') });
    const target = new Lot().copyTo(new Target({ id: 1, size: 0, venue: 'LN' }));
    expect({ ...target }).to.deep.equal({ id: 1, size: 5, venue: 'LN' });
  });
});
