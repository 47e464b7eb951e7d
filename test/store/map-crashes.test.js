import { spawnSync } from 'node:child_process';
import { copyFileSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { configure, WireError } from 'chronicle-wire-ts';
import { ChronicleMap } from 'chronicle-wire-ts/store';
import fc from 'fast-check';
import { Slots } from '../../dist/store/map/slots.js';
import { soakMap } from '../../scripts/soak/map.js';
import { node, ROOT, smallDisk, useTemporaryFolder } from '../support/files.js';
import {
  contentsOf,
  faultsOf,
  fill,
  firstLockPosition,
  globalStatePosition,
  mapScript,
  numberedEntries,
  TEXTS,
  TINY,
  useMaps,
  withMap,
} from '../support/maps.js';
import { overwrite } from '../support/queues.js';
import { expectWireError } from '../support/wires.js';

const int32s = (...values) => new Uint8Array(Int32Array.from(values).buffer);

describe('a map after a crash or damage', () => {
  const open = useMaps();
  const temporary = useTemporaryFolder();
  const path = () => temporary('map.cm3');
  const grown = (count = 300) => fill(path(), { ...TEXTS, ...TINY, segments: 1 }, numberedEntries(count));
  const dieHoldingLock = () => {
    const body = "ChronicleMap.open(path).compute('k1', () => process.kill(process.pid, 'SIGKILL'));";
    expect(spawnSync(process.execPath, mapScript(body, path()), { cwd: ROOT }).signal).to.equal('SIGKILL');
  };

  it('Map 79, 99: has the old value or the new, whichever store of a change is the last', () => {
    const model = grown(150);
    const map = open(path());
    const { store } = Slots.prototype;
    const images = [];
    const snapshot = () => images.push(readFileSync(path()));
    for (let n = 0; n < 60; n++) {
      const [key, before] = [`k${(n * 37) % 170}`, new Map(model)];
      Slots.prototype.store = function (...args) {
        snapshot();
        store.apply(this, args);
        snapshot();
      };
      try {
        for (const it of [map, model]) n % 3 === 0 ? it.delete(key) : it.set(key, 'x'.repeat(n * 3));
      } finally {
        Slots.prototype.store = store;
      }
      for (const image of images.splice(0)) {
        const copy = temporary('copy');
        writeFileSync(copy, image);
        expect(faultsOf(copy)).to.deep.equal([]);
        const seenByReader = n % 20 === 0 ? [contentsOf(copy, { lockTimeoutMs: 0 })] : [];
        const [found, size] = withMap(copy, {}, (it) => [new Map(it), it.size]);
        for (const seen of [found, ...seenByReader])
          expect(seen).to.deep.equal(seen.get(key) === model.get(key) ? model : before);
        expect([size, faultsOf(copy)]).to.deep.equal([found.size, []]);
      }
    }
  });

  it('loses no write and tears no value when writers are killed at random moments', async () => {
    const { writes } = await soakMap({ folder: temporary(), kills: 24, seed: Number(process.env.SEED ?? 1) });
    expect(writes).to.be.above(0);
  });

  it('with others attached, says in time what to do about an abandoned lock, and recovers once they have gone', () => {
    const entries = grown();
    const [map, other] = [open(path(), { lockTimeoutMs: 100 }), open(path())];
    dieHoldingLock();
    for (const use of [() => map.set('a', 'b'), () => map.get('k1'), () => [...map]]) {
      expect(expectWireError(use, { code: 'LOCKED', file: path() }).message).to.contain(
        'close the map in all other processes',
      );
    }
    other.close();
    expect(new Map(map.set('k1', 'new'))).to.deep.equal(entries.set('k1', 'new'));
  });

  for (const [holder, words] of [
    ['a reader', [1, 0]],
    ["Java's updater", [1 << 30, 0]],
    ['a waiting writer', [0, 1]],
  ]) {
    it(`frees the lock that ${holder} left`, () => {
      grown(3);
      const position = firstLockPosition(path());
      overwrite(path(), position, int32s(...words));
      open(path());
      expect(readFileSync(path()).readBigInt64LE(position)).to.equal(0n);
    });
  }

  it('Map 251, 200: drops nothing in recovering a sound map that has grown', () => {
    const entries = grown(3000);
    expect(ChronicleMap.recover(path())).to.deep.equal({ segments: 1, losses: [] });
    expect(new Map(open(path()).set('k1', 'new'))).to.deep.equal(entries.set('k1', 'new'));
  });

  it('Map 229, 515: refuses to recover, and changes nothing, while another process has it open', () => {
    grown();
    open(path(), { readOnly: true });
    dieHoldingLock();
    const before = readFileSync(path());
    expect(
      node(
        mapScript(
          'console.log(codeOf(() => ChronicleMap.recover(path)), codeOf(() => ChronicleMap.open(path)));',
          path(),
        ),
      ).stdout,
    ).to.equal('LOCKED done\n');
    expect(readFileSync(path()).equals(before)).to.equal(true);
  });

  it('reports a changed value or key, and recovery says what it drops', () => {
    const entries = grown();
    const offset = readFileSync(path()).indexOf('value 77.');
    overwrite(path(), offset, Buffer.from('V'));
    overwrite(path(), readFileSync(path()).indexOf('k123'), Buffer.from('K'));
    withMap(path(), {}, (map) => {
      expectWireError(() => map.get('k77'), { code: 'MALFORMED', file: path(), offset: offset - 4 });
      expectWireError(() => map.get('k123'), { code: 'MALFORMED' });
      expectWireError(() => [...map], { code: 'MALFORMED' });
    });
    expect(faultsOf(path())).to.have.length(2);
    copyFileSync(path(), temporary('copy'));
    expect(ChronicleMap.recover(temporary('copy')).losses).to.have.length(2);
    overwrite(path(), firstLockPosition(path()), int32s(1 << 31));
    const warnings = [];
    configure({ onWarning: ({ message }) => warnings.push(message) });
    try {
      for (const key of ['k77', 'k123']) entries.delete(key);
      expect(new Map(open(path()))).to.deep.equal(entries);
    } finally {
      configure({ onWarning: undefined });
    }
    expect(warnings.join()).to.contain('dropped damaged entries (2)');
  });

  it('finds again the tiers that a damaged link had cut off', () => {
    const entries = grown(1000);
    for (const link of [0, 9999]) {
      overwrite(path(), firstLockPosition(path()) + 16, int32s(link));
      expect(faultsOf(path())).to.not.be.empty;
      expect(ChronicleMap.recover(path()).losses).to.deep.equal([]);
      expect([contentsOf(path()), faultsOf(path())]).to.deep.equal([entries, []]);
    }
  });

  it('neither overwrites nor drops the tiers that a damaged count leaves out', () => {
    const entries = fill(path(), { ...TEXTS, ...TINY, segments: 2 }, numberedEntries(600));
    const countAt = globalStatePosition(path()) + 8;
    const count = readFileSync(path())[countAt];
    for (const wrong of [0, count - 1]) {
      overwrite(path(), countAt, Uint8Array.of(wrong));
      expect(faultsOf(path())[0]).to.contain('the count of tiers is too low');
      withMap(path(), {}, ({ store: { layout } }) =>
        expectWireError(() => layout.extend(layout.segment(0), layout.segment(0).first), { code: 'MALFORMED' }),
      );
      expect(ChronicleMap.recover(path()).losses).to.deep.equal([]);
      expect([contentsOf(path()), faultsOf(path())]).to.deep.equal([entries, []]);
    }
  });

  it('refuses a resize that would hide the loss of a slot', () => {
    grown(1);
    overwrite(path(), firstLockPosition(path()) + 64, new Uint8Array(512));
    const before = readFileSync(path());
    expectWireError(() => ChronicleMap.resize(path()), { code: 'MALFORMED' });
    expect(readFileSync(path()).equals(before)).to.equal(true);
  });

  it('answers any changed bytes with the right value, absence or a WireError, and is sound after recovery', () => {
    const entries = grown(120);
    const sound = readFileSync(path());
    const start = firstLockPosition(path());
    const end = sound.findLastIndex((byte) => byte !== 0);
    const position = fc.oneof(
      fc.nat(1900),
      fc.integer({ min: start + 8, max: end }),
      fc.integer({ min: start + 8, max: start + 24 }),
    );
    const attempt = (use) => {
      try {
        return use();
      } catch (error) {
        if (!(error instanceof WireError)) throw error;
      }
    };
    fc.assert(
      fc.property(position, fc.uint8Array({ minLength: 1, maxLength: 8 }), (at, data) => {
        writeFileSync(path(), sound);
        overwrite(path(), at, data);
        attempt(() => faultsOf(path()));
        attempt(() =>
          withMap(path(), { lockTimeoutMs: 0 }, (map) => {
            for (const [key, value] of entries) expect(attempt(() => map.get(key)) ?? value).to.equal(value);
            for (const use of [() => [...map], () => map.size, () => map.set('k5', 'value 5.'), () => map.delete('k6')])
              attempt(use);
          }),
        );
        if (attempt(() => ChronicleMap.recover(path())) === undefined) return;
        expect(faultsOf(path())).to.deep.equal([]);
        const left = contentsOf(path());
        expect([...left].filter(([key, value]) => entries.get(key) !== value)).to.deep.equal([]);
        expect(left.size).to.be.above(110);
      }),
    );
  });

  it('reports a file that is cut short, before or after it is opened, or is no map', () => {
    grown();
    const body = `
      const map = ChronicleMap.open(path);
      fs.truncateSync(path, 8192);
      await new Promise((resolve) => setTimeout(resolve));
      console.log([() => map.get('k1'), () => map.set('a', 'b'), () => map.size].map(codeOf).join());`;
    expect(node(mapScript(body, path()))).to.include({ status: 0, stdout: 'TRUNCATED,TRUNCATED,TRUNCATED\n' });
    for (const size of [8192, 2000, 500, 5]) {
      truncateSync(path(), size);
      expectWireError(() => open(path(), TEXTS), { code: 'TRUNCATED', file: path() });
    }
    writeFileSync(path(), 'some other file, which must be left alone');
    expectWireError(() => open(path(), TEXTS), { code: 'MALFORMED' });
  });

  it('finishes a map whose maker died', () => {
    withMap(path(), { ...TEXTS, ...TINY }, () => {});
    const length = readFileSync(path()).readInt32LE(8);
    truncateSync(path(), 12 + length);
    overwrite(path(), 8, int32s(length | (1 << 31)));
    expect(open(path(), { lockTimeoutMs: 20 }).set('a', 'b').get('a')).to.equal('b');
    rmSync(path());
    writeFileSync(path(), '');
    expect(open(path(), TEXTS).size).to.equal(0);
  });

  it('gives an error on a full disk, loses nothing, and goes on once there is room', function () {
    const body = `
      const types = { key: z.int32(), value: z.string() };
      const codes = [codeOf(() => ChronicleMap.open(path + '/large', types)), fs.readdirSync(path).length];
      const map = ChronicleMap.open(path + '/map', { ...types, entries: 100, averageValueSize: 1000, maxEntryBytes: 2000 });
      fs.writeFileSync(path + '/ballast', new Uint8Array(400_000));
      let count = 0;
      const add = () => codeOf(() => map.set(count, String(count).padEnd(1000)) && count++);
      while (add() === 'done');
      codes.push(add());
      fs.rmSync(path + '/ballast');
      codes.push(add());
      console.log(codes.join(), [...map].filter(([key, value]) => value === String(key).padEnd(1000)).length === count, count > 200);
      map.close();
      console.log(codeOf(() => ChronicleMap.resize(path + '/map')), fs.readdirSync(path).join());`;
    expect(smallDisk(this, temporary(), '1m')(mapScript(body, temporary()))).to.include({
      signal: null,
      stdout: 'ENOSPC,0,ENOSPC,done true true\nENOSPC map\n',
    });
  });
});
