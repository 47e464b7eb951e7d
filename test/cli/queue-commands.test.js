import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { expect } from 'chai';
import { CWIRE, cwire, jsonLines, ROOT, useTemporaryFolder } from '../support/files.js';
import { appendTexts, numbered, overwrite, queueScript, readTexts, withQueue } from '../support/queues.js';

describe('cwire on a queue', () => {
  const temporary = useTemporaryFolder();
  const dump = (...flags) => {
    const { status, stdout, stderr } = cwire(['dump', temporary(), '--to', 'jsonl', ...flags]);
    expect([status, stderr]).to.deep.equal([0, '']);
    return stdout === '' ? [] : jsonLines(stdout);
  };

  it('dumps from an index, or the last few', () => {
    const written = appendTexts(temporary(), { 0: numbered(3), 2: numbered(3, 3) });
    expect(dump('--from-index', `0x${written[4].index.toString(16)}`)).to.deep.equal(['4', '5']);
    expect(dump('--from-index', String(written[0].index + 2n ** 32n))).to.deep.equal(['3', '4', '5']);
    expect([dump('--last', '4'), dump('--last', '0'), dump('--last', '99')]).to.deep.equal([
      numbered(4, 2),
      [],
      numbered(6),
    ]);
  });

  it('dumps only some events, wherever they stand in a message', () => {
    const calls = [{ a: 1 }, { b: 2 }, { to: 'x', a: 3 }, { c: { a: 4 } }];
    cwire(['append', temporary(), '--from', 'jsonl'], calls.map((it) => JSON.stringify(it)).join('\n'));
    expect(dump('--event', 'a')).to.deep.equal([calls[0], calls[2]]);
    expect(dump('--event', 'b', '--event', 'a', '--last', '2')).to.deep.equal([calls[1], calls[2]]);
  });

  it('finds a method that is stored under its id by the name that the schema gives it', () => {
    const schema = ['--schema', `${ROOT}/examples/trading.js`];
    cwire(['append', temporary(), '--from', 'jsonl', ...schema], '{"say":"hi"}\n{"heartbeat":""}\n');
    expect(dump()).to.deep.equal([{ 7: 'hi' }, { heartbeat: '' }]);
    for (const event of ['say', '7'])
      expect(dump(...schema, '--event', event, '--last', '1')).to.deep.equal([{ say: 'hi' }]);
  });

  it('follows until it is interrupted', async () => {
    appendTexts(temporary(), { 0: ['a', 'b'] });
    const child = spawn(process.execPath, [CWIRE, 'dump', temporary(), '--to', 'jsonl', '--follow', '--last', '1']);
    try {
      const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
      expect((await lines.next()).value).to.equal('"b"');
      appendTexts(temporary(), { 1: ['c'] });
      expect((await lines.next()).value).to.equal('"c"');
    } finally {
      child.kill('SIGINT');
    }
    expect(await once(child, 'exit')).to.deep.equal([0, null]);
  });

  it('dumps raw messages with a warning, and as binary unchanged', () => {
    const messages = [Buffer.from('plain'), Uint8Array.of(1, 255)];
    withQueue(temporary(), {}, (queue) => messages.map((it) => queue.createAppender().writeBytes(it)));
    const { stdout, stderr } = cwire(['dump', temporary(), '--to', 'jsonl']);
    expect(jsonLines(stdout)).to.deep.equal(['plain', { '@!binary': 'Af8=' }]);
    expect(stderr).to.contain('a raw message');
    expect([...cwire(['dump', temporary(), '--to', 'binary']).data]).to.deep.equal([
      5,
      0,
      0,
      0,
      ...messages[0],
      2,
      0,
      0,
      0,
      1,
      255,
    ]);
  });

  it('Queue 352: dumps, describes and verifies with read rights only', () => {
    appendTexts(temporary(), { 0: ['a'], 1: ['b'] });
    for (const name of readdirSync(temporary())) chmodSync(temporary(name), 0o444);
    chmodSync(temporary(), 0o555);
    // Rights do not bind root, so a second pass, with all code loaded, gives that up.
    const body = `
      const { run } = await import('./dist/cli/run.js');
      const runAll = async () => {
        for (const command of ['dump', 'info', 'verify']) process.exitCode ||= await run([command, path], process);
      };
      await runAll();
      if (process.getuid() === 0) process.setuid(65534);
      console.log(codeOf(() => ChronicleQueue.open(path)));
      await runAll();`;
    const { status, stdout } = spawnSync(process.execPath, queueScript(body, temporary()), {
      cwd: ROOT,
      encoding: 'utf8',
    });
    chmodSync(temporary(), 0o755);
    const [first, second] = stdout.split('EACCES\n');
    expect([status, second]).to.deep.equal([0, first]);
  });

  it('describes its settings, files and named tailers', () => {
    appendTexts(temporary(), { 0: ['a', 'b'], 1: ['c'] }, { rollCycle: 'DAILY', sourceId: 3 });
    withQueue(temporary(), {}, (queue) => queue.createTailer('audit').readText());
    const info = JSON.parse(cwire(['info', temporary(), '--to', 'json']).stdout);
    expect(info).to.deep.include({
      rollCycle: 'DAILY',
      sourceId: 3,
      messages: 3,
      lastIndex: '0x4d4600000000',
      writeLock: null,
      tailers: [{ name: 'audit', index: '0x4d4500000001', unread: 2 }],
    });
    expect(info.files[0]).to.include({ name: '20240228.cq4', starts: '2024-02-28T00:00:00.000Z', messages: 2 });
    expect(cwire(['info', temporary()]).stdout).to.contain('messages: 3\n');
  });

  it('verifies, and fails with the file and offset of damage even when it salvages', () => {
    const [path, file] = [temporary('queue'), temporary('queue', '20240228F.cq4')];
    appendTexts(path, { 0: ['one', 'two', 'three'] });
    expect(cwire(['verify', path])).to.include({
      status: 0,
      stdout: '',
      stderr: 'no damage; 3 whole messages in 1 file\n',
    });
    const offset = readFileSync(file).indexOf('two') - 5;
    overwrite(file, offset, new Uint8Array(4));
    const { status, stdout, stderr } = cwire(['verify', path, '--salvage', temporary('saved')]);
    expect([status, stderr]).to.deep.equal([
      1,
      `cwire: 1 fault; 2 whole messages in 1 file, copied to ${temporary('saved')}\n`,
    ]);
    expect(stdout)
      .to.match(/^damage: /)
      .and.to.contain(`(at ${file}, byte ${offset})`);
    expect(readTexts(temporary('saved'))).to.deep.equal(['one', 'three']);
  });

  it('refuses flags that do not fit, and a folder that is no queue', () => {
    for (const command of ['info', 'verify', 'unlock']) expect(cwire([command, temporary()]).status).to.equal(1);
    expect(readdirSync(temporary())).to.deep.equal([]);
    appendTexts(temporary(), { 0: ['a'] });
    for (const args of [
      ['dump', temporary(), '--last', 'few'],
      ['dump', temporary(), '--last', '1', '--from-index', '0'],
      ['dump', temporary(), '--follow', '-o', temporary('out.json')],
      ['dump', 'examples/gateway.yaml', '--follow'],
      ['unlock', 'examples/gateway.yaml'],
    ]) {
      expect(cwire(args).status, args.join(' ')).to.equal(2);
    }
  });
});
