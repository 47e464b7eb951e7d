import { execFile } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { soakQueue } from '../../scripts/soak/queue.js';
import { ROOT, useTemporaryFolder } from '../../test/support/files.js';
import {
  appendTexts,
  DAY,
  drain,
  drainIndexed,
  drainTexts,
  numbered,
  queueScript,
  START,
  useQueues,
} from '../../test/support/queues.js';
import { expectWireError } from '../../test/support/wires.js';
import { javaCommand, startJudge, useJava } from './judge.js';

const HOUR = DAY / 24;

function parseRows(text) {
  const rows = text.split('\n').filter((row) => row !== '');
  return rows.map((row) => row.split('\t')).map(([index, text]) => ({ index: BigInt(index), text }));
}

describe('a queue shared with live Java', () => {
  const java = useJava();
  const open = useQueues();
  const temporary = useTemporaryFolder();
  const javaRead = async (name = '', most = 1e6, path = temporary()) =>
    parseRows(await java('QueueCommands.read', path, name, most));

  it('takes two Node and two Java appenders through ten rolls, as a Node and a Java tailer follow', async () => {
    const judges = [startJudge(), startJudge()];
    try {
      await Promise.all(
        judges.map((judge, i) => judge.ask('QueueCommands.appendAt', temporary(`${i}`), 'DAILY', 0, 0)),
      );
      const path = temporary('queue');
      const end = Date.now() + 13_000;
      const inNode = async (writer) => {
        const body = `
          const appender = ChronicleQueue.open(path, { rollCycle: 'TEST_SECONDLY' }).createAppender();
          const rows = [];
          for (let n = 0; Date.now() < ${end}; n++) {
            appender.writeText('${writer} ' + n);
            rows.push(appender.lastIndexAppended + '\\t${writer} ' + n);
            if (n % 20 === 0) await new Promise((resolve) => setTimeout(resolve));
          }
          console.log(rows.join('\\n'));`;
        const options = { cwd: ROOT, maxBuffer: 2 ** 28 };
        return (await promisify(execFile)(process.execPath, queueScript(body, path), options)).stdout;
      };
      const appending = Promise.all([
        ...['node-1', 'node-2'].map(inNode),
        ...judges.map((judge, i) => judge.ask('QueueCommands.appendUntil', path, `java-${i}`, end)),
      ]);
      const queue = open(path, { rollCycle: 'TEST_SECONDLY' });
      const ending = appending.finally(() => queue.createAppender().writeText('end'));
      const seenByJava = java('QueueCommands.follow', path);
      const seen = [];
      for await (const { index, wire } of queue.createTailer()) {
        seen.push({ index, text: wire.valueIn.text() });
        if (seen.at(-1).text === 'end') break;
      }

      const written = (await ending).map(parseRows);
      const asText = (rows) => rows.map(({ index, text }) => `${index} ${text}`).join();
      expect(asText(seen) === asText(parseRows(await seenByJava)), 'both tailers see the same').to.equal(true);
      const all = written.flat().sort((a, b) => Number(a.index - b.index));
      expect(asText(seen.slice(0, -1)) === asText(all), 'they see what was written').to.equal(true);
      const cycles = written.map((rows) => new Set(rows.map(({ index }) => index >> 32n)));
      expect([...cycles[0]].filter((cycle) => cycles.every((its) => its.has(cycle))).length).to.be.above(10);
    } finally {
      await Promise.all(judges.map((judge) => judge.stop()));
    }
  });

  it('loses nothing when Node and Java writers are killed, and Java then reads and appends', async () => {
    const result = await soakQueue({
      folder: temporary(),
      kills: 18,
      seed: 5,
      java: { ask: java, commandOf: javaCommand, every: 6 },
    });
    expect(result.javaKills).to.equal(3);
    expect(result.messages).to.be.above(0);
  });

  for (const [rollCycle, epoch, step] of [
    ['FAST_DAILY', 17 * HOUR, 5 * HOUR],
    ['FAST_DAILY', -7 * HOUR, 5 * HOUR],
    ['HOURLY', 3 * DAY + 90_000, HOUR / 3],
    ['FAST_DAILY', Date.UTC(2020, 0, 1, 6), 5 * HOUR],
    ['WEEKLY', 0, 60 * DAY + HOUR],
    ['WEEKLY', DAY, 4 * DAY],
  ]) {
    it(`has Java's names and indexes for ${rollCycle} with the epoch ${epoch}`, async () => {
      const times = Array.from({ length: 40 }, (_, i) => START + i * step);
      const written = parseRows(
        await java('QueueCommands.appendAt', temporary('java'), rollCycle, epoch, times.join('\n')),
      );
      expect(drainIndexed(open(temporary('java')).createTailer())).to.deep.equal(written);
      const byDay = Object.fromEntries(times.map((time) => [`${(time - START) / DAY} `, [String(time)]]));
      expect(appendTexts(temporary('ours'), byDay, { rollCycle, epoch })).to.deep.equal(written);
      expect(readdirSync(temporary('ours'))).to.deep.equal(readdirSync(temporary('java')));
      // Java's tailers find no weekly file, not even one of its own.
      for (const maker of ['ours', 'java']) {
        expect(await javaRead('', 100, temporary(maker))).to.deep.equal(rollCycle === 'WEEKLY' ? [] : written);
      }
    });
  }

  it('completes a file that a killed Java writer left half made, so that Java reads past it', async () => {
    const written = appendTexts(temporary(), { 0: ['a'] });
    writeFileSync(temporary('20240229F.cq4'), Uint8Array.of(0, 0, 0, 0x80));
    written.push(...appendTexts(temporary(), { 2: ['b'] }));
    expect(await javaRead()).to.deep.equal(written);
  });

  it('shares named tailers, each side going on where the other stopped', async () => {
    const written = appendTexts(temporary(), { 0: numbered(4), 3: numbered(4, 4) });
    expect(await javaRead('Audit', 2)).to.deep.equal(written.slice(0, 2));
    const queue = open(temporary());
    const tailer = queue.createTailer('audit');
    expect([tailer.readText(), tailer.readText()]).to.deep.equal(['2', '3']);
    expect(await javaRead('Audit', 1)).to.deep.equal([written[4]]);
    expect(queue.createTailer('Audit').readText()).to.equal('5');
    queue.createTailer('größe');
    expect(await java('QueueCommands.namedTailers', temporary())).to.equal(`{Audit=${written[6].index}, größe=0}`);
    queue.removeTailer('Audit');
    expect(await java('QueueCommands.namedTailers', temporary())).to.equal('{größe=0}');
    expect(await javaRead('Audit', 1)).to.deep.equal([written[0]]);
    expect(queue.namedTailers().get('Audit')).to.equal(written[1].index);
  });

  it("spares what Java's named tailer has not read, and Java goes on after files are deleted", async () => {
    const written = appendTexts(temporary(), { 0: ['a'], 1: ['b'], 2: ['c'], 3: ['d'] });
    await javaRead('slow', 2);
    expect(open(temporary()).applyRetention({ maxBytes: 0 })).to.have.length(2);
    expect(await javaRead('slow')).to.deep.equal(written.slice(2));
    expect(await javaRead()).to.deep.equal(written.slice(2));
  });

  it('Java reads, counts and follows batches that need several index arrays', async () => {
    const queue = open(temporary(), { rollCycle: 'TEST4_DAILY', clock: () => START });
    queue.createAppender().writeBatch((appender) => {
      for (const text of numbered(700)) {
        appender.writeText(text);
        if (text % 9 === 0) appender.writeBytes(Uint8Array.of(1, 2, 3), { metaData: true });
      }
    });
    await java('QueueCommands.appendAt', temporary(), 'TEST4_DAILY', 0, [START, START + DAY].join('\n'));
    const all = drainIndexed(queue.createTailer());
    expect(all).to.have.length(702);
    expect(await javaRead()).to.deep.equal(all);
    const [from, to] = [all[333].index, all[701].index];
    expect(await java('QueueCommands.count', temporary(), from, to)).to.equal(String(queue.countExcerpts(from, to)));
    queue.createTailer('seek').moveToIndex(all[555].index);
    expect(await javaRead('seek', 1)).to.deep.equal([all[555]]);
  });

  it('passes raw messages both ways, a 3 MB one too', async () => {
    const messages = [1, 2, 3, 4, 3e6].map((length) => new Uint8Array(length).map((_, i) => i * 7));
    const queue = open(temporary());
    for (const message of messages) queue.createAppender().writeBytes(message);
    expect(await java('QueueCommands.repeatBytes', temporary(), 2 ** 26)).to.equal('[1, 2, 3, 4, 3000000]');
    const read = drain(queue.createTailer(), (wire) => Buffer.from(wire.bytes.toUint8Array()));
    expect(read.map((data, i) => data.equals(messages[i % 5]))).to.deep.equal(new Array(10).fill(true));
  });

  it('leaves a live Java writer its lock, and takes it from a dead one long before the timeout', async () => {
    const judge = startJudge();
    const options = { lockTimeoutMs: 900, sharedPidNamespace: true };
    try {
      const pid = await judge.ask('QueueCommands.holdLock', temporary());
      const attempt = () => open(temporary(), options).createAppender().writeText('early');
      expect(expectWireError(attempt, { code: 'LOCKED' }).message).to.contain(`process ${pid}`);
    } finally {
      await judge.stop();
    }
    const queue = open(temporary(), { ...options, lockTimeoutMs: 3_600_000 });
    queue.createAppender().writeText('a');
    expect(drainTexts(queue.createTailer())).to.deep.equal(['a']);
    expect((await javaRead()).map(({ text }) => text)).to.deep.equal(['a']);
  });
});
