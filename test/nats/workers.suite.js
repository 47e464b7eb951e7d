import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { defineMethods, messageHistory, methodWriter } from 'chronicle-wire-ts';
import { consumeMethods, mirrorQueue } from 'chronicle-wire-ts/nats';
import { z } from 'zod';
import { ROOT, useTemporaryFolder } from '../support/files.js';
import { expectFailure } from '../support/promises.js';
import { useQueues } from '../support/queues.js';
import { startProcess } from './servers.js';
import { until, useBackground, useServer } from './support.js';

const Jobs = defineMethods({ job: [z.int()] });
const range = (count, first = 0) => Array.from({ length: count }, (_, i) => first + i);
const sorted = (numbers) => numbers.toSorted((a, b) => a - b);

describe('workers that share a consumer', () => {
  const nats = useServer();
  const background = useBackground();
  const open = useQueues();
  const temporary = useTemporaryFolder();
  let queue;

  beforeEach(() => {
    queue = open(temporary('jobs'));
  });

  async function submit(numbers) {
    const jobs = methodWriter(queue.createAppender(), Jobs);
    for (const n of numbers) jobs.job(n);
    await mirrorQueue(queue, nats.connection, { stream: nats.name, follow: false });
  }
  const work = (job, options) =>
    consumeMethods(nats.connection, Jobs, { job }, { stream: nats.name, consumer: 'crew', follow: false, ...options });

  it('each handle a part of the calls, and together each call once', async () => {
    await submit(range(300));
    const shares = [[], [], []];
    const counts = await Promise.all(
      shares.map((share) =>
        work(async (n) => {
          share.push(n);
          await until(() => shares.every(({ length }) => length > 0));
        }),
      ),
    );
    expect(counts).to.deep.equal(shares.map(({ length }) => length));
    expect(sorted(shares.flat())).to.deep.equal(range(300));
    expect([await work(() => undefined), await work(() => undefined, { consumer: 'others' })]).to.deep.equal([0, 300]);
  });

  it('take over the calls of one that is killed', async () => {
    await submit(range(10));
    const script = `import { connect } from '@nats-io/transport-node';
      import { schemalessMethods } from 'chronicle-wire-ts';
      import { consumeMethods } from 'chronicle-wire-ts/nats';
      const job = (n) => n === 3 && new Promise(() => console.log('stuck'));
      const options = { stream: '${nats.name}', consumer: 'crew', ackWaitMs: 600 };
      await consumeMethods(await connect({ servers: '${nats.server.url}' }), schemalessMethods(), { job }, options);`;
    const worker = startProcess(process.execPath, ['--input-type=module', '-e', script], { cwd: ROOT });
    await until(
      async () => worker.stdout && (await nats.manager.consumers.info(nats.name, 'crew')).num_ack_pending === 7,
      () => worker.stderr,
    ).finally(() => worker.kill());
    const seen = [];
    await work((n) => seen.push(n));
    expect(sorted(seen)).to.deep.equal(range(7, 3));
  });

  it('keep a call that takes longer than the wait for its acknowledgement', async () => {
    await submit(range(3));
    const seen = [];
    const job = (n) => (seen.push(n) === 1 ? setTimeout(2500) : undefined);
    await Promise.all([work(job, { ackWaitMs: 1000 }), work(job, { ackWaitMs: 1000 })]);
    expect(sorted(seen)).to.deep.equal(range(3));
  });

  it("end with a handler's own error, and give back what they held", async () => {
    await submit(range(5));
    const failure = Object.assign(new Error('mine'), { name: 'TimeoutError' });
    const allHeld = () => until(async () => (await nats.manager.consumers.info(nats.name, 'crew')).num_pending === 0);
    const failing = work((n) => n === 2 && allHeld().then(() => Promise.reject(failure)));
    expect(await failing.catch((error) => error)).to.equal(failure);
    const seen = [];
    await work((n) => seen.push(n));
    expect(sorted(seen)).to.deep.equal([2, 3, 4]);
  });

  it('retry or skip a failed call, as onError says', async () => {
    await submit(range(3));
    const failures = [];
    const onError = ({ message }, { index, attempts }) => {
      failures.push([message, index - queue.firstIndex(), attempts]);
      return attempts < 2 ? 'retry' : 'skip';
    };
    const job = (n) => n === 1 && Promise.reject(new Error('no'));
    expect(await work(job, { onError, retryDelayMs: 10 })).to.equal(2);
    expect(failures).to.deep.equal([
      ['no', 1n, 1],
      ['no', 1n, 2],
    ]);
  });

  it("follow, and put the source's index in history", async () => {
    const sources = [];
    const job = () => sources.push(...messageHistory().sources);
    const worker = background((options) => work(job, { ...options, follow: true, reader: { sourceId: 7 } }));
    await submit([1]);
    await until(() => sources.length > 0);
    expect([sources, await worker.stop()]).to.deep.equal([[{ id: 7, index: queue.firstIndex() }], 1]);
  });

  it('fail where the stream dropped calls before they started, or while they worked', async () => {
    await nats.manager.streams.add({ name: nats.name, subjects: [nats.name], max_msgs: 3 });
    await submit(range(5));
    await expectFailure(work(expect.fail), 'LOSSY', /dropped messages 1 to 2/);
    const warnings = [];
    expect(await work(() => undefined, { allowGaps: true, onWarning: (it) => warnings.push(it) })).to.equal(3);
    expect(warnings).to.have.length(1);

    await submit([5]);
    const overtaken = work((n) => n === 5 && submit(range(10, 6)), { prefetch: 1 });
    await expectFailure(overtaken, 'LOSSY', /dropped messages 7 to 13/);
  });

  it('fail where the stream dropped a call amid retries', async () => {
    await submit([0]);
    const onError = async (_, { attempts }) => {
      if (attempts < 5) return 'retry';
      await submit([1, 2, 3]);
      await nats.manager.streams.deleteMessage(nats.name, 3);
      return 'skip';
    };
    const job = (n) => n === 0 && Promise.reject(new Error('no'));
    const worker = background((options) =>
      work(job, { ...options, follow: true, onError, retryDelayMs: 1, prefetch: 1 }),
    );
    await expectFailure(worker.result, 'LOSSY', /has dropped messages/);
  });

  it('refuse a consumer that takes no acknowledgements', async () => {
    await submit([1]);
    await nats.manager.consumers.add(nats.name, { durable_name: 'crew', ack_policy: 'none' });
    await expectFailure(work(expect.fail), 'INVALID_USE', /explicit acknowledgements/);
  });
});
