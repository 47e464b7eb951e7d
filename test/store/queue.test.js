import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { expect } from 'chai';
import { methodWriter } from 'chronicle-wire-ts';
import { ChronicleQueue } from 'chronicle-wire-ts/store';
import { sampleOrders } from '../../examples/sample-orders.js';
import { Trading } from '../../examples/trading.js';
import { ROOT, unpackJavaQueue, useTemporaryFolder } from '../support/files.js';
import { appendOrders, DAY, drain, drainOrders, readOrders, START, snapshot, withQueue } from '../support/queues.js';
import { expectWireError } from '../support/wires.js';

const say = (text) => (wire) => wire.write('say').text(text);
const said = (tailer) => drain(tailer, (wire) => wire.read('say').text());
const plain = (messages) => messages.map(({ index, order }) => ({ index, order: { ...order } }));

describe('the queue', () => {
  const temporary = useTemporaryFolder();

  for (const name of ['small', 'minutely', 'fast-daily']) {
    it(`reads Java's ${name} queue in order and by index, changing no file`, () => {
      const { path, messages } = unpackJavaQueue(name, temporary());
      const before = snapshot(path);
      expect(plain(readOrders(path))).to.deep.equal(messages);
      withQueue(path, { readOnly: true }, (queue) => {
        const tailer = queue.createTailer();
        for (const { index, order } of messages.toReversed()) {
          expect(tailer.moveToIndex(index)).to.equal(true);
          expect(tailer.readDocument((wire) => expect(wire.read('order').object()).to.deep.equal(order))).to.equal(
            true,
          );
        }
        expectWireError(() => queue.createAppender(), { code: 'INVALID_USE' });
      });
      expect(snapshot(path)).to.deep.equal(before);
    });
  }

  it('reads a message as text only if that is all of it', () => {
    withQueue(temporary(), {}, (queue) => {
      const [appender, tailer] = [queue.createAppender(), queue.createTailer()];
      appender.writeDocument((wire) => wire.valueOut.text('a').valueOut.text('b'));
      appender.writeText('c');
      expectWireError(() => tailer.readText(), { code: 'TYPE_MISMATCH' });
      expect(tailer.readText()).to.equal('c');
    });
  });

  it('refuses to mark a message as not complete', () => {
    withQueue(temporary(), {}, (queue) => {
      const appender = queue.createAppender();
      expectWireError(() => appender.writeDocument(say('a'), { notComplete: true }), { code: 'UNSUPPORTED' });
      expectWireError(() => appender.writingDocument({ notComplete: true }), { code: 'UNSUPPORTED' });
      appender.writeDocument(say('b'));
      expect(said(queue.createTailer())).to.deep.equal(['b']);
    });
  });

  it("appends to Java's queue with that queue's roll cycle", () => {
    const { path, messages } = unpackJavaQueue('minutely', temporary());
    const added = appendOrders(path, sampleOrders(40), { rollCycle: 'DAILY', step: 20_000 });
    expect(added[0].index).to.equal(messages.at(-1).index + 1n);
    expect(plain(readOrders(path))).to.deep.equal([...messages, ...plain(added)]);
  });

  it('Queue 537, 259: rolls, over gaps too, while a tailer follows', () => {
    let now = START;
    withQueue(temporary(), { clock: () => now }, (queue) => {
      const [appender, tailer] = [queue.createAppender(), queue.createTailer()];
      expect(said(tailer)).to.deep.equal([]);
      for (const days of [0, 0, 1, 4, -3]) {
        now += days * DAY;
        appender.writeDocument(say(`after ${days}`));
        expect(tailer.index).to.equal(appender.lastIndexAppended);
        expect(said(tailer)).to.deep.equal([`after ${days}`]);
      }
    });
    expect(readdirSync(temporary())).to.deep.equal([
      '20240228F.cq4',
      '20240229F.cq4',
      '20240304F.cq4',
      'metadata.cq4t',
    ]);
  });

  it('moves to the start, the end, and the index after the last', () => {
    const written = appendOrders(temporary(), sampleOrders(1000), { rollCycle: 'TEST4_DAILY', step: 200_000 });
    withQueue(temporary(), { clock: () => START }, (queue) => {
      const tailer = queue.createTailer().toEnd();
      const next = written.at(-1).index + 1n;
      expect([tailer.index, drainOrders(tailer)]).to.deep.equal([next, []]);
      expect(tailer.moveToIndex(written[700].index)).to.equal(true);
      for (const missing of [next + 1n, 0n, -1n, 2n ** 70n]) expect(tailer.moveToIndex(missing)).to.equal(false);
      expect(drainOrders(tailer)).to.deep.equal(written.slice(700));
      expect(drainOrders(tailer.toStart())).to.deep.equal(written);
      expect(tailer.toStart().moveToIndex(next)).to.equal(false);
      queue.createAppender().writeDocument(say('new'));
      expect(said(tailer)).to.deep.equal(['new']);
    });
  });

  it('Queue 896, 1324: keeps nothing of a write that throws or is rolled back', () => {
    withQueue(temporary(), {}, (queue) => {
      const appender = queue.createAppender();
      appender.writeDocument(say('a'));
      expect(() => appender.writeDocument((wire) => say('b')(wire) && expect.fail('no'))).to.throw('no');
      const discarded = appender.writingDocument();
      say('b')(discarded.wire);
      discarded.rollbackOnClose();
      queue.createAppender().writeDocument(say('metadata'), { metaData: true });
      discarded.close();
      appender.writeDocument(() => {});
      appender.writeDocument((wire) => methodWriter(wire, Trading).cancel('EURUSD', 1));
      const kept = appender.writingDocument();
      say('c')(kept.wire);
      kept[Symbol.dispose]();
      expect(drain(queue.createTailer(), (wire) => wire.readEventName())).to.deep.equal(['say', null, 'cancel', 'say']);
    });
  });

  it('reads a message again after a rollback', () => {
    withQueue(temporary(), {}, (queue) => {
      const [appender, tailer] = [queue.createAppender(), queue.createTailer()];
      appender.writeDocument(say('a'));
      const document = tailer.readingDocument();
      expect([document.index, document.wire.read('say').text()]).to.deep.equal([appender.lastIndexAppended, 'a']);
      expectWireError(() => tailer.toEnd(), { code: 'INVALID_USE' });
      document.rollbackOnClose();
      document.close();
      expect(said(tailer)).to.deep.equal(['a']);
      expect(tailer.readingDocument().isPresent).to.equal(false);
    });
  });

  it('holds messages that cross a mapping or are larger than one', () => {
    const sizes = [1, 20e6, 15e6, 1, 40e6, 1];
    withQueue(temporary(), {}, (queue) => {
      const appender = queue.createAppender();
      const contentOf = (i) => Buffer.alloc(sizes[i], `pattern ${i}`);
      for (const i of sizes.keys()) appender.writeDocument((wire) => wire.valueOut.bytes(contentOf(i)));
      let i = 0;
      expect(drain(queue.createTailer(), (wire) => contentOf(i++).equals(wire.valueIn.bytes()))).to.deep.equal(
        sizes.map(() => true),
      );
    });
  });

  it('refuses more messages than a cycle can index, and goes on in the next', () => {
    const options = { rollCycle: 'TEST_DAILY' };
    const written = appendOrders(temporary(), sampleOrders(64), options);
    expectWireError(() => appendOrders(temporary(), sampleOrders(1), options), { code: 'LIMIT_EXCEEDED' });
    written.push(...appendOrders(temporary(), sampleOrders(1), { start: START + DAY }));
    expect(readOrders(temporary())).to.deep.equal(written);
  });

  it('Queue 534, 1480: starts at the next file when the oldest is deleted', () => {
    const written = appendOrders(temporary(), sampleOrders(3), { step: DAY });
    rmSync(temporary('20240228F.cq4'));
    expect(readOrders(temporary())).to.deep.equal(written.slice(1));
  });

  it('throws after close, even in the middle of a message, and lets no reader write', () => {
    const queue = ChronicleQueue.open(temporary());
    const [appender, tailer] = [queue.createAppender(), queue.createTailer()];
    appender.writeDocument(say('a'));
    const document = tailer.readingDocument();
    expectWireError(() => say('b')(document.wire), { code: 'INVALID_USE' });
    queue.close();
    queue.close();
    expectWireError(() => document.wire.read('say').text(), { code: 'CLOSED' });
    document.close();
    for (const use of [() => appender.writeDocument(say('b')), () => said(tailer), () => queue.createTailer()]) {
      expectWireError(use, { code: 'CLOSED' });
    }
  });

  it('keeps its mapping from loggers and clones, which would read past the file', () => {
    appendOrders(temporary(), sampleOrders(1));
    withQueue(temporary(), {}, (queue) => {
      const document = queue.createTailer().readingDocument();
      expect(JSON.stringify(document.wire.bytes).length).to.be.below(1000);
      const seen = new Set();
      const visit = (value) => {
        if (ArrayBuffer.isView(value)) expect(value.byteLength).to.be.below(65_536);
        else if (typeof value === 'object' && value !== null && !seen.has(value) && seen.add(value)) {
          for (const part of value instanceof Set ? value : Object.values(value)) visit(part);
        }
      };
      visit(queue);
      expect(seen.has(document.wire.bytes)).to.equal(true);
    });
  });

  it('holds no descriptor or mapping of its files after close', () => {
    appendOrders(temporary(), sampleOrders(20), { step: DAY });
    const descriptors = readdirSync('/proc/self/fd').length;
    appendOrders(temporary(), sampleOrders(20), { start: START + 20 * DAY, step: DAY });
    expect(readOrders(temporary())).to.have.length(40);
    expect(readdirSync('/proc/self/fd')).to.have.length(descriptors);
    expect(readFileSync('/proc/self/maps', 'utf8')).to.not.contain(temporary());
  });

  it('Queue 1135, 245: gives each message of racing processes once, in order, across rolls', async () => {
    const [writers, count] = [3, 20_000];
    const script = `
      import { ChronicleQueue } from 'chronicle-wire-ts/store';
      const [path, writer] = process.argv.slice(1);
      let n = 0;
      const queue = ChronicleQueue.open(path, { rollCycle: 'TEST_SECONDLY', clock: () => ${START} + n });
      const appender = queue.createAppender();
      for (; n < ${count}; n++) appender.writeDocument((wire) => wire.valueOut.int32(Number(writer)).valueOut.int32(n));`;
    const options = { cwd: ROOT, stdio: 'inherit' };
    const children = Array.from({ length: writers }, (_, writer) =>
      spawn(process.execPath, ['--input-type=module', '-e', script, temporary(), writer], options),
    );
    let exitCodes;
    const exited = Promise.all(children.map(async (child) => (await once(child, 'exit'))[0])).then((codes) => {
      exitCodes = codes;
    });
    const queue = ChronicleQueue.open(temporary(), { rollCycle: 'TEST_SECONDLY' });
    const tailer = queue.createTailer();
    const seen = Array.from({ length: writers }, () => 0);
    for (let isLastPass = false; !isLastPass; await Promise.race([exited, new Promise(setImmediate)])) {
      isLastPass = exitCodes !== undefined;
      drain(tailer, ({ valueIn }) => {
        const writer = valueIn.int32();
        expect(valueIn.int32()).to.equal(seen[writer]++);
      });
    }
    queue.close();
    expect([exitCodes, seen]).to.deep.equal([
      [0, 0, 0],
      [count, count, count],
    ]);
    expect(readdirSync(temporary())).to.have.length(21);
  });
});
