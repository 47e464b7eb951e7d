import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, renameSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { WireError } from 'chronicle-wire-ts';
import { ChronicleQueue } from 'chronicle-wire-ts/store';
import fc from 'fast-check';
import { sampleOrders } from '../../examples/sample-orders.js';
import { node, ROOT, smallDisk, useTemporaryFolder } from '../support/files.js';
import {
  appendOrders,
  appendTexts,
  DAY,
  drain,
  drainTexts,
  overwrite,
  queueScript,
  readOrders,
  readTexts,
  START,
  snapshot,
  useQueues,
  withQueue,
} from '../support/queues.js';
import { expectWireError, fromHex } from '../support/wires.js';

describe('a queue after a crash or damage', () => {
  const open = useQueues();
  const temporary = useTemporaryFolder();
  const firstFile = () => temporary('20240228F.cq4');
  /** The positions of the messages' headers, and then of the end. */
  const positions = () => {
    const data = readFileSync(firstFile());
    const all = [data.indexOf('\xb9\x05order', 0, 'latin1') - 4];
    while (data.readInt32LE(all.at(-1)) > 0) all.push(all.at(-1) + 4 + Math.ceil(data.readInt32LE(all.at(-1)) / 4) * 4);
    return all;
  };

  it("Queue 629, 1179: never shows a killed writer's fragment, and writes over it", () => {
    const written = appendOrders(temporary(), sampleOrders(2));
    overwrite(firstFile(), positions().at(-1) + 4, new Uint8Array(500).fill(0x11));
    expect(readOrders(temporary())).to.deep.equal(written);
    written.push(...appendOrders(temporary(), sampleOrders(1)));
    expect(readOrders(temporary())).to.deep.equal(written);
  });

  it('reports a damaged length or a stray end mark, which would hide what follows', () => {
    appendOrders(temporary(), sampleOrders(5));
    const third = positions()[2];
    for (const header of ['00400000', '000000c0']) {
      overwrite(firstFile(), third, fromHex(header));
      withQueue(temporary(), {}, (queue) => {
        expectWireError(() => drain(queue.createTailer(), () => {}), { code: 'MALFORMED', file: firstFile() });
      });
    }
  });

  it('appends in spite of damage to an older file', () => {
    appendOrders(temporary(), sampleOrders(1));
    truncateSync(firstFile(), 100);
    const written = appendOrders(temporary(), sampleOrders(2), { start: START + DAY });
    rmSync(firstFile());
    expect(readOrders(temporary())).to.deep.equal(written);
  });

  it('does not go on appending to a deleted file, or pass over the one that replaces it', async () => {
    const queue = open(temporary(), { clock: () => START });
    const [appender, tailer] = [queue.createAppender(), queue.createTailer()];
    for (const text of ['a', 'b']) appender.writeText(text);
    tailer.readText();
    rmSync(firstFile());
    await setTimeout(20);
    appender.writeText('c');
    expect(tailer.readText()).to.equal('b');
    expectWireError(() => tailer.readText(), { code: 'IO' });
    expect(drainTexts(tailer.toStart())).to.deep.equal(['c']);
  });

  it("calls any field that is wrong in an old file's header damage, and appends all the same", () => {
    appendTexts(temporary(), { 0: ['a'] });
    overwrite(firstFile(), readFileSync(firstFile()).indexOf('indexCount') + 'indexCount'.length, Uint8Array.of(0xe2));
    const [{ index }] = appendTexts(temporary(), { 1: ['b'] });
    const tailer = open(temporary()).createTailer();
    expectWireError(() => tailer.readText(), { code: 'MALFORMED', file: firstFile() });
    expect([tailer.moveToIndex(index), tailer.readText()]).to.deep.equal([true, 'b']);
  });

  describe('in its table of named tailers', () => {
    const table = () => temporary('metadata.cq4t');
    const headerOf = (name) => readFileSync(table()).indexOf(`index.${name}`) - 6;
    const setHeader = (position, header) => overwrite(table(), position, new Uint8Array(Int32Array.of(header).buffer));
    beforeEach(() => withQueue(temporary(), {}, (queue) => ['one', 'two'].map((name) => queue.createTailer(name))));

    for (const [what, locate, header] of [
      ['an entry has no header', () => headerOf('one'), 0],
      ['an entry is too long', () => headerOf('one'), 100],
      ['the first document is too long', () => 0, 0x4000_0400],
    ]) {
      it(`does not forget a tailer when ${what}`, () => {
        const offset = locate();
        setHeader(offset, header);
        expectWireError(() => open(temporary()), { code: 'MALFORMED', file: table(), offset });
      });
    }

    it('writes over a last entry whose writer died', () => {
      setHeader(headerOf('two'), 0);
      const queue = open(temporary());
      queue.createTailer('x');
      expect([...queue.namedTailers().keys()]).to.deep.equal(['one', 'x']);
    });
  });

  for (const [fate, remove] of [
    ['deleted', (path) => rmSync(path, { recursive: true })],
    ['moved', (path) => renameSync(path, `${path}.old`)],
  ]) {
    it(`keeps out of a new queue at the path of one that was ${fate}, whose lock it does not share`, async () => {
      const path = temporary('queue');
      const queue = open(path, { clock: () => START });
      const [appender, tailer] = [queue.createAppender(), queue.createTailer()];
      appender.writeText('old');
      tailer.readText();
      remove(path);
      appendTexts(path, { 0: ['new'] });
      await setTimeout(20);
      for (const writer of [appender, appender, queue.createAppender()]) {
        expectWireError(() => writer.writeText('stray'), { code: 'IO' });
      }
      expectWireError(() => tailer.readText(), { code: 'IO' });
      expect(readTexts(path)).to.deep.equal(['new']);
    });
  }

  for (const [state, content] of [
    ['empty', ''],
    ['half a header', '00000080b90668'],
  ]) {
    it(`Queue 1509: goes on when the newest file is ${state}`, () => {
      const written = appendOrders(temporary(), sampleOrders(1));
      writeFileSync(temporary('20240229F.cq4'), fromHex(content));
      expect(readOrders(temporary())).to.deep.equal(written);
      written.push(...appendOrders(temporary(), sampleOrders(1), { start: START + DAY }));
      expect(readOrders(temporary())).to.deep.equal(written);
    });
  }

  it('Queue 389, 527: moves past an old file that has no end mark, and changes no file', () => {
    const written = appendOrders(temporary(), sampleOrders(2), { step: DAY });
    overwrite(firstFile(), positions().at(-1), new Uint8Array(4));
    const before = snapshot(temporary());
    expect(readOrders(temporary())).to.deep.equal(written);
    expect(snapshot(temporary())).to.deep.equal(before);
  });

  it('reports a file that was cut short, with its name and the offset', () => {
    appendOrders(temporary(), sampleOrders(3));
    const [, second] = positions();
    for (const [size, offset] of [
      [second + 10, second],
      [second, second],
      [100, 0],
    ]) {
      truncateSync(firstFile(), size);
      expectWireError(() => readOrders(temporary()), { code: 'TRUNCATED', file: firstFile(), offset });
      expectWireError(() => appendOrders(temporary(), sampleOrders(1)), { code: 'TRUNCATED' });
    }
  });

  it('reports a wiped header, and neither skips nor overwrites what follows', () => {
    appendOrders(temporary(), sampleOrders(3));
    for (const offset of [positions()[1], 0]) {
      overwrite(firstFile(), offset, new Uint8Array(4));
      expectWireError(() => readOrders(temporary()), { code: 'MALFORMED', file: firstFile(), offset });
    }
    expectWireError(() => appendOrders(temporary(), sampleOrders(1)), { code: 'MALFORMED' });
  });

  it('answers any changed byte with data or a WireError', () => {
    const change = fc.tuple(fc.constantFrom('20240228T1.cq4', 'metadata.cq4t'), fc.nat(700), fc.nat(255));
    fc.assert(
      fc.property(change, ([name, position, byte]) => {
        const path = temporary('queue');
        rmSync(path, { recursive: true, force: true });
        const written = appendOrders(path, sampleOrders(10), { rollCycle: 'TEST_DAILY' });
        overwrite(`${path}/${name}`, position, Uint8Array.of(byte));
        const uses = [
          () => readOrders(path),
          (queue) => queue.createTailer().toEnd().moveToIndex(written[3].index),
          (queue) => queue.createAppender().writeDocument(() => {}),
        ];
        for (const use of uses) {
          try {
            withQueue(path, { clock: () => START, lockTimeoutMs: 0 }, use);
          } catch (error) {
            if (!(error instanceof WireError)) throw error;
          }
        }
      }),
    );
  });

  it('turns a refusal of more space into an error, and loses nothing', () => {
    const script = `
      import { ChronicleQueue } from 'chronicle-wire-ts/store';
      process.on('SIGXFSZ', () => {});
      const appender = ChronicleQueue.open(process.argv[1]).createAppender();
      let count = 0;
      try {
        for (; count < 1e4; count++) appender.writeDocument((wire) => wire.valueOut.bytes(new Uint8Array(1000)));
      } catch (error) {
        console.log(error.code, error.cause.code, count);
      }`;
    const command = [
      '-c',
      'ulimit -f 1000; exec "$@"',
      'sh',
      process.execPath,
      '--input-type=module',
      '-e',
      script,
      temporary(),
    ];
    const [code, cause, count] = String(spawnSync('sh', command, { cwd: ROOT }).stdout)
      .trim()
      .split(' ');
    expect([code, cause]).to.deep.equal(['IO', 'EFBIG']);
    withQueue(temporary(), {}, (queue) => {
      queue.createAppender().writeDocument(() => {});
      const tailer = queue.createTailer();
      let read = 0;
      while (tailer.readDocument(() => read++));
      expect(read)
        .to.equal(Number(count) + 1)
        .and.to.be.above(100);
    });
  });

  it('Queue 605, 1282: gives an error on a full disk, loses nothing, and goes on once there is room', function () {
    const body = `
      let now = ${START};
      const queue = ChronicleQueue.open(path, { clock: () => now });
      const appender = queue.createAppender();
      fs.writeFileSync(path + '/ballast', new Uint8Array(500_000));
      let count = 0;
      const append = () => codeOf(() => appender.writeText(String(count).padEnd(1000)) || count++);
      while (append() === 'done');
      const codes = [append(), codeOf(() => fs.writeFileSync(path + '/rest', new Uint8Array(200_000)))];
      now += ${DAY};
      codes.push(append(), codeOf(() => ChronicleQueue.open(path + '/another')));
      fs.rmSync(path + '/ballast');
      codes.push(append());
      const tailer = queue.createTailer();
      let read = 0;
      while (tailer.readText() === String(read).padEnd(1000)) read++;
      console.log(codes.join(), read === count, count > 100);`;
    expect(smallDisk(this, temporary(), '1m')(queueScript(body, temporary()))).to.include({
      signal: null,
      stdout: 'ENOSPC,ENOSPC,ENOSPC,ENOSPC,done true true\n',
    });
  });

  for (const name of ['20240228F.cq4', 'metadata.cq4t']) {
    it(`gives an error and no signal when ${name} is cut short while it is open`, () => {
      appendOrders(temporary(), sampleOrders(3));
      const body = `
        import { execFileSync } from 'node:child_process';
        const queue = ChronicleQueue.open(path, { clock: () => ${START} });
        const [appender, tailer] = [queue.createAppender(), queue.createTailer('audit')];
        appender.writeText('a');
        tailer.readBytes();
        execFileSync('truncate', ['-s', '0', path + '/${name}']);
        console.log([() => tailer.readBytes(), () => appender.writeText('b')].map(codeOf).join());
        queue.close();`;
      expect(node(queueScript(body, temporary()))).to.include({ status: 0, stdout: 'TRUNCATED,TRUNCATED\n' });
    });
  }

  it('says what is wrong with a folder that is not a queue', () => {
    expectWireError(() => ChronicleQueue.open(temporary('absent'), { readOnly: true }), { code: 'IO' });
    mkdirSync(temporary('old'));
    writeFileSync(temporary('old', '20240228.cq4'), '');
    expect(expectWireError(() => ChronicleQueue.open(temporary('old')), { code: 'UNSUPPORTED' }).message).to.contain(
      'no metadata.cq4t',
    );
    expectWireError(() => ChronicleQueue.open(temporary(), { readonly: true }), { code: 'INVALID_USE' });
    expectWireError(() => ChronicleQueue.open(temporary(), { rollCycle: 'SOMETIMES' }), { code: 'INVALID_USE' });
  });
});
