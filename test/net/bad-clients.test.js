import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { ChronicleQueue } from 'chronicle-wire-ts/store';
import { useTemporaryFolder } from '../support/files.js';
import { ECHO_CLASS, frame, headerFrame, hear, int32, say, until, useLoopback } from './loopback.js';

const MIB = 2 ** 20;
const MOST_GROWTH = 6 * MIB;
const TERMS = { cwire: { wireType: 'BINARY', timeoutMs: 1000, maxFrameBytes: MIB } };

describe('a gateway in its own process serves others, in bounded memory,', () => {
  const { client, rawClient, defer } = useLoopback();
  const temporary = useTemporaryFolder();

  async function start(wantedPort = 0) {
    const args = [temporary('queue'), wantedPort];
    const child = fork(new URL('gateway-process.js', import.meta.url), args, { execArgv: ['--expose-gc'] });
    const exit = once(child, 'exit');
    const kill = () => child.kill('SIGKILL') && exit;
    defer(kill);
    const [port] = await once(child, 'message');
    async function state() {
      child.send('state');
      return (await once(child, 'message'))[0];
    }
    return { port, state, kill };
  }

  /** Gives a check that a client from before the trouble is still served, and that memory has hardly grown. */
  async function startWatched() {
    const { port, state } = await start();
    const bystander = await client(port).openChannel('echo');
    const before = await state();
    async function expectHealthy() {
      say(bystander, 'still here');
      expect(await hear(bystander, 1)).to.deep.equal(['still here']);
      const after = await state();
      expect(after.bytes - before.bytes).to.be.below(MOST_GROWTH);
      return after;
    }
    return { port, state, expectHealthy };
  }

  function fillQueue(count, size) {
    const queue = ChronicleQueue.open(temporary('queue'));
    const appender = queue.createAppender();
    const message = Buffer.alloc(size);
    for (let n = 0; n < count; n++) {
      message.writeInt32LE(n);
      appender.writeBytes(message);
    }
    queue.close();
  }

  async function expectNumbers(subscription, from, to) {
    let next = from;
    for await (const { wire } of subscription) {
      expect(wire.bytes.readInt32()).to.equal(next);
      if (++next === to) break;
    }
    expect(next).to.equal(to);
  }

  it('beside a slow subscriber, which then gets all 64 MiB', async () => {
    fillQueue(4096, 16_384);
    const { port, expectHealthy } = await startWatched();
    const subscription = await client(port).subscribe('queue', { reconnectForMs: 0 });
    // Longer than the gateway's timeout.
    for (let n = 0; n < 3; n++) {
      await expectNumbers(subscription, n, n + 1);
      await setTimeout(450);
      expect((await expectHealthy()).errors).to.deep.equal([]);
    }
    await expectNumbers(subscription, 3, 4096);
  });

  it('beside a half-open connection, which it drops', async () => {
    const { port, state, expectHealthy } = await startWatched();
    (await rawClient(port)).pause().write(headerFrame(ECHO_CLASS, TERMS));
    await until(async () => (await state()).connectionCount === 2);
    await expectHealthy();
    await until(async () => (await state()).errors.length > 0);
    expect(await expectHealthy()).to.deep.include({ connectionCount: 1, errors: ['TIMEOUT'] });
  });

  it('beside a split frame, and one that is only announced', async () => {
    const { port, expectHealthy } = await startWatched();
    (await rawClient(port)).write(Buffer.concat([headerFrame(ECHO_CLASS), int32(16 * MIB), Buffer.of(1)]));
    const socket = await rawClient(port);
    const message = frame((wire) => wire.write('say').text('a byte at a time'));
    let received = Buffer.alloc(0);
    socket.on('data', (chunk) => {
      received = Buffer.concat([received, chunk]);
    });
    for (const byte of [...headerFrame(ECHO_CLASS), ...message.subarray(0, -1)]) {
      socket.write(Buffer.of(byte));
      await setImmediate();
    }
    await expectHealthy();
    socket.write(message.subarray(-1));
    await until(() => received.subarray(-message.length).equals(message));
    expect((await expectHealthy()).errors).to.deep.equal([]);
  });

  it('beside an oversized frame, and a client that sends 64 MiB and never reads', async () => {
    const { port, state, expectHealthy } = await startWatched();
    const oversized = (await rawClient(port)).pause();
    oversized.write(Buffer.concat([headerFrame(ECHO_CLASS, TERMS), int32(512 * MIB)]));
    await new Promise((resolve) => oversized.write(Buffer.alloc(32 * MIB, 1), resolve));
    await until(async () => (await state()).errors.length > 0);
    const deaf = (await rawClient(port)).pause();
    deaf.write(headerFrame(ECHO_CLASS));
    const block = frame((wire) => wire.valueOut.bytes(new Uint8Array(2 ** 16)));
    for (let n = 0; n < 1024; n++) deaf.write(block);
    await setTimeout(300);
    expect((await expectHealthy()).errors).to.deep.equal(['LIMIT_EXCEEDED']);
    expect(deaf.writableLength).to.be.above(0);
  });

  it('and after it is killed, its successor resumes a subscriber', async () => {
    fillQueue(2048, 16_384);
    const { port, kill } = await start();
    let retries = 0;
    const subscription = await client(port).subscribe('queue', { onRetry: () => retries++ });
    await expectNumbers(subscription, 0, 100);
    await kill();
    await start(port);
    await expectNumbers(subscription, 100, 2048);
    expect(retries).to.be.above(0);
    await subscription.close();
  });
});
