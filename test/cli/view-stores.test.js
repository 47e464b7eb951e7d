import { appendFileSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { convert } from 'chronicle-wire-ts';
import { ChronicleMap } from 'chronicle-wire-ts/store';
import { z } from 'zod';
import { cwire, fixturePath, unpackJavaQueue, useTemporaryFolder } from '../support/files.js';
import { withQueue } from '../support/queues.js';
import { useViewers, writeTradingQueue } from '../support/viewer.js';

const SCHEMA = ['--schema', 'examples/trading.js'];

describe("cwire view's stores", () => {
  const temporary = useTemporaryFolder();
  const view = useViewers();

  async function open(...args) {
    const { address, stop } = await view(...args);
    const get = (path) => fetch(`${address}api/${path}`);
    const ask = async (path) => (await get(path)).json();
    const settled = async (filter = '') => {
      for (; ; await setTimeout(10)) {
        const state = await ask(`state?${filter}`);
        const { failure, isCounting, surveyed, count, matches = { searched: count } } = state;
        if (failure || (!isCounting && surveyed === count && matches.searched === count)) return state;
      }
    };
    const rows = async (filter = '') => {
      const { count, matches = { count } } = await settled(filter);
      const all = [];
      while (all.length < matches.count) all.push(...(await ask(`rows?from=${all.length}&count=500&${filter}`)));
      return all;
    };
    const lines = async (filter) => (await rows(filter)).map(({ line }) => line);
    return { get, ask, settled, rows, lines, stop };
  }

  const countsOf = ({ events }) => Object.fromEntries(events.map(({ name, count }) => [name, count]));
  const rollFiles = (path) => readdirSync(path).flatMap((name) => (name.endsWith('.cq4') ? join(path, name) : []));

  function overwrite(file, marker, offset, bytes) {
    const data = readFileSync(file);
    data.set(bytes, data.indexOf(marker) + offset);
    writeFileSync(file, data);
  }

  describe('a queue', () => {
    for (const name of ['minutely', 'fast-daily']) {
      it(`lists Java's ${name} with its tailer, and changes no file`, async () => {
        const { path, messages } = unpackJavaQueue(name, temporary());
        const contents = () => readdirSync(path).map((file) => readFileSync(join(path, file)));
        const before = contents();
        const { rows, settled, stop } = await open(path);
        const listed = await rows();
        expect(listed.map(({ label }) => BigInt(label))).to.deep.equal(messages.map(({ index }) => index));
        for (const [at, { order }] of messages.entries()) expect(listed[at].line).to.contain(`time: ${order.time},`);
        expect((await settled()).tailers[0]).to.include({ name: 'audit', behind: messages.length - 5 });
        await stop();
        expect(contents().map((data, at) => data.equals(before[at]))).to.deep.equal(before.map(() => true));
      });
    }

    it('counts, filters and locates across files', async () => {
      const indexes = writeTradingQueue(temporary('q'), 20_000);
      const { rows, settled, ask } = await open(temporary('q'));
      const state = await settled();
      expect(countsOf(state)).to.deep.equal({ order: 18_000, cancel: 2000 });
      expect(state.events[1].buckets[0]).to.equal(Math.floor(state.bucketSize / 10));
      const labels = async (filter) => (await rows(filter)).map(({ label }) => label);
      expect(await labels('event=cancel')).to.deep.equal(indexes.filter((_, at) => at % 10 === 9));
      expect(await labels('event=order&text=ID: 17000,')).to.deep.equal([indexes[17_000]]);
      expect(await labels('event=cancel&text=id:')).to.deep.equal([]);
      const found = await ask(`locate?event=cancel&label=${BigInt(indexes[15_000])}`);
      expect(found).to.deep.equal({ position: 15_000, row: 1500, isListed: false, isExact: true });
      const gap = await ask(`locate?label=${BigInt(indexes[9999]) + 1n}`);
      expect(gap).to.include({ position: 10_000, isExact: false });
    });

    it('keeps indexes past 2^53 exact', async () => {
      const write = (queue) => {
        const appender = queue.createAppender();
        for (const text of ['a', 'b']) appender.writeText(text);
        return appender.lastIndexAppended;
      };
      const index = withQueue(temporary('q'), { rollCycle: 'MINUTELY' }, write);
      expect(BigInt(Number(index))).to.not.equal(index);
      const { ask, rows } = await open(temporary('q'));
      expect(BigInt((await rows())[1].label)).to.equal(index);
      expect(await ask(`locate?label=${index}`)).to.include({ position: 1, isExact: true });
    });

    it('shows raw, undecodable and huge messages', async () => {
      const long = `${'x'.repeat(3_000_000)}needle`;
      withQueue(temporary('q'), {}, (queue) => {
        const appender = queue.createAppender();
        appender.writeBytes(Buffer.from('8=FIX.4.4\x019=5'));
        appender.writeBytes(Uint8Array.of(0xc1, 0x61, 0xa1, 3, 0xc1, 0x62, 0xb8, 0x7f));
        appender.writeDocument((wire) => wire.write('long').text(long).write('after').int32(1));
      });
      const { ask, get, rows, lines } = await open(temporary('q'));
      expect((await rows()).map(({ event }) => event)).to.deep.equal(['(raw)', '(unreadable)', 'long']);
      const [raw, bad, huge] = await Promise.all([0, 1, 2].map((at) => ask(`message?position=${at}`)));
      expect(raw.json.text).to.equal('"8=FIX.4.4\\u00019=5"\n');
      expect(bad.yaml.error).to.contain('(at b, byte 8)');
      expect(bad.yaml.text).to.equal('a: 3\n');
      expect(bad.hex.lines.map(({ remark }) => remark)).to.deep.equal(['a:', '3', 'b:', 'unreadable from here']);
      expect(bad.hex.lines.map(({ digits }) => digits).join(' ')).to.equal('c1 61 a1 03 c1 62 b8 7f');
      expect([huge.yaml.isCut, huge.json.isCut, huge.hex.isCut]).to.deep.equal([true, true, true]);
      expect(JSON.stringify(huge).length).to.be.below(300_000);
      expect(await (await get('download?position=2&as=json')).json()).to.deep.equal({ long, after: 1 });
      expect(await lines('text=needle')).to.have.lengthOf(1);
    });

    it('loses only the messages up to the next indexed one to a damaged length', async () => {
      const indexes = writeTradingQueue(temporary('q'), 2000);
      overwrite(rollFiles(temporary('q'))[0], '\x06cancel', -5, [0xff, 0xff, 0xff, 0x3f]);
      const { rows, ask } = await open(temporary('q'));
      const listed = await rows();
      expect(listed.map(({ label }) => label)).to.deep.equal(indexes);
      const lost = listed.filter(({ isUnreadable }) => isUnreadable).map(({ position }) => position);
      expect([lost[0], lost.at(-1)]).to.deep.equal([9, 255]);
      expect((await ask('message?position=9')).hex.lines[0].digits).to.match(/^ff ff ff 3f b9 06/);
    });

    it('goes on when a file is cut or deleted, and when the folder is deleted and made anew', async () => {
      const indexes = writeTradingQueue(temporary('q'), 2000);
      const [first] = rollFiles(temporary('q'));
      const { rows, settled } = await open(temporary('q'));
      await settled();
      truncateSync(first, readFileSync(first).indexOf('\x06cancel'));
      expect((await settled()).notices[0]).to.contain('damaged');
      expect(countsOf(await settled())['(unreadable)']).to.equal(991);
      rmSync(first);
      expect((await rows()).map(({ label }) => label)).to.deep.equal(indexes.slice(1000));
      rmSync(temporary('q'), { recursive: true });
      expect((await settled()).failure).to.contain('no such file');
      writeTradingQueue(temporary('q'), 10);
      expect(await rows()).to.have.lengthOf(10);
    });
  });

  describe('a log', () => {
    for (const name of ['trading.bin', 'trading.yaml', 'trading.json', 'trading.hex.txt']) {
      it(`shows Java's ${name} as dump does`, async () => {
        const path = fixturePath(`calls/${name}`);
        const { rows, ask } = await open(path);
        const listed = await rows();
        expect(listed.map(({ event }) => event).slice(0, 3)).to.deep.equal(['order', 'cancel', 'heartbeat']);
        const dumped = cwire(['dump', path, '--to', 'jsonl']).stdout.split('\n');
        for (const at of [0, 1, 2, 3])
          expect(JSON.parse((await ask(`message?position=${at}`)).json.text)).to.deep.equal(JSON.parse(dumped[at]));
        expect(listed.at(-1).line).to.contain('book: {');
      });
    }

    it('does not say that a time becomes a string where the schema reads it back', async () => {
      const { settled, ask } = await open('examples/trading-log.yaml', ...SCHEMA);
      await settled();
      const { yaml, json } = await ask('message?position=0');
      expect(json.text).to.contain('"2024-02-29T09:30:15.123456789"');
      expect([...yaml.notes, ...json.notes].join()).not.to.contain('becomes a string');
    });

    it('reads through a schema, and without it where a document does not fit', async () => {
      const log = 'say: hello\n---\nunknown: 1\n';
      writeFileSync(temporary('log.yaml'), log);
      const { lines, ask } = await open(temporary('log.yaml'), ...SCHEMA);
      expect(await lines()).to.deep.equal(['say: hello', 'unknown: 1']);
      expect((await ask('message?position=1')).yaml.notes[0]).to.contain('the schema has no method "unknown"');
      expect(
        cwire(['convert', '--from', 'yaml', '--to', 'binary', '-o', temporary('log.bin'), ...SCHEMA], 'say: hi').status,
      ).to.equal(0);
      expect(await (await open(temporary('log.bin'))).lines()).to.deep.equal(['7: hi']);
      expect(await (await open(temporary('log.bin'), ...SCHEMA)).lines()).to.deep.equal(['say: hi']);
    });

    for (const format of ['raw', 'fieldless']) {
      it(`reads ${format} through a schema`, async () => {
        const args = ['--from', 'yaml', '--to', format, '-o', temporary('log'), ...SCHEMA];
        cwire(['convert', ...args], 'cancel: [A, 1]\n---\ncancel: [B, 2]\n');
        const { lines } = await open(temporary('log'), '--from', format, ...SCHEMA);
        expect(await lines()).to.deep.equal(['cancel: [A, 1]', 'cancel: [B, 2]']);
      });
    }

    for (const format of ['yaml', 'text', 'jsonl', 'binary']) {
      it(`follows ${format} that grows in pieces, and starts again when it is written anew`, async () => {
        const documents = Array.from({ length: 300 }, (_, n) => ({ [n % 3 === 0 ? 'a' : 'b']: { n, text: 'x}\n"y' } }));
        const whole = convert(documents.map((it) => JSON.stringify(it)).join('\n'), { from: 'jsonl', to: format });
        writeFileSync(temporary('log'), '');
        const { settled, lines } = await open(temporary('log'), '--from', format);
        for (let at = 0; at < whole.length; at += 211) {
          appendFileSync(temporary('log'), whole.subarray(at, at + 211));
          await settled('event=a');
        }
        expect(countsOf(await settled())).to.deep.equal({ a: 100, b: 200 });
        expect(await lines('event=a')).to.deep.equal(
          documents.flatMap(({ a }) => (a ? `a: {n: ${a.n}, text: "x}·"y"}` : [])),
        );
        writeFileSync(temporary('log'), convert('c: 1', { from: 'yaml', to: format }));
        expect(await lines()).to.deep.equal(['c: 1']);
      });
    }

    for (const [name, content, expected] of [
      ['bad.jsonl', '{"a":1}\n{"a":"cut\n{"a":3}\n', ['a: 1', undefined, 'a: 3']],
      ['bad.yaml', 'a: 1\n---\na: [\n---\na: 3\n', ['a: 1', undefined, 'a: 3']],
      ['cut.bin', convert('a: 1\n---\na: 2', { to: 'binary' }).subarray(0, -1), ['a: 1', undefined]],
      ['commented.jsonc', '// "{\n{"a": /* } */ 1}\n', ['# "{ · # } · a: 1']],
      ['table.csv', 'a,b\n1,x\n2,y\n', ['a: 1, b: x', 'a: 2, b: y']],
      ['wide.yaml', Buffer.from('\ufeffa: é\n---\na: 2\n', 'utf16le'), ['a: é', 'a: 2']],
    ]) {
      it(`shows what can be read of ${name}`, async () => {
        writeFileSync(temporary(name), content);
        const listed = await (await open(temporary(name))).rows();
        expect(listed.map(({ line, isUnreadable }) => (isUnreadable ? undefined : line))).to.deep.equal(expected);
      });
    }

    it('says where data that it cannot show starts', async () => {
      const document = convert('a: 1', { to: 'binary' });
      writeFileSync(temporary('log.bin'), Buffer.concat([document, Buffer.alloc(200_000), document]));
      const { count, notices } = await (await open(temporary('log.bin'))).settled();
      expect(count).to.equal(1);
      expect(notices[0])
        .to.contain('data follows a header of zero')
        .and.contain(`byte ${document.length + 200_000}`);
    });

    it('counts events past the two hundredth together', async () => {
      writeFileSync(temporary('log.jsonl'), Array.from({ length: 250 }, (_, n) => `{"e${n}":1}\n`).join(''));
      const { settled, lines } = await open(temporary('log.jsonl'));
      expect(countsOf(await settled())['(other)']).to.equal(50);
      expect((await lines('event=(other)'))[0]).to.equal('e200: 1');
    });
  });

  describe('a map', () => {
    const openMap = () =>
      ChronicleMap.open(temporary('m.cm3'), { key: z.string(), value: z.string(), entries: 1000, segments: 4 });

    function fill() {
      const map = openMap();
      for (let n = 0; n < 100; n++) map.set(`key ${n}`, `value-${n}`);
      return map;
    }

    it('lists each entry, goes to a key, and changes no byte', async () => {
      fill().close();
      const before = readFileSync(temporary('m.cm3'));
      const { rows, ask, get, stop } = await open(temporary('m.cm3'));
      const expected = Array.from({ length: 100 }, (_, n) => `key ${n}=value-${n}`);
      expect((await rows()).map(({ label, line }) => `${label}=${line}`)).to.have.members(expected);
      const { position } = await ask('locate?label=key 42');
      expect((await ask(`message?position=${position}`)).yaml.text).to.equal('key: key 42\nvalue: value-42\n');
      expect(await (await get('locate?label=none')).text()).to.equal('the map has no key "none"');
      await stop();
      expect(readFileSync(temporary('m.cm3')).equals(before)).to.equal(true);
    });

    it('shows values as they now are, and new keys after a reload', async () => {
      const map = fill();
      const { rows, settled, ask } = await open(temporary('m.cm3'));
      await settled();
      map.set('key 1', 'changed').set('new', 'a').set('newer', 'b').delete('key 2');
      map.close();
      const byKey = new Map((await rows()).map((row) => [row.label, row]));
      expect([byKey.get('key 1').line, byKey.get('key 2').event]).to.deep.equal(['changed', '(deleted)']);
      expect((await settled()).notices).to.deep.equal(['The map now has 101 entries. Reload to list them.']);
      await ask('state?reload');
      expect(await rows()).to.have.lengthOf(101);
    });

    it('shows the error and bytes of a damaged entry, and survives a cut', async () => {
      fill().close();
      overwrite(temporary('m.cm3'), 'value-77', 0, [0x56]);
      const { rows, ask, settled } = await open(temporary('m.cm3'));
      const [bad, ...others] = await rows('event=(unreadable)');
      expect([bad.label, others]).to.deep.equal(['key 77', []]);
      const { yaml, hex } = await ask(`message?position=${bad.position}`);
      expect(yaml.error).to.contain('checksum');
      expect(hex.lines[0].remark).to.contain('Value-77');
      truncateSync(temporary('m.cm3'), 8192);
      expect((await settled()).failure).to.contain('ends early');
    });
  });
});
