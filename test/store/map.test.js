import { once } from 'node:events';
import { chmodSync, copyFileSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { inspect } from 'node:util';
import { Worker } from 'node:worker_threads';
import { expect } from 'chai';
import { w } from 'chronicle-wire-ts';
import { ChronicleMap, ChronicleSet } from 'chronicle-wire-ts/store';
import fc from 'fast-check';
import { z } from 'zod';
import { sampleOrders } from '../../examples/sample-orders.js';
import { Order } from '../../examples/trading.js';
import { publicPath, useTemporaryFolder } from '../support/files.js';
import { contentsOf, faultsOf, fill, numberedEntries, TEXTS, TINY, useMaps, withMap } from '../support/maps.js';
import { expectWireError } from '../support/wires.js';

const LONG_VALUE = 'net.openhft.chronicle.core.values.LongValue';

describe('the map', () => {
  const open = useMaps();
  const openSet = useMaps(ChronicleSet);
  const temporary = useTemporaryFolder();
  const path = () => temporary('map.cm3');

  it("behaves as JavaScript's Map does, through growth, removal, reopening, resizing and recovery", () => {
    const key = fc.nat(150).map((n) => `key ${n}`.repeat(1 + (n % 3)));
    const value = fc.string({ unit: 'binary', maxLength: 40 });
    const names = [
      'set',
      'set',
      'set',
      'set',
      'get',
      'has',
      'delete',
      'putIfAbsent',
      'replace',
      'replaceIf',
      'deleteIf',
      'merge',
      'drop',
    ];
    const call = fc.tuple(fc.constantFrom(...names), key, value);
    const step = fc.oneof(
      { weight: 60, arbitrary: call },
      fc.constantFrom(['reopen'], ['resize'], ['recover'], ['clear'], ['reopen']),
    );
    const layout = fc.record({ segments: fc.constantFrom(1, 2, 3, 8), checksums: fc.boolean() });
    let mostTiers = 0;
    fc.assert(
      fc.property(layout, fc.array(step, { maxLength: 400, size: 'max' }), (options, steps) => {
        rmSync(path(), { force: true });
        const model = new Map();
        let map = ChronicleMap.open(path(), { ...TEXTS, ...TINY, ...options });
        const closed = (work) => {
          map.close();
          work();
          map = ChronicleMap.open(path());
        };
        const join = (a, b) => (a + b).slice(-40);
        for (const [name, k, v] of steps) {
          const old = model.get(k);
          const [expected, next, actual] = {
            set: () => [map, v, map.set(k, v)],
            get: () => [old, old, map.get(k)],
            has: () => [old !== undefined, old, map.has(k)],
            delete: () => [old !== undefined, undefined, map.delete(k)],
            putIfAbsent: () => [old, old ?? v, map.putIfAbsent(k, v)],
            replace: () => [old, old === undefined ? old : v, map.replace(k, v)],
            replaceIf: () => [old !== undefined, old === undefined ? old : v, map.replaceIf(k, old ?? '', v)],
            deleteIf: () => [old === v, old === v ? undefined : old, map.deleteIf(k, v)],
            merge: () => [join(old ?? '', v), join(old ?? '', v), map.merge(k, join('', v), (a) => join(a, v))],
            drop: () => [undefined, undefined, map.compute(k, () => undefined)],
            reopen: () => [closed(() => {})],
            resize: () => [closed(() => ChronicleMap.resize(path(), { ...TINY, segments: 5 }))],
            recover: () => [closed(() => expect(ChronicleMap.recover(path()).losses).to.deep.equal([]))],
            clear: () => [model.clear(), undefined, map.clear()],
          }[name]();
          expect(actual).to.equal(expected);
          if (next === undefined) model.delete(k);
          else model.set(k, next);
        }
        expect([map.size, new Map(map), [...map.keys()].length]).to.deep.equal([model.size, model, model.size]);
        mostTiers = Math.max(mostTiers, map.store.layout.furtherTiersInUse);
        map.close();
        expect([contentsOf(path()), faultsOf(path())]).to.deep.equal([model, []]);
      }),
    );
    expect(mostTiers).to.be.above(2);
  });

  for (const name of ['with-checksums', 'no-checksums']) {
    it(`opens the public 3.12 map ${name}, and resizes it`, function () {
      copyFileSync(publicPath(this, `maps/chronicle-map-3-12-${name}.dat`), path());
      chmodSync(path(), 0o644);
      const expected = new Map([1, -1].map((n) => [n, String(n)]));
      expect(contentsOf(path())).to.deep.equal(expected);
      ChronicleMap.resize(path());
      const map = open(path(), { key: z.int32(), value: z.string() }).set(-7, '-7');
      expect([map.get(-1), map.get(-7), map.size, faultsOf(path())]).to.deep.equal(['-1', '-7', 3, []]);
    });
  }

  it('Map 533, 39, 60: sized for 50 and given 5,000, it grows, and all are found and iterated', () => {
    for (const sizing of [{}, { maxEntryBytes: 100 }]) {
      const options = { ...TEXTS, entries: 50, ...sizing };
      const entries = fill(temporary(`${Object.keys(sizing)}.cm3`), options, numberedEntries(5000));
      const maps = [open(temporary(`${Object.keys(sizing)}.cm3`)), ChronicleMap.inMemory(options)];
      for (const [key, value] of entries) maps[1].set(key, value);
      for (const map of maps) {
        expect([map.size, new Map(map)]).to.deep.equal([5000, entries]);
        expect([...entries.keys()].map((key) => map.get(key))).to.deep.equal([...entries.values()]);
      }
    }
  });

  it('reuses freed space', () => {
    const map = open(path(), { ...TEXTS, ...TINY, entries: 100, maxBloatFactor: 1 });
    for (let n = 0; n < 20_000; n++) {
      map.set(`k${n % 70}`, 'x'.repeat(n % 13));
      if (n % 3 === 0) map.delete(`k${(n * 7) % 70}`);
    }
    expect(faultsOf(path())).to.deep.equal([]);
  });

  it('refuses clearly at its limit, loses nothing, and goes on after a resize', () => {
    const map = open(path(), { ...TEXTS, ...TINY, maxBloatFactor: 3 });
    const model = new Map();
    const overfill = () => {
      for (const [key, value] of numberedEntries(5000)) for (const it of [map, model]) it.set(key, value);
    };
    expect(expectWireError(overfill, { code: 'LIMIT_EXCEEDED', file: path() }).message).to.contain('cwire map resize');
    expectWireError(() => map.set('k0', 'x'.repeat(300)), { code: 'LIMIT_EXCEEDED' });
    expect(expectWireError(() => map.set('k0', 'x'.repeat(5000)), { code: 'LIMIT_EXCEEDED' }).message).to.contain(
      'max-entry-bytes',
    );
    expect([new Map(map), faultsOf(path())]).to.deep.equal([model, []]);
    expectWireError(() => ChronicleMap.resize(path()), { code: 'LOCKED' });
    map.close();
    chmodSync(path(), 0o640);
    expectWireError(() => ChronicleMap.resize(path(), { ...TINY, maxBloatFactor: 1 }), { code: 'LIMIT_EXCEEDED' });
    ChronicleMap.resize(path());
    expect([contentsOf(path()), readdirSync(temporary()), statSync(path()).mode & 0o777]).to.deep.equal([
      model,
      ['map.cm3'],
      0o640,
    ]);
    expect(open(path()).set('k0', 'x'.repeat(4e6)).get('k0')).to.have.length(4e6);
  });

  it('iterates as a Map does while it is changed', () => {
    const entries = fill(path(), { ...TEXTS, ...TINY }, numberedEntries(400));
    const map = open(path());
    const seen = [];
    map.forEach((value, key) => {
      seen.push([key, value]);
      if (seen.length > 1) return;
      for (const other of entries.keys()) if (other !== key && other < 'k3') map.delete(other);
      for (const other of entries.keys()) map.replace(other, 'a much longer value than it had');
    });
    expect(seen.slice(1).every(([, value]) => value.startsWith('a much'))).to.equal(true);
    expect(seen.map(([key]) => key).sort()).to.deep.equal([...map.keys()].sort());
  });

  it('refills an object, and gives an absent key its default only when asked to acquire it', () => {
    const [first, second] = sampleOrders(2);
    const map = open(path(), { key: z.int(), value: Order, defaultValue: (id) => new Order({ ...first, id }) });
    const using = new Order();
    expect([map.getUsing(7, using), map.size]).to.deep.equal([undefined, 0]);
    expect(map.acquireUsing(7, using)).to.equal(using);
    expect(map.get(7)).to.deep.equal(new Order({ ...first, id: 7 }));
    expect(map.set(7, second).getUsing(7, using)).to.equal(using).and.to.deep.equal(second);
    expect([map.replaceIf(7, first, first), map.deleteIf(7, second.deepCopy())]).to.deep.equal([false, true]);
    expectWireError(() => open(path()).acquireUsing(1n), { code: 'INVALID_USE' });
  });

  it('lets a callback read the map but not change it, and keeps the value and frees the lock if it throws', () => {
    const map = open(path(), { ...TEXTS, segments: 1, lockTimeoutMs: 0 })
      .set('a', '1')
      .set('b', '2');
    expect(map.compute('a', (value) => value + map.get('b') + map.get('c') + [...map.keys()].length)).to.equal(
      '12undefined2',
    );
    for (const misuse of [() => map.set('b', ''), () => map.clear(), () => map.close(), async () => '']) {
      expectWireError(() => map.compute('b', misuse), { code: 'INVALID_USE' });
    }
    expectWireError(() => map.compute('b', () => 5), { code: 'TYPE_MISMATCH' });
    expectWireError(() => map.replace('b', undefined), { code: 'TYPE_MISMATCH' });
    expect([map.computeIfAbsent('b', () => 'x'), map.computeIfAbsent('c', (key) => `${key}!`), map.size]).to.deep.equal(
      ['2', 'c!', 3],
    );
  });

  it('tells listeners of changes made through any opening, in order, even if one throws or makes another', () => {
    const [map, other] = [open(path(), TEXTS), open(path())];
    const heard = [];
    const stop = map.onChange(({ key, value }) => {
      if (key === 'a' && value === '2') map.set('b', 'echo');
      if (key === 'c') throw new Error('no');
    });
    map.onChange(({ key, previous, value }) => heard.push(`${key}: ${previous} to ${value}`));
    other.set('a', '1').set('a', '2');
    expect([other.putIfAbsent('a', '3'), other.delete('absent'), other.delete('a')]).to.deep.equal(['2', false, true]);
    expect(() => map.set('c', '4')).to.throw('no');
    stop();
    map.delete('c');
    map.close();
    other.clear();
    expect(heard).to.deep.equal([
      'a: undefined to 1',
      'a: 1 to 2',
      'b: undefined to echo',
      'a: 2 to undefined',
      'c: undefined to 4',
      'c: 4 to undefined',
    ]);
  });

  for (const [name, options] of [
    ['Long values', {}],
    ["Java's LongValue", { valueClass: LONG_VALUE }],
  ]) {
    it(`has counters of ${name}, which lose no update from workers`, async () => {
      const map = open(path(), { key: z.string(), value: z.bigint(), ...TINY, ...options });
      const counter = map.counter('hits');
      expect([counter.get(), counter.compareAndSwap(1, 9n), map.size]).to.deep.equal([0n, false, 0]);
      const script = `
        const { workerData } = require('node:worker_threads');
        import(workerData.store).then(({ ChronicleMap }) => {
          const map = ChronicleMap.open(workerData.path);
          for (let n = 0; n < 5000; n++) map.counter('hits').addAndGet(1) && map.merge('k' + (n % 500), 1n, (a, b) => a + b);
        });`;
      const workerData = { path: path(), store: import.meta.resolve('chronicle-wire-ts/store') };
      await Promise.all([0, 1].map(() => once(new Worker(script, { eval: true, workerData }), 'exit')));
      expect([counter.getAndAdd(5n), counter.compareAndSwap(10_005n, 2n ** 63n - 1n)]).to.deep.equal([10_000n, true]);
      expectWireError(() => counter.addAndGet(1), { code: 'OUT_OF_RANGE' });
      map.delete('hits');
      expect([new Set(map.values()), counter.addAndGet(-2), faultsOf(path())]).to.deep.equal([new Set([20n]), -2n, []]);
    });
  }

  for (const checksums of [true, false]) {
    it(`shows readers, read-only ones too, whole values and every key while a worker writes, ${checksums ? 'with' : 'without'} checksums`, async () => {
      const stable = Array.from({ length: 60 }, (_, n) => `stable ${n}`);
      fill(path(), { ...TEXTS, ...TINY, checksums }, new Map(stable.map((key) => [key, 'a'])));
      const script = `
        const { parentPort, workerData } = require('node:worker_threads');
        import(workerData.store).then(({ ChronicleMap }) => {
          const map = ChronicleMap.open(workerData.path);
          parentPort.postMessage('ready');
          for (let n = 0; Atomics.load(workerData.stop, 0) === 0; n++) {
            map.set('stable ' + (n % 60), String.fromCharCode(97 + (n % 26)).repeat(1 + (n % 23)));
            if (!map.delete('passing ' + (n % 97))) map.set('passing ' + (n % 97), 'p');
          }
        });`;
      const stop = new Int32Array(new SharedArrayBuffer(4));
      const worker = new Worker(script, {
        eval: true,
        workerData: { path: path(), stop, store: import.meta.resolve('chronicle-wire-ts/store') },
      });
      await once(worker, 'message');
      try {
        for (const map of [open(path()), open(path(), { readOnly: true })]) {
          for (let n = 0; n < 60_000; n++)
            if (!/^(.)\1*$/.test(map.get(stable[n % 60]) ?? '')) expect.fail(`read ${n} is wrong`);
          for (let n = 0; n < 100; n++)
            expect([...map.keys()].filter((key) => key[0] === 's').sort()).to.deep.equal(stable.toSorted());
        }
      } finally {
        Atomics.store(stop, 0, 1);
        await once(worker, 'exit');
      }
    });
  }

  it('changes no byte when it is read-only, and makes no file', () => {
    fill(path(), { ...TEXTS, ...TINY }, numberedEntries(300));
    const before = readFileSync(path());
    const map = open(path(), { readOnly: true });
    expect([map.get('k1'), map.has('absent'), map.size]).to.deep.equal(['value 1.', false, 300]);
    for (const change of [() => map.set('a', 'b'), () => map.delete('k1'), () => map.clear()])
      expectWireError(change, { code: 'INVALID_USE' });
    expect(readFileSync(path()).equals(before)).to.equal(true);
    expectWireError(() => open(temporary('absent'), { ...TEXTS, readOnly: true }), { code: 'IO' });
  });

  it('leaves no file after wrong options', () => {
    for (const options of [
      { key: z.string() },
      { ...TEXTS, entries: 0 },
      { ...TEXTS, entires: 5 },
      { ...TEXTS, averageKey: 5 },
      { ...TEXTS, value: {} },
      {},
    ]) {
      expectWireError(() => open(path(), options), {});
    }
    expect(existsSync(path())).to.equal(false);
  });

  it('throws after close, even in an iteration, and holds no descriptor or mapping', () => {
    fill(path(), { ...TEXTS, ...TINY }, numberedEntries(3));
    const descriptors = readdirSync('/proc/self/fd').length;
    const map = ChronicleMap.open(path());
    const keys = map.keys();
    keys.next();
    expect(inspect(map, { showHidden: true, depth: 9 })).to.have.length.below(400);
    map.close();
    for (const use of [
      () => map.get('a'),
      () => map.set('a', 'b'),
      () => map.size,
      () => keys.next(),
      () => map.sync(),
    ]) {
      expectWireError(use, { code: 'CLOSED' });
    }
    expect(readdirSync('/proc/self/fd')).to.have.length(descriptors);
    expect(readFileSync('/proc/self/maps', 'utf8')).to.not.contain(temporary());
  });

  it('gives a counter no value that is not a number, and compares numbers of either kind', () => {
    const counter = open(path(), { key: z.string(), value: z.int(), ...TINY }).counter('a');
    for (const none of [undefined, null]) {
      expect(() => counter.set(none)).to.throw('a number');
      expect(() => counter.compareAndSwap(0, none)).to.throw('a number');
    }
    expect([counter.compareAndSwap(0n, 1), counter.get()]).to.deep.equal([true, 1]);
    const ratio = ChronicleMap.inMemory({ key: z.string(), value: w.float64(), defaultValue: NaN }).counter('a');
    expect([ratio.compareAndSwap(NaN, 0.5), ratio.get()]).to.deep.equal([true, 0.5]);
  });

  it('adds no fraction to a counter of integers, however large it is', () => {
    const counter = open(path(), { key: z.string(), value: z.int(), ...TINY }).counter('a');
    counter.set(2 ** 52);
    for (const delta of [0.25, 0.75]) expect(() => counter.addAndGet(delta)).to.throw('an integer');
    expect(counter.addAndGet(1)).to.equal(2 ** 52 + 1);
  });

  it('refuses to merge undefined, which would delete the key or store nothing', () => {
    const map = open(path(), { key: z.string(), value: z.int(), ...TINY }).set('a', 1);
    for (const key of ['a', 'b']) expect(() => map.merge(key, undefined, (_, given) => given)).to.throw('a value');
    expect([...map]).to.deep.equal([['a', 1]]);
  });

  it('refuses a value for a set that is opened as a map', () => {
    openSet(path(), { key: z.string(), entries: 10 });
    const map = open(path());
    expect(() => map.set('a', 5)).to.throw('is a set');
    expect(map.size).to.equal(0);
  });

  it("has a set, with the interface of JavaScript's", () => {
    for (const set of [openSet(path(), { key: z.int32(), entries: 10 }), ChronicleSet.inMemory({ key: z.int32() })]) {
      const heard = [];
      set.onChange(({ key, isAdded }) => heard.push(isAdded ? key : -key));
      for (let n = 0; n < 1000; n++) set.add(n % 900);
      expect([set.addIfAbsent(5), set.delete(5), set.has(5), set.addIfAbsent(5), set.size]).to.deep.equal([
        false,
        true,
        false,
        true,
        900,
      ]);
      expect([new Set(set).size, heard.slice(899), [...set.entries()].every(([a, b]) => a === b)]).to.deep.equal([
        900,
        [899, -5, 5],
        true,
      ]);
    }
    expect(
      expectWireError(() => withMap(path(), { value: z.string() }, () => {}), { code: 'TYPE_MISMATCH' }).message,
    ).to.contain('a set');
  });
});
