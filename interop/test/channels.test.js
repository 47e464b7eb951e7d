import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { defineMethods, methodWriter, WireType } from 'chronicle-wire-ts';
import { echo } from 'chronicle-wire-ts/net';
import { ChronicleQueue } from 'chronicle-wire-ts/store';
import { z } from 'zod';
import { hear, say, useLoopback } from '../../test/net/loopback.js';
import { ROOT } from '../../test/support/files.js';
import { expectFailure } from '../../test/support/promises.js';
import { javaCommand } from './judge.js';

const GREETER = 'chroniclewirets.interop.ChannelGateway$Greeter';
const Says = defineMethods({ say: [z.string()] });

function startJava(mainClass, argument) {
  const [command, ...args] = javaCommand(mainClass, join(ROOT, 'interop/target/channels/'));
  const java = spawn(command, [...args, argument]);
  const exit = once(java, 'exit');
  const lines = createInterface({ input: java.stdout })[Symbol.asyncIterator]();
  let log = '';
  java.stderr.on('data', (chunk) => {
    log += chunk;
  });
  return {
    async result() {
      for (let line = await lines.next(); !line.done; line = await lines.next())
        if (line.value.startsWith('result ')) return line.value.slice('result '.length);
      throw new Error(`Java ended early:\n${log}`);
    },
    stop: () => java.kill('SIGKILL') && exit,
  };
}

describe("Java's channels", () => {
  const { serve, client, defer } = useLoopback();
  let folder;

  before(function () {
    this.timeout(600_000);
    execFileSync('mvn', ['-B', '-q', '-f', 'interop/channels/pom.xml', 'compile'], { cwd: ROOT, stdio: 'inherit' });
    folder = mkdtempSync(join(tmpdir(), 'cwire-test-'));
  });
  after(() => rmSync(folder, { recursive: true, force: true }));

  it('use our gateway, with the token as the session name', async () => {
    const orders = ChronicleQueue.open(join(folder, 'ours'));
    defer(() => orders.close());
    say(orders.createAppender(), 'from Node');
    const greet = (channel, { fields }) => say(channel, `hello ${fields.name}, ${fields.sessionName}`);
    const offer = { handlers: { echo, [GREETER]: greet }, publish: { orders }, subscribe: { orders } };
    const { gateway, errors } = await serve(offer, { token: 'sesame' });
    const java = startJava('ChannelClient', `${gateway.url}?sessionName=sesame`);
    defer(java.stop);
    for (const expected of [
      'Hello 100000',
      'test message 1234567890123',
      'hello Java, null',
      'from Node, from Java',
      'there is no queue "other" to subscribe to',
    ])
      expect(await java.result()).to.equal(expected);
    expect(errors.map(({ code }) => code)).to.deep.equal(['REFUSED']);
  });

  describe('have a gateway that', () => {
    let java;
    let port;
    before(async () => {
      java = startJava('ChannelGateway', folder);
      port = Number(await java.result());
    });
    after(() => java.stop());

    it('echoes our method calls, and is not expected to send heartbeats', async () => {
      await (await client(port).openChannel('echo')).close();
      const channel = await client(port, { timeoutMs: 1500 }).openChannel('echo');
      await setTimeout(2500);
      const texts = Array.from({ length: 10_000 }, (_, n) => `é ${n}`.repeat(1 + (n % 50)));
      const says = methodWriter(channel, Says);
      for (const text of texts) says.say(text);
      channel.end();
      expect(await hear(channel)).to.deep.equal(texts);
      await channel.close();
    });

    it("runs a user's class with our fields", async () => {
      const channel = await client(port).openChannel(GREETER, { fields: { name: 'Node' } });
      expect(await hear(channel)).to.deep.equal(['hello Node']);
    });

    it('takes our messages into a queue, and sends them from its start', async () => {
      const context = client(port);
      const publisher = await context.publish('theirs');
      for (const text of ['one', 'two']) say(publisher, text);
      await expectFailure(publisher.confirm(), 'UNSUPPORTED');
      await publisher.close();
      expect(await hear(await context.subscribe('theirs'), 2)).to.deep.equal(['one', 'two']);
      await expectFailure(context.subscribe('theirs', { from: 'end' }), 'UNSUPPORTED');
    });

    it('speaks only binary', () =>
      expectFailure(client(port).openChannel('echo', { wireType: WireType.JSON }), 'UNSUPPORTED', /only BINARY/));
  });
});
