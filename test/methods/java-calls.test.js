import { expect } from 'chai';
import { convert, defineMethods, methodReader, methodWriter } from 'chronicle-wire-ts';
import { z } from 'zod';
import { Order, Trading } from '../../examples/trading.js';
import { fixture, fixtureText } from '../support/files.js';
import { Book, Level, Tick } from '../support/java-types.js';
import { describeBothCodecs, emptyWire, hexOf, toHex, wireOver } from '../support/wires.js';
import { readAll } from './router.js';

const JavaTrading = defineMethods({
  ...Trading.shape,
  tick: [Tick],
  to: { args: [z.string()], returns: defineMethods({ book: [Book] }) },
});

const orderOf = (id, symbol, side, price, qty, active, time, account) =>
  new Order({ id, symbol, side, price, qty, active, time, account });

const CALLS = [
  ['order', orderOf(1, 'USDJPY', 'BUY', 1.1847, 314, false, 1_676_439_109_857_123_459n, 'acct-4')],
  ['cancel', 'EURUSD', 1],
  ['heartbeat'],
  ['say', 'hello'],
  ['tick', new Tick({ time: 1_676_439_109_856_123_456n, bid: 1.0849, ask: 1.0851, size: 500, venue: 'LMAX' })],
  ['to', 'LMAX'],
  [
    'book',
    new Book({
      symbol: 95_130_689_320n,
      bids: [1.085, 1.0849, 1.0848].map((price, i) => new Level({ price, size: (i + 1) * 1_000_000 })),
      asks: [],
      tags: { venue: 'LMAX', tier: '1' },
      last: orderOf(1, 'GBPUSD', 'SELL', 1.9978, 1749, false, 1_676_439_109_857_123_459n, 'acct-73'),
      extra: orderOf(2, 'AAPL', 'BUY', 1.5562, 1235, true, 1_676_439_109_858_123_462n, 'acct-62'),
    }),
  ],
];

function written(type) {
  const wire = emptyWire(type);
  const trading = methodWriter(wire, JavaTrading);
  CALLS.reduce((writer, [method, ...args]) => writer[method](...args) ?? trading, trading);
  return wire;
}

function callsIn(wire) {
  const calls = [];
  const intercept = ({ method, args }, proceed) => calls.push([method, ...args]) && proceed();
  const handler = methodWriter(emptyWire('BINARY'), JavaTrading);
  readAll(methodReader(wire, JavaTrading, handler, { intercept, onUnhandled: (event) => expect.fail(event) }));
  return calls;
}

describeBothCodecs("Java's log of calls", () => {
  for (const [type, extension] of [
    ['BINARY', 'bin'],
    ['TEXT', 'yaml'],
    ['YAML_ONLY', 'yaml'],
    ['JSON_ONLY', 'json'],
  ]) {
    it(`is read in ${type}, and by READ_ANY`, () => {
      for (const reader of [type, 'READ_ANY']) {
        expect(callsIn(wireOver(reader, fixture(`calls/trading.${extension}`))), reader).to.deep.equal(CALLS);
      }
    });
  }

  for (const from of ['hex', 'dump']) {
    it(`is read from its ${from} listing`, () => {
      const binary = convert(fixture(`calls/trading.${from}.txt`), { from, to: 'binary', schema: JavaTrading });
      expect(callsIn(wireOver('BINARY', binary))).to.deep.equal(CALLS);
    });
  }

  it('is written byte for byte in binary and text', () => {
    expect(hexOf(written('BINARY'))).to.equal(toHex(fixture('calls/trading.bin')));
    for (const type of ['TEXT', 'YAML_ONLY'])
      expect(written(type).toString()).to.equal(fixtureText('calls/trading.yaml'));
  });
});
