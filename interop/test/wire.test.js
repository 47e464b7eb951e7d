import { expect } from 'chai';
import { convert, Marshallable, methodReader, methodWriter } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { z } from 'zod';
import { sampleOrders } from '../../examples/sample-orders.js';
import { Order, Trading } from '../../examples/trading.js';
import { awkwardString, emptyWire, fromHex, hexOf, toHex, wireOver } from '../../test/support/wires.js';
import { useJava } from './judge.js';
import { fromRow, toRow } from './rows.js';
import { wordsOf, writeScript } from './script.js';

const decimals = (most) =>
  fc.tuple(fc.integer({ min: -most, max: most }), fc.nat(7)).map(([units, places]) => units / 10 ** places);
// Java loses the sign of a zero in binary, and docs/compatibility.md says so.
const signedZeroAside = (value) => !Object.is(value, -0);

const VALUES = {
  int32: fc.oneof(fc.integer(), fc.integer({ min: -70_000, max: 70_000 })),
  int64: fc.oneof(
    fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
    fc.tuple(fc.integer(), fc.nat(32)).map(([digits, shift]) => BigInt(digits) << BigInt(shift)),
  ),
  float32: fc.oneof(fc.float(), decimals(3e6).map(Math.fround)).filter(signedZeroAside),
  float64: fc.oneof(fc.double(), decimals(2 ** 31 - 1), decimals(70_000)).filter(signedZeroAside),
  text: awkwardString,
};

describe('wires, against live Java', () => {
  const java = useJava();
  const orders = sampleOrders(50);

  for (const [call, values] of Object.entries(VALUES)) {
    it(`writes random ${call} values in BINARY byte for byte, and reads Java's`, async () => {
      for (const value of fc.sample(values, 1500)) {
        const theirs = await java('writeScript', 'BINARY', ...wordsOf([['write', 'v', [call, value]]]));
        expect(hexOf(emptyWire('BINARY').write('v')[call](value)), `${value}`).to.equal(theirs);
        expect(wireOver('BINARY', fromHex(theirs)).read('v')[call]()).to.deep.equal(value);
      }
    });
  }

  for (const type of ['BINARY', 'TEXT', 'YAML_ONLY', 'JSON_ONLY']) {
    it(`Java reads our top-level fields in ${type}`, async () => {
      const script = [
        ['write', 'a', ['text', 'true']],
        ['write', 'b', ['int64', -(2n ** 62n) - 1n]],
        ['write', '名前', ['text', 'é 😀\n']],
      ];
      const ours = hexOf(writeScript(emptyWire(type), script));
      for (const field of script) expect(await java('checkScript', type, ours, ...wordsOf([field]))).to.equal('');
    });
  }

  for (const type of ['BINARY', 'FIELDLESS_BINARY', 'TEXT', 'YAML', 'YAML_ONLY']) {
    it(`writes Orders in ${type} byte for byte, and reads Java's`, async () => {
      for (const order of orders) {
        const theirs = await java('writeOrder', type, toRow(order));
        expect(hexOf(emptyWire(type).valueOut.object(order))).to.equal(theirs);
        expect(wireOver(type, fromHex(theirs)).valueIn.object()).to.deep.equal(order);
      }
    });
  }

  for (const [type, call] of [
    ['JSON_ONLY', 'object'],
    ['JSON_ONLY', 'marshallable'],
    ['JSON', 'marshallable'],
  ]) {
    it(`exchanges Orders in ${type}, written with ${call}`, async () => {
      for (const order of orders) {
        expect(fromRow(await java('readOrder', type, hexOf(emptyWire(type).valueOut[call](order))))).to.deep.equal(
          order,
        );
        const theirs = fromHex(await java('writeOrder', type, toRow(order)));
        expect(wireOver(type, theirs).valueIn.object(Order)).to.deep.equal(order);
      }
    });
  }

  it('exchanges Orders in RAW byte for byte', async () => {
    for (const order of [...orders, new Order({ ...orders[0], time: 0n })]) {
      const ours = hexOf(emptyWire('RAW').valueOut.marshallable(order));
      const [theirs, row] = (await java('recodeRawOrder', ours)).split(' ');
      expect(fromRow(row)).to.deep.equal(order);
      expect(ours).to.equal(theirs);
    }
  });

  describe('nested records, lists and maps', () => {
    const Portfolio = Marshallable.define('Portfolio', {
      owner: z.string().nullable(),
      last: Order,
      open: z.array(Order),
      notes: z.array(z.string()),
      tags: z.record(z.string(), z.string()),
      ranks: z.map(z.int32(), z.string()),
    });
    const full = new Portfolio({
      owner: 'desk 1',
      last: orders[0],
      open: orders.slice(1, 3),
      notes: ['a', 'b, c'],
      tags: { venue: 'LMAX', 7: 'seven' },
      ranks: new Map([
        [1, 'first'],
        [-70_000, 'last'],
      ]),
    });
    const empty = new Portfolio({ owner: null, last: orders[0], open: [], notes: [], tags: {}, ranks: new Map() });

    for (const type of ['BINARY', 'FIELDLESS_BINARY', 'TEXT', 'YAML_ONLY', 'JSON_ONLY']) {
      it(`go through Java and back in ${type}`, async () => {
        for (const portfolio of [full, empty]) {
          const theirs = await java('recodePortfolio', type, hexOf(emptyWire(type).valueOut.object(portfolio)), type);
          expect(wireOver(type, fromHex(theirs)).valueIn.object(Portfolio)).to.deep.equal(portfolio);
        }
      });
    }

    it('Java reads a value written with no schema, with its marked empty mappings', async () => {
      const marked = emptyWire('BINARY').valueOut.object({ ...empty });
      expect(hexOf(marked)).to.contain('8000');
      const theirs = await java('recodePortfolio', 'BINARY', hexOf(marked), 'BINARY');
      expect(wireOver('BINARY', fromHex(theirs)).valueIn.object(Portfolio)).to.deep.equal(empty);
    });
  });

  describe('method calls', () => {
    const order = orders[1];
    const row = toRow(order);
    const expected = [`order ${row}`, 'cancel EURUSD 1', 'heartbeat', 'say hello', `fill LMAX ${row}`];

    function ourCalls(type, wire = emptyWire(type)) {
      const trading = methodWriter(wire, Trading);
      trading.order(order);
      trading.cancel('EURUSD', 1);
      trading.heartbeat();
      trading.say('hello');
      trading.to('LMAX').fill(order);
      return hexOf(wire);
    }

    for (const type of ['BINARY', 'FIELDLESS_BINARY', 'TEXT', 'YAML_ONLY', 'JSON_ONLY']) {
      it(`are replayed each way in ${type}`, async () => {
        // Java's TEXT reads only size-prefixed documents, and its JSON_ONLY cannot replay even its own logs.
        const readAs = { TEXT: 'YAML_ONLY', JSON_ONLY: 'JSONL' }[type] ?? type;
        expect((await java('readCalls', readAs, ourCalls(type))).split('\n')).to.deep.equal(expected);
        const calls = [];
        const reader = methodReader(wireOver(type, fromHex(await java('writeCalls', type, row))), Trading, {
          order: (read) => calls.push(`order ${toRow(read)}`),
          cancel: (symbol, id) => calls.push(`cancel ${symbol} ${id}`),
          heartbeat: () => calls.push('heartbeat'),
          say: (text) => calls.push(`say ${text}`),
          to: (venue) => ({ fill: (read) => calls.push(`fill ${venue} ${toRow(read)}`) }),
        });
        while (reader.readOne());
        expect(calls).to.deep.equal(expected);
      });
    }

    for (const type of ['BINARY', 'FIELDLESS_BINARY', 'TEXT', 'YAML', 'YAML_ONLY']) {
      it(`are written byte for byte in ${type}`, async () => {
        expect(ourCalls(type)).to.equal(await java('writeCalls', type, row));
      });
    }

    it('Java replays size-prefixed TEXT documents', async () => {
      const calls = ourCalls('TEXT', emptyWire('TEXT').useBinaryDocuments());
      expect((await java('readCalls', 'TEXT', calls)).split('\n')).to.deep.equal(expected);
    });

    it('Java replays a YAML log that we converted with no schema', async () => {
      const binary = convert('# a note\nsay: hello\n---\ncancel: [EURUSD, 1]\n', { to: 'binary' });
      expect(await java('readCalls', 'BINARY', toHex(binary))).to.equal('say hello\ncancel EURUSD 1');
    });
  });
});
