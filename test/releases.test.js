import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { methodReader, methodWriter } from 'chronicle-wire-ts';
import { ChronicleMap, ChronicleQueue } from 'chronicle-wire-ts/store';
import { cwire, ROOT, useTemporaryFolder } from './support/files.js';
import * as data from './support/release-data.js';
import { wireOver } from './support/wires.js';

const RELEASES = join(ROOT, 'fixtures/releases');
const versions = readdirSync(RELEASES);

function callsIn(source) {
  const calls = [];
  const handler = Object.fromEntries(
    data.Desk.methodNames.map((name) => [name, (...args) => calls.push([name, ...args])]),
  );
  const reader = methodReader(source, data.Desk, handler);
  while (reader.readOne());
  return calls;
}

describe('the fixtures of releases', () => {
  it('include this version', () => {
    expect(versions).to.include(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version);
  });
});

for (const version of versions) {
  describe(`what release ${version} wrote`, () => {
    const temporary = useTemporaryFolder();
    const unpack = () =>
      execFileSync('tar', ['-xzf', join(RELEASES, version, 'stores.tar.gz'), '--no-same-owner', '-C', temporary()]);

    for (const type of data.LOG_TYPES) {
      it(`is read from a log in ${type}`, () => {
        const log = readFileSync(join(RELEASES, version, `${type}.log`));
        expect(callsIn(wireOver(type, log))).to.deep.equal(data.CALLS.slice(0, data.CALLS_IN_A_LOG));
      });
    }

    it('is read from a queue, by index and by a named tailer, and can be added to', () => {
      unpack();
      const queue = ChronicleQueue.open(temporary('queue'));
      expect(callsIn(queue.createTailer('audit'))).to.deep.equal(data.CALLS.slice(data.READ_BY_AUDIT));
      const tailer = queue.createTailer();
      expect(tailer.moveToIndex((BigInt(data.FIRST_DAY + 1) << 32n) + 100n)).to.equal(true);
      expect(callsIn(tailer)).to.deep.equal(data.CALLS.slice(data.CALLS_IN_A_DAY + 100));
      methodWriter(queue.createAppender(), data.Desk).say('later');
      expect(callsIn(queue.createTailer())).to.deep.equal([...data.CALLS, ['say', 'later']]);
      queue.close();
      expect(cwire(['verify', temporary('queue'), '--strict']).status).to.equal(0);
    });

    for (const [name, { key, value, contents }] of Object.entries(data.MAPS)) {
      it(`is read from the map ${name}, which can be changed`, () => {
        unpack();
        const map = ChronicleMap.open(temporary(name), { key, value });
        expect(contents.map(([it]) => [it, map.get(it)])).to.deep.equal(contents);
        const [[first], [second, other]] = contents;
        map.set(first, other).delete(second);
        expect([map.size, map.get(first)]).to.deep.equal([contents.length - 1, other]);
        map.close();
        expect(cwire(['verify', temporary(name), '--strict']).status).to.equal(0);
      });
    }
  });
}
