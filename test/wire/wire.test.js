import { expect } from 'chai';
import { Bytes, TaggedValue, typeNameOf, WireType } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { z } from 'zod';
import {
  ALL_TYPES,
  emptyWire,
  expectWireError,
  fromHex,
  hexOf,
  NAMED_TYPES,
  warningsOf,
  wireOver,
  withSettings,
} from '../support/wires.js';

describe('value calls', () => {
  for (const type of ALL_TYPES) {
    describe(type, () => {
      it('leaves nothing behind when a write throws', () => {
        const wire = emptyWire(type).write('a').int32(1);
        const failing = (inner) =>
          inner
            .write('x')
            .text('fine')
            .write('y')
            .sequence((items) => items.int8(128));
        expectWireError(() => wire.write('b').marshallable(failing), { code: 'OUT_OF_RANGE', path: 'b.y' });
        expect(hexOf(wire)).to.equal(hexOf(emptyWire(type).write('a').int32(1)));
        wire.write('c').int32(3);
        expect(hexOf(wire)).to.equal(hexOf(emptyWire(type).write('a').int32(1).write('c').int32(3)));
      });

      it('refuses values that the call cannot hold', () => {
        const refused = [
          ['int32', 1.5, 'TYPE_MISMATCH'],
          ['uint8', -1, 'OUT_OF_RANGE'],
          ['int64', 2 ** 53, 'OUT_OF_RANGE'],
          ['int64', 2n ** 63n, 'OUT_OF_RANGE'],
          ['float32', 1e39, 'OUT_OF_RANGE'],
          ['float32', 1e-50, 'OUT_OF_RANGE'],
          ['sequence', [1], 'TYPE_MISMATCH'],
          ['marshallable', 'x', 'TYPE_MISMATCH'],
          ['float64', '1', 'TYPE_MISMATCH'],
          ['text', undefined, 'TYPE_MISMATCH'],
          ['uuid', 'abc', 'INVALID_VALUE'],
          ['date', '2023-02-29', 'INVALID_VALUE'],
          ['time', '24:00', 'INVALID_VALUE'],
          ['dateTime', '2024-02-29T09:30Z', 'INVALID_VALUE'],
          ['zonedDateTime', new Date(Number.NaN), 'INVALID_VALUE'],
        ];
        for (const [call, value, code] of refused)
          expectWireError(() => emptyWire(type).write('v')[call](value), { code, path: 'v' });
      });

      it('takes a Date for dates and times, and keeps far years', () => {
        const date = new Date('1969-12-31T23:59:58.250Z');
        const wire = emptyWire(type);
        const calls = ['date', 'time', 'dateTime', 'zonedDateTime'];
        for (const call of calls) wire.write(call)[call](date);
        wire.write('first').date('-999999999-01-01').write('last').date('+999999999-12-31');
        expect(calls.map((call) => wire.read(call)[call]())).to.deep.equal([
          '1969-12-31',
          '23:59:58.250',
          '1969-12-31T23:59:58.250',
          '1969-12-31T23:59:58.250Z',
        ]);
        expect([wire.read('first').date(), wire.read('last').date()]).to.deep.equal([
          '-999999999-01-01',
          '+999999999-12-31',
        ]);
      });

      it('checks enum names', () => {
        const wire = emptyWire(type).write('side').asEnum('SELL');
        expectWireError(() => wire.read('side').asEnum(['BUY']), { code: 'INVALID_VALUE', path: 'side' });
        expect(wire.valueIn.asEnum({ BUY: 'BUY', SELL: 'SELL' })).to.equal('SELL');
      });

      it('round-trips any number', () => {
        const int64 = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
        fc.assert(
          fc.property(fc.float(), fc.double(), int64, (single, double, long) => {
            const wire = emptyWire(type).write('a').float32(single).write('b').float64(double).write('c').int64(long);
            const read = [wire.read('a').float32(), wire.read('b').float64(), wire.read('c').int64()];
            expect(read).to.deep.equal([single, double, long]);
          }),
        );
      });

      it('keeps unnamed values apart', () => {
        const wire = emptyWire(type);
        wire.valueOut.text('a').valueOut.text('b').valueOut.int32(1).valueOut.int32(2);
        const { valueIn } = wire;
        expect([valueIn.text(), valueIn.text(), valueIn.int32(), valueIn.int32()]).to.deep.equal(['a', 'b', 1, 2]);
        expectWireError(() => valueIn.int32(), { code: 'TRUNCATED' });
      });

      it('reads between writes, and starts afresh when the bytes are cleared', () => {
        const wire = emptyWire(type);
        for (const value of [1, 2]) expect(wire.write('n').int32(value).read('n').int32()).to.equal(value);
        wire.write('a').int32(3).write('b').int32(4).read('a');
        wire.bytes.clear();
        expect(wire.write('b').int32(5).read('b').int32()).to.equal(5);
      });

      it('fills a fixed buffer to its last byte', () => {
        const write = (wire) => wire.write('a').text('é').write('b').int64(1n);
        const expected = write(emptyWire(type)).bytes.toUint8Array();
        const fixed = new Uint8Array(expected.length);
        const wire = write(WireType[type].apply(Bytes.wrap(fixed).clear()));
        expectWireError(() => wire.write('c').bool(true), { code: 'LIMIT_EXCEEDED' });
        expect(fixed).to.deep.equal(expected);
      });

      it('refuses an async callback', () => {
        expectWireError(
          () =>
            emptyWire(type)
              .write('a')
              .marshallable(async () => {}),
          { code: 'INVALID_USE' },
        );
      });
    });
  }

  for (const type of NAMED_TYPES) {
    describe(`${type} fields`, () => {
      it('are found in any order, and missing ones read as defaults', () => {
        const wire = emptyWire(type)
          .write('a')
          .int32(1)
          .write('b')
          .object({ x: 1, y: [2] })
          .write('c')
          .text('z');
        expect(wire.read('c').text()).to.equal('z');
        expect(wire.read('b').marshallable((b) => [b.read('y').object(), b.read('x').int32()])).to.deep.equal([[2], 1]);
        expect(wire.read('nope').isPresent()).to.equal(false);
        expect([wire.read('nope').int64(), wire.read('nope').text()]).to.deep.equal([0n, null]);
        expect(wire.read('a').int32()).to.equal(1);
      });

      it('can be asked for again until they are read', () => {
        const wire = emptyWire(type)
          .write('a')
          .int64(2n ** 40n + 1n)
          .write('b')
          .int32(2)
          .write('c')
          .int32(3);
        expect([wire.read('a').isPresent(), wire.read('b').isPresent()]).to.deep.equal([true, true]);
        expectWireError(() => wire.read('a').int32(), { code: 'OUT_OF_RANGE' });
        expect([wire.read('a').int64(), wire.read('b').int32()]).to.deep.equal([2n ** 40n + 1n, 2]);
        expect([wire.readEventName(), wire.read('c').int32(), wire.read('a').isPresent()]).to.deep.equal([
          'c',
          3,
          false,
        ]);
      });

      it('are not lost by a search for an absent one, or for a later one', () => {
        const wire = emptyWire(type).write('a').int32(1).write('b').int32(2).write('c').int32(3);
        expect([wire.read('nope').text(), wire.read('b').int32()]).to.deep.equal([null, 2]);
        const copy = emptyWire('JSON');
        wire.copyTo(copy);
        expect(copy.toString()).to.equal('{"a":1,"c":3}');
      });

      it('are never stood in for by an unnamed value', () => {
        expectWireError(() => emptyWire(type).valueOut.int32(8).read('port'), { code: 'TYPE_MISMATCH' });
        const list = emptyWire(type).valueOut.object([1]);
        expectWireError(() => list.valueIn.object(z.object({ a: z.int() })), { code: 'TYPE_MISMATCH' });
      });

      it('must each get a value', () => {
        const wire = emptyWire(type);
        wire.write('a');
        expectWireError(() => wire.write('b'), { code: 'INVALID_USE', path: 'a' });
        expect(wire.write('b').int32(1).readEventName()).to.equal('b');
      });

      it('can be listed, with values left unread', () => {
        const wire = emptyWire(type)
          .write('a')
          .object([1, { b: 2 }])
          .write('c')
          .int32(3);
        expect([wire.readEventName(), wire.readEventName(), wire.valueIn.int32(), wire.readEventName()]).to.deep.equal([
          'a',
          'c',
          3,
          null,
        ]);
      });

      it('convert to the type asked for only when that is exact', () => {
        const read = (value, call) => emptyWire(type).write('v').object(value).read('v')[call]();
        expect([read('8.25', 'float64'), read(7, 'text'), read('12', 'int64'), read(2 ** 60, 'int64')]).to.deep.equal([
          8.25,
          '7',
          12n,
          2n ** 60n,
        ]);
        const refused = [
          [1.5, 'int32', 'TYPE_MISMATCH'],
          [300, 'uint8', 'OUT_OF_RANGE'],
          [2n ** 53n + 1n, 'float64', 'OUT_OF_RANGE'],
          [1.23456789012, 'float32', 'OUT_OF_RANGE'],
          [2n ** 64n, 'int64', 'OUT_OF_RANGE'],
          ['oops', 'float64', 'TYPE_MISMATCH'],
          [null, 'int32', 'TYPE_MISMATCH'],
          [[1], 'text', 'TYPE_MISMATCH'],
        ];
        for (const [value, call, code] of refused) {
          expect(expectWireError(() => read(value, call), { code, path: 'v' }).offset).to.be.a('number');
        }
      });

      it('treat __proto__ as an ordinary key', () => {
        const value = JSON.parse('{"__proto__": {"polluted": true}, "constructor": 1}');
        const read = emptyWire(type).valueOut.object(value).valueIn.object();
        expect(Object.getPrototypeOf(read)).to.equal(Object.prototype);
        expect(Object.entries(read)).to.deep.equal(Object.entries(value));
      });

      it('keep unregistered tags on plain data', () => {
        const wire = emptyWire(type)
          .write('q')
          .typedMarshallable('com.acme.Quote', (quote) => quote.write('side').object(new TaggedValue('Side', 'BUY')));
        const quote = emptyWire(type).valueOut.object(wire.read('q').object()).valueIn.object();
        expect(typeNameOf(quote)).to.equal('com.acme.Quote');
        expect(quote).to.deep.equal({ side: new TaggedValue('Side', 'BUY') });
      });

      it('stop at maxDepth, each way', () => {
        const cycle = [];
        cycle.push(cycle);
        expectWireError(() => emptyWire(type).valueOut.object(cycle), { code: 'LIMIT_EXCEEDED' });
        const wire = emptyWire(type).valueOut.object([[[[1]]]]);
        withSettings({ maxDepth: 3 }, () => expectWireError(() => wire.valueIn.object(), { code: 'LIMIT_EXCEEDED' }));
        expect(wire.valueIn.object()).to.deep.equal([[[[1]]]]);
      });
    });
  }

  it('refuses values whose state is not in their properties', () => {
    for (const value of [
      /a/,
      new Error('a'),
      new Float64Array(1),
      new (class {
        #hidden = 1;
        get shown() {
          return this.#hidden;
        }
      })(),
      () => {},
      Symbol('a'),
    ]) {
      expectWireError(() => emptyWire('BINARY').write('v').object({ a: value }), { code: 'UNSUPPORTED', path: 'v.a' });
    }
  });

  it('keeps NaN a number with no schema, and every digit of an int64 read as text', () => {
    for (const type of ['BINARY', 'TEXT', 'YAML']) {
      const wire = emptyWire(type)
        .write('a')
        .object([Number.NaN, -Infinity])
        .write('b')
        .int64(2n ** 60n);
      expect([wire.read('a').object(), wire.read('b').text()]).to.deep.equal([
        [Number.NaN, -Infinity],
        '1152921504606846976',
      ]);
    }
  });

  it('refuses a repeated key in plain data, except where JSON.parse takes the last', () => {
    const wire = emptyWire('BINARY').write('a').int32(1).write('a').int32(2);
    expectWireError(() => wire.valueIn.object(), { code: 'MALFORMED', path: 'a' });
    const read = () => expect(wireOver('JSON', '{"a":1,"a":2}').valueIn.object()).to.deep.equal({ a: 2 });
    expect(warningsOf(read)).to.deep.equal(['a key appears twice, and only its last value is kept (at a, line 1)']);
  });

  it('keeps the spelling of a number that is read as text', () => {
    for (const type of ['TEXT', 'YAML']) expect(wireOver(type, 'zip: 010\n').read('zip').text()).to.equal('010');
  });

  it("reads Java's older encodings: bare small integers, short lengths and padding", () => {
    const wire = wireOver('BINARY', fromHex('c161 05 8f c162 8e0100000000 8003 c178 07 c163 9000002841'));
    expect([wire.read('a').int32(), wire.read('b').object(), wire.read('c').float64()]).to.deep.equal([
      5,
      { x: 7 },
      10.5,
    ]);
  });

  it('keeps field names that Java would change', () => {
    const value = { '007': 1, 名前: 2, 99999999999: 3 };
    expect(emptyWire('BINARY').valueOut.object(value).valueIn.object()).to.deep.equal(value);
  });

  it('keeps top-level JSON valid after every field, and reads it without braces too', () => {
    const wire = emptyWire('JSON').write('message').text('Hello').write('number').float64(-Infinity);
    expect(wire.toString()).to.equal('{"message":"Hello","number":"-Infinity"}');
    expect(wireOver('JSON', '"a":1,"b":2').read('b').int32()).to.equal(2);
  });

  it("reads Java's loose text: commas at the top level and none inside", () => {
    const wire = wireOver('TEXT', 'a: 1, b: x, y\nc: {\n  d: !byte[] !!binary AQ==\n  ? !int 5: e\n}\n');
    expect([wire.read('a').int32(), wire.read('b').text()]).to.deep.equal([1, 'x, y']);
    expect(wire.read('c').object()).to.deep.equal(
      new Map([
        ['d', Uint8Array.of(1)],
        [5, 'e'],
      ]),
    );
  });

  it('reads block YAML through TEXT without misreading it', () => {
    const yaml = 'a:\n  b: &n 1\nc: long\n  line\nd: |\n  text\ne:\n- *n\nf:\ng: 2\n';
    expect(wireOver('TEXT', yaml).valueIn.object()).to.deep.equal({
      a: { b: 1 },
      c: 'long line',
      d: 'text\n',
      e: [1],
      f: null,
      g: 2,
    });
  });
});
