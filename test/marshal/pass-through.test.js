import { expect } from 'chai';
import {
  convert,
  defineMethods,
  LongConverter,
  Marshallable,
  methodReader,
  methodWriter,
  schemalessMethods,
  WireError,
  WireType,
  w,
} from 'chronicle-wire-ts';
import { z } from 'zod';
import { emptyWire, hexOf, roundTrip, toHex } from '../support/wires.js';

describe('a bytes-in-binary value with no tag, passed on by a reader that lacks its class', () => {
  const Point = Marshallable.define('Point', { x: z.int32(), y: z.int() }, { bytesInBinary: true });
  const Full = Marshallable.define('Path', { id: z.int(), from: Point, via: z.array(Point) });
  const Part = Marshallable.define('Path', { id: z.int() }, { unknownFields: 'keep' });
  const point = new Point({ x: 1, y: 2 });

  function passOn(at, schema) {
    const wire = emptyWire('BINARY').valueOut.object(new Full({ id: 1, from: at, via: [at, at] }), Full);
    const read = Object.assign(wire.valueIn.object(schema), { id: 2 });
    return wire.valueOut.object(read, schema).valueIn.object(Full);
  }

  it('survives a change to the record around it', () => {
    for (const schema of [Part, z.unknown()]) {
      expect(passOn(point, schema)).to.deep.equal(new Full({ id: 2, from: point, via: [point, point] }));
    }
  });

  it('is the same or an error, whatever its bytes', () => {
    for (let x = 0; x < 0x1_0000; x += x < 0x400 ? 1 : 37) {
      const at = new Point({ x, y: 0 });
      try {
        expect({ ...passOn(at, Part).from }).to.deep.equal({ x, y: 0 });
      } catch (error) {
        if (!(error instanceof WireError)) throw error;
      }
    }
  });

  it('keeps its bytes when binary is converted or copied to binary', () => {
    for (let x = 0; x < 0x1_0000; x += x < 0x200 ? 1 : 37) {
      const at = new Point({ x, y: 2 });
      const wire = emptyWire('BINARY');
      wire.writeDocument(() => wire.write('path').object(new Full({ id: 1, from: at, via: [at] }), Full));
      wire.writeDocument(() => wire.write('at').marshallable(at).write('tagged').object(at));
      if (x < 0x200) wire.writeDocument(() => wire.valueOut.marshallable(at));
      const written = hexOf(wire);
      const converted = convert(wire.bytes.toUint8Array(), { from: 'binary', to: 'binary', strict: true });
      expect(toHex(converted)).to.equal(written);
      const copy = emptyWire('BINARY');
      wire.copyTo(copy);
      expect(hexOf(copy)).to.equal(written);
    }
  });

  it('survives as the argument of a schemaless call', () => {
    const [declared, open] = [defineMethods({ move: [Point] }), schemalessMethods()];
    const [input, output] = [emptyWire('BINARY'), emptyWire('BINARY')];
    methodWriter(input, declared).move(point);
    const written = hexOf(input);
    methodReader(input, open, methodWriter(output, open)).readOne();
    expect(hexOf(output)).to.equal(written);
  });

  it('does not keep a list from being changed', () => {
    const wire = emptyWire('BINARY').valueOut.object({ list: [1, [2]] });
    const read = wire.valueIn.object();
    read.list[1].push(3);
    expect(wire.valueOut.object(read).valueIn.object()).to.deep.equal({ list: [1, [2, 3]] });
  });
});

describe('a converted long whose text looks like a number or a boolean', () => {
  const Full = Marshallable.define('Listing', { symbol: w.base85() });
  const Part = Marshallable.define('Listing', {}, { unknownFields: 'keep' });

  it('is the same at the top level of plain data', () => {
    const text = 'a: NaN\nb: 1.50\n"2": 007\nc: 1.0\n';
    for (const type of [WireType.TEXT, WireType.YAML]) expect(type.asString(type.fromString(text))).to.equal(text);
  });

  it('is the same after a reader has kept it as an unknown field', () => {
    for (const text of [
      '1.50',
      '1.',
      '.5',
      '-0',
      '+5',
      '1e-3',
      '1E5',
      '-007',
      'True',
      'FALSE',
      '.inf',
      '.NaN',
      'Null',
      'NaN',
      'Infinity',
      '-Infinity',
    ]) {
      const listing = new Full({ symbol: LongConverter.base85.parse(text) });
      for (const type of ['TEXT', 'YAML', 'JSON']) {
        const kept = roundTrip(type, listing, Full, Part);
        expect(roundTrip(type, kept, Part, Full), `${text} in ${type}`).to.deep.equal(listing);
      }
    }
  });
});
