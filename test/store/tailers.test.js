import { spawnSync } from 'node:child_process';
import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { defineMethods, methodReader, methodWriter } from 'chronicle-wire-ts';
import { mergeTailers } from 'chronicle-wire-ts/store';
import fc from 'fast-check';
import { z } from 'zod';
import { ROOT, useTemporaryFolder } from '../support/files.js';
import {
  appendTexts,
  DAY,
  drain,
  drainIndexed,
  drainTexts,
  numbered,
  queueScript,
  START,
  useQueues,
  withQueue,
} from '../support/queues.js';
import { expectWireError } from '../support/wires.js';

const fail = () => {
  throw new Error('no');
};

describe('tailers', () => {
  const open = useQueues();
  const temporary = useTemporaryFolder();

  it('move, turn, count and search as a list of the messages would', () => {
    const days = fc.array(fc.record({ gap: fc.integer({ min: 1, max: 3 }), count: fc.nat(150) }), { maxLength: 4 });
    const steps = fc.array(
      fc.tuple(fc.constantFrom('read', 'read', 'turn', 'move', 'start', 'end', 'search'), fc.nat()),
    );
    fc.assert(
      fc.property(days, steps, (files, moves) => {
        rmSync(temporary('queue'), { recursive: true, force: true });
        let now = START;
        withQueue(temporary('queue'), { rollCycle: 'TEST4_DAILY', clock: () => now }, (queue) => {
          const appender = queue.createAppender();
          const indexes = [];
          for (const { gap, count } of files) {
            now += gap * DAY;
            for (let i = 0; i <= count; i++) {
              if (i % 7 === 0) appender.writeDocument((wire) => wire.valueOut.text('meta'), { metaData: true });
              if (i === count) continue;
              appender.writeText(String(2 * indexes.length));
              indexes.push(appender.lastIndexAppended);
            }
          }
          const { length } = indexes;
          expect([queue.firstIndex(), queue.lastIndex(), queue.countExcerpts()]).to.deep.equal([
            indexes[0],
            indexes.at(-1),
            length,
          ]);
          const tailer = queue.createTailer();
          let [next, step] = [0, 1];
          const arriveAt = (place) => (step < 0 ? Math.min(place, length - 1) : Math.max(place, 0));
          for (const [move, number] of moves.flatMap((it) => [it, ['read']])) {
            const place = number % (length + 1);
            if (move === 'read') {
              if (next in indexes) expect(tailer.index).to.equal(indexes[next]);
              expect(tailer.readText()).to.equal(next in indexes ? String(2 * next) : undefined);
              if (next in indexes) next += step;
            } else if (move === 'turn') {
              step = -step;
              tailer.direction(step < 0 ? 'backward' : 'forward');
              next = arriveAt(next);
            } else if (move === 'move' && place < length) {
              expect(tailer.moveToIndex(indexes[place])).to.equal(true);
              const counts = [
                queue.countExcerpts(indexes[place]),
                queue.countExcerpts(indexes[place >> 1], indexes[place]),
              ];
              expect(counts).to.deep.equal([length - place, place - (place >> 1)]);
              next = place;
            } else if (move === 'search') {
              const sought = number % (2 * length + 2);
              expect(tailer.search((wire) => wire.valueIn.text() - sought)).to.equal(
                sought % 2 === 0 && sought < 2 * length,
              );
              next = arriveAt(Math.min(Math.ceil(sought / 2), length));
            } else if (move !== 'move') {
              tailer[move === 'end' ? 'toEnd' : 'toStart']();
              next = arriveAt(move === 'end' ? length : 0);
            }
          }
        });
      }),
    );
  });

  it('search by reading few messages, and find the first of equal ones', () => {
    const written = appendTexts(temporary(), { 0: numbered(3000), 1: ['3000', '3000'], 2: ['3000', '3001'] });
    const tailer = open(temporary()).createTailer();
    let reads = 0;
    const seek = (sought) => tailer.search((wire) => ++reads && BigInt(wire.valueIn.text()) - sought);
    expect([seek(1234n), tailer.index, reads < 20]).to.deep.equal([true, written[1234].index, true]);
    expect([seek(3000n), tailer.index]).to.deep.equal([true, written[3000].index]);
    expectWireError(() => tailer.search(() => true), { code: 'TYPE_MISMATCH' });
  });

  it('Queue 1272, 1532: read backward from the last whole message, past an empty newest file', () => {
    appendTexts(temporary(), { 0: ['a', 'b'] });
    writeFileSync(temporary('20240301F.cq4'), '');
    expect(drainTexts(open(temporary()).createTailer().direction('backward').toEnd())).to.deep.equal(['b', 'a']);
  });

  it('pass over files that are deleted while they read', () => {
    appendTexts(temporary(), { 0: ['a'], 1: ['b'], 2: ['c'] });
    const tailer = open(temporary()).createTailer();
    expect(tailer.readText()).to.equal('a');
    for (const name of ['20240228F.cq4', '20240229F.cq4']) rmSync(temporary(name));
    expect(drainTexts(tailer)).to.deep.equal(['c']);
  });

  it("give users' metadata on request, and never the index's own", () => {
    const queue = open(temporary(), { rollCycle: 'TEST_DAILY' });
    const appender = queue.createAppender();
    for (const text of numbered(20)) appender.writeText(text);
    appender.writeDocument((wire) => wire.writeEventName('index').text('mine'), { metaData: true });
    appender.writeBytes(Uint8Array.of(0xb9, 0x70), { metaData: true });
    appender.writeText('last');
    const tailer = queue.createTailer({ metaData: true });
    const kinds = [];
    for (let document = tailer.readingDocument(); document.isPresent; document = tailer.readingDocument()) {
      kinds.push(document.isMetaData ? document.wire.bytes.readRemaining : '.');
      document.close();
    }
    expect(kinds.join('')).to.equal(`${'.'.repeat(20)}122.`);
    expect(drainTexts(tailer.toStart())).to.deep.equal([...numbered(20), 'last']);
  });

  it('tell a listener of each file that they move on to', () => {
    appendTexts(temporary(), { 0: ['a'], 4: ['b'] });
    const rolls = [];
    drainTexts(open(temporary()).createTailer({ onRoll: (roll) => rolls.push(roll) }));
    expect(rolls.map(({ previousFile, file }) => [previousFile, file].map((it) => basename(it)))).to.deep.equal([
      ['20240228F.cq4', '20240303F.cq4'],
    ]);
  });

  it('end, with nothing read twice, when their listener commits and closes them', async () => {
    const written = appendTexts(temporary(), { 0: ['a'], 1: ['b'] });
    const queue = open(temporary());
    const onRoll = () => {
      expect(tailer.index).to.equal(written[1].index);
      tailer.commit();
      tailer.close();
    };
    const tailer = queue.createTailer({ name: 'daily', autoCommit: false, onRoll });
    const seen = [];
    for await (const { wire } of tailer) seen.push(wire.valueIn.text());
    expect(seen).to.deep.equal(['a']);
    expect(drainTexts(queue.createTailer('daily'))).to.deep.equal(['b']);
  });

  it('refuse to be read or turned by their listener, which hears nothing going backward', () => {
    appendTexts(temporary(), { 0: ['a'], 1: ['b'] });
    let calls = 0;
    const onRoll = () => {
      calls++;
      expectWireError(() => tailer.direction('backward'), { code: 'INVALID_USE' });
      expectWireError(() => tailer.readText(), { code: 'INVALID_USE' });
    };
    const tailer = open(temporary()).createTailer({ onRoll });
    expect(drainTexts(tailer)).to.deep.equal(['a', 'b']);
    tailer.toStart().readText();
    expect(drainTexts(tailer.direction('backward'))).to.deep.equal(['b', 'a']);
    expect(calls).to.equal(1);
  });

  describe('with a name', () => {
    it('miss no metadata across a restart', () => {
      const queue = open(temporary('source'), { clock: () => START });
      const [appender, copy] = [queue.createAppender(), open(temporary('copy')).createAppender()];
      for (const text of ['a', 'b']) {
        appender.writeBytes(Uint8Array.of(1), { metaData: true });
        appender.writeText(text);
        expect(queue.createTailer({ name: 'copier', metaData: true }).copyTo(copy)).to.equal(2);
      }
    });

    it('save their place after each message that was handled, and after each move', () => {
      const written = appendTexts(temporary(), { 0: ['a', 'b'], 1: ['c', 'd'] });
      const queue = open(temporary());
      const resume = () => withQueue(temporary(), {}, (other) => other.createTailer('audit').readText());
      expect([resume(), resume()]).to.deep.equal(['a', 'b']);
      const tailer = queue.createTailer('audit');
      expect(() => tailer.readDocument(fail)).to.throw('no');
      expect(resume()).to.equal('c');
      tailer.moveToIndex(written[1].index);
      expect(queue.namedTailers()).to.deep.equal(new Map([['audit', written[1].index]]));
      tailer.toEnd();
      expect(resume()).to.equal(undefined);
      expect([queue.removeTailer('AUDIT'), queue.removeTailer('audit'), resume()]).to.deep.equal([true, false, 'a']);
    });

    it('Queue 562, 683: restart at the first message that was not committed', () => {
      appendTexts(temporary(), { 0: ['a', 'b', 'c'] });
      const body = `
        const tailer = ChronicleQueue.open(path).createTailer({ name: 'worker', autoCommit: false });
        tailer.readDocument(() => tailer.commit());
        tailer.readText();
        process.kill(process.pid, 'SIGKILL');`;
      expect(spawnSync(process.execPath, queueScript(body, temporary()), { cwd: ROOT }).signal).to.equal('SIGKILL');
      expect(drainTexts(open(temporary()).createTailer('worker'))).to.deep.equal(['b', 'c']);
    });

    it('go on at the next file when theirs is gone', () => {
      appendTexts(temporary(), { 0: ['a', 'b'], 1: ['c'] });
      const queue = open(temporary());
      queue.createTailer('audit').readText();
      rmSync(temporary('20240228F.cq4'));
      expect(drainTexts(queue.createTailer('audit'))).to.deep.equal(['c']);
    });

    it('refuse what would leave their place unclear', () => {
      const queue = open(temporary());
      expectWireError(() => queue.createTailer('a').direction('backward'), { code: 'INVALID_USE' });
      expectWireError(() => queue.createTailer().commit(), { code: 'INVALID_USE' });
      expectWireError(() => queue.createTailer(''), { code: 'TYPE_MISMATCH' });
      expectWireError(() => queue.createTailer('replicated:a'), { code: 'UNSUPPORTED' });
      expectWireError(() => open(temporary(), { readOnly: true }).createTailer('a'), { code: 'INVALID_USE' });
    });
  });

  describe('that wait', () => {
    it('get each message as it comes, across a roll, until the signal aborts', async () => {
      let now = START;
      const queue = open(temporary(), { clock: () => now });
      const controller = new AbortController();
      const seen = [];
      const following = (async () => {
        for await (const { wire } of queue.createTailer().follow({ signal: controller.signal })) {
          await setTimeout(1);
          if (seen.push(wire.valueIn.text()) === 3) setImmediate(() => controller.abort());
        }
      })();
      for (const text of numbered(3)) {
        await setTimeout(15);
        now += DAY;
        queue.createAppender().writeText(text);
      }
      await following;
      expect(seen).to.deep.equal(numbered(3));
    });

    it('sleep between looks, and wake at once for the signal', async () => {
      const tailer = open(temporary()).createTailer();
      const { hasNext } = tailer;
      let looks = 0;
      tailer.hasNext = () => ++looks && hasNext.call(tailer);
      const signal = AbortSignal.timeout(300);
      expect(await tailer.waitForMessage({ signal, pollIntervalMs: 3_600_000 })).to.equal(false);
      expect(looks).to.be.within(1, 12);
    });

    it('let timers run while a backlog never ends', async () => {
      const queue = open(temporary());
      const appender = queue.createAppender();
      appender.writeText('a');
      let count = 0;
      for await (const _ of queue.createTailer().follow({ signal: AbortSignal.timeout(20) })) {
        count++;
        appender.writeText('a');
      }
      expect(queue.countExcerpts()).to.equal(count + 1);
    });

    it('end when the queue closes, or going backward at the start', async () => {
      appendTexts(temporary(), { 0: ['a', 'b'] });
      const queue = open(temporary());
      const seen = [];
      for await (const { wire } of queue.createTailer().direction('backward').toEnd()) seen.push(wire.valueIn.text());
      setImmediate(() => queue.close());
      for await (const { wire } of queue.createTailer('audit').toEnd()) seen.push(wire.valueIn.text());
      expect(seen).to.deep.equal(['b', 'a']);
    });

    it('do not commit the message at which the loop was left', async () => {
      appendTexts(temporary(), { 0: ['a', 'b', 'c'] });
      const queue = open(temporary());
      const tailer = queue.createTailer({ name: 'audit' });
      for await (const { wire } of tailer) if (wire.valueIn.text() === 'b') break;
      expect(
        withQueue(temporary(), {}, (it) => it.createTailer({ name: 'audit', autoCommit: false }).readText()),
      ).to.equal('b');
      expect(tailer.readText()).to.equal('c');
    });
  });

  describe('that copy', () => {
    it('refuse their own queue under another name, which would never end', () => {
      appendTexts(temporary('queue'), { 0: ['a'] });
      symlinkSync(temporary('queue'), temporary('link'));
      const appender = open(temporary('link')).createAppender();
      expectWireError(() => open(temporary('queue')).createTailer().copyTo(appender, 9), { code: 'INVALID_USE' });
    });

    it('keep bytes and metadata, and stay before a message that the target refuses', () => {
      const source = open(temporary('source'));
      const appender = source.createAppender();
      appender.writeBytes(Uint8Array.of(0, 255, 0));
      appender.writeBytes(Uint8Array.of(9), { metaData: true });
      appender.writeBytes(new Uint8Array(100).fill(7));
      const tailer = source.createTailer({ metaData: true });
      const small = open(temporary('target'), { maxMessageBytes: 10 }).createAppender();
      expect(tailer.copyTo(small, 1)).to.equal(1);
      expectWireError(() => tailer.copyTo(small), { code: 'LIMIT_EXCEEDED' });
      const target = open(temporary('target'));
      expect(tailer.copyTo(target.createAppender())).to.equal(1);
      const read = (queue) => drain(queue.createTailer(), (wire) => wire.bytes.toUint8Array());
      expect(read(target)).to.deep.equal(read(source));
      const copy = target.createTailer({ metaData: true });
      copy.readBytes();
      expect(copy.readingDocument().isMetaData).to.equal(true);
      expectWireError(() => tailer.copyTo(appender), { code: 'INVALID_USE' });
    });
  });

  describe('that are merged', () => {
    it('keep the order of a writer that appends between the looks at two queues', () => {
      appendTexts(temporary('second'), { 0: ['1'], 1: ['3'] });
      const first = open(temporary('first'));
      const onRoll = () => first.createAppender().writeText('2');
      const tailers = [first.createTailer(), open(temporary('second')).createTailer({ onRoll })];
      expect(drainTexts(mergeTailers(tailers, (wire) => wire.valueIn.text()))).to.deep.equal(['1', '2', '3']);
    });

    it('go on until all of their tailers are closed', () => {
      const tailers = ['first', 'second'].map((name) => open(temporary(name)).createTailer());
      const merged = mergeTailers(tailers, () => 0);
      tailers[0].close();
      expect(merged.readingDocument().isPresent).to.equal(false);
      tailers[1].close();
      expectWireError(() => merged.readDocument(fail), { code: 'CLOSED' });
    });

    const byNumber = (wire) => Number.parseInt(wire.valueIn.text(), 10);
    const merge = (...names) =>
      mergeTailers(
        names.map((name) => open(temporary(name)).createTailer()),
        byNumber,
      );

    it("give messages in order of their keys, the earlier tailer's first where they are equal", () => {
      const first = appendTexts(temporary('a'), { 0: ['1a', '4a'], 2: ['5a'] });
      const second = appendTexts(temporary('b'), { 1: ['0b', '4b', '9b'] });
      expect(drainIndexed(merge('a', 'empty', 'b'))).to.deep.equal([
        second[0],
        first[0],
        first[1],
        second[1],
        first[2],
        second[2],
      ]);
    });

    it('wait for any of their queues', async () => {
      const merged = merge('a', 'b');
      expect(merged.readingDocument().isPresent).to.equal(false);
      setImmediate(() => appendTexts(temporary('b'), { 0: ['1'] }));
      const { value } = await merged.follow().next();
      expect(value.wire.valueIn.text()).to.equal('1');
    });

    it('serve a method reader, and leave unread a message that has no key', () => {
      const Ticks = defineMethods({ tick: [z.int32()] });
      const queues = ['a', 'b'].map((name) => open(temporary(name)));
      for (const n of [0, 1, 2, 3]) methodWriter(queues[n % 2].createAppender(), Ticks).tick(n);
      const merged = mergeTailers(
        queues.map((it) => it.createTailer()),
        (wire) => wire.read('tick').object(),
      );
      const seen = [];
      for (const reader = methodReader(merged, Ticks, { tick: (n) => seen.push(n) }); reader.readOne(); );
      expect(seen).to.deep.equal([0, 1, 2, 3]);
      queues[0].createAppender().writeDocument((wire) => wire.write('tock').int32(5));
      expectWireError(() => merged.readDocument(fail), { code: 'TYPE_MISMATCH' });
      expect(drain(merged.current, (wire) => wire.readEventName())).to.deep.equal(['tock']);
    });
  });
});
