import { createReadStream, createWriteStream } from 'node:fs';
import { PassThrough, Readable, Writable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { Bytes, WireError, WireType } from 'chronicle-wire-ts';
import { readStream, writeStream } from 'chronicle-wire-ts/net';
import fc from 'fast-check';
import { useTemporaryFolder } from '../support/files.js';
import { expectFailure } from '../support/promises.js';
import { expectWireError } from '../support/wires.js';
import { frame, hear, int32, say, until, useLoopback } from './loopback.js';

const sayFrame = (text) => frame((wire) => wire.write('say').text(text));

describe('wires on streams', () => {
  const { rawClient, rawServer } = useLoopback();
  const temporary = useTemporaryFolder();

  it("write a wire's own bytes, and read them however they are cut", async () => {
    const types = fc.constantFrom(...['BINARY', 'RAW', 'TEXT', 'YAML', 'JSON'].map((name) => WireType[name]));
    const texts = fc.array(fc.tuple(fc.string(), fc.nat(400)).map(([text, times]) => text.repeat(times)));
    const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 9000 })));
    await fc.assert(
      fc.asyncProperty(types, texts, sizes, async (wireType, texts, sizes) => {
        const wire = wireType.apply(Bytes.elastic());
        const written = [];
        const writer = writeStream(new WritableStream({ write: (chunk) => void written.push(chunk) }), { wireType });
        for (const text of texts) for (const out of [wire, writer]) say(out, text);
        await writer.close();
        expect(Buffer.concat(written).equals(wire.bytes.toUint8Array())).to.equal(true);

        wire.writeEndOfWire();
        const data = Buffer.concat([wire.bytes.toUint8Array(), Buffer.alloc(sizes.length)]);
        const cuts = [0];
        for (const size of sizes) cuts.push(cuts.at(-1) + size);
        const chunks = cuts.map((at, i) => data.subarray(at, cuts[i + 1]));
        expect(await hear(readStream(Readable.from(chunks), { wireType }))).to.deep.equal(texts);
      }),
    );
  });

  it('refuse a write to the wire of a document that has closed, which would be lost', async () => {
    for (const wireType of ['BINARY', 'RAW', 'TEXT', 'YAML', 'JSON'].map((name) => WireType[name])) {
      const written = [];
      const writer = writeStream(new WritableStream({ write: (chunk) => void written.push(chunk) }), { wireType });
      let kept;
      writer.writeDocument((wire) => {
        kept = wire.write('say').text('a');
      });
      expectWireError(() => kept.write('late').int32(1), { code: 'CLOSED' });
      say(writer, 'b');
      await writer.close();
      const expected = wireType.apply(Bytes.elastic());
      for (const text of ['a', 'b']) say(expected, text);
      expect(Buffer.concat(written).equals(expected.bytes.toUint8Array())).to.equal(true);
    }
  });

  it('go through a file, and through web streams', async () => {
    const texts = Array.from({ length: 5000 }, (_, n) => `message ${n}`);
    async function writeAll(stream) {
      const writer = writeStream(stream, { highWaterBytes: 1000, maxBufferedBytes: 2000 });
      for (const text of texts) {
        say(writer, text);
        await writer.drain();
      }
      await writer.close();
    }
    await writeAll(createWriteStream(temporary('log')));
    expect(await hear(readStream(createReadStream(temporary('log'))))).to.deep.equal(texts);
    const { readable, writable } = new TransformStream();
    expect((await Promise.all([hear(readStream(readable)), writeAll(writable)]))[0]).to.deep.equal(texts);
  });

  it('gather a trickle behind a write that waits', async () => {
    const chunks = [];
    let release;
    const held = new Promise((resolve) => {
      release = resolve;
    });
    const writer = writeStream(new WritableStream({ write: (chunk) => chunks.push(chunk.length) && held }));
    for (let n = 0; n < 10; n++) {
      writer.writeBytes(Uint8Array.of(n));
      await setTimeout(1);
    }
    release();
    await until(() => chunks.length > 1);
    expect(chunks).to.deep.equal([5, 45]);
  });

  it('give the documents before bad input, and then its place', async () => {
    const good = sayFrame('good');
    for (const [bad, code, offset = 0] of [
      [good.subarray(0, 2), 'TRUNCATED'],
      [good.subarray(0, -1), 'TRUNCATED'],
      [int32(5000), 'LIMIT_EXCEEDED'],
      [int32(-(2 ** 31) + 5), 'MALFORMED'],
      [Buffer.of(0, 0, 0, 0, 0, 1), 'MALFORMED', 5],
    ]) {
      const reader = readStream(Readable.from([Buffer.concat([good, bad])]), { maxFrameBytes: 4096 });
      expect(await hear(reader, 1)).to.deep.equal(['good']);
      expect((await expectFailure(hear(reader), code)).offset).to.equal(good.length + offset);
    }
    await expectFailure(hear(readStream(Readable.from(['text']))), 'TYPE_MISMATCH');
  });

  it("pass on a stream's failure", async () => {
    const reader = readStream(createReadStream(temporary('absent')));
    await setTimeout(20);
    await expectFailure(hear(reader), 'IO', /ENOENT/);
    const stuck = new Writable({ write: () => stuck.destroy(new Error('gone')) });
    const refusing = new WritableStream({ write: () => Promise.reject(new Error('gone')) });
    const writers = [stuck, refusing, createWriteStream(temporary('gone/log'))].map((stream) => writeStream(stream));
    await setTimeout(20);
    for (const writer of writers) {
      say(writer, 'lost');
      await expectFailure(writer.close(), 'IO', /gone/);
    }
  });

  it('share a socket, which can still be written after its input has ended', async () => {
    const port = await rawServer(async (socket) => {
      const writer = writeStream(socket);
      const texts = await hear(readStream(socket));
      say(writer, texts.join('+'));
      await writer.close();
    });
    const socket = await rawClient(port);
    const writer = writeStream(socket);
    for (const text of ['a', 'b']) say(writer, text);
    await writer.close();
    expect(await hear(readStream(socket))).to.deep.equal(['a+b']);
  });

  it('refuse a web stream that is in use', () => {
    const { readable, writable } = new TransformStream();
    for (const use of [() => readStream(readable), () => writeStream(writable)]) {
      use();
      expect(use).to.throw(WireError, /locked/);
    }
  });

  it('stop a silent stream at a close', async () => {
    let isCancelled = false;
    const node = new PassThrough();
    const cancel = () => {
      isCancelled = true;
    };
    for (const stream of [node, new ReadableStream({ cancel })]) {
      const reader = readStream(stream);
      const heard = hear(reader);
      await reader.close();
      expect(await heard).to.deep.equal([]);
    }
    expect([node.destroyed, isCancelled]).to.deep.equal([true, true]);
  });
});
