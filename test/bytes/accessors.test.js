import { expect } from 'chai';
import { Bytes, WireError, WireType } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { awkwardString, expectWireError, fromHex, toHex } from '../support/wires.js';
import { describeEachStore } from './stores.js';

const FEW = { numRuns: 25 };

/** Node's Buffer is the independent encoder. */
function integerWidth(bits, isSigned) {
  const bound = 2n ** BigInt(isSigned ? bits - 1 : bits);
  const [min, max] = [isSigned ? -bound : 0n, bound - 1n];
  const held = bits === 64 ? BigInt : Number;
  const sign = isSigned ? '' : 'U';
  return {
    name: `${isSigned ? 'Int' : 'Uint'}${bits}`,
    size: bits / 8,
    values: fc.bigInt({ min, max }).map(held),
    outside: [held(min - 1n), held(max + 1n)],
    encode: (buffer, value, order) =>
      bits === 64
        ? buffer[`writeBig${sign}Int64${order}`](value)
        : buffer[`write${sign}Int${order}`](value, 0, bits / 8),
  };
}

const floatWidth = (name, size, values, outside, call) => ({
  ...{ name, size, values, outside },
  encode: (buffer, value, order) => buffer[`write${call}${order}`](value),
});

const WIDTHS = [
  ...[8, 16, 24, 32, 48, 64].flatMap((bits) => [integerWidth(bits, true), integerWidth(bits, false)]),
  floatWidth('Float32', 4, fc.float({ noNaN: true }), [1e39, 1e-50], 'Float'),
  floatWidth('Float64', 8, fc.double({ noNaN: true }), [], 'Double'),
];

const cursors = (bytes) => [bytes.readPosition, bytes.writePosition];

describeEachStore('the accessors', (open) => {
  it('hold every width in either order, in sequence and by offset', () => {
    const bytes = open();
    for (const { name, size, values, encode } of WIDTHS) {
      const property = fc.property(values, fc.constantFrom('LE', 'BE'), fc.nat(40), (value, order, gap) => {
        const expected = Buffer.alloc(size);
        encode(expected, value, order);
        const offset = 16 + gap;
        bytes.clear()[`write${name}`](value, order)[`write${name}At`](offset, value, order);
        expect([toHex(bytes.toUint8Array()), toHex(bytes.readBytesAt(offset, size))], name).to.deep.equal(
          Array(2).fill(toHex(expected)),
        );
        expect([bytes[`read${name}At`](offset, order), bytes[`read${name}`](order)]).to.deep.equal([value, value]);
        expect(cursors(bytes)).to.deep.equal([size, size]);
      });
      fc.assert(property, FEW);
    }
  });

  it('refuse what does not fit, and move no cursor', () => {
    const bytes = open().writeUint8(1);
    for (const { name, size, outside } of WIDTHS) {
      for (const value of outside) {
        expectWireError(() => bytes[`write${name}`](value), { code: 'OUT_OF_RANGE' });
        expectWireError(() => bytes[`write${name}At`](0, value), { code: 'OUT_OF_RANGE' });
      }
      expectWireError(() => bytes[`write${name}`]('1'), { code: 'TYPE_MISMATCH' });
      if (size > 1) expectWireError(() => bytes[`read${name}`](), { code: 'TRUNCATED' });
      expectWireError(() => bytes[`read${name}At`](bytes.capacity - size + 1), { code: 'OUT_OF_RANGE' });
    }
    for (const offset of [-1, 0.5, undefined])
      expectWireError(() => bytes.writeInt8At(offset, 1), { code: 'OUT_OF_RANGE' });
    expectWireError(() => bytes.writeInt32(8, 1), { code: 'TYPE_MISMATCH' });
    expectWireError(() => bytes.write8bit('€'), { code: 'OUT_OF_RANGE' });
    expect([...cursors(bytes), bytes.readUint8()]).to.deep.equal([0, 1, 1]);
  });

  it('round-trip values of varying size, in sequence and by offset', () => {
    const bytes = open();
    const latin1 = fc.string({ unit: fc.nat(255).map((unit) => String.fromCharCode(unit)), maxLength: 200 });
    for (const [write, read, values] of [
      ['writeStopBit', 'readStopBit', fc.maxSafeInteger()],
      ['writeStopBit', 'readStopBitInt64', fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n })],
      ['writeStopBitFloat64', 'readStopBitFloat64', fc.double()],
      ['writeUtf8', 'readUtf8', fc.option(awkwardString)],
      ['write8bit', 'read8bit', fc.option(latin1)],
      ['writeBoolean', 'readBoolean', fc.boolean()],
    ]) {
      const property = fc.property(values, (value) => {
        bytes.clear()[write](value)[`${write}At`](1001, value);
        expect([bytes[`${read}At`](1001), bytes[read](), bytes.readRemaining]).to.deep.equal([value, value, 0]);
      });
      fc.assert(property, FEW);
    }
  });

  it('append and parse text', () => {
    const bytes = open()
      .appendInteger(-7, 4)
      .append(', ')
      .appendFloat64(0.1 + 0.2)
      .append(' é😀;one\r\ntwo\r\rlast');
    expect([bytes.parseInteger(), bytes.parseFloat64(), bytes.parseUtf8(',;')]).to.deep.equal([-7, 0.1 + 0.2, 'é😀']);
    expect(Array.from({ length: 5 }, () => bytes.readLine())).to.deep.equal(['one', 'two', '', 'last', null]);
  });

  it('search, compare, move and compact', () => {
    const text = `${'.'.repeat(254)}needle${'.'.repeat(5000)}end`;
    const bytes = open().append(`skip${text}`).readSkip(4);
    expect([
      bytes.indexOf('needle'),
      bytes.indexOf(0x65),
      bytes.indexOf('needle', 259),
      bytes.indexOf('end!'),
    ]).to.deep.equal([258, 259, -1, -1]);
    expect([
      bytes.startsWith('..'),
      bytes.startsWith('skip'),
      bytes.endsWith('.end'),
      bytes.endsWith(`p${text}`),
    ]).to.deep.equal([true, false, true, false]);
    const others = [text, Bytes.from(text), bytes.slice(), `${text}.`, text.replace('end', 'and')];
    expect(others.map((other) => bytes.contentEquals(other))).to.deep.equal([true, true, true, false, false]);
    expect(bytes.slice(0, 100).contentEquals(bytes.slice(4, 104))).to.equal(false);
    expect(bytes.byteCheckSum()).to.equal(Buffer.from(text).reduce((sum, byte) => sum + byte) % 256);
    expect([bytes.compact().toString(), ...cursors(bytes)]).to.deep.equal([text, 0, text.length]);
    expect(bytes.clear().append('abcdef').move(0, 2, 4).zeroOut(1, 2).toString()).to.equal('a\0abcd');
    expect(bytes.write(bytes.slice(2, 4)).toString()).to.equal('a\0abcdab');
    const target = new Uint8Array(10);
    expect([bytes.peekUint8(), bytes.readInto(target), target[7], bytes.peekUint8()]).to.deep.equal([97, 8, 98, -1]);
  });

  it('are atomic where they are aligned', () => {
    const bytes = open();
    for (const [name, held] of Object.entries({ Int32: Number, Int64: BigInt, Float32: Number, Float64: Number })) {
      const call = (verb, ...values) => bytes[verb + name](8, ...values);
      call('writeVolatile', -5);
      const results = [
        call('compareAndSwap', 4, 9),
        call('compareAndSwap', -5, 2),
        call('getAndAdd', 3),
        call('addAndGet', -6),
      ];
      expect(results, name).to.deep.equal([false, true, held(2), held(-1)]);
      expect([call('readVolatile'), bytes[`read${name}At`](8)]).to.deep.equal([held(-1), held(-1)]);
      expect(expectWireError(() => bytes[`getAndAdd${name}`](2, 1), { code: 'INVALID_USE' }).message).to.contain(
        'aligned',
      );
    }
    expect(bytes.writeVolatileInt16(2, -2).writeVolatileInt8(3, 1).readVolatileInt16(2)).to.equal(0x1fe);
    expect(bytes.writeVolatileInt32(0, 5).writeMaxInt32(0, 7).writeMaxInt32(0, 6).readVolatileInt8(0)).to.equal(7);
    expectWireError(
      () =>
        bytes
          .writeVolatileInt64(0, 0)
          .writeMaxInt64(0, 2n ** 63n - 1n)
          .addAndGetInt64(0, 1),
      { code: 'OUT_OF_RANGE' },
    );
    expect([bytes.readVolatileInt64(0), ...cursors(bytes)]).to.deep.equal([2n ** 63n - 1n, 0, 0]);
  });

  it('share memory with slices and windows', () => {
    const bytes = open().append('0123456789');
    const slice = bytes.slice(2, 6);
    bytes.writeUint8At(2, 0x61).ensureCapacity(8000);
    expect(slice.writeUint8At(1, 0x62).toString()).to.equal('ab45');
    expectWireError(() => slice.writeInt32At(1, 0), { code: 'LIMIT_EXCEEDED' });
    expectWireError(() => slice.readUint8At(4), { code: 'OUT_OF_RANGE' });
    const wire = WireType.BINARY.apply(slice.window(1).clear());
    wire.valueOut.uint8(0x21);
    expectWireError(() => wire.valueOut.uint8(1), { code: 'LIMIT_EXCEEDED' });
    expect(toHex(bytes.readBytesAt(2, 5))).to.equal('61a1213536');
  });

  it('all throw once the store is closed, and so do those of its slices and windows', () => {
    const bytes = open().append('0123456789abcdef');
    const parts = [bytes, bytes.slice().slice(), bytes.window(), bytes.slice().window().slice()];
    bytes.close();
    const calls = [
      ...['readUint8', 'readInt32', 'readUtf8', 'readLine', 'peekUint8', 'parseInteger', 'toString', 'toHexString'],
      ...['toUint8Array', 'slice', 'window', 'clear', 'compact', 'byteCheckSum', 'zeroOut'],
    ].map((name) => [name]);
    calls.push(['writeInt32', 1], ['append', 'a'], ['readInt32At', 0], ['writeInt32At', 0, 1], ['readUtf8At', 0]);
    calls.push(
      ['writeUtf8At', 0, ''],
      ['readVolatileInt32', 0],
      ['getAndAddInt64', 0, 1],
      ['indexOf', 1],
      ['writeSkip', 1],
    );
    for (const part of parts) {
      for (const [name, ...args] of calls)
        expect(() => part[name](...args), name)
          .to.throw(WireError)
          .with.property('code', 'CLOSED');
    }
  });
});

describe('Bytes', () => {
  it('writes compact numbers, which are short where they can be', () => {
    for (const [type, value, hex] of [
      ['int16', -126, '82'],
      ['int16', -127, '8181ff'],
      ['int16', 127, '817f00'],
      ['int16', -32_768, '80'],
      ['uint16', 255, 'ffff00'],
      ['int32', 2 ** 31 - 1, 'ff7f'],
      ['uint32', 65_534, 'feff'],
      ['int64', -(2n ** 63n), '00000080'],
      ['int64', -(2n ** 31n), '0100008000000080ffffffff'],
      ['float64', -0, '00000080'],
      ['float64', 0.1, '0000c07f9a9999999999b93f'],
    ]) {
      const bytes = Bytes.elastic().writeCompact(type, value);
      expect([toHex(bytes.toUint8Array()), bytes.readCompact(type)]).to.deep.equal([hex, value]);
    }
    const cut = Bytes.wrap(fromHex('8100'));
    expectWireError(() => cut.readCompact('int16'), { code: 'TRUNCATED' });
    expect(cut.readPosition).to.equal(0);
  });

  it('round-trips any number through text', () => {
    fc.assert(
      fc.property(fc.double(), fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }), (double, integer) => {
        const bytes = Bytes.elastic().appendFloat64(double).append(',').appendInteger(integer);
        expect([bytes.parseFloat64(), bytes.parseInt64()]).to.deep.equal([double, integer]);
      }),
    );
  });

  it('refuses text that is not the number asked for, and consumes none of it', () => {
    for (const [text, call, code] of [
      ['12px', 'parseInteger', 'TYPE_MISMATCH'],
      ['1.5', 'parseInt64', 'TYPE_MISMATCH'],
      [',1', 'parseFloat64', 'TYPE_MISMATCH'],
      ['', 'parseFloat64', 'TRUNCATED'],
      ['9007199254740993', 'parseInteger', 'OUT_OF_RANGE'],
      ['9007199254740993', 'parseFloat64', 'OUT_OF_RANGE'],
      ['9223372036854775808', 'parseInt64', 'OUT_OF_RANGE'],
      ['1e999', 'parseFloat64', 'OUT_OF_RANGE'],
      ['1e-999', 'parseFloat64', 'OUT_OF_RANGE'],
    ]) {
      const bytes = Bytes.from(` ${text}`);
      expectWireError(() => bytes[call](), { code, offset: 1 });
      expect(bytes.readPosition).to.equal(0);
    }
    expectWireError(() => Bytes.elastic().appendInteger(-100, 3), { code: 'OUT_OF_RANGE' });
  });

  it('refuses a stop-bit double of over 64 bits, and text over its limit', () => {
    expectWireError(() => Bytes.wrap(fromHex(`${'ff'.repeat(9)}41`)).readStopBitFloat64(), { code: 'MALFORMED' });
    const bytes = Bytes.from('abcdef');
    expectWireError(() => bytes.writeUtf8At(1, 'éé', 4), { code: 'LIMIT_EXCEEDED', offset: 1 });
    expect(bytes.toString()).to.equal('abcdef');
  });

  it('keeps a wire on a window whole while the buffer grows under it', () => {
    const whole = Bytes.elastic(16).append('head');
    const wire = WireType.BINARY.apply(whole.window(4));
    wire.writeDocument(() => {
      wire.write('say').text('x'.repeat(100));
      whole.ensureCapacity(100_000);
    });
    const copy = WireType.BINARY.apply(Bytes.wrap(whole.readBytesAt(4, wire.bytes.writePosition)));
    expect(copy.readDocument(() => expect(copy.read('say').text()).to.have.length(100))).to.equal(true);
  });

  it('ends slices and windows when it is compacted', () => {
    const bytes = Bytes.from('abcdef');
    const parts = [bytes.slice(), bytes.window()];
    bytes.readSkip(2).compact();
    for (const part of parts) expectWireError(() => part.readUint8(), { code: 'CLOSED' });
  });
});
