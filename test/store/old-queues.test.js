import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { cwire, fixturePath, fixtureText, publicPath, useTemporaryFolder } from '../support/files.js';
import { appendTexts, drain, drainIndexed, START, snapshot, useQueues } from '../support/queues.js';
import { expectWireError } from '../support/wires.js';

const FOUR_TEXTS = ['one', 'two', 'three', 'a much longer item that will need encoding as variable length text'];

describe('queues of other versions and shapes', () => {
  const open = useQueues();
  const temporary = useTemporaryFolder();
  function unpack(archive) {
    execFileSync('tar', ['-xzf', archive, '--no-same-owner', '-C', temporary()]);
    return temporary(readdirSync(temporary()).find((name) => !name.startsWith('.')));
  }

  for (const version of ['4.16.5', '5.16.15', '5.19.2']) {
    it(`reads Java ${version}'s in both directions and by index, changes no file, and copies it to a new one`, () => {
      const path = unpack(fixturePath(`queues/old-${version}.tar.gz`));
      const [, ...rows] = fixtureText('queues/old.expected.tsv').trimEnd().split('\n');
      const expected = rows.map((row) => row.split('\t')).map(([index, text]) => [BigInt(index), text]);
      const said = (tailer) => drain(tailer, (wire) => [tailer.index, wire.read('say').text()]);
      const before = snapshot(path);
      const queue = open(path);
      const tailer = queue.createTailer();
      expect([queue.readOnly, queue.countExcerpts()]).to.deep.equal([true, 300]);
      expect(said(tailer)).to.deep.equal(expected);
      expect(said(tailer.direction('backward'))).to.deep.equal(expected.toReversed());
      expect(tailer.moveToIndex(expected[222][0]) && said(tailer.direction('forward'))).to.deep.equal(
        expected.slice(222),
      );
      expectWireError(() => queue.createAppender(), { code: 'UNSUPPORTED' });
      expect(cwire(['verify', path, '--salvage', temporary('new')])).to.include({ status: 0, stdout: '' });
      expect(said(open(temporary('new')).createTailer())).to.deep.equal(expected);
      expect(snapshot(path)).to.deep.equal(before);
    });
  }

  it('reads the public version 4 queue, whose messages are raw', function () {
    const path = unpack(publicPath(this, 'queues/cqv4.tar.gz'));
    const tailer = open(path).createTailer();
    expect(tailer.index).to.equal(0x4a0c_0000_0000n);
    expect(FOUR_TEXTS.map(() => Buffer.from(tailer.readBytes()).toString())).to.deep.equal(FOUR_TEXTS);
    expect(tailer.readBytes()).to.equal(undefined);
  });

  it('reads the public version 5 queue', function () {
    const path = unpack(publicPath(this, 'queues/qv5.tar.gz'));
    expect(drainIndexed(open(path, { readOnly: true }).createTailer())).to.deep.equal(
      FOUR_TEXTS.map((text, i) => ({ index: 0x4a05_0000_0000n + BigInt(i), text })),
    );
  });

  it('reads roll files that have lost their metadata, but does not write to them', () => {
    const written = appendTexts(temporary(), { 0: ['a'], 1: ['b'] }, { rollCycle: 'TEN_MINUTELY' });
    rmSync(temporary('metadata.cq4t'));
    expect(drainIndexed(open(temporary(), { readOnly: true }).createTailer())).to.deep.equal(written);
    expect(expectWireError(() => open(temporary()), { code: 'UNSUPPORTED' }).message).to.contain('readOnly');
  });

  it("takes a custom roll cycle from the queue's files", () => {
    const written = appendTexts(temporary(), { 0: ['a'] }, { rollCycle: 'TEST4_DAILY' });
    const metadata = temporary('metadata.cq4t');
    writeFileSync(metadata, readFileSync(metadata, 'latin1').replace("yyyyMMdd'T4'", "yyyy-MM-dd''"), 'latin1');
    renameSync(temporary('20240228T4.cq4'), temporary('2024-02-28.cq4'));
    written.push(...appendTexts(temporary(), { 1: ['b'] }));
    const queue = open(temporary(), { clock: () => START });
    expect([queue.rollCycle, drainIndexed(queue.createTailer())]).to.deep.equal(['CUSTOM', written]);
    expect(readdirSync(temporary())).to.include('2024-02-29.cq4');
  });
});
