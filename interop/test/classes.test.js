import { expect } from 'chai';
import { aliases, defineDynamicEnum, LongConverter, Marshallable, TaggedValue, w } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { z } from 'zod';
import { emptyWire, fromHex, hexOf, wireOver } from '../../test/support/wires.js';
import { useJava } from './judge.js';

const NAMES = Object.keys(LongConverter).filter((name) => !/forSymbols|milliDuration/.test(name));
const Converted = Marshallable.define('Converted', {
  ...Object.fromEntries(NAMES.map((name) => [name, w[name]()])),
  narrow: w.converted(LongConverter.base16, { bits: 16 }),
});

const Point = Marshallable.define('Point', { x: z.int32(), y: w.float32() }, { bytesInBinary: true });
const Packed = Marshallable.define(
  'Packed',
  {
    flag: z.boolean(),
    small: w.int8(),
    medium: w.int16(),
    time: w.nanoTime(),
    price: z.number(),
    text: z.string().nullable(),
    side: z.enum(['BUY', 'SELL']),
    boxed: z.int64().nullable(),
    id: z.uuid(),
    blob: w.bytes().nullable(),
    point: Point,
    points: z.array(Point),
    counts: z.map(z.string(), z.int64()),
  },
  { bytesInBinary: true },
);

const Shape = Marshallable.define('Shape', { colour: z.string() });
const Circle = Shape.extend('Circle', { radius: z.number() });
const Desk = defineDynamicEnum('Desk', { floor: z.int32() });
const Drawing = Marshallable.define('Drawing', {
  main: Shape,
  others: z.array(Shape),
  labels: z.set(z.string()),
  owner: Desk,
  details: w.asMarshallable(Desk),
  saved: z.date().nullable(),
  opened: z.date().nullable(),
});
aliases.add(Circle);

const write = (type, value) => hexOf(emptyWire(type).valueOut.object(value));
const textOf = (hex) => Buffer.from(hex, 'hex').toString();

describe('classes, against live Java', () => {
  const java = useJava();
  const recode = async (from, values, to) =>
    (await java('ClassCommands.recode', from, values.map((value) => write(from, value)).join(' '), to)).split(' ');

  /** Java reads what we write in `type`, and we read what it writes there. Returns the latter. */
  async function exchange(type, values) {
    const Type = values[0].constructor;
    const read = (as, hexes) => hexes.map((hex) => wireOver(as, fromHex(hex)).valueIn.object(Type));
    expect(read('BINARY', await recode(type, values, 'BINARY'))).to.deep.equal(values);
    const javas = await recode('BINARY', values, type);
    // Java leaves some symbols unquoted that YAML forbids, and only TEXT reads those.
    expect(read(type === 'YAML_ONLY' ? 'TEXT' : type, javas)).to.deep.equal(values);
    return javas;
  }

  const int64 = fc.oneof(
    fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
    fc.bigInt({ min: -9n, max: 10n ** 7n }),
  );
  // Unquoted, as Java writes it, `&a b` is an anchor and its value. docs/compatibility.md says so.
  const clearOfAnchors = (converter) => int64.filter((it) => !/^&\S+ /.test(converter.format(it)));
  const fields = {
    base85: clearOfAnchors(LongConverter.base85),
    shortText: clearOfAnchors(LongConverter.shortText),

    narrow: fc.nat(65_535),
  };
  const converted = fc
    .sample(fc.record({ ...Object.fromEntries(NAMES.map((name) => [name, int64])), ...fields }), 300)
    .map((it) => new Converted(it));

  for (const type of ['BINARY', 'TEXT', 'YAML_ONLY', 'JSON_ONLY']) {
    it(`every long converter goes each way in ${type}`, async () => {
      const javas = await exchange(type, converted);
      if (type === 'JSON_ONLY') return;
      const unquoted = (hex) => textOf(hex).replace(/: "([@%>*&?][^"':#,]*(?<! ))"/g, ': $1');
      for (const [index, value] of converted.entries())
        expect(unquoted(write(type, value))).to.equal(unquoted(javas[index]));
    });
  }

  const point = fc.record({ x: fc.integer(), y: fc.float({ noNaN: true }) }).map((it) => new Point(it));
  const packed = fc.record({
    flag: fc.boolean(),
    small: fc.integer({ min: -128, max: 127 }),
    medium: fc.integer({ min: -32_768, max: 32_767 }),
    time: int64,
    price: fc.double({ noNaN: true, noDefaultInfinity: true }),
    text: fc.option(fc.string({ unit: 'grapheme' })),
    side: fc.constantFrom('BUY', 'SELL'),
    boxed: fc.option(int64),
    id: fc.uuid(),
    blob: fc.option(fc.uint8Array()),
    point,
    points: fc.array(point, { maxLength: 3 }),
    counts: fc.array(fc.tuple(fc.string(), int64), { maxLength: 3 }).map((entries) => new Map(entries)),
  });

  it('a bytes-in-binary class has the same bytes', async () => {
    const values = fc.sample(packed, 200).map((it) => new Packed(it));
    expect(await exchange('BINARY', values)).to.deep.equal(values.map((it) => write('BINARY', it)));
  });

  const rates = Desk.updateEnum(new Desk({ name: 'RATES', floor: 3 }));
  const drawing = new Drawing({
    main: new Circle({ colour: 'red', radius: 1.5 }),
    others: [new Shape({ colour: 'blue' }), new Circle({ colour: 'green', radius: 2 })],
    labels: new Set(['b', 'a']),
    owner: rates,
    details: new Desk({ name: 'FX', floor: 4 }),
    saved: null,
    opened: null,
  });

  for (const type of ['BINARY', 'TEXT', 'YAML_ONLY']) {
    it(`subclasses, sets and dynamic enums have the same bytes in ${type}`, async () => {
      const [javas] = await exchange(type, [drawing]);
      expect(textOf(write(type, drawing))).to.equal(textOf(javas));
    });

    it(`a Date goes each way as a ZonedDateTime, and is read from a java.util.Date, in ${type}`, async () => {
      const date = new Date(1_709_199_015_123);
      await exchange(type, [drawing.deepCopy().setField('saved', date)]);
      const [javas] = await recode('TEXT', [new TaggedValue('Drawing', { opened: date.getTime() })], type);
      expect(wireOver(type, fromHex(javas)).valueIn.object(z.object({ opened: z.date() })).opened).to.deep.equal(date);
    });
  }
});
