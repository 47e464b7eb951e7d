import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { defineMethods, methodReader, methodWriter, WireType } from 'chronicle-wire-ts';
import { ChronicleContext, echo } from 'chronicle-wire-ts/net';
import { z } from 'zod';
import { expectFailure } from '../support/promises.js';
import { hear, say, until, useLoopback } from './loopback.js';

const Venue = defineMethods({ send: [z.string()] });
const Router = defineMethods({ add: [z.int32(), z.int32()], route: { args: [z.string()], returns: Venue } });
const expectThrow = (action, code, message) => expectFailure((async () => action())(), code, message);

describe('a channel', () => {
  const { serve, client, faultyLink } = useLoopback();

  for (const name of ['BINARY', 'FIELDLESS_BINARY', 'COMPRESSED_BINARY', 'RAW', 'TEXT', 'YAML', 'JSON', 'JSONL']) {
    it(`carries method calls both ways in ${name}`, async () => {
      async function double(channel) {
        expect(channel.wireType).to.equal(WireType[name]);
        const out = methodWriter(channel, Router);
        const handler = { add: async (a, b) => out.add(2 * a, 2 * b), route: (to) => out.route(to + to) };
        const reader = methodReader(channel, Router, handler);
        while (await channel.waitForMessage()) await reader.readOneAsync();
      }
      const { context, errors } = await serve({ handlers: { double } });
      const channel = await context.openChannel('double', { wireType: WireType[name] });
      const out = methodWriter(channel, Router);
      out.add(1, 2);
      out.route('é').send('hi');
      channel.end();
      const seen = [];
      const handler = { add: (a, b) => seen.push(a, b), route: (to) => ({ send: (text) => seen.push(to, text) }) };
      const reader = methodReader(channel, Router, handler);
      while (await channel.waitForMessage()) reader.readOne();
      await channel.close();
      expect([seen, errors]).to.deep.equal([[2, 4, 'éé', 'hi'], []]);
    });
  }

  it('puts the agreed format on the connection, and places an error within its document', async () => {
    const { context } = await serve();
    const channel = await context.openChannel('echo', { wireType: WireType.JSON });
    say(channel, 'hi');
    channel.writeBytes(Buffer.from('{\n"say": }'));
    await channel.waitForMessage();
    expect(Buffer.from(channel.readBytes()).toString()).to.equal('{"say":"hi"}');
    expect(await expectFailure(hear(channel), 'MALFORMED')).to.include({ line: 2, column: 8 });
  });

  it('keeps metadata and empty documents, and sends nothing of a write that fails', async () => {
    const { port } = await serve({}, { maxFrameBytes: 5000 });
    const channel = await client(port).openChannel('echo');
    channel.writeDocument((wire) => wire.write('say').text('meta'), { metaData: true });
    channel.writeDocument(() => undefined);
    expect(() => channel.writeDocument((wire) => wire.write('say').text('half').write('n').int8(999))).to.throw();
    await expectThrow(() => say(channel, 'x'.repeat(5000)), 'LIMIT_EXCEEDED', /maxFrameBytes, is 5000/);
    await expectThrow(() => channel.writeDocument(() => say(channel, 'inner')), 'INVALID_USE');
    await expectThrow(
      () => channel.writeDocument((w) => w.write('cwire').text('end'), { metaData: true }),
      'INVALID_USE',
    );
    const abandoned = channel.writingDocument();
    abandoned.wire.write('say').text('rolled back');
    abandoned.rollbackOnClose();
    abandoned.close();
    say(channel, 'last');
    channel.end();
    const seen = [];
    while (await channel.waitForMessage()) {
      const document = channel.readingDocument();
      seen.push([document.index, document.isMetaData, document.wire.read('say').text()]);
      document.close();
    }
    expect(seen).to.deep.equal([
      [0n, true, 'meta'],
      [0n, false, null],
      [1n, false, 'last'],
    ]);
  });

  it('keeps an open document intact while more arrives', async () => {
    const { context } = await serve();
    const channel = await context.openChannel('echo');
    // Making room for the third in the first 4 KiB would overwrite the second.
    const texts = [2000, 1200, 1300].map((length, i) => String(i).repeat(length));
    const seen = [];
    say(channel, texts[0]);
    for await (const { wire } of channel) {
      if (seen.length + 1 < texts.length) say(channel, texts[seen.length + 1]);
      else channel.end();
      await setTimeout(30);
      seen.push(wire.read('say').text());
    }
    expect(seen).to.deep.equal(texts);
  });

  it('gives a handler the fields of the header, and stops a wait at a signal', async () => {
    const greet = (channel, { fields, client }) => say(channel, `${JSON.stringify(fields)} ${client}`);
    const { context } = await serve({ handlers: { greet, echo } });
    const [text] = await hear(await context.openChannel('greet', { fields: { to: ['a', 1] } }));
    expect(text).to.match(/^{"to":\["a",1]} tcp:\/\/127\.0\.0\.1:\d+$/);
    const idle = await context.openChannel('echo');
    expect(await idle.waitForMessage({ signal: AbortSignal.timeout(10) })).to.equal(false);
    expect(idle.signal.aborted).to.equal(false);
  });

  it('holds a writer back while the reader rests, and loses nothing', async () => {
    let written = 0;
    const block = new Uint8Array(100_000).fill(7);
    async function flood(channel) {
      for (; written < 600; written++) {
        channel.writeBytes(block);
        await channel.drain();
      }
    }
    const { context } = await serve({ handlers: { flood } });
    const channel = await context.openChannel('flood');
    let before;
    do {
      before = written;
      await setTimeout(100);
    } while (written !== before);
    expect(written).to.be.within(1, 400);
    let total = 0;
    while (await channel.waitForMessage()) total += channel.readBytes().length;
    expect(total).to.equal(600 * block.length);
  });

  it('refuses a writer that ignores back-pressure, and goes on', async () => {
    const { context } = await serve({}, { highWaterBytes: 1000, maxBufferedBytes: 10_000 });
    const channel = await context.openChannel('echo');
    for (let i = 0; i < 10; i++) say(channel, 'x'.repeat(1000));
    expect(channel.needsDrain).to.equal(true);
    await expectThrow(() => say(channel, 'more'), 'LIMIT_EXCEEDED', /maxBufferedBytes/);
    await channel.drain();
    say(channel, 'more');
    channel.end();
    expect((await hear(channel)).slice(10)).to.deep.equal(['more']);
  });

  it('outlives its timeout while idle, or paused, or holding unread documents', async () => {
    const { port, errors } = await serve({}, { timeoutMs: 400 });
    const [idle, full] = await Promise.all(
      [{}, { timeoutMs: 400, highWaterBytes: 10 }].map((options) => client(port, options).openChannel('echo')),
    );
    say(full, 'more than ten bytes');
    await setTimeout(700);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
    for (const channel of [idle, full]) say(channel, 'alive');
    expect([await hear(idle, 1), await hear(full, 2), errors]).to.deep.equal([
      ['alive'],
      ['more than ten bytes', 'alive'],
      [],
    ]);
  });

  it('times out at both ends when the link goes silent', async () => {
    const { port, errors, gateway } = await serve({}, { timeoutMs: 300 });
    const link = await faultyLink(
      port,
      () => 1000,
      () => undefined,
    );
    const channel = await client(link, { timeoutMs: 300 }).openChannel('echo');
    say(channel, 'x'.repeat(1000));
    await expectFailure(hear(channel), 'TIMEOUT', /silent for 300 ms/);
    await until(() => gateway.connectionCount === 0 && errors.length > 0);
    expect(errors.map(({ code }) => code)).to.deep.equal(['TIMEOUT']);
  });

  it('tells a cut connection from a clean end, after the documents before it', async () => {
    const { port } = await serve();
    const link = await faultyLink(
      port,
      () => 1000,
      (near, far) => [near.end(), far.destroy()],
    );
    const channel = await client(link).openChannel('echo');
    say(channel, 'whole');
    say(channel, 'x'.repeat(1000));
    await once(channel.signal, 'abort');
    expect(await hear(channel, 1)).to.deep.equal(['whole']);
    await expectFailure(hear(channel), 'TRUNCATED');
  });

  describe('closing', () => {
    it('waits until the handler has read everything', async () => {
      let count = 0;
      async function slow(channel) {
        await setTimeout(30);
        count = (await hear(channel)).length;
      }
      const { context, gateway } = await serve({ handlers: { slow } });
      const channel = await context.openChannel('slow');
      for (let i = 0; i < 50_000; i++) say(channel, 'a message');
      await channel.close();
      expect(count).to.equal(50_000);
      await expectThrow(() => say(channel, 'late'), 'CLOSED');
      await until(() => gateway.connectionCount === 0);
    });

    it('says how much a handler left unread, to the context if nobody else asks', async () => {
      const { context } = await serve({ handlers: { one: (channel) => hear(channel, 1) } });
      const channels = [await context.openChannel('one'), await context.openChannel('one')];
      for (const channel of channels) for (const text of ['a', 'b', 'c']) say(channel, text);
      await expectFailure(channels[0].close(), 'CLOSED', /1 of 3 documents/);
      await hear(channels[1]);
      await setTimeout(10);
      await expectFailure(context.close(), 'CLOSED', /1 of 3 documents/);
    });

    it("passes on a handler's failure, and keeps its words on the gateway", async () => {
      const secret = new Error('the password is wrong');
      function broken(channel) {
        say(channel, 'before');
        throw secret;
      }
      const { context, errors } = await serve({ handlers: { broken } });
      const channel = await context.openChannel('broken');
      expect(await hear(channel, 1)).to.deep.equal(['before']);
      await expectFailure(channel.close(), 'REFUSED', /says: the handler failed$/);
      expect(errors).to.deep.equal([secret]);
    });

    it('gives up on a handler that never returns', async () => {
      const { port } = await serve({ handlers: { stuck: () => new Promise(() => undefined) } });
      const channel = await client(port, { timeoutMs: 300 }).openChannel('stuck');
      await expectFailure(channel.close(), 'TIMEOUT', /did not close/);
    });

    it('is clean for the clients of a gateway that stops', async () => {
      const { gateway, port, errors } = await serve();
      const other = client(port);
      const channel = await other.openChannel('echo');
      const heard = hear(channel);
      await gateway.close();
      expect([await heard, errors]).to.deep.equal([[], []]);
      expect((await expectFailure(other.openChannel('echo'), 'IO')).cause.code).to.equal('ECONNREFUSED');
    });

    it('ends a channel that is still opening', async () => {
      const { context } = await serve();
      const opening = expectFailure(context.openChannel('echo'), 'CLOSED');
      await context.close();
      await opening;
    });
  });

  it('refuses wrong arguments', async () => {
    for (const url of ['http://a:1', 'tcp://a', 'tcp://:65536', 'tcp://user:secret@a:1', 'tcp://a:1?x'])
      await expectThrow(() => ChronicleContext.newContext(url), 'INVALID_VALUE', /^the URL must be/);
    expect(ChronicleContext.newContext('tcp://[::1]:7').url).to.equal('tcp://[::1]:7');
    await expectThrow(() => client(0, { token: undefined }), 'INVALID_VALUE');
    await expectThrow(() => client(0, { tls: undefined }), 'TYPE_MISMATCH');
    await expectThrow(() => client(0, { timeout: 1 }), 'INVALID_USE');
    await expectFailure(client(0).openChannel('echo'), 'INVALID_USE');
    await expectFailure(client(0).openGateway({ handlers: { publish: echo } }), 'INVALID_USE');
    await expectFailure(client(0).openGateway({ publish: { orders: 'a/path' } }), 'TYPE_MISMATCH');
    const { context, port } = await serve();
    await expectFailure(context.openChannel('echo', { wireType: WireType.CSV }), 'UNSUPPORTED');
    await expectFailure(context.openChannel('echo', { fields: { a: 'x'.repeat(70_000) } }), 'LIMIT_EXCEEDED');
    await expectFailure(client(port).openGateway({}), 'IO', /EADDRINUSE/);
  });
});
