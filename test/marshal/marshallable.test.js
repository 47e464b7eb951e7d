import { expect } from 'chai';
import { aliases, Bytes, Marshallable, WireType, w } from 'chronicle-wire-ts';
import { z } from 'zod';
import { Order } from '../../examples/trading.js';
import { fixture, node } from '../support/files.js';
import { ALL_TYPES, describeBothCodecs, emptyWire, expectWireError, NAMED_TYPES, wireOver } from '../support/wires.js';

const FIELDS = {
  id: 1,
  symbol: 'USDJPY',
  side: 'BUY',
  price: 1.1847,
  qty: 314,
  active: false,
  time: 1676439109857123459n,
  account: 'acct-4',
};
const order = new Order(FIELDS);

class Level extends Marshallable.define('Level', { price: z.number(), size: z.int() }) {
  get value() {
    return this.price * this.size;
  }
}

describeBothCodecs('Marshallable', () => {
  for (const type of ALL_TYPES) {
    it(`reads a tagged or untagged Order, or refills one, in ${type}`, () => {
      const wire = emptyWire(type).write('a').marshallable(order).write('b').object(order).write('c').object(order);
      const existing = new Order();
      expect([wire.read('a').object(Order), wire.read('b').object(Order)]).to.deep.equal([order, order]);
      expect(wire.read('c').marshallable(existing)).to.equal(existing).and.to.deep.equal(order);
    });

    it(`names the field that cannot be written in ${type}, and writes nothing`, () => {
      const refused = [
        [{ id: 2 ** 53 }, 'OUT_OF_RANGE'],
        [{ qty: 2 ** 31 }, 'OUT_OF_RANGE'],
        [{ qty: 1.5 }, 'TYPE_MISMATCH'],
        [{ price: Number.NaN }, 'INVALID_VALUE'],
        [{ side: 'HOLD' }, 'INVALID_VALUE'],
        [{ symbol: null }, 'TYPE_MISMATCH'],
        [{ time: 2n ** 63n }, 'OUT_OF_RANGE'],
        [{ account: undefined }, 'MISSING_FIELD'],
      ];
      for (const [change, code] of refused) {
        const wire = emptyWire(type);
        expectWireError(() => wire.write('o').object(new Order({ ...FIELDS, ...change })), {
          code,
          path: `o.${Object.keys(change)}`,
        });
        expect(wire.bytes.writePosition).to.equal(0);
      }
    });
  }

  for (const type of NAMED_TYPES) {
    const readAs = (schema, value) => emptyWire(type).write('v').object(value).read('v').object(schema);

    it(`reads reordered and unknown fields in ${type}`, () => {
      const changed = Object.fromEntries([['extra', [{ a: 1 }]], ...Object.entries(FIELDS).reverse()]);
      expect(readAs(Order, changed)).to.deep.equal(order);
      expectWireError(() => readAs(z.strictObject({ id: z.int() }), changed), {
        code: 'TYPE_MISMATCH',
        path: 'v.extra',
      });
    });

    it(`gives the path and place of a field that cannot be read in ${type}`, () => {
      const schema = z.object({ levels: z.array(Level) });
      const refused = [
        [{ price: 'oops', size: 1 }, 'TYPE_MISMATCH', 'price'],
        [{ price: Number.NaN, size: 1 }, 'INVALID_VALUE', 'price'],
        [{ price: 1, size: 2n ** 53n + 1n }, 'OUT_OF_RANGE', 'size'],
        [{ price: 1 }, 'MISSING_FIELD', 'size'],
      ];
      for (const [level, code, field] of refused) {
        const levels = [{ price: '8.25', size: 1 }, level];
        expect(
          expectWireError(() => readAs(schema, { levels }), { code, path: `v.levels[1].${field}` }).offset,
        ).to.be.above(0);
      }
    });

    it(`fills in defaults, never sharing one, and runs refinements in ${type}`, () => {
      const schema = z.object({
        tags: z.array(z.string()).default([]),
        note: z.string().optional(),
        n: z.int32().min(1),
      });
      const [first, second] = [readAs(schema, { n: 1 }), readAs(schema, { n: 1 })];
      expect(first).to.deep.equal({ tags: [], n: 1 });
      expect(first.tags).to.not.equal(second.tags);
      expectWireError(() => readAs(schema, { n: 0 }), { code: 'INVALID_VALUE', path: 'v.n' });
    });

    it(`builds only registered types, and never the wrong one, in ${type}`, () => {
      const level = new Level({ price: 1, size: 2 });
      expect(Object.getPrototypeOf(readAs(undefined, level))).to.equal(Object.prototype);
      expectWireError(() => readAs(Level, order), { code: 'TYPE_MISMATCH', path: 'v' });
      expectWireError(() => emptyWire(type).valueOut.object(order, Level), { code: 'TYPE_MISMATCH' });
      expectWireError(() => emptyWire(type).read('v').object(Level), { code: 'MISSING_FIELD', path: 'v' });
    });
  }

  it('leaves an object as it was when refilling fails', () => {
    const existing = new Order(FIELDS);
    const wire = emptyWire('BINARY').valueOut.object({ ...FIELDS, id: 9, qty: 'many' });
    expectWireError(() => wire.valueIn.marshallable(existing), { path: 'qty' });
    expect(existing).to.deep.equal(order);
  });

  it('builds the subclass that was asked for, running its constructor', () => {
    const Point = Marshallable.define('Point', { x: z.int() });
    class Counted extends Point {
      #reads = 0;
      read() {
        return ++this.#reads;
      }
    }
    aliases.add(Point, 'com.acme.Point');
    const wire = emptyWire('BINARY').valueOut.typedMarshallable('com.acme.Point', new Point({ x: 1 }));
    const data = wire.bytes.toUint8Array();
    expect(wireOver('BINARY', data).valueIn.object(Counted).read()).to.equal(1);
    expect(wire.valueIn.object().constructor).to.equal(Point);
  });

  it("shows a subclass's constructor the fields, and sets them even if it ignores them", () => {
    class Totalled extends Order {
      total = this.qty * 2;
    }
    class Stubborn extends Order {
      constructor() {
        super({ ...FIELDS, qty: 0 });
      }
    }
    const readAs = (Type) => wireOver('BINARY', fixture('objects/order.bin')).valueIn.object(Type);
    expect([readAs(Totalled).total, readAs(Stubborn).qty]).to.deep.equal([628, 314]);
  });

  it('drops neither a field of a strict object nor a key that looks like a tag', () => {
    const strict = z.strictObject({ a: z.int() });
    expectWireError(() => emptyWire('BINARY').valueOut.object({ a: 1, b: 2 }, strict), {
      code: 'TYPE_MISMATCH',
      path: 'b',
    });
    const map = z.record(z.string(), z.unknown());
    expectWireError(() => wireOver('JSON', '{"@Meta":{"a":1}}').valueIn.object(map), { code: 'TYPE_MISMATCH' });
  });

  it('fits a fixed buffer exactly', () => {
    const fixed = new Uint8Array(fixture('objects/order.bin').length);
    WireType.BINARY.apply(Bytes.wrap(fixed).clear()).valueOut.object(order);
    expect(fixed).to.deep.equal(fixture('objects/order.bin'));
  });

  it('keeps awkward names as text, never as code', () => {
    const name = '"]; throw 1; //\n\u2028`';
    const Odd = Marshallable.define(name, { [name]: z.enum([name]), constructor: z.int(), 7: z.int() });
    const odd = new Odd({ [name]: name, constructor: 1, 7: 2 });
    expect({ ...emptyWire('BINARY').valueOut.object(odd).valueIn.object(Odd) }).to.deep.equal({ ...odd });
  });
});

describe('schemas', () => {
  it('that no codec can hold are refused when they are defined', () => {
    for (const field of [
      z.string().transform(Number),
      z.preprocess(String, z.string()),
      z.intersection(z.object({}), z.object({})),
      z.string().catch(''),
      z.array(z.symbol()),
      z.union([z.string(), z.promise(z.string())]),
      z.lazy(() => z.function()),
      z.instanceof(URL),
      z.map(z.date(), z.string()),
      'text',
    ]) {
      expect(expectWireError(() => Marshallable.define('Bad', { field }), { code: 'INVALID_SCHEMA' }).path).to.match(
        /^field/,
      );
    }
  });

  it('from w and Marshallable classes are ordinary zod schemas', () => {
    const schema = z.object({ n: w.int8(), level: Level });
    expect(schema.safeParse({ n: 127, level: new Level() }).success).to.equal(true);
    expect(schema.safeParse({ n: 128, level: {} }).error.issues).to.have.length(2);
  });

  const ROUND_TRIP = `
    const { BinaryWire, configure } = await import('chronicle-wire-ts');
    const { Order } = await import('./examples/trading.js');
    const roundTrip = () => new BinaryWire().valueOut.object(new Order()).valueIn.object().side;`;

  it('work where the runtime forbids generated code', () => {
    const args = ['--disallow-code-generation-from-strings', '--input-type=module', '-e'];
    expect(node([...args, `${ROUND_TRIP} console.log(roundTrip());`]).stdout).to.equal('BUY\n');
  });

  it('call new Function only when codegen is on', () => {
    const script = `
      let calls = 0;
      globalThis.Function = new Proxy(Function, { construct: (target, args) => (calls++, new target(...args)) });
      ${ROUND_TRIP}
      for (const codegen of [false, true]) console.log(configure({ codegen }) && roundTrip(), calls);`;
    expect(node(['--input-type=module', '-e', script]).stdout).to.equal('BUY 0\nBUY 3\n');
  });
});
