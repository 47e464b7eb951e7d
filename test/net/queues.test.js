import { rmSync } from 'node:fs';
import { expect } from 'chai';
import { defineMethods, messageHistory, methodReader, methodWriter } from 'chronicle-wire-ts';
import { ChronicleQueue } from 'chronicle-wire-ts/store';
import fc from 'fast-check';
import { useTemporaryFolder } from '../support/files.js';
import '../support/wires.js';
import { expectFailure } from '../support/promises.js';
import { DAY } from '../support/queues.js';
import { hear, say, until, useLoopback } from './loopback.js';

describe('a queue behind a gateway', () => {
  const { serve, client, faultyLink, defer } = useLoopback();
  const temporary = useTemporaryFolder();
  let day;

  function openQueue(options) {
    day = 20_000;
    const queue = ChronicleQueue.open(temporary('queue'), { clock: () => day * DAY, ...options });
    defer(() => queue.close());
    const appender = queue.createAppender();
    const append = (text) => {
      say(appender, text);
      return appender.lastIndexAppended;
    };
    return { queue, append, both: { publish: { queue }, subscribe: { queue } } };
  }

  it('takes published bytes untouched, and confirms them', async () => {
    const { queue, both } = openQueue();
    const { context, errors } = await serve(both);
    const publisher = await context.publish('queue');
    const first = publisher.confirm();
    publisher.writeBytes(Uint8Array.of(1, 2, 3));
    const second = publisher.confirm();
    publisher.writeBytes(Uint8Array.of(9), { metaData: true });
    publisher.writeBytes(Uint8Array.of(0));
    await publisher.close();
    expect([await first, await second, errors]).to.deep.equal([undefined, queue.firstIndex(), []]);
    const tailer = queue.createTailer();
    expect([1, 2, 3].map(() => tailer.readBytes())).to.deep.equal([
      Uint8Array.of(1, 2, 3),
      Uint8Array.of(0),
      undefined,
    ]);
  });

  it('tells a publisher of a message that the queue refuses, and appends none after it', async () => {
    const { queue, both } = openQueue({ maxMessageBytes: 100 });
    const publisher = await (await serve(both)).context.publish('queue');
    for (const text of ['a', 'x'.repeat(200), 'c']) say(publisher, text);
    await expectFailure(publisher.confirm(), 'LIMIT_EXCEEDED', /maxMessageBytes/);
    expect(queue.countExcerpts()).to.equal(1);
  });

  it('is open only under its name, for the use that it was given', async () => {
    const { queue } = openQueue();
    const { context } = await serve({ subscribe: { queue } });
    await expectFailure(context.publish('queue'), 'REFUSED', /no queue "queue" to publish to/);
    for (const name of [queue.path, '../queue', 'constructor']) await expectFailure(context.subscribe(name), 'REFUSED');
    await expectFailure(
      context.openChannel('subscribe', { fields: { subscribe: 'queue', filter: 'f' } }),
      'UNSUPPORTED',
    );
  });

  it('is read from the start, the end or an index, across rolls', async () => {
    const { append, both } = openQueue();
    const { context } = await serve(both);
    const whileEmpty = await context.subscribe('queue', { from: 'end' });
    const [a, b] = ['a', 'b'].map(append);
    day += 3;
    append('c');
    const starts = ['start', 'end', b, b + 1n];
    const subscriptions = await Promise.all(starts.map((from) => context.subscribe('queue', { from })));
    const d = append('d');
    const expected = ['abcd', 'abcd', 'd', 'bcd', 'cd'];
    for (const [i, subscription] of [whileEmpty, ...subscriptions].entries()) {
      expect((await hear(subscription, expected[i].length)).join('')).to.equal(expected[i]);
      expect(subscription.index).to.equal(d + 1n);
    }
    for (const from of [a - 1n, b + 2n, d + 2n])
      await expectFailure(context.subscribe('queue', { from }), 'OUT_OF_RANGE', new RegExp(`runs from ${a} to ${d}`));
  });

  it('gives method readers its source id and indexes', async () => {
    const { queue, both } = openQueue({ sourceId: 4 });
    const { context } = await serve(both);
    const Pings = defineMethods({ ping: [] });
    methodWriter(await context.publish('queue'), Pings).ping();
    const subscription = await context.subscribe('queue');
    await subscription.waitForMessage();
    let sources;
    methodReader(subscription, Pings, { ping: () => ({ sources } = messageHistory()) }).readOne();
    expect(sources).to.deep.equal([{ id: 4, index: queue.firstIndex() }]);
  });

  it('is resumed with no gap and no repeat, wherever the connection is cut', async () => {
    const { append, both } = openQueue();
    const expected = Array.from({ length: 300 }, (_, i) => {
      if (i % 40 === 39) day += 1 + (i % 3);
      const text = `message ${i} `.repeat(1 + (i % 5));
      return [append(text), text];
    });
    const { port } = await serve(both);
    // The first cut is past the handshake, which is not retried.
    const cuts = fc.tuple(
      fc.integer({ min: 300, max: 2000 }),
      fc.array(fc.integer({ min: 1, max: 2000 }), { maxLength: 3 }),
    );
    const property = fc.asyncProperty(cuts, async ([first, later]) => {
      const allowances = [first, ...later];
      const link = await faultyLink(
        port,
        () => allowances.shift() ?? Infinity,
        (near, far) => [near.end(), far.destroy()],
      );
      let retries = 0;
      const subscription = await client(link).subscribe('queue', { onRetry: () => retries++ });
      const seen = [];
      for await (const { index, wire } of subscription)
        if (seen.push([index, wire.read('say').text()]) === expected.length) break;
      await subscription.close();
      expect([seen, retries]).to.deep.equal([expected, 1 + later.length]);
    });
    await fc.assert(property, { numRuns: fc.readConfigureGlobal().numRuns / 20 });
  });

  it('is resumed after a restart, by a subscriber that had yet to get a message', async () => {
    const { append, both } = openQueue();
    append('old');
    const { port, gateway } = await serve(both);
    const codes = [];
    const subscription = await client(port).subscribe('queue', {
      from: 'end',
      onRetry: ({ code }) => codes.push(code),
    });
    const heard = hear(subscription, 1);
    await gateway.close();
    day++;
    append('missed');
    await until(() => codes.length >= 2);
    await serve(both, {}, port);
    expect([await heard, codes.slice(0, 2)]).to.deep.equal([['missed'], ['CLOSED', 'IO']]);
  });

  it('is given up after reconnectForMs, or at a close', async () => {
    const { port, gateway } = await serve(openQueue().both);
    const context = client(port);
    const [brief, patient] = await Promise.all(
      [50, Infinity].map((ms) => context.subscribe('queue', { reconnectForMs: ms })),
    );
    const heard = hear(patient);
    await gateway.close();
    await expectFailure(hear(brief), 'IO', /ECONNREFUSED/);
    await patient.close();
    expect(await heard).to.deep.equal([]);
  });

  it('fails a subscriber whose next messages were deleted', async () => {
    const files = [];
    const { append, both } = openQueue({ onRoll: ({ previousFile }) => files.push(previousFile) });
    const first = append('a');
    const { context } = await serve(both);
    const subscription = await context.subscribe('queue');
    expect(await hear(subscription, 1)).to.deep.equal(['a']);
    for (const text of ['b', 'c']) {
      day++;
      append(text);
    }
    for (const file of files) rmSync(file);
    await expectFailure(hear(subscription, 1), 'OUT_OF_RANGE', /may have been deleted/);
    await expectFailure(context.subscribe('queue', { from: first + 1n }), 'OUT_OF_RANGE');
  });

  describe('with retention', () => {
    const retention = { maxAgeMs: DAY };

    it('goes on after an idle spell that outlasts it, connected or not', async () => {
      const { queue, append, both } = openQueue({ retention });
      append('a');
      const { context } = await serve(both);
      const connected = await context.subscribe('queue');
      expect(await hear(connected, 1)).to.deep.equal(['a']);
      for (const text of ['b', 'c']) {
        const from = connected.index;
        day += 5;
        expect(append(text)).to.equal(queue.firstIndex());
        const resumed = await context.subscribe('queue', { from });
        expect([await hear(connected, 1), await hear(resumed, 1)]).to.deep.equal([[text], [text]]);
      }
    });

    for (const before of [[], ['a']]) {
      it(`fails a subscriber that has had ${before.length} and misses one, connected or not`, async () => {
        const { append, both } = openQueue({ retention });
        before.forEach(append);
        const { context } = await serve(both);
        const connected = await context.subscribe('queue');
        if (before.length > 0) await hear(connected, 1);
        const from = connected.index;
        for (const text of ['missed', 'kept']) {
          day += 5;
          append(text);
        }
        await expectFailure(context.subscribe('queue', { from }), 'OUT_OF_RANGE');
        await expectFailure(hear(connected, 1), 'OUT_OF_RANGE', /deleted before they were sent/);
        expect(await hear(await context.subscribe('queue'), 1)).to.deep.equal(['kept']);
      });
    }

    it('fails a subscriber that missed the end of a deleted file', async () => {
      const { append, both } = openQueue({ retention });
      const [, from] = ['a', 'missed'].map(append);
      day += 5;
      append('kept');
      await expectFailure((await serve(both)).context.subscribe('queue', { from }), 'OUT_OF_RANGE');
    });
  });

  it('names a message that is too large for a subscriber', async () => {
    const { append, both } = openQueue();
    const [, large] = ['a', 'x'.repeat(5000), 'c'].map(append);
    const subscription = await client((await serve(both)).port, { maxFrameBytes: 4096 }).subscribe('queue');
    expect(await hear(subscription, 1)).to.deep.equal(['a']);
    await expectFailure(hear(subscription, 1), 'LIMIT_EXCEEDED', new RegExp(`index ${large} `));
  });
});
