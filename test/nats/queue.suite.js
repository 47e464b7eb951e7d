import { cpSync, readdirSync, rmSync } from 'node:fs';
import { headers } from '@nats-io/transport-node';
import { expect } from 'chai';
import { mirrorQueue, receiveQueue } from 'chronicle-wire-ts/nats';
import { seededRandom } from '../../scripts/soak/kills.js';
import { cwire, unpackJavaQueue, useTemporaryFolder } from '../support/files.js';
import { expectFailure } from '../support/promises.js';
import { DAY, numbered, readOrders, START, useQueues } from '../support/queues.js';
import { startProxy } from './proxy.js';
import {
  appendPayloads,
  connectTo,
  expectSamePayloads,
  payloadsOf,
  randomPayloads,
  until,
  useBackground,
  useServer,
} from './support.js';

const MAX_PAYLOAD = 65_536;
const NANOS_IN_MS = 1e6;

describe('a queue mirrored through a stream', () => {
  const nats = useServer(`max_payload: ${MAX_PAYLOAD}`);
  const background = useBackground();
  const open = useQueues();
  const temporary = useTemporaryFolder();
  let source;
  let target;
  let now;
  let warnings;
  const cleanUps = [];

  beforeEach(() => {
    now = START;
    warnings = [];
    source = open(temporary('source'), { clock: () => now });
    target = open(temporary('target'), { clock: () => now });
  });
  afterEach(async () => {
    for (const cleanUp of cleanUps.splice(0)) await cleanUp();
  });

  const usual = () => ({ stream: nats.name, follow: false, onWarning: ({ message }) => warnings.push(message) });
  const send = (options, queue = source) => mirrorQueue(queue, nats.connection, { ...usual(), ...options });
  const receive = (options, queue = target) => receiveQueue(queue, nats.connection, { ...usual(), ...options });
  const following = (work, queue) => background((options) => work({ ...options, follow: true }, queue));
  const addStream = (config) => nats.manager.streams.add({ name: nats.name, subjects: [`${nats.name}.>`], ...config });
  const stateOfStream = async () => (await nats.manager.streams.info(nats.name)).state;
  const untilStored = (count) => until(async () => (await stateOfStream().catch(() => undefined))?.messages === count);
  const rollFilesOf = ({ path }) =>
    readdirSync(path)
      .filter((name) => name.endsWith('.cq4'))
      .map((name) => `${path}/${name}`);
  const appendDaily = (...payloads) =>
    payloads.flatMap((payload) => {
      now += DAY;
      return appendPayloads(source, [payload]);
    });
  async function connectThrough(drops) {
    const proxy = await startProxy(nats.server, drops);
    const connection = await connectTo(proxy);
    cleanUps.push(() => connection.close(), proxy.close);
    return connection;
  }

  it('arrives byte for byte and in order, across rolls, and then only what is new', async () => {
    const payloads = randomPayloads(9000, seededRandom(1));
    for (const start of [0, 3000]) {
      appendPayloads(source, payloads.slice(start, start + 3000));
      now += 2 * DAY;
    }
    expect([await send(), await receive()]).to.deep.equal([6000, 6000]);
    expect([await send(), await receive()]).to.deep.equal([0, 0]);
    appendPayloads(source, payloads.slice(6000));
    expect([await send(), await receive()]).to.deep.equal([3000, 3000]);
    expectSamePayloads(payloadsOf(target), payloads);
    expect(warnings).to.deep.equal([]);
    for (const { path } of [source, target]) expect(cwire(['verify', path]).status).to.equal(0);
  });

  it('moves more than one pull or one pipeline holds', async () => {
    const payloads = numbered(400).map((n) => n.padEnd(60_000, n));
    appendPayloads(source, payloads);
    expect([await send(), await receive(), warnings]).to.deep.equal([400, 400, []]);
    expectSamePayloads(payloadsOf(target), payloads);
  });

  it('may be one that Java wrote', async () => {
    const { path, messages } = unpackJavaQueue('small', temporary());
    await send({}, open(path));
    await receive();
    expect(readOrders(target.path).map(({ order }) => ({ ...order }))).to.deep.equal(messages.map((it) => it.order));
  });

  it('follows, whichever side starts first', async () => {
    const receiver = following(receive);
    await until(() => receiver.warnings.length > 0);
    expect(receiver.warnings).to.deep.equal([`there is no stream ${nats.name}; trying again`]);
    const mirror = following(send);
    for (const [i, payload] of ['a', 'b', 'c'].entries()) {
      appendDaily(payload);
      await until(() => target.countExcerpts() > i);
    }
    expect([await mirror.stop(), await receiver.stop(), payloadsOf(target)]).to.deep.equal([3, 3, ['a', 'b', 'c']]);
  });

  it('has format 1 in the stream and in the target', async () => {
    await addStream();
    const stamp = (text) => {
      const result = headers();
      result.set('Cwire-Queue', text);
      return { headers: result };
    };
    const client = nats.manager.jetstream();
    await client.publish(`${nats.name}.a`, 'old', stamp('1 00ff-4d4500000000 4d4500000000'));
    await client.publish(`${nats.name}.a`, 'new', stamp('1 00ff-4d4500000000 4d4500000001'));
    await client.publish(`${nats.name}.a`, 'future', stamp('2 anything'));
    const appender = target.createAppender();
    appender.writeBytes(Buffer.from('old'));
    const place = {
      version: 1,
      stream: nats.name,
      origin: '00ff-4d4500000000',
      sequence: 1,
      digest: 'cba06b5736faf67e',
    };
    appender.writeDocument((wire) => wire.writeEventName('natsReceived').object(place), { metaData: true });
    appender.writeBytes(Uint8Array.of(0xff, 0xff), { metaData: true });
    await expectFailure(receive(), 'UNSUPPORTED', /message 3 .* format "2"/);
    expect(payloadsOf(target)).to.deep.equal(['old', 'new']);

    const [first, second] = appendPayloads(source, ['a', 'b']).map((index) => index.toString(16));
    await send({ stream: 'format' });
    const { subject, header } = await nats.manager.streams.getMessage('format', { seq: 2 });
    expect(subject).to.equal('cwire.queue.format');
    expect(header.get('Cwire-Queue')).to.match(new RegExp(`^1 [0-9a-f]{16}-${first} ${second}$`));
  });

  describe('when things get lost', () => {
    const isPublish = (frame) => frame.startsWith('HPUB') && frame.includes('Cwire-Queue');

    it('lets no message overtake a publish that never arrived', async () => {
      const payloads = numbered(3000);
      appendPayloads(source, payloads);
      let seen = 0;
      const connection = await connectThrough((_, frame) => isPublish(frame) && [1, 700, 3500].includes(++seen));
      await mirrorQueue(source, connection, { ...usual(), timeoutMs: 500 });
      expect(seen).to.be.above(3500);
      await receive();
      expectSamePayloads(payloadsOf(target), payloads);
    });

    it('doubles nothing when acknowledgements are lost for longer than the duplicate window', async () => {
      await addStream({ duplicate_window: 100 * NANOS_IN_MS });
      const payloads = numbered(500);
      appendPayloads(source, payloads);
      let acks = 0;
      const isAck = (frame) => /\n\{"stream":"\w+", ?"seq"/.test(frame);
      const connection = await connectThrough((_, frame) => isAck(frame) && ++acks > 100 && acks <= 500);
      await mirrorQueue(source, connection, { ...usual(), timeoutMs: 600 });
      expect(acks).to.be.at.least(500);
      await receive();
      expectSamePayloads(payloadsOf(target), payloads);
    });

    it('notices a lost delivery, even the last', async () => {
      const payloads = numbered(100);
      appendPayloads(source, payloads);
      await send();
      // The first 99 goes with the consumer that lost 40.
      const toDrop = ['40', '99', '99'];
      const connection = await connectThrough(
        (_, frame) => frame.startsWith('HMSG') && frame.endsWith(`\r\n${toDrop[0]}\r\n`) && toDrop.shift(),
      );
      background((options) => receiveQueue(target, connection, { ...options, stream: nats.name, timeoutMs: 800 }));
      await until(() => target.countExcerpts() >= 100);
      expect([toDrop.length, payloadsOf(target)]).to.deep.equal([0, payloads]);
    });

    it('goes on after the server was away for longer than the duplicate window', async () => {
      await addStream({ duplicate_window: 100 * NANOS_IN_MS });
      const payloads = numbered(20_000);
      appendPayloads(source, payloads);
      const sides = [send, receive].map((work) => following((options) => work({ ...options, timeoutMs: 500 })));
      await until(() => target.countExcerpts() > 0);
      await nats.server.kill();
      appendPayloads(source, ['last']);
      await until(() => sides.every((side) => side.warnings.length > 0));
      await nats.server.start();
      await until(() => target.countExcerpts() > payloads.length);
      expectSamePayloads(payloadsOf(target), [...payloads, 'last']);
    });

    it('gives up on an outage at the limit, and at once on a closed connection', async () => {
      let isDown = false;
      const connection = await connectThrough(() => isDown);
      const closed = mirrorQueue(source, connection, { stream: nats.name });
      await until(async () => (await nats.manager.streams.names().next()).includes(nats.name));
      isDown = true;
      const options = { ...usual(), timeoutMs: 50, maxOutageMs: 100 };
      await expectFailure(receiveQueue(target, connection, options), 'IO', /timeout; gave up after 100 ms/);
      await Promise.all([expectFailure(closed, 'CLOSED', /closed/), connection.close()]);
    });

    it("trusts the messages' own checkpoint, not the tailer that trails it", async () => {
      appendPayloads(source, ['a', 'b']);
      await send();
      await receive();
      appendPayloads(target, ['local']);
      expect(target.removeTailer(`nats-in-${nats.name}`)).to.equal(true);
      appendPayloads(source, ['c']);
      await send();
      await receive();
      target.createTailer(`nats-in-${nats.name}`).toEnd();
      await receive();
      expect(payloadsOf(target)).to.deep.equal(['a', 'b', 'local', 'c']);
    });

    it('resumes when the stream has since dropped every message', async () => {
      appendDaily('a');
      await send();
      cpSync(source.path, temporary('before'), { recursive: true });
      appendDaily('b', 'c');
      await send();
      await receive();
      await nats.manager.streams.purge(nats.name);
      // As if the mirror had died before it heard that they were stored.
      const anchor = `nats-out-${nats.name}.json`;
      cpSync(temporary('before', anchor), temporary('source', anchor));
      appendPayloads(source, ['d']);
      expect([await send(), await receive(), payloadsOf(target)]).to.deep.equal([1, 1, ['a', 'b', 'c', 'd']]);
    });

    it('notices while idle that the server has lost the stream', async () => {
      appendPayloads(source, ['a', 'b']);
      following((options) => send({ ...options, timeoutMs: 300 }));
      await untilStored(2);
      await nats.manager.streams.delete(nats.name);
      await untilStored(2);
      expect([await receive(), payloadsOf(target)]).to.deep.equal([2, ['a', 'b']]);
    });

    it('fills a stream that was made anew, and the target takes only what it lacks', async () => {
      appendPayloads(source, ['a', 'b']);
      await send();
      await receive();
      await nats.manager.streams.delete(nats.name);
      appendPayloads(source, ['c']);
      expect([await send(), await receive(), payloadsOf(target)]).to.deep.equal([3, 1, ['a', 'b', 'c']]);
      expect(warnings).to.deep.equal([`stream ${nats.name} is new, so the queue is sent again from its first message`]);
    });
  });

  describe('never leaves a silent gap:', () => {
    it("a message over the server's limit is an error with its index, each time", async () => {
      const [, , index] = appendPayloads(source, ['a', 'b', 'x'.repeat(MAX_PAYLOAD - 20), 'c']);
      const pattern = new RegExp(`message 0x${index.toString(16)} of .*source .* 65516 bytes .* max_payload is 65536`);
      for (let i = 0; i < 2; i++) await expectFailure(send({ allowGaps: true }), 'LIMIT_EXCEEDED', pattern);
      await receive();
      expect(payloadsOf(target)).to.deep.equal(['a', 'b']);
    });

    for (const [limit, config] of Object.entries({
      'size of a message': { max_msg_size: 500 },
      count: { max_msgs: 2, discard: 'new' },
    })) {
      it(`so is one beyond the stream's ${limit}, until that is raised`, async () => {
        await addStream(config);
        const payloads = ['a', 'b', 'x'.repeat(1000), 'c'];
        const index = appendPayloads(source, payloads)[2];
        await expectFailure(send(), 'LIMIT_EXCEEDED', new RegExp(`message 0x${index.toString(16)} .*maximum`));
        expect((await stateOfStream()).last_seq).to.equal(2);
        await nats.manager.streams.update(nats.name, { max_msg_size: -1, max_msgs: -1 });
        await send();
        await receive();
        expect(payloadsOf(target)).to.deep.equal(payloads);
      });
    }

    it("so is one over the target's limit", async () => {
      const [, index] = appendPayloads(source, ['a', 'x'.repeat(1000)]);
      await send();
      const small = open(temporary('small'), { maxMessageBytes: 999 });
      await expectFailure(receive({}, small), 'LIMIT_EXCEEDED', new RegExp(`0x${index.toString(16)} .* 1000 bytes`));
      expect(payloadsOf(small)).to.deep.equal(['a']);
    });

    it("what the stream's limits dropped unread is an error, or if allowed a warning", async () => {
      await addStream({ max_msgs: 3 });
      appendPayloads(source, ['0']);
      await send();
      await receive();
      appendPayloads(source, numbered(5, 1));
      await send();
      await expectFailure(receive(), 'LOSSY', /dropped messages 2 to 3, unread/);
      await receive({ allowGaps: true });
      await receive();
      expect(warnings).to.deep.equal([`stream ${nats.name} has dropped messages 2 to 3, unread`]);
      expect(payloadsOf(target)).to.deep.equal(['0', '3', '4', '5']);
    });

    for (const sequence of [2, 3]) {
      it(`so is message ${sequence} of 3, deleted from the stream`, async () => {
        appendPayloads(source, numbered(3));
        await send();
        await nats.manager.streams.deleteMessage(nats.name, sequence);
        await expectFailure(receive({ timeoutMs: 1000 }), 'LOSSY', new RegExp(`dropped message ${sequence},`));
        expect(payloadsOf(target)).to.deep.equal(numbered(sequence - 1));
      });
    }

    it('retention waits for the mirror', async () => {
      appendDaily('a', 'b');
      await send();
      appendDaily('c', 'd');
      expect(source.applyRetention({ maxBytes: 0 })).to.have.length(1);
      await send();
      expect(source.applyRetention({ maxBytes: 0 })).to.have.length(2);
      expect([await send(), await receive(), payloadsOf(target)]).to.deep.equal([0, 4, ['a', 'b', 'c', 'd']]);
    });

    it('files that went all the same are an error, or if allowed a warning', async () => {
      appendDaily('a');
      await send();
      appendDaily('b', 'c');
      source.removeTailer(`nats-out-${nats.name}`);
      source.applyRetention({ maxBytes: 0 });
      await expectFailure(send(), 'LOSSY', /the file of message 0x\w+ has been deleted/);
      expect([await send({ allowGaps: true }), await send(), warnings.length]).to.deep.equal([1, 0, 1]);
    });

    it('so are files that go while the mirror runs', async () => {
      appendDaily('a');
      const mirror = following(send);
      await untilStored(1);
      appendDaily('b', 'c');
      for (const file of rollFilesOf(source).slice(0, 2)) rmSync(file);
      await expectFailure(mirror.result, 'LOSSY', /\.cq4 has been deleted/);
    });

    it("retention keeps the target's checkpoint, and without it nothing is received twice", async () => {
      appendPayloads(source, ['a']);
      await send();
      await receive();
      now += DAY;
      appendPayloads(target, ['local']);
      expect([target.applyRetention({ maxBytes: 0 }), await receive()]).to.deep.equal([[], 0]);
      rmSync(rollFilesOf(target)[0]);
      await expectFailure(receive(), 'INVALID_USE', /files that say how much .* are gone/);
    });
  });

  describe('refuses', () => {
    it('a second mirror or receiver of the same queue and stream', async () => {
      appendPayloads(source, ['a']);
      const sides = [following(send), following(receive)];
      await until(() => target.countExcerpts() > 0);
      await expectFailure(send({}, open(source.path)), 'LOCKED', /already mirroring/);
      await expectFailure(receive({}, open(target.path)), 'LOCKED', /already receiving/);
      for (const side of sides) await side.stop();
      expect([await send(), await receive()]).to.deep.equal([0, 0]);
    });

    it('one of two queues that race for a stream, though they start alike', async () => {
      const queues = [source, open(temporary('other'), { clock: () => now })];
      for (const [i, queue] of queues.entries()) appendPayloads(queue, ['same', ...numbered(1000, i * 1000)]);
      const results = await Promise.allSettled(queues.map((queue) => send({}, queue)));
      const winner = results.findIndex(({ status }) => status === 'fulfilled');
      expect(results[1 - winner].reason.message).to.contain('holds another queue');
      await receive();
      expectSamePayloads(payloadsOf(target), payloadsOf(queues[winner]));
    });

    it("a copy of the queue's folder, until it is told to take over", async () => {
      appendPayloads(source, ['a']);
      await send();
      cpSync(source.path, temporary('copy'), { recursive: true });
      const copy = open(temporary('copy'), { clock: () => now });
      appendPayloads(copy, ['b']);
      await expectFailure(send({}, copy), 'LOCKED', /is a copy of one .* set takeOver/);
      expect([await send({ takeOver: true }, copy), await send({}, copy)]).to.deep.equal([1, 0]);
    });

    it('a queue that has lost messages which the stream has', async () => {
      appendPayloads(source, ['a']);
      await send();
      cpSync(source.path, temporary('restored'), { recursive: true });
      appendPayloads(source, ['b']);
      await send();
      const restored = open(temporary('restored'), { clock: () => now });
      await expectFailure(send({ takeOver: true }, restored), 'INVALID_USE', /lost or changed message/);
      appendPayloads(restored, ['B', 'C']);
      await expectFailure(send({}, restored), 'INVALID_USE', /lost or changed message/);
    });

    it("a stranger's message, on both sides, even where it took the place of ours", async () => {
      appendPayloads(source, ['a']);
      const mirror = following(send);
      await untilStored(1);
      await nats.manager.jetstream().publish(`cwire.queue.${nats.name}`, 'stray');
      appendPayloads(source, ['b', 'c']);
      await expectFailure(mirror.result, 'MALFORMED', /message 2 .* not written by a mirror/);
      await expectFailure(receive(), 'MALFORMED', /message 2 .* not written by a mirror/);
      expect(payloadsOf(target)).to.deep.equal(['a']);
    });

    it('a stream that now holds another queue', async () => {
      appendPayloads(source, ['a', 'b']);
      await send();
      await receive();
      await nats.manager.streams.delete(nats.name);
      const other = open(temporary('other'));
      appendPayloads(other, ['x']);
      await send({}, other);
      await expectFailure(receive(), 'INVALID_USE', /message 1 .* does not fit/);
    });

    it('a stream and a source that both lost messages which the target has, and went on with others', async () => {
      appendPayloads(source, ['a']);
      await send();
      cpSync(source.path, temporary('restored'), { recursive: true });
      appendPayloads(source, ['b']);
      await send();
      await receive();
      await nats.manager.streams.delete(nats.name);
      const restored = open(temporary('restored'), { clock: () => now });
      appendPayloads(restored, ['B', 'C']);
      await send({ takeOver: true }, restored);
      await expectFailure(receive(), 'INVALID_USE', /message 2 .* does not fit/);
      expect(payloadsOf(target)).to.deep.equal(['a', 'b']);
    });

    it('a stream that is absent, or drops what is consumed', async () => {
      await expectFailure(receive(), 'IO', /there is no stream/);
      await addStream({ retention: 'workqueue' });
      await expectFailure(send(), 'INVALID_USE', /"limits"/);
    });
  });

  it('can share its target with another stream', async () => {
    const other = open(temporary('other'));
    for (const round of ['1', '2']) {
      for (const [queue, stream] of [
        [source, 'left'],
        [other, 'right'],
      ]) {
        appendPayloads(queue, [stream + round]);
        await send({ stream }, queue);
        await receive({ stream });
      }
    }
    expect(payloadsOf(target)).to.deep.equal(['left1', 'right1', 'left2', 'right2']);
  });

  it('gives a new stream its limits', async () => {
    await send({ maxAgeMs: 60_000, maxBytes: 2 ** 20 });
    const { config } = await nats.manager.streams.info(nats.name);
    expect(config).to.include({ max_age: 60_000 * NANOS_IN_MS, max_bytes: 2 ** 20, storage: 'file' });
  });
});
