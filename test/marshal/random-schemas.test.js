import { expect } from 'chai';
import { LongConverter, Marshallable, w } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { z } from 'zod';
import {
  ALL_TYPES,
  awkwardString,
  emptyWire,
  hexOf,
  outcomeOf,
  wireOver,
  withoutShortcuts,
  withSettings,
} from '../support/wires.js';

const int64 = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
const price = fc.integer().map((units) => units / 10_000);

/** Each is a schema with a source of values for it. */
const leaves = fc.constantFrom(
  [z.boolean(), fc.boolean()],
  [z.string(), awkwardString],
  [z.string().max(1000), fc.string({ minLength: 25, maxLength: 200 })],
  [z.enum(['BUY', 'SELL', 'null', '']), fc.constantFrom('BUY', 'SELL', 'null', '')],
  [z.int(), fc.maxSafeInteger()],
  [z.int32(), fc.integer()],
  [z.uint32(), fc.integer({ min: 0, max: 2 ** 32 - 1 })],
  [w.int8(), fc.integer({ min: -128, max: 127 })],
  [w.uint16(), fc.nat(65_535)],
  [z.bigint(), int64],
  [w.nanoTime(), int64],
  [z.number(), price],
  [w.float64(), fc.double()],
  [w.float32(), fc.float()],
  [w.bytes(), fc.uint8Array()],
  [z.uuid(), fc.uuid()],
  [z.iso.date(), fc.constantFrom('1970-01-01', '2024-02-29')],
  [z.date(), fc.date({ noInvalidDate: true })],
  [w.base85(), int64],
  [w.microDuration(), int64],
  [w.converted(LongConverter.base16, { bits: 16 }), fc.nat(65_535)],
  [z.literal([2, true, 'two']), fc.constantFrom(2, true, 'two')],
  [z.enum({ Low: 0, High: 1 }), fc.nat(1)],
  [z.codec(z.string(), z.bigint(), { decode: (text) => BigInt(text), encode: String }), fc.bigInt()],
  [z.int32().default(1), fc.integer()],
  [z.string(), awkwardString.map((text) => text.repeat(20))],
  [z.int(), fc.integer({ min: -70_000, max: 70_000 })],
  [z.number(), fc.maxSafeInteger().map((units) => (units % 2 ** 43) / 1e6)],
);

let classCount = 0;

/** @param form a plain object, a class, or a class that is bytes-in-binary if its fields allow that */
function record(fields, form) {
  const shape = Object.fromEntries(fields.map(([name, [schema]]) => [name, schema]));
  const values = fc.record(Object.fromEntries(fields.map(([name, [, value]]) => [name, value])), {
    noNullPrototype: true,
  });
  if (form === 'object') return [z.object(shape), values];
  try {
    const Type = Marshallable.define(`Random${classCount++}`, shape, { bytesInBinary: form === 'bytes' });
    return [Type, values.map((value) => new Type(value))];
  } catch (error) {
    if (form !== 'bytes' || error.code !== 'INVALID_SCHEMA') throw error;
    return record(fields, 'class');
  }
}

function recursive([schema, values]) {
  const Chain = z.object({ value: schema, next: z.lazy(() => Chain).nullable() });
  const chains = fc.array(values, { minLength: 1, maxLength: 3 });
  return [Chain, chains.map((all) => all.reduce((next, value) => ({ value, next }), null))];
}

const few = (values) => fc.array(values, { maxLength: 3 });
const names = fc.oneof(
  fc.constantFrom('a', 'id', 'price', '12', 'x'.repeat(40)),
  awkwardString.filter((name) => name !== '__proto__'),
);

const { records } = fc.letrec((tie) => ({
  records: fc
    .tuple(
      fc.uniqueArray(fc.tuple(names, tie('types')), { maxLength: 5, selector: ([name]) => name }),
      fc.constantFrom('object', 'class', 'bytes'),
    )
    .map(([fields, form]) => record(fields, form)),
  several: fc.array(tie('types'), { minLength: 2, maxLength: 3 }),
  types: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: leaves, weight: 6 },
    tie('several').map((all) => [z.union(all.map(([schema]) => schema)), fc.oneof(...all.map(([, values]) => values))]),
    tie('several').map((all) => [z.tuple(all.map(([schema]) => schema)), fc.tuple(...all.map(([, values]) => values))]),
    tie('types').map(([schema, values]) => [z.set(schema), few(values).map((all) => new Set(all))]),
    tie('types').map(recursive),
    tie('records'),
    tie('types').map(([schema, values]) => [z.array(schema), few(values)]),
    tie('types').map(([schema, values]) => [z.nullable(schema), fc.option(values)]),
    leaves
      .filter(([schema]) => schema.def.type !== 'default')
      .map(([schema, values]) => [z.array(schema.optional()), few(fc.option(values, { nil: undefined }))]),
    tie('types').map(([schema, values]) => [
      z.record(z.string(), schema),
      few(fc.tuple(awkwardString, values)).map(Object.fromEntries),
    ]),
    tie('types').map(([schema, values]) => [
      z.map(z.int32(), schema),
      few(fc.tuple(fc.integer(), values)).map((all) => new Map(all)),
    ]),
  ),
}));

const cases = records.chain(([schema, values]) => fc.tuple(fc.constant(schema), values));

/** With generated code, with closures, and with no shortcut at all. `action` passes its wire through its argument. */
function expectOneOutcome(action) {
  const general = outcomeOf(() => action(withoutShortcuts));
  for (const codegen of [true, false]) {
    expect(outcomeOf(() => withSettings({ codegen }, () => action((wire) => wire)))).to.deep.equal(general);
  }
}

describe('random schemas', () => {
  for (const type of ALL_TYPES) {
    it(`round-trip in ${type}`, () => {
      fc.assert(
        fc.property(cases, ([schema, value]) => {
          const wire = emptyWire(type).write('v').object(value, schema).write('end').int32(7);
          expect([wire.read('v').object(schema), wire.read('end').int32()]).to.deep.equal([value, 7]);
        }),
      );
    });
  }

  it('make classes whose text and copies are equal to them', () => {
    fc.assert(
      fc.property(cases, ([field, value]) => {
        const Holder = Marshallable.define('Holder', { field });
        const holder = new Holder({ field: value });
        for (const same of [Holder.fromString(holder.toString()), holder.deepCopy(), holder.copyTo(new Holder())]) {
          expect(same).to.deep.equal(holder);
          expect([same.equals(holder), same.hashCode()]).to.deep.equal([true, holder.hashCode()]);
        }
      }),
    );
  });

  for (const type of ['BINARY', 'RAW']) {
    it(`give the same ${type} or the same error from generated code and closures, for right and wrong values`, () => {
      const wrong = fc.constantFrom(undefined, null, 1.5, -1, 2 ** 40, 2n ** 64n, 5n, 'x', true, [1], {});
      fc.assert(
        fc.property(cases, wrong, fc.nat(), ([schema, value], replacement, pick) => {
          const names = Object.keys(value);
          for (const written of [value, { ...value, [names[pick % names.length]]: replacement }]) {
            expectOneOutcome((adjust) => hexOf(adjust(emptyWire(type)).valueOut.object(written, schema)));
          }
        }),
      );
    });

    it(`give the same value or the same error from generated code and closures, for whole and changed ${type}`, () => {
      fc.assert(
        fc.property(cases, fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 10 }), ([schema, value], changes) => {
          const data = emptyWire(type).valueOut.object(value, schema).bytes.toUint8Array();
          for (const input of [data, ...changes.map(([at, byte]) => data.with(at % data.length, byte))]) {
            expectOneOutcome((adjust) => adjust(wireOver(type, input)).valueIn.object(schema));
          }
        }),
      );
    });
  }
});
