import { expect } from 'chai';
import { aliases, defineDynamicEnum, defineMethods, defineStruct, Marshallable, WireType } from 'chronicle-wire-ts';
import { z } from 'zod';
import { ALL_TYPES, describeBothCodecs, emptyWire, expectWireError, roundTrip } from '../support/wires.js';

const shape = { a: z.int() };

describe('a definition', () => {
  it('refuses a type name whose tag means something else', () => {
    const Base = Marshallable.define('Option', shape);
    for (const name of ['Option1', '!null', '!binary', '!map', 'type', 'gzip', 'java.math.BigInteger']) {
      class ByHand extends Marshallable {
        static typeName = name;
        writeMarshallable() {}
        readMarshallable() {}
      }
      for (const define of [
        () => Marshallable.define(name, shape),
        () => Base.extend(name, {}),
        () => defineDynamicEnum(name, shape),
        () => defineStruct(name, { a: 'int32' }),
        () => aliases.add(Base, name),
        () => new ByHand(),
      ]) {
        expect(expectWireError(define, { code: 'INVALID_SCHEMA' }).message).to.include('cannot name a type');
      }
    }
  });

  it('refuses methods as the type of a field or an argument', () => {
    const calls = defineMethods({ ping: [] });
    expectWireError(() => Marshallable.define('Holder', { calls }), { code: 'INVALID_SCHEMA', path: 'calls' });
    expectWireError(() => defineMethods({ send: [calls] }), { code: 'INVALID_SCHEMA', path: 'send' });
  });
});

describeBothCodecs('a frozen instance', () => {
  const Plain = Marshallable.define('Plain', shape);

  it('cannot be refilled or changed', () => {
    class ByHand extends Plain {
      readMarshallable(wire) {
        this.a = wire.read('a').int32();
      }
    }
    for (const Type of [Plain, ByHand, Marshallable.define('Packed', shape, { bytesInBinary: true })]) {
      const [frozen, other] = [Object.freeze(new Type({ a: 1 })), new Type({ a: 2 })];
      for (const change of [
        ...ALL_TYPES.map((type) => () => emptyWire(type).valueOut.marshallable(other).valueIn.marshallable(frozen)),
        () => frozen.setField('a', 2),
        () => frozen.reset(),
        () => other.copyTo(frozen),
      ]) {
        expectWireError(change, { code: 'INVALID_USE' });
      }
    }
  });

  it('can be read and copied where its constructor freezes it', () => {
    class Fixed extends Plain {
      constructor(fields) {
        super(fields);
        Object.freeze(this);
      }
    }
    const fixed = new Fixed({ a: 1 });
    for (const type of ALL_TYPES) expect(roundTrip(type, fixed, Fixed), type).to.deep.equal(fixed);
    expect(fixed.deepCopy()).to.deep.equal(fixed);
  });
});

describe('a field that a constructor is given and its class lacks', () => {
  const Keeping = Marshallable.define('Keeping', shape, { unknownFields: 'keep' });
  const Refusing = Marshallable.define('Refusing', shape, { unknownFields: 'refuse' });

  it('is kept, from an object or an instance', () => {
    const kept = new Keeping({ a: 1, extra: 2 });
    for (const it of [kept, new Keeping(kept)])
      expect(WireType.JSON.asString(it, Keeping)).to.equal('{"a":1,"extra":2}');
    const Child = Keeping.extend('Child', { b: z.int() });
    expect(new Child({ a: 1, b: 2, extra: 3 }).unknownFields()).to.deep.equal({ extra: 3 });
  });

  it('is refused, unless a subclass declares it', () => {
    expectWireError(() => new Refusing({ a: 1, extra: 2 }), { code: 'TYPE_MISMATCH', path: 'extra' });
    const Child = Refusing.extend('Child', { b: z.int() });
    expect({ ...new Child({ a: 1, b: 2, extra: undefined }) }).to.deep.equal({ a: 1, b: 2 });
  });
});

describeBothCodecs('a set or a map', () => {
  const uuid = '123e4567-e89b-12d3-a456-426614174000';
  const cases = [
    [z.set(z.bigint()), new Set([1n, 1])],
    [z.set(z.int().nullable()), new Set([null, 1n, 1])],
    [z.set(z.float32()), new Set([0.1, 0.1 + 1e-12])],
    [z.set(z.uuid()), new Set([uuid.toUpperCase(), uuid])],
    [
      z.map(z.int64(), z.string()),
      new Map([
        [1n, 'a'],
        [1, 'b'],
      ]),
    ],
  ];

  it('is not written if two of its items or keys would be stored as one', () => {
    for (const [schema, items] of cases) {
      for (const bytesInBinary of [false, true]) {
        const Holder = Marshallable.define('DistinctHolder', { items: schema }, { bytesInBinary });
        for (const type of ALL_TYPES) {
          const write = () => emptyWire(type).write('v').object(new Holder({ items }), Holder);
          expectWireError(write, { code: 'INVALID_VALUE', path: 'v.items' });
        }
      }
    }
  });

  it('may mix spellings of different values', () => {
    expect(roundTrip('BINARY', new Set([1n, 2]), z.set(z.bigint()))).to.deep.equal(new Set([1n, 2n]));
  });
});
