import { expect } from 'chai';
import { aliases, Bytes, convert, Marshallable, WireType, w } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { z } from 'zod';
import {
  ALL_TYPES,
  convertToText,
  describeBothCodecs,
  emptyWire,
  expectWireError,
  hexOf,
  roundTrip,
  wireOver,
} from '../support/wires.js';

class Greeting extends Marshallable {
  #message = '';
  count = 0n;

  static of(message, count) {
    const greeting = new Greeting();
    greeting.#message = message;
    greeting.count = count;
    return greeting;
  }

  get message() {
    return this.#message;
  }

  writeMarshallable(wire) {
    wire.write('message').text(this.#message).write('count').int64(this.count);
  }

  readMarshallable(wire) {
    this.#message = wire.read('message').text();
    this.count = wire.read('count').int64();
  }
}

class Sealed extends Marshallable.define('Sealed', { id: z.int(), name: w.renamed(z.string(), 'title').default('') }) {
  seal = 0;

  writeMarshallable(wire) {
    super.writeMarshallable(wire);
    wire.write('seal').int32(this.seal);
  }

  readMarshallable(wire) {
    super.readMarshallable(wire);
    this.seal = wire.read('seal').int32();
  }
}

const greeting = Greeting.of('Hello', 2n);

describeBothCodecs('a hand-written class', () => {
  for (const type of ALL_TYPES) {
    it(`round-trips alone, nested and after the declared fields in ${type}`, () => {
      const sealed = Object.assign(new Sealed({ id: 1, name: 'a' }), { seal: 9 });
      const schema = z.object({ all: z.array(z.nullable(Greeting)), sealed: Sealed });
      const read = roundTrip(type, { all: [greeting, null], sealed }, schema);
      expect([read.all[0].message, read.all[0].count, read.all[1], read.sealed]).to.deep.equal([
        'Hello',
        2n,
        null,
        sealed,
      ]);
    });

    it(`and a declared one write and read bare fields in ${type}`, () => {
      const Point = Marshallable.define('Point', { x: z.int(), y: z.int() });
      const [wire, read, point] = [emptyWire(type), new Greeting(), new Point()];
      greeting.writeMarshallable(wire);
      new Point({ x: 1, y: 2 }).writeMarshallable(wire);
      read.readMarshallable(wire);
      point.readMarshallable(wire);
      expect([read.message, { ...point }]).to.deep.equal(['Hello', { x: 1, y: 2 }]);
    });
  }

  it('is used where a field names its parent', () => {
    const Plain = Object.getPrototypeOf(Sealed);
    const wire = emptyWire('BINARY').valueOut.object(
      { one: Object.assign(new Sealed(), { seal: 9 }) },
      z.object({ one: Plain }),
    );
    expect(wire.valueIn.object()).to.deep.equal({ one: { id: 0, name: '', seal: 9 } });
  });

  it('has the methods of any other, which go by what it writes', () => {
    expect(greeting.toString()).to.equal('!Greeting {\n  message: Hello,\n  count: 2\n}\n');
    aliases.add(Greeting);
    for (const same of [
      greeting.deepCopy(),
      Marshallable.fromString(greeting.toString()),
      greeting.copyTo(new Greeting()),
    ]) {
      expect([same.message, same.equals(greeting), same.hashCode()]).to.deep.equal([
        'Hello',
        true,
        greeting.hashCode(),
      ]);
      expect([same.reset().message, same.equals(greeting)]).to.deep.equal(['', false]);
    }
    expect({ ...Sealed.fromString('{ seal: 3, title: b, id: 2 }') }).to.deep.equal({ id: 2, name: 'b', seal: 3 });
  });

  it('keeps its subclass', () => {
    class Loud extends Greeting {}
    class Unregistered extends Greeting {}
    expectWireError(() => roundTrip('BINARY', new Unregistered(), Greeting), { code: 'TYPE_MISMATCH' });
    aliases.add(Loud);
    expect(roundTrip('BINARY', new Loud(), Greeting)).to.be.instanceOf(Loud);
  });

  it('serves as the schema of a conversion', () => {
    const options = { from: 'json', schema: Greeting };
    expect(convertToText('{"count":2,"message":"a"}', { ...options, to: 'yaml' })).to.equal('message: a\ncount: 2\n');
    expect(convertToText('{"count":2,"message":"a"}', { ...options, to: 'csv' })).to.match(
      /^message,count\r?\na,2\r?\n$/,
    );
  });

  it('gives errors their path, and leaves nothing written', () => {
    const wire = emptyWire('TEXT');
    expectWireError(() => wire.write('v').object([Greeting.of(5, 1n)]), {
      code: 'TYPE_MISMATCH',
      path: 'v[0].message',
    });
    expect(wire.toString()).to.equal('');
    expectWireError(() => wireOver('TEXT', 'v: { count: x }').read('v').object(Greeting), {
      path: 'v.count',
      column: 13,
    });
    expectWireError(() => wireOver('TEXT', 'v: null').read('v').object(Greeting), { code: 'TYPE_MISMATCH', path: 'v' });
    expectWireError(() => wire.valueOut.object({ message: 'a' }, Greeting), { code: 'TYPE_MISMATCH' });
  });

  it('must have both methods, if it declares no fields', () => {
    class Forgetful extends Marshallable {
      name = 'lost';
    }
    expectWireError(() => new Forgetful(), { code: 'INVALID_SCHEMA' });
  });
});

describe('a bytes-in-binary class', () => {
  const define = (shape, options) => Marshallable.define('Packed', shape, { bytesInBinary: true, ...options });
  const Packed = define({ id: z.int32(), venue: z.string() });
  const packed = new Packed({ id: 1, venue: 'a' });

  it('has no names in binary, and has them in text', () => {
    expect(hexOf(emptyWire('BINARY').valueOut.marshallable(packed))).to.equal('8206000000010000000161');
    expect(WireType.JSON.asString(packed, Packed)).to.equal('{"id":1,"venue":"a"}');
  });

  it('is read whatever codes its bytes look like', () => {
    const Wide = define({ a: z.int64(), b: z.int64() });
    const code = fc.constantFrom(0x8a, 0x8e, 0x8f, 0x86, 0xbe, 0xbb, 0xc1, 0x61, 0xa1, 0, 1, 0xff);
    const schema = z.object({ list: z.array(z.nullable(Wide)), either: z.union([z.string(), Wide]) });
    fc.assert(
      fc.property(fc.array(code, { minLength: 16, maxLength: 16 }), (data) => {
        const [a, b] = new BigInt64Array(Uint8Array.from(data).buffer);
        const value = { list: [new Wide({ a, b }), null], either: new Wide({ a, b }) };
        expect(roundTrip('BINARY', value, schema)).to.deep.equal(value);
      }),
    );
  });

  it('is read after its text was converted with no schema', () => {
    const wire = wireOver('BINARY', convert(packed.toString(), { from: 'text', to: 'binary' }));
    expect(wire.readDocument(() => expect(wire.valueIn.object(Packed)).to.deep.equal(packed))).to.equal(true);
  });

  it('may be shorter or longer than its class, but not cut inside a field', () => {
    const Longer = define({ id: z.int32(), venue: z.string(), size: z.int32().default(5) });
    expect(roundTrip('BINARY', packed, Packed, Longer).size).to.equal(5);
    expect(roundTrip('BINARY', new Longer({ ...packed }), Longer, Packed)).to.deep.equal(packed);
    const Strict = define({ id: z.int32() }, { unknownFields: 'refuse' });
    expectWireError(() => roundTrip('BINARY', packed, Packed, Strict), { code: 'TYPE_MISMATCH' });
    expectWireError(() => roundTrip('BINARY', packed, Packed, define({ id: z.int64() })), {
      code: 'MALFORMED',
      path: 'v.id',
    });
    const List = define({ id: z.int32(), venue: z.array(z.int64()) });
    expectWireError(() => roundTrip('BINARY', packed, Packed, List), { code: 'MALFORMED', path: 'v.venue[0]' });
  });

  it('may write its bytes by hand, to a wire or to plain bytes', () => {
    class Versioned extends Packed {
      writeBytes(bytes) {
        super.writeBytes(bytes.writeStopBit(2));
      }
      readBytes(bytes) {
        if (bytes.readStopBit() !== 2) throw new RangeError('version');
        super.readBytes(bytes);
      }
    }
    const [value, read, bytes] = [new Versioned({ ...packed }), new Versioned(), Bytes.elastic()];
    expect(hexOf(emptyWire('BINARY').valueOut.marshallable(value))).to.equal('820700000002010000000161');
    expect(roundTrip('BINARY', value, Versioned)).to.deep.equal(value);
    expect(() => roundTrip('BINARY', packed, Packed, Versioned)).to.throw(RangeError);
    value.writeBytes(bytes);
    read.readBytes(bytes);
    expect([read, bytes.readRemaining]).to.deep.equal([value, 0]);
  });

  it('refuses, when it is defined, a field that bytes alone cannot give back', () => {
    for (const field of [z.unknown(), z.union([z.int(), z.string()]), z.array(Greeting)]) {
      expectWireError(() => define({ field }), { code: 'INVALID_SCHEMA', path: 'field' });
    }
    expectWireError(() => define({}, { bytesInBinry: true }), { code: 'INVALID_USE' });
  });
});
