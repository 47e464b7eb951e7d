import { chmodSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { Bytes, convert, WireType } from 'chronicle-wire-ts';
import { z } from 'zod';
import { sampleOrders } from '../../examples/sample-orders.js';
import { Order } from '../../examples/trading.js';
import { fixturePath, useTemporaryFolder } from '../support/files.js';
import { convertToText, emptyWire, expectWireError, NAMED_TYPES, wireOver } from '../support/wires.js';

const WRITING_TYPES = Object.keys(WireType).filter((name) => name !== 'READ_ANY');
const orders = sampleOrders(3);

describe('wire types', () => {
  const temporary = useTemporaryFolder();

  for (const name of WRITING_TYPES) {
    it(`${name} takes a class to a string and to a file, and back`, () => {
      const type = WireType[name];
      expect(type.fromString(type.asString(orders[0]), Order)).to.deep.equal(orders[0]);
      type.toFile(temporary('orders'), orders, z.array(Order));
      expect(type.fromFile(temporary('orders'), z.array(Order))).to.deep.equal(orders);
    });
  }

  it('writes plain data as a person would, and reads it with no schema', () => {
    const value = { a: 1, b: ['x'] };
    expect(WireType.YAML.asString(value)).to.equal('a: 1\nb: [\n  x\n]\n');
    expect(WireType.BINARY.asString(true)).to.match(/^00000000 b1 /);
    for (const name of NAMED_TYPES) {
      for (const it of [value, {}, [], null, 'x', 2n ** 70n])
        expect(WireType[name].fromString(WireType[name].asString(it)), name).to.deep.equal(it);
    }
  });

  it('takes no bare binary value for the header of a document', () => {
    for (const value of [2 ** 31, -4_194_304, -0, 1e300, Number.NaN, new Uint8Array(4)]) {
      expect(WireType.BINARY.fromString(WireType.BINARY.asString(value))).to.deep.equal(value);
    }
    const fields = emptyWire('BINARY').write('a').int32(0).write('b').int32(1).bytes;
    expect(WireType.BINARY.fromString(fields.toHexString())).to.deep.equal({ a: 0, b: 1 });
    expect(convertToText(fields.toUint8Array(), { to: 'jsonl' })).to.equal('{"a":0,"b":1}\n');
  });

  it('streams the data documents of a file, and no header or metadata', () => {
    const point = z.object({ x: z.int32() });
    for (const name of ['RAW', 'BINARY', 'TEXT', 'YAML_ONLY', 'JSON']) {
      const wire = emptyWire(name);
      for (const x of [6, 7, 8]) wire.writeDocument(() => wire.valueOut.object({ x }, point), { metaData: x === 6 });
      writeFileSync(temporary('points'), wire.bytes.toUint8Array());
      expect([...WireType[name].streamFromFile(temporary('points'), point)], name).to.deep.equal([{ x: 7 }, { x: 8 }]);
    }
  });

  it('refuses no value, or more than one', () => {
    for (const name of WRITING_TYPES.filter((it) => it !== 'CSV'))
      expectWireError(() => WireType[name].fromString(''), { code: 'TRUNCATED' });
    expectWireError(() => WireType.YAML.fromString('a: 1\n---\nb: 2\n'), { code: 'MALFORMED' });
    expectWireError(() => WireType.JSON.fromString('{} {}'), { code: 'MALFORMED' });
  });

  it("reads Java's files, UTF-16, and each document of a file in turn", () => {
    const order = WireType.BINARY.fromFile(fixturePath('objects/order.bin'), Order);
    for (const file of ['order.bin', 'order.yaml', 'order.json'])
      expect(WireType.READ_ANY.fromFile(fixturePath(`objects/${file}`), Order)).to.deep.equal(order);
    writeFileSync(temporary('a'), Buffer.from('\ufeffa: é', 'utf16le'));
    expect(WireType.TEXT.fromFile(temporary('a'))).to.deep.equal({ a: 'é' });
    for (const [name, to] of Object.entries({
      BINARY: 'binary',
      TEXT: 'text',
      YAML: 'yaml',
      JSON_ONLY: 'jsonl',
      CSV: 'csv',
    })) {
      writeFileSync(temporary('a'), convert('{"a":1,"b":2}\n{"a":3,"b":4}\n', { to }));
      for (const type of [WireType[name], WireType.READ_ANY]) {
        expect([...type.streamFromFile(temporary('a'))], name).to.deep.equal([
          { a: 1, b: 2 },
          { a: 3, b: 4 },
        ]);
      }
    }
  });

  it('names the file in errors, and replaces a file whole or not at all', () => {
    const file = temporary('config.yaml');
    expectWireError(() => WireType.YAML.fromFile(file), { code: 'IO', file });
    writeFileSync(file, 'a: [');
    expectWireError(() => WireType.YAML.fromFile(file), { code: 'TRUNCATED', file, line: 1 });
    chmodSync(file, 0o600);
    WireType.YAML.toFile(file, { a: 1 });
    expectWireError(() => WireType.YAML.toFile(file, { a: 2, b: /x/ }), { code: 'UNSUPPORTED', path: 'b' });
    expect([WireType.YAML.fromFile(file), statSync(file).mode & 0o777, readdirSync(temporary())]).to.deep.equal([
      { a: 1 },
      0o600,
      ['config.yaml'],
    ]);
  });
});

describe('READ_ANY', () => {
  for (const name of [...NAMED_TYPES, 'CSV']) {
    it(`reads the fields and documents of ${name}, even if made before they were written`, () => {
      const bytes = Bytes.elastic();
      const any = WireType.READ_ANY.apply(bytes);
      expect(any.readDocument(() => undefined)).to.equal(false);
      const wire = WireType[name].apply(bytes).write('a').int32(1).write('b').text('x');
      expect([any.read('b').text(), any.read('a').int32()]).to.deep.equal(['x', 1]);
      wire.clear();
      for (const order of orders) wire.writeDocument(() => wire.valueOut.marshallable(order));
      const read = [];
      while (any.readDocument(() => read.push(any.valueIn.object(Order))));
      expect(read).to.deep.equal(orders);
    });
  }

  it('knows size-prefixed JSON after an empty document', () => {
    const wire = emptyWire('JSON');
    wire.writeDocument(() => undefined);
    wire.writeDocument(() => wire.write('a').bytes(Uint8Array.of(1)));
    const any = WireType.READ_ANY.apply(wire.bytes);
    any.readingDocument().close();
    expect(any.readDocument(() => expect(any.read('a').bytes()).to.deep.equal(Uint8Array.of(1)))).to.equal(true);
  });

  it('does not write', () => {
    expectWireError(() => emptyWire('READ_ANY').write('a').int32(1), { code: 'INVALID_USE' });
    expectWireError(() => wireOver('READ_ANY', 'a: 1').writeDocument(() => undefined), { code: 'INVALID_USE' });
  });
});
