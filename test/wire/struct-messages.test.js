import { expect } from 'chai';
import {
  aliases,
  Bytes,
  defineMethods,
  defineStruct,
  Marshallable,
  methodReader,
  methodWriter,
} from 'chronicle-wire-ts';
import fc from 'fast-check';
import { z } from 'zod';
import { structAndValues } from '../bytes/random-structs.js';
import { useTemporaryFolder } from '../support/files.js';
import { withQueue } from '../support/queues.js';
import { ALL_TYPES, emptyWire, expectWireError, hexOf, wireOver, withSettings } from '../support/wires.js';

class Fill extends defineStruct('Fill', { flags: 'uint8', qty: 'int32' }) {}

describe('a struct on a wire', () => {
  const temporary = useTemporaryFolder();

  it('is its fields in order, with no padding, under a length', () => {
    const fill = new Fill({ flags: 1, qty: 2 });
    expect(hexOf(emptyWire('BINARY').valueOut.marshallable(fill))).to.equal('82050000000102000000');
    const Big = defineStruct('Big', { flags: 'uint8', qty: 'int32' }, { byteOrder: 'BE' });
    expect(hexOf(emptyWire('BINARY').valueOut.marshallable(new Big(fill)))).to.equal('82050000000102000000');
    expect(String(emptyWire('JSON_ONLY').valueOut.object(fill))).to.equal('{"@Fill":{"flags":1,"qty":2}}');
  });

  it('round-trips on every wire, whatever its layout', () => {
    fc.assert(
      fc.property(structAndValues, fc.constantFrom(...ALL_TYPES), ({ type, values }, wireType) => {
        const record = new type(values);
        const wire = emptyWire(wireType).write('a').object(record).write('b').marshallable(record).write('c').int32(7);
        const into = type.allocate(2);
        expect(wire.read('a').object(type).toObject()).to.deep.equal(values);
        expect(wire.read('b').marshallable(into)).to.equal(into);
        expect([into.toObject(), wire.read('c').int32()]).to.deep.equal([values, 7]);
      }),
      { numRuns: 400 },
    );
  });

  for (const codegen of [true, false]) {
    it(`is a field of a class and an argument of a method, whatever its first byte, with codegen ${codegen}`, () => {
      class Report extends Marshallable.define('Report', { fill: Fill }) {}
      const Fills = defineMethods({ fill: [Fill], report: [Report] });
      const sent = Array.from({ length: 256 }, (_, flags) => flags);
      const received = [];
      const take = (fill) => received.push(fill instanceof Fill && fill.flags);
      withSettings({ codegen }, () =>
        withQueue(temporary(), {}, (queue) => {
          const out = methodWriter(queue.createAppender(), Fills);
          for (const flags of sent) {
            const fill = new Fill({ flags, qty: -1 });
            out.fill(fill);
            out.report(new Report({ fill }));
          }
          const reader = methodReader(queue.createTailer(), Fills, { fill: take, report: ({ fill }) => take(fill) });
          while (reader.readOne());
        }),
      );
      expect(received).to.deep.equal(sent.flatMap((flags) => [flags, flags]));
    });
  }

  it('is stepped over and listed, whatever its first byte', () => {
    const Fills = z.array(Fill);
    for (let flags = 0; flags < 256; flags++) {
      const fill = new Fill({ flags, qty: -1 });
      const wire = emptyWire('BINARY').write('one').marshallable(fill).write('list').object([fill, fill], Fills);
      expect(wire.read('list').object(Fills)[1].flags).to.equal(flags);
    }
  });

  it('is built from its tag once it has an alias', () => {
    aliases.add(Fill);
    const fill = emptyWire('BINARY')
      .valueOut.object(new Fill({ qty: 3 }))
      .valueIn.object();
    expect([fill instanceof Fill, fill.qty]).to.deep.equal([true, 3]);
  });

  it('refuses what is not one, and leaves the record as it was', () => {
    const fill = new Fill({ qty: 5 });
    const refill = (wire) => () => wire.read('a').marshallable(fill);
    const Short = defineStruct('Short', { flags: 'uint8' });
    expectWireError(refill(emptyWire('BINARY').write('a').marshallable(new Short())), {
      code: 'TYPE_MISMATCH',
      offset: 2,
    });
    expectWireError(refill(emptyWire('BINARY').write('a').int32(1)), { code: 'TYPE_MISMATCH' });
    const whole = emptyWire('BINARY').write('a').marshallable(new Fill()).bytes.toUint8Array();
    expectWireError(refill(wireOver('BINARY', whole.subarray(0, -1))), { code: 'TRUNCATED' });
    expectWireError(refill(wireOver('YAML', 'a: { qty: 1, flags: 256 }')), {
      code: 'OUT_OF_RANGE',
      path: 'a.flags',
      line: 1,
    });
    expectWireError(refill(wireOver('YAML', 'a: { qty: 1, other: 2 }')), { code: 'MISSING_FIELD', path: 'a.flags' });
    expectWireError(() => emptyWire('BINARY').valueOut.object(new Short(), Fill), { code: 'TYPE_MISMATCH' });
    expectWireError(() => wireOver('YAML', 'a: {}').read('a').marshallable(Fill), { code: 'INVALID_USE' });
    expect(fill.qty).to.equal(5);
  });

  it('goes inside zod calls, and is not taken for an empty record', () => {
    const Tick = defineStruct('Tick', { bid: 'int32' });
    const [tick, schema] = [new Tick({ bid: 3 }), z.instanceof(Tick)];
    for (const type of ['BINARY', 'JSON', 'RAW']) {
      for (const item of [schema, schema.nullable(), z.union([z.string(), schema]), z.union([Tick, z.string()])]) {
        const [read] = emptyWire(type).write('v').object([tick], z.array(item)).read('v').object(z.array(item));
        expect(read.toObject()).to.deep.equal({ bid: 3 });
      }
      expectWireError(() => emptyWire(type).valueOut.object(tick, z.record(z.string(), z.int())), {
        code: 'TYPE_MISMATCH',
      });
    }
  });

  it('reads other versions of a self-describing struct, and its named fields', () => {
    const define = (shape) => defineStruct('Quote', shape, { selfDescribing: true });
    const Old = define({ flag: 'bool', bid: 'float64', size: 'int32' });
    const New = define({ flag: 'bool', bid: 'float64', size: 'int32', ask: 'float64', kind: 'int16' });
    const values = { flag: true, bid: 1.5, size: 3 };
    const recode = (record, into) => emptyWire('BINARY').valueOut.object(record).valueIn.marshallable(into).toObject();
    expect(recode(new New({ ...values, ask: 2, kind: 4 }), new Old())).to.deep.equal(values);
    for (const source of [new Old(values), values]) {
      expect(recode(source, new New({ ask: 9 }))).to.deep.equal({ ...values, ask: 0, kind: 0 });
    }
    const zeros = Bytes.wrap(new Uint8Array(64));
    expectWireError(() => new Old().readFrom(zeros), { code: 'MALFORMED', offset: 0 });
  });
});
