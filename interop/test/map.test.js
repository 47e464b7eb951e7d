import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { w } from 'chronicle-wire-ts';
import { ChronicleMap, ChronicleSet } from 'chronicle-wire-ts/store';
import { z } from 'zod';
import { sampleOrders } from '../../examples/sample-orders.js';
import { Order } from '../../examples/trading.js';
import { soakMap } from '../../scripts/soak/map.js';
import { ROOT, useTemporaryFolder } from '../../test/support/files.js';
import { contentsOf, faultsOf, mapScript, useMaps, withMap } from '../../test/support/maps.js';
import { expectWireError } from '../../test/support/wires.js';
import { startJudge, useJava } from './judge.js';
import { fromRow, toRow } from './rows.js';

const ORDERS = sampleOrders(4000);
const order = { type: Order, nth: (n) => toRow(ORDERS[n]), parse: fromRow, className: 'chroniclewirets.interop.Order' };
const string = { type: z.string(), nth: (n) => `é😀 ${n}`.padEnd(n % 150, '.'), parse: String };

/** For each kind in MapCommands.java: our type, the text of its nth value, and that text as our value. */
const KINDS = {
  string,
  chars: string,
  int: { type: z.int32(), nth: (n) => String(1000 - n), parse: Number },
  long: { type: z.bigint(), nth: (n) => String(2n ** 60n - BigInt(n) * 2n ** 50n), parse: BigInt },
  double: { type: z.number(), nth: (n) => String(n + 0.25), parse: Number },
  boolean: { type: z.boolean(), nth: (n) => String(n % 2 === 0), parse: JSON.parse },
  bytes: {
    type: w.bytes(),
    nth: (n) => n.toString(16).padStart(4, '0'),
    parse: (hex) => new Uint8Array(Buffer.from(hex, 'hex')),
  },
  order,
  wireOrder: { ...order, className: undefined },
  typedOrder: { ...order, type: w.asMarshallable(Order) },
  list: { type: z.array(z.string()), nth: (n) => `a,é${n}`, parse: (text) => text.split(',') },
  set: { type: z.set(z.int32()), nth: String, parse: (text) => new Set([Number(text)]) },
  map: { type: z.map(z.string(), z.number()), nth: String, parse: (text) => new Map([[text, 0.5]]) },
};

describe('a map shared with live Java', () => {
  const java = useJava();
  const open = useMaps();
  const temporary = useTemporaryFolder();
  const path = () => temporary('map.cm3');

  for (const [keyKind, valueKind, segments] of [
    ['string', 'string', 4],
    ['int', 'chars', 1],
    ['long', 'order', 3],
    ['order', 'boolean', 2],
    ['int', 'long', 5],
    ['double', 'wireOrder', 16],
    ['bytes', 'typedOrder', 2],
    ['chars', 'list', 2],
    ['string', 'set', 2],
    ['long', 'map', 1],
    ['string', 'double', 1],
    ['int', 'bytes', 7],
  ]) {
    for (const maker of ['Java', 'Node']) {
      it(`${keyKind} to ${valueKind}, made by ${maker}: each side grows it, and changes what the other wrote`, async () => {
        const [key, value] = [KINDS[keyKind], KINDS[valueKind]];
        const types = { key: key.type, value: value.type };
        const creation = {
          keyClass: key.className,
          valueClass: value.className,
          entries: 100,
          segments,
          maxEntryBytes: 400,
        };
        const model = new Map();
        let tiers = 0;
        for (let turn = 0; turn < 4; turn++) {
          const rows = Array.from({ length: 1200 }, (_, i) => [
            key.nth(turn * 700 + i),
            i % 9 === 0 ? '' : value.nth(i + turn),
          ]);
          for (const [k, v] of rows) v === '' ? model.delete(k) : model.set(k, v);
          if ((turn % 2 === 0) === (maker === 'Java')) {
            tiers = Number(
              await java(
                'MapCommands.put',
                path(),
                keyKind,
                valueKind,
                segments,
                rows.map((row) => row.join('=')).join('\n'),
              ),
            );
          } else {
            withMap(path(), { ...types, ...(turn === 0 && creation) }, (map) => {
              for (const [k, v] of rows) v === '' ? map.delete(key.parse(k)) : map.set(key.parse(k), value.parse(v));
            });
          }
        }
        expect([tiers > 0, faultsOf(path())]).to.deep.equal([true, []]);
        const rows = [...model].map((row) => row.join('=')).sort();
        expect((await java('MapCommands.list', path())).split('\n').sort()).to.deep.equal(rows);
        withMap(path(), types, (map) => {
          expect([map.size, [...map].length]).to.deep.equal([model.size, model.size]);
          expect([...model.keys()].map((k) => map.get(key.parse(k)))).to.deep.equal(
            [...model.values()].map((v) => value.parse(v)),
          );
        });
        expect(await java('MapCommands.recover', path())).to.equal(String(model.size));
        expect(ChronicleMap.recover(path()).losses).to.deep.equal([]);
        ChronicleMap.resize(path());
        expect((await java('MapCommands.list', path())).split('\n').sort()).to.deep.equal(rows);
      });
    }
  }

  for (const valueClass of [undefined, 'net.openhft.chronicle.core.values.LongValue']) {
    it(`loses no update when two Node and two Java processes add to ${valueClass ? 'LongValue' : 'Long'} counters`, async () => {
      const map = open(path(), { key: z.string(), value: z.bigint(), valueClass, entries: 10, segments: 2 });
      const judges = [startJudge(), startJudge()];
      try {
        await Promise.all(judges.map((judge) => judge.ask('MapCommands.count', path(), 3, 0)));
        const end = Date.now() + 4000;
        const body = `
          const map = ChronicleMap.open(path);
          let done = 0;
          for (; done < 1000 || Date.now() < ${end}; done++) map.counter('counter ' + (done % 3)).addAndGet(1);
          console.log(done);`;
        const inNode = async () =>
          (await promisify(execFile)(process.execPath, mapScript(body, path()), { cwd: ROOT })).stdout;
        const counts = await Promise.all([
          inNode(),
          inNode(),
          ...judges.map((judge) => judge.ask('MapCommands.count', path(), 3, end)),
        ]);
        expect(Math.min(...counts)).to.be.above(100);
        const share = (i) => counts.reduce((sum, count) => sum + BigInt(Math.ceil((count - i) / 3)), 0n);
        expect(new Map(map)).to.deep.equal(new Map([0, 1, 2].map((i) => [`counter ${i}`, share(i)])));
      } finally {
        await Promise.all(judges.map((judge) => judge.stop()));
      }
    });
  }

  it('keeps an entry where a Java flyweight is bound, and does not recover or resize while Java has the file', async () => {
    await java('MapCommands.bind', path());
    for (const work of [ChronicleMap.recover, ChronicleMap.resize])
      expectWireError(() => work(path()), { code: 'LOCKED' });
    const pair = {
      name: 'Pair',
      write: (bytes, [first, second]) => bytes.writeInt64(first).writeInt64(second),
      read: (bytes) => [bytes.readInt64(), bytes.readInt64()],
    };
    const map = open(path(), { value: pair });
    expect(map.compute('pair', ([first]) => [first + 1n, 7n])).to.deep.equal([2n, 7n]);
    for (let n = 0; map.store.layout.furtherTiersInUse === 0; n++) map.set(`k${n}`, [0n, 0n]);
    map.set('pair', [3n, 8n]);
    expect([await java('MapCommands.release'), faultsOf(path())]).to.deep.equal(['3 8', []]);
  });

  it('shares sets both ways', async () => {
    for (const maker of ['Java', 'Node']) {
      if (maker === 'Java') await java('MapCommands.addToSet', temporary(maker), 'b');
      const set = ChronicleSet.open(temporary(maker), { key: z.string() }).add('a');
      expect([await java('MapCommands.addToSet', temporary(maker), 'b'), set.has('b')]).to.deep.equal(['[a, b]', true]);
      set.close();
    }
  });

  it('gives the bytes of an unknown Java marshaller on request, and Java those of a zod value', async () => {
    await java('MapCommands.put', path(), 'string', 'serializable', 1, 'a=1.5');
    expect(expectWireError(() => open(path()), { code: 'UNSUPPORTED' }).message).to.contain('SerializableReader');
    expect([...contentsOf(path(), { value: 'raw' }).get('a').subarray(0, 2)]).to.deep.equal([0xac, 0xed]);
    open(temporary('zod'), { key: z.string(), value: z.unknown() }).set('a', 'hi');
    expect(await java('MapCommands.list', temporary('zod'))).to.equal('a=e26869');
  });

  it("is whole to Java, and to Java's recovery, after writers have been killed", async () => {
    expect((await soakMap({ folder: temporary(), kills: 18, seed: 3, java: { ask: java } })).entries).to.be.above(0);
  });
});
