import { expect } from 'chai';
import { LongConverter } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { byteFormOf } from '../../dist/marshal/converters/byte-forms.js';
import { changesTo } from '../support/wires.js';

const PER_SECOND = { nanoTime: 10n ** 9n, microTime: 10n ** 6n, milliTime: 10n ** 3n };
const SYMBOLS = ['base16', 'base32', 'base64', 'base85', 'shortText'];
const LARGEST = 2n ** 63n - 1n;
const START = 3;

const int64 = fc.bigInt({ min: -LARGEST - 1n, max: LARGEST });
const anyWidth = fc.tuple(int64, fc.bigInt({ min: 0n, max: 63n })).map(([value, shift]) => value >> shift);

/** Times that the form must not decline, many of them close to a whole second. */
function times(perSecond) {
  const last = 253_402_300_799n * perSecond < LARGEST ? 253_402_300_798n : LARGEST / perSecond - 1n;
  const units = fc.oneof(fc.bigInt({ min: -600n, max: 600n }), fc.bigInt({ min: 0n, max: perSecond - 1n }));
  return fc.tuple(fc.bigInt({ min: 1n, max: last }), units).map(([seconds, more]) => seconds * perSecond + more);
}

function put(form, value) {
  const data = new Uint8Array(START + form.mostBytes);
  const end = form.put(data, new DataView(data.buffer), START, value);
  expect(data.subarray(Math.max(end, START)).some((byte) => byte !== 0)).to.equal(false);
  return end < 0 ? undefined : String.fromCharCode(...data.subarray(START, end));
}

function take(form, text) {
  const data = Uint8Array.from(`111${text}111`, (character) => character.charCodeAt(0));
  return form.take(data, new DataView(data.buffer), START, START + text.length);
}

const CASES = [
  ...Object.entries(PER_SECOND).map(([name, perSecond]) => [name, LongConverter[name], times(perSecond)]),
  ...SYMBOLS.map((name) => [name, LongConverter[name], anyWidth]),
  ['two symbols', LongConverter.forSymbols('01'), anyWidth],
];

describe('the byte forms of converters', () => {
  for (const [name, converter, usual] of CASES) {
    const form = byteFormOf(converter);

    it(`put and take the usual values of ${name}`, () => {
      fc.assert(
        fc.property(usual, (value) => {
          const text = converter.format(value);
          expect([put(form, value), take(form, text)]).to.deep.equal([text, value]);
        }),
      );
    });

    it(`agree with ${name} or decline, for any value and for changed text`, () => {
      fc.assert(
        fc.property(anyWidth, (value) => {
          expect(put(form, value)).to.be.oneOf([undefined, converter.format(value)]);
          expect(put(form, value + 2n ** 64n)).to.equal(undefined);
        }),
      );
      const changed = usual.chain((value) => changesTo(Uint8Array.from(Buffer.from(`${converter.format(value)}1`))));
      fc.assert(
        fc.property(changed, fc.nat(12), fc.nat(), fc.nat(9), (data, cut, at, digit) => {
          for (const bytes of [data, data.with(at % data.length, 0x30 + digit)]) {
            const text = String.fromCharCode(...bytes.subarray(0, Math.max(0, bytes.length - cut)));
            const value = take(form, text);
            if (value !== undefined) expect(value).to.equal(converter.parse(text));
          }
        }),
      );
    });
  }

  it('decline times that do not exist or do not fit', () => {
    const texts = ['2023-02-29T00:00:00', '2024-02-29T24:00:00', '2024-02-29T00:60:00', '2024-02-29T00:00:60'];
    for (const text of [...texts, '2024-02-29T00:00:00.', '2262-04-11T23:47:16.854775808']) {
      expect(take(byteFormOf(LongConverter.nanoTime), text), text).to.equal(undefined);
    }
    expect(take(byteFormOf(LongConverter.milliTime), '2024-02-29T00:00:00.0001')).to.equal(undefined);
  });

  it('are absent for durations, symbols beyond ASCII and converters of your own', () => {
    for (const converter of [LongConverter.nanoDuration, LongConverter.forSymbols('aé'), { ...LongConverter.base85 }]) {
      expect(byteFormOf(converter)).to.equal(undefined);
    }
  });
});
