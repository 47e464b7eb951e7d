import { expect } from 'chai';
import { aliases, Bytes, defineStruct, Marshallable, WireType, w } from 'chronicle-wire-ts';
import { ChronicleMap } from 'chronicle-wire-ts/store';
import { z } from 'zod';
import { Hasher } from '../../dist/store/map/hasher.js';
import { sampleOrders } from '../../examples/sample-orders.js';
import { Order } from '../../examples/trading.js';
import { useTemporaryFolder } from '../support/files.js';
import { contentsOf, faultsOf, TINY, useMaps } from '../support/maps.js';
import { expectWireError } from '../support/wires.js';

class Point extends Marshallable.define('MapPoint', { x: z.int32(), name: z.string() }, { bytesInBinary: true }) {}
class Shape extends Marshallable.define('MapShape', { name: z.string() }) {}
class Circle extends Shape.extend('MapCircle', { radius: z.number() }) {}
aliases.add(Circle);

const showBigInts = (_, value) => (typeof value === 'bigint' ? String(value) : value);

const reversed = {
  name: 'Reversed',
  write: (bytes, text) => bytes.append([...text].reverse().join('')),
  read: (bytes) => [...bytes.toString()].reverse().join(''),
};

/** A type, values of it, and whether they read back the same with no type. */
const CASES = {
  string: [z.string(), ['', 'é😀\0\ud800', 'x'.repeat(200)], true],
  int32: [z.int32(), [0, -(2 ** 31), 7], true],
  int64: [z.bigint(), [0n, -(2n ** 63n)], true],
  'safe integer': [z.int(), [2 ** 53 - 1, -1]],
  double: [w.float64(), [1.5, Number.NaN, -Infinity], true],
  boolean: [z.boolean(), [true, false], true],
  bytes: [w.bytes(), [new Uint8Array(), Uint8Array.of(0, 255)], true],
  enum: [z.enum(['A', 'B']), ['A', 'B'], true],
  codec: [
    z.codec(z.string(), z.instanceof(URL), { decode: (it) => new URL(it), encode: String }),
    [new URL('file:///a')],
  ],
  list: [z.array(z.string()), [[], ['a', '']], true],
  'set of lists': [z.set(z.array(z.int32())), [new Set([[1], []])], true],
  map: [z.map(z.bigint(), z.boolean()), [new Map([[1n, true]]), new Map()], true],
  record: [z.record(z.string(), z.number()), [{ a: 1.5 }]],
  class: [Order, sampleOrders(3)],
  'bytes-in-binary class': [Point, [new Point({ x: 1, name: 'é' })]],
  'class with subclasses': [w.asMarshallable(Shape), [new Shape({ name: 'a' }), new Circle({ name: 'b', radius: 2 })]],
  'list of classes': [z.array(Order), [sampleOrders(2), []]],
  object: [z.object({ a: z.string(), b: z.array(z.int32()) }), [{ a: 'x', b: [1] }], true],
  nullable: [z.string().nullable(), [null, 'null'], true],
  anything: [z.unknown(), [{ a: [1, null] }, 'a', 2.5], true],
  marshaller: [reversed, ['abc', '']],
  raw: ['raw', [Uint8Array.of(1)], true],
};

describe("a map's types", () => {
  const open = useMaps();
  const temporary = useTemporaryFolder();
  const path = () => temporary('map.cm3');

  for (const [name, [type, values, isPlain]] of Object.entries(CASES)) {
    it(`holds ${name} as keys and as values`, () => {
      const map = open(path(), { key: type, value: type, ...TINY, averageKey: values[0] });
      for (const value of values) map.set(value, value);
      expect(values.map((key) => map.get(key))).to.deep.equal(values);
      const expected = values.map((it) => [it, it]);
      expect([...contentsOf(path(), { key: type, value: type })]).to.have.deep.members(expected);
      if (isPlain) expect([...contentsOf(path())]).to.have.deep.members(expected);
      expect([contentsOf(path(), { key: 'raw', value: 'raw' }).size, faultsOf(path())]).to.deep.equal([
        values.length,
        [],
      ]);
    });
  }

  it('holds structs', () => {
    const Tick = defineStruct('MapTick', { bid: 'float64' });
    const tick = new Tick().assign({ bid: 1.5 });
    expect(open(path(), { key: z.string(), value: Tick }).set('a', tick).get('a').bid).to.equal(1.5);
  });

  it('reads no struct or bytes-in-binary class without its type, as its bytes could pass for a list', () => {
    const Count = defineStruct('MapCount', { count: 'int64' });
    const [count, point] = [new Count({ count: 1 }), new Point({ x: 1, name: '' })];
    for (const [name, value, sample] of [
      ['struct', Count, count],
      ['list', z.array(z.instanceof(Count)), [count]],
      ['object', z.object({ point: z.instanceof(Point).nullable() }), { point }],
    ]) {
      const file = temporary(name);
      open(file, { key: z.string(), value, ...TINY }).set('a', sample);
      expect(expectWireError(() => open(file), { code: 'UNSUPPORTED' }).message).to.contain('packed');
      expect(JSON.stringify(open(file, { value }).get('a'), showBigInts)).to.equal(JSON.stringify(sample, showBigInts));
    }
  });

  it("refuses a key's class that has gained or lost a field, with which no lookup would find anything", () => {
    const version = (shape) => Marshallable.define('MapKey', { a: z.int(), ...shape });
    const Key = version({ b: z.int() });
    const others = [version({}), version({ b: z.int(), c: z.string().default('') })];
    const map = open(path(), { key: Key, value: z.int(), ...TINY });
    const openedWhileEmpty = others.map((key) => open(path(), { key }));
    map.set(new Key({ a: 1, b: 2 }), 3);
    for (const key of others) {
      for (const readOnly of [false, true])
        expectWireError(() => open(path(), { key, readOnly }), { code: 'TYPE_MISMATCH', file: path() });
    }
    for (const other of openedWhileEmpty) expectWireError(() => [...other.keys()], { code: 'TYPE_MISMATCH' });
    const Picky = version({ b: z.int().max(1) });
    expect(open(path(), { key: Picky }).size).to.equal(1);
  });

  it('takes the two zeros for one key, but keeps -0 as a value', () => {
    const map = ChronicleMap.inMemory({ key: z.number(), value: z.number() }).set(-0, -0);
    expect([...map.set(0, map.get(0))]).to.deep.equal([[0, -0]]);
  });

  it('refuses a mismatch at opening, and names both types', () => {
    open(path(), { key: z.int32(), value: Order });
    for (const [options, words] of [
      [{ key: z.string() }, 'keys are int32, and not string'],
      [{ key: z.int() }, 'keys are int32, and not int64'],
      [{ value: Shape }, 'values are Order, and not MapShape'],
      [{ value: z.array(z.string()) }, 'values are Order, and not list of string'],
      [{ value: reversed }, 'values are Order, and not the marshaller Reversed'],
    ]) {
      expect(expectWireError(() => open(path(), options), { code: 'TYPE_MISMATCH', file: path() }).message).to.contain(
        words,
      );
    }
  });

  it('reads a class without the class, and with a later version of it', () => {
    open(path(), { key: z.string(), value: Shape }).set('a', new Shape({ name: 'x' }));
    class Later extends Marshallable.define('Later', { size: z.int32().default(3), name: z.string() }) {}
    expect(open(path()).get('a')).to.deep.equal({ name: 'x' });
    expect({ ...open(path(), { value: Later, valueClass: 'MapShape' }).get('a') }).to.deep.equal({
      size: 3,
      name: 'x',
    });
  });

  it('refuses what it could not give back', () => {
    const shapes = ChronicleMap.inMemory({ key: Shape, value: Shape });
    const [shape, circle] = [new Shape({ name: 'a' }), new Circle({ name: 'a', radius: 1 })];
    for (const [key, value] of [
      [circle, shape],
      [shape, circle],
    ]) {
      expect(expectWireError(() => shapes.set(key, value), { code: 'TYPE_MISMATCH' }).message).to.contain(
        'w.asMarshallable',
      );
    }
    const numbers = ChronicleMap.inMemory({ key: z.int32(), value: z.bigint() });
    expectWireError(() => numbers.set(2 ** 31, 0n), { code: 'OUT_OF_RANGE' });
    expectWireError(() => numbers.set(1, 2n ** 63n), { code: 'OUT_OF_RANGE' });
    const fixed = ChronicleMap.inMemory({ key: z.int32(), value: { ...reversed, constantSize: 2 } });
    expectWireError(() => fixed.set(1, 'abc'), { code: 'INVALID_VALUE' });
    expect([shapes.size, numbers.size, fixed.size]).to.deep.equal([0, 0, 0]);
  });

  it("needs a type, or 'raw', for a marshaller that it does not know", () => {
    open(path(), { key: z.string(), value: reversed }).set('a', 'xy');
    expect(expectWireError(() => open(path()), { code: 'UNSUPPORTED' }).message).to.contain('Reversed');
    expect(open(path(), { value: 'raw' }).get('a')).to.deep.equal(Uint8Array.of(0x79, 0x78));
  });

  it('lists keys in binary wire without their type, but does not look them up', () => {
    open(path(), { key: z.object({ a: z.int(), b: z.int() }), value: z.string(), ...TINY }).set({ a: 1, b: 2 }, 'x');
    const untyped = open(path());
    expectWireError(() => untyped.get({ b: 2, a: 1 }), { code: 'UNSUPPORTED' });
    expectWireError(() => untyped.set({ b: 2, a: 1 }, 'y'), { code: 'UNSUPPORTED' });
    expect([...untyped]).to.deep.equal([[{ a: 1, b: 2 }, 'x']]);
  });

  it('does not take a value that is read as undefined for an absent one', () => {
    const value = { name: 'Forgetful', write: (bytes) => bytes.writeInt32(1), read() {} };
    const map = open(path(), { key: z.string(), value, ...TINY }).set('a', 1);
    for (const use of [() => map.get('a'), () => map.putIfAbsent('a', 2), () => [...map]])
      expectWireError(use, { code: 'INVALID_VALUE' });
  });

  it('drops no entry of a Map that has a key twice, in writing or in reading', () => {
    const map = open(path(), { key: z.string(), value: z.map(z.bigint(), z.int32()), ...TINY });
    expectWireError(
      () =>
        map.set(
          'a',
          new Map([
            [1n, 1],
            [1, 2],
          ]),
        ),
      { code: 'INVALID_VALUE' },
    );
    const twice = Bytes.elastic().writeInt32(2).writeInt64(1).writeInt32(1).writeInt64(1).writeInt32(2);
    open(path(), { value: 'raw' }).set('a', twice.toUint8Array());
    expectWireError(() => map.get('a'), { code: 'MALFORMED' });
  });

  it('keeps a marshaller from using its own map', () => {
    const map = ChronicleMap.inMemory({ key: z.string(), value: { ...reversed, read: () => map.get('b') } }).set(
      'a',
      'x',
    );
    expectWireError(() => map.get('a'), { code: 'INVALID_USE' });
  });

  it("reads Java's type literals that are not plain YAML, as a header has", () => {
    const { a, b } = WireType.TEXT.apply(Bytes.from('{ a: !type !map, b: !type byte[] }')).valueIn.object();
    expect([a.value, b.value]).to.deep.equal(['!map', 'byte[]']);
  });

  it("hashes to XXH64's published values", () => {
    const hashOf = (text) => {
      const { low, high } = new Hasher().copy(Bytes.from(text), 0, text.length).hash();
      return [high, low].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
    };
    expect(['', 'a', 'Nobody inspects the spammish repetition'].map(hashOf)).to.deep.equal([
      'ef46db3751d8e999',
      'd24ec4f1a98c6e5b',
      'fbcea83c8a378bf1',
    ]);
  });
});
