import { expect } from 'chai';
import { defineMethods, methodReader, methodWriter } from 'chronicle-wire-ts';
import { z } from 'zod';
import { sampleOrders } from '../../examples/sample-orders.js';
import { Order, Trading } from '../../examples/trading.js';
import { fixture } from '../support/files.js';
import { ALL_TYPES, describeBothCodecs, emptyWire, expectWireError, wireOver } from '../support/wires.js';

const [order] = sampleOrders(1);

function replay(source, methods = Trading) {
  const calls = [];
  const recorder =
    (name) =>
    (...args) =>
      calls.push([name, ...args]);
  const handler = Object.fromEntries(['order', 'cancel', 'heartbeat', 'say'].map((name) => [name, recorder(name)]));
  handler.to = (venue) => ({ fill: recorder(`${venue}.fill`) });
  const reader = methodReader(source, methods, handler, { onUnhandled: recorder('unhandled') });
  while (reader.readOne());
  return calls.map((call) => (call[0] === 'unhandled' ? call.slice(0, 2) : call));
}

describeBothCodecs('method events', () => {
  for (const type of ALL_TYPES) {
    it(`go from a writer to a reader in ${type}`, () => {
      const wire = emptyWire(type);
      const trading = methodWriter(wire, Trading);
      trading.order(order);
      trading.cancel('EURUSD', 1);
      trading.heartbeat();
      trading.to('unfinished');
      expectWireError(() => trading.cancel('EURUSD', 'x'), { code: 'TYPE_MISMATCH', path: 'cancel[1]' });
      expectWireError(() => trading.say('a', 'b'), { code: 'INVALID_USE' });
      trading.say('hello');
      const venue = trading.to('LMAX');
      venue.fill(order);
      venue.fill(order);
      expect(replay(wire)).to.deep.equal([
        ['order', order],
        ['cancel', 'EURUSD', 1],
        ['heartbeat'],
        ['say', 'hello'],
        ['LMAX.fill', order],
        ['LMAX.fill', order],
      ]);
    });

    it(`share a document when one is open, and skip what the handler lacks, in ${type}`, () => {
      const wire = emptyWire(type);
      const trading = methodWriter(wire, Trading);
      wire.writeDocument(() => {
        trading.say('a');
        trading.order(order);
        trading.say('b');
      });
      const said = [];
      const reader = methodReader(wire, Trading, { say: (text) => said.push(text) });
      expect([reader.readOne(), reader.readOne(), said]).to.deep.equal([true, false, ['a', 'b']]);
    });
  }

  for (const [type, extension] of [
    ['BINARY', 'bin'],
    ['TEXT', 'yaml'],
    ['YAML_ONLY', 'yaml'],
    ['JSON_ONLY', 'json'],
  ]) {
    it(`replay Java's log in ${type}`, () => {
      const [first, ...rest] = replay(wireOver(type, fixture(`calls/trading.${extension}`)));
      expect(first).to.deep.equal(['order', wireOver('BINARY', fixture('objects/order.bin')).valueIn.object(Order)]);
      expect(rest).to.deep.equal([
        ['cancel', 'EURUSD', 1],
        ['heartbeat'],
        ['say', 'hello'],
        ['unhandled', 'tick'],
        ['unhandled', 'book'],
      ]);
    });
  }

  it('keep the framing of documents that are there already', () => {
    const wire = emptyWire('TEXT');
    wire.writeDocument(() => wire.write('say').text('a'));
    methodWriter(wire, Trading).say('b');
    expect(replay(wire)).to.deep.equal([
      ['say', 'a'],
      ['say', 'b'],
    ]);
  });

  it('reach only declared methods', () => {
    const wire = wireOver('TEXT', 'constructor: 1\ntoString: 1\n__proto__: 1\nsecret: 1\n');
    const unhandled = [];
    const handler = { secret: () => expect.fail('not declared') };
    methodReader(wire, defineMethods({ toString: [z.int()] }), handler, {
      onUnhandled: (event) => unhandled.push(event),
    }).readOne();
    expect(unhandled).to.deep.equal(['constructor', 'toString', '__proto__', 'secret']);
  });

  it("pass a handler's error on, and keep the next message", () => {
    const wire = wireOver('YAML_ONLY', 'say: a\n---\nsay: b\n');
    expect(() => methodReader(wire, Trading, { say: () => expect.fail('no') }).readOne()).to.throw('no');
    expect(replay(wire)).to.deep.equal([['say', 'b']]);
  });

  it('refuse a document that is not a call, and extra arguments', () => {
    expectWireError(() => replay(wireOver('YAML_ONLY', '[1]')), { code: 'TYPE_MISMATCH', line: 1 });
    expectWireError(() => replay(wireOver('YAML_ONLY', 'cancel: [a, 1, 2]')), {
      code: 'TYPE_MISMATCH',
      path: 'cancel',
    });
  });

  it('refuse a clash of ids, and a bare schema for a method', () => {
    expectWireError(() => defineMethods({ a: { id: 1 }, b: { id: 1 } }), { code: 'INVALID_SCHEMA' });
    expectWireError(() => defineMethods({ a: z.string() }), { code: 'INVALID_SCHEMA', path: 'a' });
  });
});
