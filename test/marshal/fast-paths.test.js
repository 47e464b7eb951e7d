import { expect } from 'chai';
import { Bytes, defineMethods, Marshallable, methodReader, methodWriter, WireType, w } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { z } from 'zod';
import { richValue } from '../support/values.js';
import {
  awkwardString,
  changesTo,
  describeBothCodecs,
  emptyWire,
  hexOf,
  outcomeOf,
  wireOver,
  withoutShortcuts,
} from '../support/wires.js';

const asItIs = (wire) => wire;

function expectSameWithoutShortcuts(action) {
  expect(outcomeOf(() => action(asItIs))).to.deep.equal(outcomeOf(() => action(withoutShortcuts)));
}

describe('data with no schema', () => {
  const scalar = fc.oneof(
    fc.constant(null),
    fc.boolean(),
    fc.maxSafeInteger(),
    fc.double(),
    fc.bigInt(),
    awkwardString,
  );
  const name = fc.oneof(fc.constantFrom('a', 'b', 'ab', 'id', 'price', 'é', '2', 'toString'), awkwardString);
  const { record } = fc.letrec((tie) => ({
    record: fc.array(fc.tuple(name, tie('value')), { maxLength: 5 }).map(Object.fromEntries),
    value: fc.oneof({ maxDepth: 3 }, scalar, tie('record'), fc.array(tie('record'), { maxLength: 3 }), richValue),
  }));

  it('has the same bytes, values and errors with shortcuts as without', () => {
    const cases = record.chain((value) => {
      const data = emptyWire('BINARY').valueOut.object(value).bytes.toUint8Array();
      return fc.tuple(fc.constant(value), fc.constant(data), fc.array(changesTo(data), { minLength: 5 }));
    });
    fc.assert(
      fc.property(cases, ([value, data, changed]) => {
        expectSameWithoutShortcuts((adjust) => hexOf(adjust(emptyWire('BINARY')).valueOut.object(value)));
        for (const input of [data, ...changed]) {
          expectSameWithoutShortcuts((adjust) => {
            const read = adjust(wireOver('BINARY', input)).valueIn.object();
            return [read, hexOf(adjust(emptyWire('BINARY')).valueOut.object(read))];
          });
        }
      }),
    );
  });
});

describeBothCodecs('fields that may be absent', () => {
  const inner = [z.string(), z.int32(), z.enum(['A']), z.unknown(), z.object({ a: z.int32() }), z.int32().default(4)];
  const wrappers = [
    (it) => it,
    (it) => it.optional(),
    (it) => it.nullable(),
    (it) => it.nullish(),
    (it) => it.optional().nullable(),
    (it) => it.optional().default('A'),
  ];

  for (const type of ['BINARY', 'RAW']) {
    it(`have the same ${type} with shortcuts as without`, () => {
      for (const field of inner.flatMap((it) => wrappers.map((wrap) => wrap(it)))) {
        const schema = z.object({ field, list: z.array(field), last: field });
        for (const value of [undefined, null, 'A', 7, { a: 1 }]) {
          expectSameWithoutShortcuts((adjust) => {
            const wire = adjust(emptyWire(type)).valueOut.object({ field: value, list: [value], last: value }, schema);
            return [hexOf(wire), wire.valueIn.object(schema)];
          });
        }
      }
    });
  }
});

describeBothCodecs('a record', () => {
  const LAST_FIELDS = [
    [z.boolean(), true],
    [z.bigint(), -1n],
    [z.int(), -1],
    [z.number(), 0.5],
    [z.string(), ''],
    [z.string(), 'é'.repeat(100)],
    [z.enum(['A', 'LONGER']), 'A'],
    [w.nanoTime(), 1_700_000_000_500_000_000n],
    [w.base85(), 1n],
    [z.array(z.boolean()), []],
  ];

  for (const type of ['BINARY', 'RAW', 'JSON_ONLY', 'TEXT']) {
    it(`leaves the bytes after it alone in ${type}`, () => {
      for (const [field, value] of LAST_FIELDS) {
        for (const name of ['a', 'ab', 'abcd', 'abcde']) {
          const memory = new Uint8Array(2048).fill(0xee);
          const wire = WireType[type].apply(Bytes.wrap(memory).clear());
          const end = wire.valueOut.object({ [name]: value }, z.object({ [name]: field })).bytes.writePosition;
          expect(new Set(memory.subarray(end)), `${name}: ${value}`).to.deep.equal(new Set([0xee]));
        }
      }
    });
  }

  let seen;
  const Base = Marshallable.define('Priced', { price: z.number() });
  const SUBCLASSES = {
    'a constructor': class extends Base {
      constructor(fields) {
        super(fields);
        seen.push(this.price);
      }
    },
    'a class field': class extends Base {
      noted = seen.push(this.price);
    },
    'a private field': class extends Base {
      #noted = seen.push(this.price);
      get noted() {
        return this.#noted;
      }
    },
    "a parent's constructor": class extends class extends Base {
      constructor(fields) {
        super(fields);
        seen.push(fields.price);
      }
    } {},
  };

  for (const [title, Type] of Object.entries(SUBCLASSES)) {
    it(`is built with its fields each time, where it has ${title}`, () => {
      const wire = emptyWire('BINARY');
      for (const price of [1.5, 2.5, 3.5]) wire.valueOut.object({ price }, Base);
      seen = [];
      for (let i = 0; i < 3; i++) expect(wire.valueIn.object(Type)).to.be.instanceOf(Type);
      expect(seen).to.deep.equal([1.5, 2.5, 3.5]);
    });
  }
});

describe('generated code', () => {
  for (const type of ['BINARY', 'RAW']) {
    it(`does a whole record by itself in ${type}`, () => {
      const schema = z.object({
        time: w.nanoTime(),
        levels: z.array(z.object({ price: z.number(), size: z.int(), note: z.string().nullable() })),
      });
      const value = {
        time: 1_700_000_000_123_456_789n,
        levels: [{ price: 1.25, size: 2 ** 40 + 1, note: 'é'.repeat(99) }],
      };
      const wire = emptyWire(type);
      const { reader, writer } = wire.format;
      for (const cursor of [reader, writer]) cursor.scalar = () => expect.fail('the general codec ran');
      writer.begin = writer.scalar;
      reader.enter = writer.scalar;
      expect(wire.valueOut.object(value, schema).valueIn.object(schema)).to.deep.equal(value);
    });
  }
});

describe('method events', () => {
  const Events = defineMethods({
    one: [z.object({ size: z.int32().min(0) })],
    own: [z.string(), z.int()],
    none: [],
    byId: { id: 300, args: [z.string()] },
  });

  function write(wire) {
    const out = methodWriter(wire, Events);
    const errors = [[{ size: 'x' }], [], [{ size: 1 }, 2]].map((args) => outcomeOf(() => out.one(...args)));
    out.one({ size: 1 });
    out.own('a', 2);
    out.none();
    out.one({ size: -1 });
    wire.writeDocument(() => [out.byId('first'), out.one({ size: -1 }), out.byId('third')]);
    return [errors, wire.bytes.toUint8Array()];
  }

  function deliver(wire) {
    const calls = [];
    const handler = Object.fromEntries(
      Events.methodNames.map((name) => [name, (...args) => calls.push([name, ...args])]),
    );
    const reader = methodReader(wire, Events, handler);
    for (let i = 0; i < 8; i++) {
      try {
        calls.push(reader.readOne());
      } catch (error) {
        calls.push(error.message);
      }
    }
    return calls;
  }

  it('have the same bytes, calls and errors with shortcuts as without', () => {
    expectSameWithoutShortcuts((adjust) => write(adjust(emptyWire('BINARY'))));
    const [, data] = write(emptyWire('BINARY'));
    expect(deliver(wireOver('BINARY', data))).to.deep.include.members([
      ['one', { size: 1 }],
      ['byId', 'third'],
    ]);
    fc.assert(
      fc.property(changesTo(data), (input) => {
        expectSameWithoutShortcuts((adjust) => deliver(adjust(wireOver('BINARY', input))));
      }),
      { numRuns: 2000 },
    );
  });
});
