import { inspect } from 'node:util';
import { expect } from 'chai';
import { Bytes, defineStruct } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { expectWireError, toHex } from '../support/wires.js';
import { structAndValues } from './random-structs.js';
import { describeEachStore } from './stores.js';

class Level extends defineStruct('Level', { side: 'int8', price: 'float64', size: 'int32' }) {
  get value() {
    return this.price * this.size;
  }
}

const sizesOf = (view) => Array.from(view, (level) => level.size);

function levelsIn(bytes) {
  const levels = Level.view(bytes, { start: 8, count: 4 });
  for (const level of levels) level.assign({ price: 1.5, size: level.index });
  return levels;
}

describeEachStore('a struct view', (open) => {
  it('moves over the records that lie there', () => {
    const bytes = open();
    const levels = levelsIn(bytes);
    expect([levels.next(), levels.next(), levels.value, levels.byteOffset]).to.deep.equal([true, true, 3, 56]);
    const [twin, tail] = [levels.dup(), levels.slice()];
    expect([levels.next(), levels.next(), levels.index, twin.index]).to.deep.equal([true, false, 3, 2]);
    tail.size = 20;
    expect([twin.value, bytes.readInt32At(56 + Level.offsetOf('size')), sizesOf(tail)]).to.deep.equal([
      30,
      20,
      [20, 3],
    ]);
    expectWireError(() => Object.assign(tail, { index: 2 }), { code: 'OUT_OF_RANGE' });
  });

  it('copies a record, a range that overlaps, and a message', () => {
    const bytes = open();
    const levels = levelsIn(bytes);
    const target = levels.dup();
    target.next();
    levels.copyRange(target, 3);
    new Level({ size: 9 }).copyTo(levels);
    expectWireError(() => levels.copyRange(target, 4), { code: 'OUT_OF_RANGE' });
    bytes.writeSkip(200).readSkip(200);
    levels.writeTo(bytes);
    expect([sizesOf(target.readFrom(bytes)), bytes.readPosition]).to.deep.equal([[9, 9, 1, 2], 213]);
  });

  it('throws once the store is closed', () => {
    const bytes = open();
    const levels = levelsIn(bytes);
    bytes.close();
    for (const use of [
      () => levels.price,
      () => levels.assign({ size: 1 }),
      () => levels.dup(),
      () => levels.copyTo(new Level()),
    ]) {
      expectWireError(use, { code: 'CLOSED' });
    }
    expect(inspect(levels)).to.contain('closed');
  });
});

describe('a struct', () => {
  it('is laid out as its options say', () => {
    const shape = { a: 'int8', b: 'int32', c: 'int16' };
    for (const [fields, options, expected] of [
      [shape, {}, [0, 4, 8, 12]],
      [shape, { packed: true }, [0, 1, 5, 7]],
      [shape, { packed: true, padding: 2 }, [0, 1, 5, 9]],
      [shape, { align: 16 }, [0, 4, 8, 16]],
      [shape, { cacheLinePadding: true }, [0, 4, 8, 64]],
      [shape, { selfDescribing: true }, [6, 0, 4, 8]],
      [{ ...shape, a: { type: 'int8', offset: 20 }, b: { type: 'int32', offset: 4 } }, {}, [20, 4, 8, 24]],
    ]) {
      const type = defineStruct('T', fields, options);
      expect([...['a', 'b', 'c'].map((name) => type.offsetOf(name)), type.byteLength]).to.deep.equal(expected);
    }
  });

  it('is refused when it cannot be right', () => {
    for (const [shape, options, path] of [
      [{ a: 'int64', b: { type: 'int8', offset: 7 } }, {}, 'b'],
      [{ a: { type: 'int32', offset: 2 } }, {}, 'a'],
      [{ a: 'int128' }, {}, 'a'],
      [{ a: 'text' }, {}, 'a'],
      [{ next: 'int8' }, {}, 'next'],
      [{ constructor: 'int8' }, {}, 'constructor'],
      [{ a: 'int24' }, { selfDescribing: true }, 'a'],
      [{ a: 'int64' }, { align: 4 }, ''],
      [{ a: 'int8' }, { align: 12 }, ''],
      [{ a: 'int8' }, { padding: 1, cacheLinePadding: true }, ''],
      [{}, {}, ''],
    ]) {
      expectWireError(() => defineStruct('T', shape, options), { code: 'INVALID_SCHEMA', path });
    }
    expectWireError(() => Level.view(Bytes.shared(64), { start: 4 }), { code: 'INVALID_USE', offset: 4 });
    expectWireError(() => Level.view(Bytes.shared(64), { count: 3 }), { code: 'LIMIT_EXCEEDED' });
    expectWireError(() => Level.allocate(0).size, { code: 'OUT_OF_RANGE' });
  });

  it('checks each value, and sets none if one is wrong', () => {
    const Quote = defineStruct('Quote', { size: 'uint16', venue: { type: 'text', length: 4 } }, { byteOrder: 'BE' });
    const bytes = Bytes.shared(13);
    const quote = Quote.view(bytes).assign({ size: 1, venue: 'LMAX' }).assign({ venue: 'é' });
    expectWireError(() => Object.assign(quote, { size: -1 }), { code: 'OUT_OF_RANGE', path: 'size', offset: 0 });
    expectWireError(() => quote.assign({ size: 2, venue: 'ééé' }), { code: 'OUT_OF_RANGE', path: 'venue' });
    expectWireError(() => quote.assign({ venue: 'a\0b' }), { code: 'INVALID_VALUE' });
    expectWireError(() => quote.assign({ size: 2, sise: 2 }), { code: 'TYPE_MISMATCH' });
    expectWireError(() => quote.copyTo(new Level()), { code: 'TYPE_MISMATCH' });
    expect([toHex(bytes.readBytesAt(0, 6)), quote.capacity]).to.deep.equal(['0001c3a90000', 2]);
    expect(inspect(quote)).to.equal("Quote { size: 1, venue: 'é' }");
  });

  it('holds any values of any layout, and leaves the records beside them alone', () => {
    fc.assert(
      fc.property(structAndValues, ({ type, values }) => {
        const records = type.allocate(3);
        records.next();
        records.assign(values);
        const zero = new type().toObject();
        expect(Array.from(records, (record) => record.toObject())).to.deep.equal([zero, values, zero]);
      }),
    );
  });
});

describe('JSON.stringify of a struct view', () => {
  it('gives the fields of the record that it is at', () => {
    const levels = Level.allocate(2);
    levels.next();
    levels.assign({ side: 1, price: 2.5, size: 3 });
    expect(JSON.stringify({ levels })).to.equal('{"levels":{"side":1,"price":2.5,"size":3}}');
  });
});
