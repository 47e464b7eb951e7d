import { gunzipSync, gzipSync, inflateSync } from 'node:zlib';
import { expect } from 'chai';
import { BinaryWire, Bytes, convert, TaggedValue, TextWire, WireType, YamlWire } from 'chronicle-wire-ts';
import { z } from 'zod';
import { sampleOrders } from '../../examples/sample-orders.js';
import { Order } from '../../examples/trading.js';
import {
  ALL_TYPES,
  convertToText,
  describeBothCodecs,
  emptyWire,
  expectWireError,
  fromHex,
  hexOf,
  NAMED_TYPES,
  toHex,
  warningsOf,
  wireOver,
  withSettings,
} from '../support/wires.js';

const LONG = new TextEncoder().encode('to and fro, '.repeat(20));
const YAML_LIKE = ['BINARY', 'TEXT', 'YAML_ONLY'];

describeBothCodecs('field numbers and fixed widths', () => {
  const [order] = sampleOrders(1);

  it('a key with a code is a number where fields are numeric, and a name elsewhere', () => {
    const price = { name: 'price', code: 4 };
    const numeric = new BinaryWire(Bytes.elastic(), { numericFields: true })
      .write(price)
      .int32(1)
      .write('a')
      .int32(2)
      .write(9)
      .int32(3);
    expect(hexOf(numeric)).to.equal('ba04a101ba61a102ba09a103');
    expect([numeric.read(9).int32(), numeric.read('a').int32(), numeric.read(price).int32()]).to.deep.equal([3, 2, 1]);
    const text = emptyWire('TEXT').write(price).int32(1);
    expect([text.toString(), text.read(price).int32()]).to.deep.equal(['price: 1\n', 1]);
    expectWireError(() => text.write(1.5), { code: 'OUT_OF_RANGE' });
  });

  it("a name's hash finds nothing unless the wire has numeric fields", () => {
    expect(emptyWire('BINARY').write('97').int32(1).read('a').isPresent()).to.equal(false);
  });

  it('data with no schema keeps its names where fields are numeric', () => {
    const wire = new BinaryWire(Bytes.elastic(), { numericFields: true });
    expect(wire.write('a').object({ name: 1 }).read('a').object()).to.deep.equal({ name: 1 });
  });

  it('a class goes through numeric and fixed wires', () => {
    for (const options of [{ numericFields: true }, { fixed: true }, { fixed: true, fieldless: true }]) {
      const wire = new BinaryWire(Bytes.elastic(), options).valueOut.marshallable(order);
      expect(hexOf(wire)).to.not.equal(hexOf(emptyWire('BINARY').valueOut.marshallable(order)));
      expect(wire.valueIn.object(Order)).to.deep.equal(order);
    }
  });
});

describe('wire calls', () => {
  for (const type of ALL_TYPES) {
    it(`${type}: fixed numbers, type literals, compression and embedded wires read back`, () => {
      const wire = emptyWire(type);
      wire.write('a').fixedInt8(-1).write('b').fixedInt16(2).write('c').fixedInt32(3).write('d').fixedInt64(4n);
      wire
        .write('e')
        .fixedFloat32(0.5)
        .write('f')
        .fixedFloat64(6)
        .write('g')
        .int64_0x(-7n)
        .write('h')
        .typeLiteral('a.B[]');
      wire
        .write('i')
        .compress('gzip', LONG)
        .write('j')
        .compress('lzw', 'é'.repeat(99))
        .write('k')
        .compress('lzw', 'short');
      wire.write('l').embedded(WireType.RAW, (inner) => inner.valueOut.int32(8));
      const calls = {
        a: 'int8',
        b: 'int16',
        c: 'int32',
        d: 'int64',
        e: 'float32',
        f: 'float64',
        g: 'int64',
        h: 'typeLiteral',
        i: 'bytes',
        j: 'text',
        k: 'text',
      };
      expect(Object.entries(calls).map(([name, call]) => wire.read(name)[call]())).to.deep.equal([
        -1,
        2,
        3,
        4n,
        0.5,
        6,
        -7n,
        'a.B[]',
        LONG,
        'é'.repeat(99),
        'short',
      ]);
      expect(wire.read('l').embedded(WireType.RAW, (inner) => inner.valueIn.int32())).to.equal(8);
    });

    it(`${type}: comments and padding change no value`, () => {
      const wire = emptyWire(type).writeComment('top').write('a').int8(1).writeAlignTo(16);
      expect(wire.bytes.writePosition % 16).to.equal(0);
      wire
        .write('b')
        .marshallable(() =>
          wire.writeAlignTo(8).writeComment('in').write('c').text('x').writeAlignTo(8).write('d').int8(2),
        );
      wire.write('e').sequence(() => wire.writeAlignTo(4));
      expect(wire.read('a').int8()).to.equal(1);
      const inner = wire
        .readAlignTo(16)
        .read('b')
        .marshallable(() => [wire.readAlignTo(8).read('c').text(), wire.readAlignTo(8).read('d').int8()]);
      expect(inner).to.deep.equal(['x', 2]);
      expect(wire.read('e').sequence((items) => wire.readAlignTo(4) && items.hasNextSequenceItem())).to.equal(false);
    });
  }

  for (const type of NAMED_TYPES) {
    it(`${type}: an unknown field of any type is skipped, and fields come in any order`, () => {
      const wire = emptyWire(type).write('z').compress('gzip', LONG).write('y').typeLiteral('T');
      wire
        .writeEvent([1, { a: 2 }])
        .object(2n ** 70n)
        .write('x')
        .object(new TaggedValue('T', [{}]))
        .write('n')
        .text('42');
      expect([wire.read('n').int32(), wire.read('y').typeLiteral(), wire.read('absent').isPresent()]).to.deep.equal([
        42,
        'T',
        false,
      ]);
    });

    it(`${type}: dropDefault leaves out zeros and nulls, which read back the same`, () => {
      const wire = emptyWire(type)
        .dropDefault()
        .write('a')
        .int64(0n)
        .write('b')
        .text(null)
        .write('c')
        .float64(-0)
        .write('d')
        .bool(false);
      wire
        .write('e')
        .sequence((items) => items.int32(0))
        .dropDefault(false)
        .write('f')
        .int32(0);
      expect(wire.readAllAsMap()).to.deep.equal(new Map(Object.entries({ c: -0, d: false, e: [0], f: 0 })));
      expect([wire.read('a').int64(), wire.read('b').text()]).to.deep.equal([0n, null]);
    });

    it(`${type}: event ids read as numbers, and names do not`, () => {
      const wire = emptyWire(type).writeEventId(7).text('a').writeEventName('say').text('b');
      expect([wire.readEventNumber(), wire.valueIn.text(), wire.readEventNumber(), wire.readEventName()]).to.deep.equal(
        [7, 'a', null, 'say'],
      );
    });

    it(`${type}: a wire is copied into a field, a mapping or a sequence of another`, () => {
      const source = () => TextWire.from('a: 1\nb: [2]\n');
      const wire = emptyWire(type);
      wire.write('field');
      source().copyTo(wire);
      wire.write('mapping').marshallable(() => source().copyTo(wire.write('z').int32(0)));
      wire.write('sequence').sequence(() => source().copyTo(wire));
      const value = { a: 1, b: [2] };
      expect(wire.valueIn.object()).to.deep.equal({ field: value, mapping: { z: 0, ...value }, sequence: [value] });
    });
  }

  for (const type of YAML_LIKE) {
    it(`${type}: any value is a key`, () => {
      const keys = [
        '1',
        1,
        1.5,
        true,
        null,
        2n ** 70n,
        [1, 'a'],
        { a: new Map([[[], 1]]) },
        Uint8Array.of(1),
        new TaggedValue('Side', 'BUY'),
      ];
      const map = new Map(keys.map((key, index) => [key, index]));
      expect([...emptyWire(type).write('m').object(map).read('m').object()]).to.deep.equal([...map]);
      expect([...emptyWire(type).writeAllAsMap(map).readAllAsMap()]).to.deep.equal([...map]);
    });

    it(`${type}: comments read back in their places`, () => {
      const wire = emptyWire(type).writeComment('one').write('a').int32(1).writeComment('two').write('b').int32(2);
      expect([
        wire.readComment(),
        wire.readComment(),
        wire.read('a').int32(),
        wire.readComment(),
        wire.read().int32(),
      ]).to.deep.equal(['one', null, 1, 'two', 2]);
    });
  }

  it('copyTo keeps size-prefixed documents as documents, or copies nothing', () => {
    for (const type of ['BINARY', 'TEXT', 'JSON']) {
      const [source, target] = [emptyWire(type), new TextWire()];
      for (const n of [1, 2]) source.writeDocument(() => source.write('a').int32(n), { metaData: n === 1 });
      const cut = wireOver(type, source.bytes.toUint8Array().subarray(0, -1));
      expectWireError(() => cut.copyTo(target), { code: 'TRUNCATED' });
      source.copyTo(target);
      expect(target.toString()).to.equal('# meta-data\na: 1\n...\na: 2\n...\n');
    }
  });

  it('readAllAsMap has the fields that were passed over, and refuses keys that a Map takes as one', () => {
    for (const type of NAMED_TYPES) {
      const wire = emptyWire(type).writeAllAsMap({ a: 1, b: 2, c: 3 });
      expect([wire.read('b').int32(), ...wire.readAllAsMap().keys()]).to.deep.equal([2, 'a', 'c']);
    }
    expectWireError(() => WireType.YAML.fromString('1: a\n1.0: b'), { code: 'MALFORMED' });
  });

  it('a failed call keeps the comment before it, and a document of padding is still one', () => {
    const wire = new TextWire();
    wire.valueOut.marshallable(() => expect(() => wire.writeComment('keep').write('a').int8(999)).to.throw());
    expect(wire.toString()).to.equal('{\n  # keep\n}\n');
    for (const type of ['YAML_ONLY', 'JSON_ONLY']) {
      const padded = emptyWire(type);
      padded.writeDocument(() => padded.addPadding(3));
      expect(padded.readDocument(() => undefined)).to.equal(true);
    }
    expect(wire.clear().writeComment('x\n'.repeat(200_000)).bytes.writePosition).to.be.above(800_000);
  });

  it('a comment neither makes nor hides the mark of metadata in text', () => {
    const wire = new TextWire().writeComment('\0');
    expectWireError(() => wire.writeDocument(() => wire.writeComment('meta-data')), { code: 'INVALID_USE' });
    wire.writeDocument(() => wire.write('a').null(), { metaData: true });
    expect(wire.readingDocument()).to.include({ isPresent: true, isMetaData: true });
  });

  it('a wrong argument is a WireError', () => {
    const wire = emptyWire('BINARY');
    for (const call of [
      () => wire.write(undefined),
      () => wire.read(undefined),
      () => wire.copyTo(null),
      () => wire.writeAllAsMap(new Set([1])),
      () => wire.writeEventId(undefined, 3),
      () => wire.valueOut.embedded('BINARY', () => undefined),
    ]) {
      expectWireError(call, { code: 'TYPE_MISMATCH' });
    }
  });

  it('copyTo warns of what the target cannot hold', () => {
    expect(warningsOf(() => TextWire.from('# note\na: NaN\n').copyTo(emptyWire('JSON')))).to.deep.equal([
      'in JSON, a comment is dropped (at a)',
      'in JSON, NaN becomes a string (at a)',
    ]);
  });

  it('a map that is its own key is too deep, and clear forgets a name with no value', () => {
    const map = new Map();
    const wire = emptyWire('BINARY');
    expectWireError(() => wire.valueOut.object(map.set(map, 1)), { code: 'LIMIT_EXCEEDED' });
    wire.write('abandoned');
    expect(hexOf(wire.clear().write('a').null())).to.equal('c161bb');
  });

  it('readers stop before a document that is not complete, and at the end mark', () => {
    const wire = emptyWire('BINARY');
    wire.writeDocument(() => expect(wire.write('a').null().writingIsComplete()).to.equal(false), { notComplete: true });
    expect(hexOf(wire)).to.equal('03000080c161bb');
    expect(wire.readingDocument()).to.include({ isPresent: false, isNotComplete: true });
    wire.clear().writeDocument(() => wire.write('a').null());
    expect([wire.writeEndOfWire(), wire.writeEndOfWire(), wire.writingIsComplete()]).to.deep.equal([true, false, true]);
    expectWireError(() => wire.writeDocument(() => undefined), { code: 'INVALID_USE' });
    expect(convertToText(wire.bytes.toUint8Array(), { to: 'jsonl' })).to.equal('{"a":null}\n');
    expectWireError(() => emptyWire('YAML_ONLY').writeDocument(() => undefined, { notComplete: true }), {
      code: 'UNSUPPORTED',
    });
  });
});

describe('binary codes', () => {
  const int64s = (...values) => toHex(new Uint8Array(BigInt64Array.from(values, BigInt).buffer));
  for (const [name, hex, value] of [
    ['low uint8', 'a8ff', 255],
    ['low uint16', 'a9ffff', 65_535],
    ['a hint', 'bf0178 b1', true],
    ['a type literal', 'bc0154', new TaggedValue('type', 'T')],
    ['a short length', '8003 c161b1', { a: true }],
    ['an int64 array', `8d${int64s(3, 2, 5, -6, 0)}`, [5, -6, 0]],
    ['an empty int64 array', `8d${int64s(0, 0)}`, []],
    ['a pair inside a mapping', `8023 c161 8d${int64s(2, 2, 1, 2)}`, { a: [1, 2] }],
    ['a history', `8017 8601 07000000${int64s(8)} 01${int64s(9)}`, { sources: [7, 8], timings: [9] }],
    ['an empty history', '8003 860000', { sources: [], timings: [] }],
  ]) {
    it(`${name} is read, skipped and listed`, () => {
      const data = fromHex(`c176 ${hex} c17a a101`);
      expect(wireOver('BINARY', data).valueIn.object()).to.deep.equal({ v: value, z: 1 });
      const wire = wireOver('BINARY', data);
      expect([wire.read('z').int32(), wire.read('v').object()]).to.deep.equal([1, value]);
      expect(convertToText(data, { to: 'hex' })).to.not.contain('not self-describing');
    });
  }

  it('the codes of the commercial delta wire are named', () => {
    expectWireError(() => wireOver('BINARY', fromHex('8801')).valueIn.object(), { code: 'UNSUPPORTED' });
  });
});

describe('compression', () => {
  const packed = (hex) => fromHex(hex).subarray(fromHex(hex).indexOf(0x8a) + 1);

  it("is what Node's zlib expands", () => {
    expect(
      new Uint8Array(gunzipSync(packed(hexOf(emptyWire('BINARY').valueOut.compress('gzip', LONG))))),
    ).to.deep.equal(LONG);
    const wire = emptyWire('COMPRESSED_BINARY').valueOut.bytes(LONG);
    expect(new Uint8Array(inflateSync(packed(hexOf(wire))))).to.deep.equal(LONG);
    expect(wireOver('BINARY', wire.bytes.toUint8Array()).valueIn.bytes()).to.deep.equal(LONG);
  });

  it('is not applied twice', () => {
    const noise = Uint8Array.from({ length: 200 }, (_, i) => Math.imul(i + 1, 0x9e3779b1) >>> 24);
    expect(emptyWire('COMPRESSED_BINARY').valueOut.compress('gzip', noise).valueIn.bytes()).to.deep.equal(noise);
  });

  it('stops at maxExpandedBytes, and does not expand what is skipped', () => {
    const bomb = new TaggedValue('gzip', new Uint8Array(gzipSync(new Uint8Array(2 ** 24))));
    withSettings({ maxExpandedBytes: 2 ** 20 }, () => {
      for (const type of NAMED_TYPES) {
        expectWireError(() => emptyWire(type).write('a').object(bomb).read('a').bytes(), { code: 'LIMIT_EXCEEDED' });
      }
      expect(emptyWire('BINARY').write('a').object(bomb).write('b').bool(true).read('b').bool()).to.equal(true);
    });
  });

  it('notices damage by the checksum', () => {
    for (const method of ['gzip', 'lzw']) {
      const data = emptyWire('BINARY').valueOut.compress(method, LONG).bytes.toUint8Array();
      data[data.length - 1] ^= 1;
      expectWireError(() => wireOver('BINARY', data).valueIn.bytes(), { code: 'MALFORMED' });
    }
  });

  it('leaves a tag of the same name on other data alone', () => {
    expect(convertToText(convert('a: !gzip fast\n', { to: 'binary' }), { to: 'yaml' })).to.equal('a: !gzip fast\n');
  });
});

describe('YAML anchors', () => {
  const yaml = 'a: &s !Server {port: 1, hosts: &h [x]}\nb: *s\nc: {inner: *s, hosts: *h}\nd: {<<: *s, port: 2}\n';

  it('give one shared object', () => {
    for (const wire of [YamlWire.from(yaml), TextWire.from(yaml)]) {
      const { a, b, c, d } = wire.valueIn.object();
      for (const same of [b, c.inner]) expect(same).to.equal(a);
      for (const same of [c.hosts, d.hosts]) expect(same).to.equal(a.hosts);
      expect(d).to.deep.equal({ port: 2, hosts: ['x'] });
    }
  });

  it('give one object for each type that reads them, across calls too', () => {
    const server = z.object({ port: z.int(), hosts: z.array(z.string()) });
    const wire = YamlWire.from(yaml);
    expect(wire.read('b').object(server)).to.equal(wire.read('a').object(server));
    const { inner } = wire.read('c').object(z.object({ inner: z.object({ port: z.string() }) }));
    expect(inner).to.deep.equal({ port: '1' });
  });
});
