import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { ChronicleQueue } from 'chronicle-wire-ts/store';
import { platform } from '../../dist/store/mapped/os.js';
import { useTemporaryFolder } from '../support/files.js';
import {
  appendTexts,
  DAY,
  drainIndexed,
  drainTexts,
  numbered,
  readTexts,
  START,
  useQueues,
} from '../support/queues.js';
import { expectWireError } from '../support/wires.js';

const HOUR = DAY / 24;

describe('appenders', () => {
  const open = useQueues();
  const temporary = useTemporaryFolder();
  const rollFiles = () => readdirSync(temporary()).filter((name) => name.endsWith('.cq4'));

  it('write raw bytes exactly, and refuse none at all', () => {
    const queue = open(temporary());
    const [appender, tailer] = [queue.createAppender(), queue.createTailer()];
    for (const length of [1, 2, 3, 4, 5]) {
      appender.writeBytes(new Uint8Array(length));
      expect(tailer.readBytes()).to.deep.equal(new Uint8Array(length));
    }
    expectWireError(() => appender.writeBytes(new Uint8Array()), { code: 'INVALID_VALUE' });
    expect(tailer.readBytes()).to.equal(undefined);
  });

  it('refuse a write to the wire of a document that has closed, which would be lost', () => {
    const queue = open(temporary());
    const appender = queue.createAppender();
    const document = appender.writingDocument();
    const { wire } = document;
    wire.valueOut.text('a');
    document.close();
    const expectRefusals = () => {
      for (const write of [
        () => wire.write('late').int32(1),
        () => wire.valueOut.object({ late: 1 }),
        () => wire.bytes.writeInt8At(0, 1),
      ])
        expectWireError(write, { code: 'CLOSED' });
    };
    expectRefusals();
    appender.writeBatch(() => {
      appender.writeText('b');
      expectRefusals();
    });
    appender.writeText('c');
    expect(drainTexts(queue.createTailer())).to.deep.equal(['a', 'b', 'c']);
  });

  it('Queue 487, 848: round-trip 3 MB, or refuse it and go on', () => {
    const large = 'x'.repeat(3e6);
    const limited = open(temporary(), { maxMessageBytes: 2 ** 20 }).createAppender();
    expect(expectWireError(() => limited.writeText(large), { code: 'LIMIT_EXCEEDED' }).message).to.contain(
      'maxMessageBytes',
    );
    limited.writeText('a');
    open(temporary()).createAppender().writeText(large);
    expect(readTexts(temporary())).to.deep.equal(['a', large]);
  });

  it("roll at the epoch's time of day, which the queue keeps", () => {
    const [before, after] = appendTexts(temporary(), { 0: ['a'], 0.5: ['b'] }, { epoch: 6 * HOUR });
    const [later] = appendTexts(temporary(), { 1.1: ['c'] });
    expect([after.index - before.index, later.index - after.index]).to.deep.equal([2n ** 32n, 1n]);
    expect([open(temporary()).epoch, rollFiles()]).to.deep.equal([6 * HOUR, ['20240228F.cq4', '20240229F.cq4']]);
  });

  it('name weekly files across the turn of a year', () => {
    const written = appendTexts(
      temporary(),
      { 304: ['a'], 305: ['b'], 311: ['c'], 312: ['d'] },
      { rollCycle: 'WEEKLY' },
    );
    expect(rollFiles()).to.deep.equal(['2024W52.cq4', '2025W01.cq4', '2025W02.cq4']);
    expect(drainIndexed(open(temporary()).createTailer())).to.deep.equal(written);
  });

  describe('with batches', () => {
    it('show all of one at once, and index each message', () => {
      const queue = open(temporary(), { rollCycle: 'TEST4_DAILY', clock: () => START });
      const [appender, other, tailer] = [queue.createAppender(), queue.createAppender(), queue.createTailer()];
      appender.writeBatch(() => {
        appender.writeDocument(() => {}, { metaData: true });
        for (const text of numbered(500, 1)) appender.writeText(text);
        expect(() => appender.writeDocument((wire) => wire.valueOut.text('half').nothing())).to.throw(TypeError);
        other.writeText('0');
        expect(drainTexts(tailer)).to.deep.equal(['0']);
      });
      const written = drainIndexed(tailer);
      expect(written.map(({ text }) => text)).to.deep.equal(numbered(500, 1));
      expect(appender.lastIndexAppended).to.equal(written.at(-1).index);
      for (const { index, text } of written) expect(tailer.moveToIndex(index) && tailer.readText()).to.equal(text);
    });

    it('keep nothing of one that throws or does not fit the cycle', () => {
      const appender = open(temporary(), { rollCycle: 'TEST_DAILY', clock: () => START }).createAppender();
      const write = (count, then) => () =>
        appender.writeBatch(() => {
          for (const text of numbered(count)) appender.writeText(text);
          return then?.();
        });
      expectWireError(write(65), { code: 'LIMIT_EXCEEDED' });
      expectWireError(write(1, write(1)), { code: 'INVALID_USE' });
      expectWireError(
        write(1, async () => {}),
        { code: 'INVALID_USE' },
      );
      write(0)();
      write(64)();
      expect(readTexts(temporary())).to.deep.equal(numbered(64));
    });
  });

  describe('with a roll listener', () => {
    it('tell it once of each roll, outside the lock and before the message', () => {
      let now = START;
      const heard = [];
      const onRoll = ({ previousFile, file, cycle, previousCycle }) => {
        heard.push([basename(previousFile), basename(file), cycle - previousCycle]);
        queue.createAppender().writeText('first');
      };
      const queue = open(temporary(), { clock: () => now, onRoll, lockTimeoutMs: 0 });
      const appenders = [queue.createAppender(), queue.createAppender()];
      for (const text of ['a', 'b']) {
        for (const appender of appenders) appender.writeText(text);
        now += 2 * DAY;
      }
      expect(heard).to.deep.equal([['20240228F.cq4', '20240301F.cq4', 2]]);
      expect(readTexts(temporary())).to.deep.equal(['a', 'a', 'first', 'b', 'b']);
    });

    it('tell it of each file that others completed while they were idle', () => {
      let now = START;
      const heard = [];
      const onRoll = ({ previousFile, file }) => heard.push([previousFile, file].map((it) => basename(it)));
      const appender = open(temporary(), { clock: () => now, onRoll }).createAppender();
      appender.writeText('a');
      appendTexts(temporary(), { 1: ['b'], 2: ['c'] });
      appender.writeText('d');
      appendTexts(temporary(), { 3: ['e'] });
      now += 4 * DAY;
      appender.writeText('f');
      const files = rollFiles();
      expect(files).to.have.length(5);
      expect(heard).to.deep.equal(files.slice(1).map((file, i) => [files[i], file]));
    });

    it('delete no file until it has returned, even if it appends', () => {
      appendTexts(temporary(), { 0: ['a'] });
      let wasThere;
      const onRoll = ({ previousFile }) => {
        queue.createAppender().writeText('b');
        wasThere = existsSync(previousFile);
      };
      const queue = open(temporary(), { onRoll, retention: { maxBytes: 0 } });
      queue.createAppender().writeText('c');
      expect(wasThere).to.equal(true);
      expect(readTexts(temporary())).to.deep.equal(['b', 'c']);
    });

    it('append nothing when it throws, and work again after', () => {
      appendTexts(temporary(), { 0: ['a'] });
      const appender = open(temporary(), { onRoll: () => JSON.parse('') }).createAppender();
      expect(() => appender.writeText('b')).to.throw(SyntaxError);
      appender.writeText('c');
      expect(readTexts(temporary())).to.deep.equal(['a', 'c']);
    });
  });

  describe('with retention', () => {
    const week = Object.fromEntries(numbered(7).map((day) => [day, [day]]));

    it('delete files whose cycle ended long enough ago, at each roll', () => {
      appendTexts(temporary(), week, { retention: { maxAgeMs: 2 * DAY } });
      expect(readTexts(temporary())).to.deep.equal(['4', '5', '6']);
    });

    it('delete down to a size, but never the newest file', () => {
      appendTexts(temporary(), week);
      const [queue, names] = [open(temporary()), rollFiles()];
      const maxBytes = 3.5 * statSync(temporary(names[0])).blocks * 512;
      expect(queue.applyRetention({ maxBytes })).to.deep.equal(names.slice(0, 4).map((name) => temporary(name)));
      queue.applyRetention({ maxBytes: 0, maxAgeMs: 0 });
      expect(readTexts(temporary())).to.deep.equal(['6']);
      expectWireError(() => queue.applyRetention(), { code: 'INVALID_USE' });
    });

    it('spare all that a named tailer has not committed', () => {
      appendTexts(temporary(), { 0: ['a', 'b'], 1: ['c'], 2: ['d'] });
      const queue = open(temporary(), { retention: { maxAgeMs: 0 } });
      const tailer = queue.createTailer({ name: 'slow', autoCommit: false });
      const deleted = ['a', 'b'].flatMap((text) => {
        expect([tailer.readText(), queue.applyRetention()]).to.deep.equal([text, []]);
        tailer.commit();
        return queue.applyRetention().length;
      });
      expect(deleted).to.deep.equal([0, 1]);
      expect(existsSync(temporary('20240229F.cq4'))).to.equal(true);
      queue.removeTailer('slow');
      expect(queue.applyRetention()).to.have.length(1);
    });
  });

  describe('that sync', () => {
    const { flush } = platform();
    /** What a tailer could see at each sync of a roll file. */
    let syncs;
    let failure;
    beforeEach(() => {
      [syncs, failure] = [[], undefined];
      platform().flush = (fd, shouldWait) => {
        if (failure !== undefined) throw failure;
        flush(fd, shouldWait);
        const isRollFile = rollFiles().some(
          (name) => statSync(temporary(name)).ino === statSync(platform().pathOf(fd)).ino,
        );
        if (isRollFile && shouldWait) syncs.push(readTexts(temporary()).join(''));
      };
    });
    afterEach(() => {
      platform().flush = flush;
    });

    it('never, unless asked', () => {
      const appender = open(temporary()).createAppender();
      appender.writeText('a');
      appender.sync();
      appender.writeText('b');
      appender.close();
      expect(syncs).to.deep.equal(['a']);
    });

    it('each message or batch, with its content before its header', () => {
      const appender = open(temporary(), { sync: 'each', clock: () => START }).createAppender();
      appender.writeText('a');
      appender.writeBatch(() => ['b', 'c'].map((text) => appender.writeText(text)));
      expect(syncs).to.deep.equal(['', 'a', 'a', 'abc']);
    });

    it('periodically: from a timer, from a busy loop, at a roll and at the close', async () => {
      let now = START;
      const appender = open(temporary(), { sync: 'periodic', syncIntervalMs: 5, clock: () => now }).createAppender();
      appender.writeText('a');
      await setTimeout(30);
      appender.writeText('b');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
      appender.writeText('c');
      now += DAY;
      appender.writeText('d');
      appender.close();
      expect([...new Set(syncs)]).to.deep.equal(['a', 'ab', 'abc', 'abcd']);
    });

    it("report a timer's failed sync at the next append, which then adds nothing", async () => {
      const appender = open(temporary(), { sync: 'periodic', syncIntervalMs: 1 }).createAppender();
      appender.writeText('a');
      failure = Object.assign(new Error('EIO'), { code: 'EIO', syscall: 'fdatasync' });
      await setTimeout(20);
      failure = undefined;
      expect(expectWireError(() => appender.writeText('b'), { code: 'IO' }).cause.code).to.equal('EIO');
      expect(readTexts(temporary())).to.deep.equal(['a']);
    });
  });
});

describe("an appender on the system's clock", () => {
  const temporary = useTemporaryFolder();

  it('puts each message in the cycle of the moment at which it was written', () => {
    const queue = ChronicleQueue.open(temporary('queue'), { rollCycle: 'TEST_SECONDLY' });
    const appender = queue.createAppender();
    const cycles = new Set();
    while (cycles.size < 2) {
      const earliest = Math.floor(Date.now() / 1000);
      appender.writeText('now');
      const cycle = Number(appender.lastIndexAppended >> 32n);
      if (cycle < earliest) expect.fail(`a message of second ${earliest} went into second ${cycle}`);
      cycles.add(cycle);
    }
    queue.close();
  });
});
