// Faults that Chronicle's users have met, by their issue numbers in OpenHFT/Chronicle-Wire.
import { expect } from 'chai';
import { convert, defineMethods, methodReader, methodWriter, WireType } from 'chronicle-wire-ts';
import YAML from 'yaml';
import { z } from 'zod';
import { convertToText, emptyWire, expectWireError, NAMED_TYPES, wireOver } from '../support/wires.js';

describe("faults that Chronicle's users have met", () => {
  it('604, 300: a control character and a backslash reach JSON.parse unchanged', () => {
    expect(JSON.parse(emptyWire('JSON').write('s').text('a\x02\\b'))).to.deep.equal({ s: 'a\x02\\b' });
  });

  it('566, 134: an event with a list and a timestamp is valid JSON', () => {
    const wire = emptyWire('JSON_ONLY');
    wire
      .writeEventName('trade')
      .marshallable(() => wire.write('ids').object([1, 2]).write('at').dateTime('2024-02-29T09:30:15.25'));
    expect(JSON.parse(wire)).to.deep.equal({ trade: { ids: [1, 2], at: '2024-02-29T09:30:15.25' } });
  });

  it('844, 797, 292, 52, 446: nested and empty containers are the tree of JSON.parse, through binary too', () => {
    for (const json of ['{"eu":{"fr":{"n":1},"de":{}},"z":[[1],[]]}', '[8,{"k":[6,7]},9]']) {
      expect(WireType.JSON.fromString(json)).to.deep.equal(JSON.parse(json));
      expect(convertToText(convert(json, { to: 'binary' }), { to: 'jsonl' })).to.equal(`${json}\n`);
    }
  });

  it('982: NaN, -Infinity and 4e17 are two strings and a number', () => {
    const wire = emptyWire('JSON').valueOut.sequence((items) =>
      [Number.NaN, -Infinity, 4e17].map((value) => items.float64(value)),
    );
    expect(JSON.parse(wire)).to.deep.equal(['NaN', '-Infinity', 4e17]);
  });

  it('104, 1294: a small double keeps its bits through text', () => {
    for (const type of NAMED_TYPES)
      expect(emptyWire(type).write('v').float64(0.00073129846512345).read('v').float64()).to.equal(0.00073129846512345);
  });

  it('886, 285: a double may be "8.25" or NaN, and anything else is an error with its path', () => {
    for (const type of ['TEXT', 'YAML']) {
      const wire = wireOver(type, 'a: "8.25"\nb: NaN\nc: { price: oops }\n');
      expect([wire.read('a').float64(), wire.read('b').float64()]).to.deep.equal([8.25, Number.NaN]);
      expectWireError(() => wire.read('c').marshallable(() => wire.read('price').float64()), {
        code: 'TYPE_MISMATCH',
        path: 'c.price',
      });
    }
  });

  it('269, 941: a null takes nothing from the field after it, and "null" is a string', () => {
    for (const type of [WireType.TEXT, WireType.YAML])
      expect(type.fromString('{blob: !!null "", side: SELL}')).to.deep.equal({ blob: null, side: 'SELL' });
    expect(WireType.JSON.fromString('{"a":null,"b":"null"}')).to.deep.equal({ a: null, b: 'null' });
  });

  it('402, 413: Kubernetes-style YAML with anchors reads as in any YAML 1.2 parser', () => {
    const yaml =
      'metadata:\n  labels: &labels\n    app: web\nspec:\n  selector: *labels\n  containers:\n  - name: web\n    args: ["-v", \'2\']\n    ports:\n    - port: 80\n';
    for (const type of [WireType.TEXT, WireType.YAML]) expect(type.fromString(yaml)).to.deep.equal(YAML.parse(yaml));
  });

  it('206: a chained call runs on what the first returned', () => {
    const Router = defineMethods({
      route: { args: [z.string(), z.int()], returns: defineMethods({ send: [z.string()] }) },
    });
    for (const type of NAMED_TYPES) {
      const [wire, calls] = [emptyWire(type), []];
      methodWriter(wire, Router).route('a', 2).send('hi');
      methodReader(wire, Router, { route: (...args) => ({ send: (text) => calls.push([...args, text]) }) }).readOne();
      expect(calls).to.deep.equal([['a', 2, 'hi']]);
    }
  });
});
