import { expect } from 'chai';
import { Bytes } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { awkwardString, expectWireError, fromHex, toHex } from '../support/wires.js';

describe('Bytes', () => {
  const WIDTHS = [
    ['Int8', -128, '80', 128],
    ['Uint8', 255, 'ff', -1],
    ['Int16', -2, 'feff', 32_768],
    ['Uint16', 65_534, 'feff', 65_536],
    ['Int32', -(2 ** 31), '00000080', 2 ** 31],
    ['Uint32', 2 ** 32 - 2, 'feffffff', -1],
    ['Int64', -2n, 'feffffffffffffff', 2n ** 63n],
    ['Float32', 1.5, '0000c03f', 1e39],
  ];
  for (const [width, value, hex, tooLarge] of WIDTHS) {
    it(`writes ${width} little-endian, and refuses what does not fit`, () => {
      const bytes = Bytes.elastic(0)[`write${width}`](value);
      expectWireError(() => bytes[`write${width}`](tooLarge), { code: 'OUT_OF_RANGE' });
      expect(toHex(bytes.toUint8Array())).to.equal(hex);
      expect(bytes[`read${width}`]()).to.equal(value);
      expectWireError(() => bytes[`read${width}`](), { code: 'TRUNCATED', offset: hex.length / 2 });
    });
  }

  it('keeps the two cursors apart, through growth', () => {
    const bytes = Bytes.elastic(1).writeFloat64(-0).writeUint8(7);
    expect(Object.is(bytes.readFloat64(), -0)).to.equal(true);
    bytes.write(new Uint8Array(1000));
    expect([bytes.readPosition, bytes.writePosition, bytes.readRemaining]).to.deep.equal([8, 1009, 1001]);
    expect(bytes.readUint8()).to.equal(7);
    expectWireError(() => Object.assign(bytes, { readPosition: 1010 }), { code: 'OUT_OF_RANGE' });
    expectWireError(() => Object.assign(bytes, { writePosition: 8 }), { code: 'OUT_OF_RANGE' });
  });

  it('wraps a view in place, and never writes outside it', () => {
    const backing = Buffer.from([1, 2, 3, 4, 5]);
    const bytes = Bytes.wrap(backing.subarray(1, 4));
    bytes.toUint8Array().fill(0);
    expect(bytes.readUint16()).to.equal(0x0302);
    bytes.clear().writeUint16(0x0909);
    expectWireError(() => bytes.writeUint16(0), { code: 'LIMIT_EXCEEDED' });
    expectWireError(() => bytes.writeUtf8('a'), { code: 'LIMIT_EXCEEDED' });
    expect([bytes.writePosition, backing[0], backing[1], backing[4]]).to.deep.equal([2, 1, 9, 5]);
  });

  it('stops growing at maxCapacity', () => {
    const bytes = Bytes.elastic(2, { maxCapacity: 5 }).append('12345');
    expectWireError(() => bytes.append('6'), { code: 'LIMIT_EXCEEDED' });
  });

  it('encodes stop-bit numbers as Java does', () => {
    for (const [value, hex] of [
      [0, '00'],
      [127, '7f'],
      [300, 'ac02'],
      [-1, '8000'],
      [-1234, 'd18900'],
    ]) {
      expect(toHex(Bytes.elastic().writeStopBit(value).toUint8Array())).to.equal(hex);
    }
  });

  it('round-trips any stop-bit number, the same from a number or a bigint', () => {
    fc.assert(
      fc.property(fc.maxSafeInteger(), fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }), (number, bigint) => {
        const bytes = Bytes.elastic().writeStopBit(number);
        expect(bytes.toUint8Array()).to.deep.equal(Bytes.elastic().writeStopBit(BigInt(number)).toUint8Array());
        expect([bytes.writeStopBit(bigint).readStopBit(), bytes.readStopBitInt64()]).to.deep.equal([number, bigint]);
      }),
    );
  });

  it('refuses stop-bit numbers that are cut, endless or too wide', () => {
    expectWireError(() => Bytes.wrap(fromHex('80')).readStopBit(), { code: 'TRUNCATED' });
    expectWireError(() => Bytes.wrap(new Uint8Array(20).fill(0xff)).readStopBit(), { code: 'MALFORMED' });
    expectWireError(
      () =>
        Bytes.elastic()
          .writeStopBit(2n ** 60n)
          .readStopBit(),
      { code: 'OUT_OF_RANGE' },
    );
  });

  it('writes an emoji as Java does, and reads standard UTF-8 too', () => {
    expect(toHex(Bytes.elastic().writeUtf8('😀').toUint8Array())).to.equal('06eda0bdedb880');
    expect(Bytes.wrap(fromHex('04f09f9880')).readUtf8()).to.equal('😀');
    expect(toHex(Bytes.from('😀').toUint8Array())).to.equal('f09f9880');
    expect(Bytes.elastic().writeUtf8(null).readUtf8()).to.equal(null);
  });

  it('reads as text exactly the bytes that are UTF-8, where none could be half of a surrogate pair', () => {
    const strict = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
    const byte = fc.constantFrom(
      0x41,
      0x80,
      0x8f,
      0x90,
      0x9f,
      0xa0,
      0xbd,
      0xbf,
      0xc1,
      0xc2,
      0xe0,
      0xef,
      0xf0,
      0xf4,
      0xf8,
    );
    const attempt = (decode) => {
      try {
        return decode();
      } catch {
        return undefined;
      }
    };
    fc.assert(
      fc.property(
        fc.array(byte, { maxLength: 4 }),
        fc.constantFrom('', 'x'.repeat(40), 'é'.repeat(2047), '\ufeffя'.repeat(99)),
        (tail, head) => {
          const data = Uint8Array.of(...Buffer.from(head), ...tail);
          const read = () => Bytes.elastic().writeStopBit(data.length).write(data).readUtf8();
          expect(attempt(read)).to.equal(attempt(() => strict.decode(data)));
        },
      ),
      { numRuns: 3000 },
    );
  });

  it('round-trips any string', () => {
    fc.assert(
      fc.property(awkwardString, fc.constantFrom(1, 200), (piece, times) => {
        const text = piece.repeat(times);
        expect(Bytes.elastic().writeUtf8(text).readUtf8()).to.equal(text);
        expect(Bytes.from(text).toString()).to.equal(text);
      }),
    );
  });

  it('names the byte at which text stops being UTF-8', () => {
    for (const hex of ['0361ff62', '0361c0af', '0361e282', '0561f4908080']) {
      expectWireError(() => Bytes.wrap(fromHex(hex)).readUtf8(), { code: 'MALFORMED', offset: 2 });
    }
  });

  it('dumps hex in lines of sixteen', () => {
    expect(Bytes.from('Hello, Chronicle\n!').toHexString().split('\n')).to.deep.equal([
      '00000000 48 65 6c 6c 6f 2c 20 43  68 72 6f 6e 69 63 6c 65 Hello, C hronicle',
      '00000010 0a 21                                            ·!               ',
      '',
    ]);
  });
});
