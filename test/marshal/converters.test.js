import { expect } from 'chai';
import { convert, LongConverter, Marshallable, WireType, w } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { z } from 'zod';
import { fixtureText } from '../support/files.js';
import { ALL_TYPES, emptyWire, expectWireError, hexOf, wireOver } from '../support/wires.js';

const [, ...ROWS] = fixtureText('converters.tsv').trimEnd().split('\n');
const NAMES = Object.keys(LongConverter).filter((name) => name !== 'forSymbols');
const int64 = fc.oneof(fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }), fc.bigInt({ min: -9n, max: 700_000n }));

describe('long converters', () => {
  it("give and take Java's text, on every wire", () => {
    expect(ROWS).to.have.length(77);
    for (const [name, digits, text] of ROWS.map((row) => row.split('\t'))) {
      const [value, schema] = [BigInt(digits), w[name]()];
      expect([LongConverter[name].format(value), LongConverter[name].parse(text)]).to.deep.equal([text, value]);
      const spelled = text.includes('"') ? WireType.TEXT.asString(text) : `${text}\n`;
      expect(WireType.TEXT.asString(value, schema)).to.equal(spelled);
      expect(WireType.JSON.asString(value, schema)).to.equal(JSON.stringify(text));
      expect(hexOf(emptyWire('BINARY').valueOut.object(value, schema))).to.equal(
        hexOf(emptyWire('BINARY').valueOut.int64(value)),
      );
      for (const type of ALL_TYPES)
        expect(emptyWire(type).write('v').object(value, schema).read('v').object(schema)).to.equal(value);
    }
  });

  it('parse nothing but a string', () => {
    for (const name of NAMES) {
      for (const text of [5, ['2'], undefined]) {
        expectWireError(() => LongConverter[name].parse(text), { code: 'TYPE_MISMATCH' });
      }
    }
  });

  it('say what was given in place of a number', () => {
    for (const [value, schema, reason] of [
      [new Date(0), w.nanoTime(), 'expected an integer, found a Date'],
      [Int32Array.of(1), w.base16(), 'expected an integer, found an Int32Array'],
      [5n, z.number(), 'expected a number, found 5n'],
    ]) {
      const error = expectWireError(() => WireType.TEXT.asString(value, schema), { code: 'TYPE_MISMATCH' });
      expect(error.message).to.include(reason);
    }
  });

  for (const name of NAMES) {
    it(`keep every int64 as ${name}`, () => {
      const schema = z.object({ one: w[name](), many: z.array(w[name]().nullable()) });
      fc.assert(
        fc.property(int64, fc.constantFrom(...ALL_TYPES), (one, type) => {
          const value = { one, many: [one, null, one] };
          expect(emptyWire(type).write('v').object(value, schema).read('v').object(schema)).to.deep.equal(value);
        }),
      );
    });
  }

  it('keep text that YAML gives a meaning to', () => {
    const schema = z.object({ v: w.base85(), list: z.array(w.base85()) });
    const words = [
      'null',
      'true',
      'NaN',
      '1e999',
      '1.50',
      '-',
      '- a',
      '?',
      '? a',
      '*a',
      '&a',
      '<<',
      '...',
      '---',
      'a ',
      ' a',
      'a:',
      '%a',
      '@a',
      '>',
    ];
    const text = fc.oneof(
      fc.constantFrom(...words),
      fc.string({ unit: fc.constantFrom(...'1ae.-?:# <>*&"\''), maxLength: 4 }),
    );
    fc.assert(
      fc.property(text, (symbols) => {
        const v = LongConverter.base85.parse(symbols);
        const written = WireType.TEXT.asString({ v, list: [v, v] }, schema);
        for (const type of ['TEXT', 'YAML']) {
          expect(WireType[type].fromString(written, schema)).to.deep.equal({ v, list: [v, v] });
          expect(WireType[type].fromString(WireType[type].asString(v, w.base85()), w.base85())).to.equal(v);
        }
        for (const to of ['yaml', 'csv']) {
          const row = z.object({ v: w.base85() });
          const converted = convert(WireType.TEXT.asString({ v }, row), { from: 'text', to, schema: row });
          expect(wireOver(to.toUpperCase(), converted).valueIn.object(row)).to.deep.equal({ v });
        }
      }),
      { examples: words.map((word) => [word]) },
    );
  });

  it('read what Java leaves unquoted against YAML, which is an error as anything else', () => {
    for (const symbols of ['@a b', '%a', '>', '*a', '&a', '16e360']) {
      const text = `{ a: ${symbols}, b: ${symbols}\n}`;
      const value = LongConverter.base85.parse(symbols);
      const schema = z.object({ a: w.base85(), b: w.base85().nullable() });
      expect(WireType.TEXT.fromString(text, schema)).to.deep.equal({ a: value, b: value });
      expectWireError(() => WireType.TEXT.fromString(text), { path: 'a', column: 6 });
    }
    expect(WireType.TEXT.fromString('{ a: &x 1, b: *x }')).to.deep.equal({ a: 1, b: 1 });
  });

  it('read the other forms that Java takes', () => {
    const { nanoTime, milliTime, microDuration, base32 } = LongConverter;
    expect(nanoTime.parse('1970-01-01T01:00:01+01:00')).to.equal(1_000_000_000n);
    expect([milliTime.parse('1970/01/02T00:00:00'), milliTime.parse(''), milliTime.parse('-5')]).to.deep.equal([
      86_400_000n,
      0n,
      -5n,
    ]);
    expect([microDuration.parse('-p1dT-1h0,5s'), microDuration.parse('PT-0.5S')]).to.deep.equal([
      -82_800_500_000n,
      -500_000n,
    ]);
    expect(microDuration.format(-90_500_000n)).to.equal('PT-1M-30.5S');
    expect(base32.parse('b0b')).to.equal(base32.parse('8OB'));
  });

  it('refuse text that they would cut or round, and name its place', () => {
    const refused = [
      [w.milliTime(), '2024-02-29T09:30:15.1234', 'OUT_OF_RANGE'],
      [w.nanoTime(), '2300-01-01T00:00:00', 'OUT_OF_RANGE'],
      [w.nanoTime(), 'yesterday', 'INVALID_VALUE'],
      [w.microDuration(), 'PT0.0000001S', 'OUT_OF_RANGE'],
      [w.nanoDuration(), 'PT', 'INVALID_VALUE'],
      [w.base85(), 'ELEVENCHARS', 'OUT_OF_RANGE'],
      [w.base64(), 'a-b', 'INVALID_VALUE'],
      [w.converted(LongConverter.base16, { bits: 8 }), '100', 'OUT_OF_RANGE'],
    ];
    for (const [schema, text, code] of refused) {
      expectWireError(() => wireOver('TEXT', `v: ${text}`).read('v').object(schema), { code, path: 'v', column: 4 });
    }
  });

  it("may be users' own, on a narrow field too", () => {
    const dotted = {
      format: (value) => [24n, 16n, 8n, 0n].map((shift) => (value >> shift) & 255n).join('.'),
      parse: (text) => text.split('.').reduce((sum, part) => sum * 256n + BigInt(part), 0n),
    };
    const Host = Marshallable.define('Host', {
      address: w.converted(dotted, { bits: 32 }),
      bases: w.converted(LongConverter.forSymbols('ACGT')),
    });
    const host = new Host({ address: 0xc0a8_0001, bases: 27n });
    expect(host.toString()).to.equal('!Host {\n  address: 192.168.0.1,\n  bases: CGT\n}\n');
    expect(Host.fromString(host.toString())).to.deep.equal(host);
    expectWireError(() => Host.fromString('address: a.b\nbases: A'), {
      code: 'INVALID_VALUE',
      path: 'address',
      line: 1,
    });
    expectWireError(() => WireType.TEXT.asString(2n ** 40n, w.converted(dotted)), { code: 'INVALID_VALUE' });
    expectWireError(() => w.converted({}), { code: 'INVALID_SCHEMA' });
    expectWireError(() => LongConverter.forSymbols('aa'), { code: 'INVALID_SCHEMA' });
  });
});
