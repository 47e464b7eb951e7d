import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import { methodWriter } from 'chronicle-wire-ts';
import { ChronicleQueue } from 'chronicle-wire-ts/store';
import { ROLL_CYCLES } from '../../dist/store/queue/roll-cycles.js';
import { sampleOrders } from '../../examples/sample-orders.js';
import { Trading } from '../../examples/trading.js';
import { cwire, node, useTemporaryFolder } from '../../test/support/files.js';
import { appendOrders, readOrders, START } from '../../test/support/queues.js';
import { useJava } from './judge.js';
import { parseMessages, toRow } from './rows.js';

describe('stores, against live Java', () => {
  const java = useJava();
  const temporary = useTemporaryFolder();
  const javaTail = async (path, mode = 'forward') => parseMessages(await java('tail', path, mode));

  async function javaAppend(path, orders, { rollCycle, start = START, step }) {
    const indexes = await java('append', path, rollCycle, start, step, orders.map(toRow).join('\n'));
    return indexes.split('\n').map((index, i) => ({ index: BigInt(index), order: orders[i] }));
  }

  for (const options of [
    { rollCycle: 'FAST_DAILY', count: 3000, step: 60_000 },
    { rollCycle: 'MINUTELY', count: 200, step: 2500 },
    { rollCycle: 'TEST4_DAILY', count: 1000, step: 200_000 },
  ]) {
    describe(`a ${options.rollCycle} queue with rolls`, () => {
      const orders = sampleOrders(options.count);

      it('Java tails ours, and finds each message by its index', async () => {
        const written = appendOrders(temporary(), orders, options);
        expect(await javaTail(temporary(), 'read-only')).to.deep.equal(written);
        expect(await javaTail(temporary())).to.deep.equal(written);
        expect(await javaTail(temporary(), 'backward')).to.deep.equal(written.toReversed());
        const shuffled = written.map((_, i) => written[(i * 7919) % written.length]);
        const found = await java('seek', temporary(), shuffled.map(({ index }) => index).join('\n'));
        expect(parseMessages(found)).to.deep.equal(shuffled);
        expect(await java('seek', temporary(), written.at(-1).index + 5n)).to.equal('none');
      });

      it("we tail Java's, and our files hold the same bytes, index arrays included", async () => {
        const written = await javaAppend(temporary('java'), orders, options);
        expect(readOrders(temporary('java'))).to.deep.equal(written);
        expect(appendOrders(temporary('ours'), orders, options)).to.deep.equal(written);
        expect(readdirSync(temporary('ours'))).to.deep.equal(readdirSync(temporary('java')));
        for (const name of readdirSync(temporary('ours')).filter((it) => it.endsWith('.cq4'))) {
          const ours = readFileSync(temporary('ours', name));
          const theirs = readFileSync(temporary('java', name)).subarray(0, ours.length);
          // Java leaves the word EOF after the end mark, where nothing reads it.
          const word = theirs.indexOf(Buffer.from('000000c0c3454f46', 'hex'));
          if (word >= 0) theirs.fill(0, word + 4, word + 8);
          expect(ours.equals(theirs), name).to.equal(true);
        }
      });

      it('each side carries on where the other stopped', async () => {
        const written = [];
        for (let turn = 0; turn < 4; turn++) {
          const share = orders.slice(written.length, written.length + orders.length / 4);
          const timing = { ...options, start: START + written.length * options.step };
          written.push(...(await (turn % 2 === 0 ? appendOrders : javaAppend)(temporary(), share, timing)));
        }
        expect(readOrders(temporary())).to.deep.equal(written);
        expect(await javaTail(temporary())).to.deep.equal(written);
      });
    });
  }

  it("every roll cycle of ours has Java's file names, indexes and index sizes", async () => {
    expect((await java('rollCycles')).split('\n')).to.have.members(Object.keys(ROLL_CYCLES));
    for (const rollCycle of Object.keys(ROLL_CYCLES)) {
      const [theirs, ours] = [temporary(`java-${rollCycle}`), temporary(rollCycle)];
      const options = { rollCycle, step: 0 };
      expect(appendOrders(ours, sampleOrders(2), options)).to.deep.equal(
        await javaAppend(theirs, sampleOrders(2), options),
      );
      expect(readdirSync(ours)).to.deep.equal(readdirSync(theirs));
      const describeFiles = async (path) =>
        (await java('dump', path)).replace(/modCount: \d+|# \d+ bytes remaining/g, '');
      expect(await describeFiles(ours), rollCycle).to.equal(await describeFiles(theirs));
    }
  });

  it('Java and Node append at the same time, under one write lock', async () => {
    const orders = sampleOrders(40_000);
    const queue = ChronicleQueue.open(temporary(), { rollCycle: 'TEST_SECONDLY' });
    const appender = queue.createAppender();
    const trading = methodWriter(appender, Trading);
    let theirs;
    const appending = javaAppend(temporary(), orders, { rollCycle: 'TEST_SECONDLY', start: 0, step: 0 }).then(
      (written) => {
        theirs = written;
      },
    );
    const ours = [];
    while (theirs === undefined) {
      for (const order of orders.slice(0, 20)) {
        trading.order(order);
        ours.push({ index: appender.lastIndexAppended, order });
      }
      await Promise.race([appending, new Promise((resolve) => setTimeout(resolve))]);
    }
    queue.close();
    expect(ours.some(({ index }) => index > theirs[0].index && index < theirs.at(-1).index)).to.equal(true);
    const all = [...ours, ...theirs].sort((a, b) => Number(a.index - b.index));
    expect(readOrders(temporary())).to.deep.equal(all);
    expect(await javaTail(temporary())).to.deep.equal(all);
  });

  it('Java recovers a lock that a Node writer left when it died', async () => {
    const script = `import { ChronicleQueue } from 'chronicle-wire-ts/store';
      ChronicleQueue.open(process.argv[1]).context.metadata.writeLock.acquire();`;
    expect(node(['--input-type=module', '-e', script, temporary()])).to.include({ status: 0, stderr: '' });
    const written = await javaAppend(temporary(), sampleOrders(2), { rollCycle: 'FAST_DAILY', step: 0 });
    expect(readOrders(temporary())).to.deep.equal(written);
  });

  it('Java tails what cwire append wrote', async () => {
    const yaml =
      'order: {id: 1, symbol: A, side: BUY, price: 1.5, qty: 2, active: true, time: 1970-01-01T00:00:01, account: b}';
    expect(cwire(['append', temporary(), '--schema', 'examples/trading.js'], yaml).status).to.equal(0);
    expect((await javaTail(temporary())).map(({ order }) => toRow(order))).to.deep.equal([
      '1\tA\tBUY\t1.5\t2\ttrue\t1000000000\tb',
    ]);
  });
});
