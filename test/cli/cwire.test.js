import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { PassThrough, Writable } from 'node:stream';
import { expect } from 'chai';
import { run } from '../../dist/cli/run.js';
import { sampleOrders } from '../../examples/sample-orders.js';
import {
  CWIRE,
  cwire,
  fixture,
  fixturePath,
  fixtureText,
  unpackJavaQueue,
  useTemporaryFolder,
} from '../support/files.js';
import { appendOrders } from '../support/queues.js';

const MANY_LINES = '{"a":1}\n'.repeat(200_000);

function expectFailure({ status, stdout, stderr }, pattern) {
  expect(stderr)
    .to.match(/^cwire: [^\n]+\n$/)
    .and.to.match(pattern);
  expect([status, stdout]).to.deep.equal([1, '']);
}

describe('cwire', () => {
  const temporary = useTemporaryFolder();
  const fileWith = (name, content) => {
    writeFileSync(temporary(name), content);
    return temporary(name);
  };

  describe('convert', () => {
    it('goes from a file to a file, and from standard input to standard output', () => {
      expect(cwire(['convert', fileWith('a.yaml', 'v: 1.0\n'), '--to', 'binary', '-o', temporary('a.bin')])).to.include(
        { status: 0, stdout: '' },
      );
      expect(cwire(['convert', '--to', 'jsonl'], readFileSync(temporary('a.bin')))).to.include({
        stdout: '{"v":1.0}\n',
        stderr: '',
      });
    });

    it('keeps the mode of the output, and the link to it', () => {
      chmodSync(fileWith('real.json', 'old'), 0o640);
      symlinkSync(temporary('real.json'), temporary('link.json'));
      cwire(['convert', '--to', 'jsonl', '-o', temporary('link.json')], 'a: 1');
      expect(readFileSync(temporary('real.json'), 'utf8')).to.equal('{"a":1}\n');
      expect([
        statSync(temporary('real.json')).mode & 0o777,
        lstatSync(temporary('link.json')).isSymbolicLink(),
      ]).to.deep.equal([0o640, true]);
    });

    for (const [name, content, pattern] of [
      ['cut.bin', fixture('calls/trading.bin').subarray(0, 110), /ends early.*cut\.bin, byte 97/],
      ['cut-bare.bin', fixture('objects/order.bin').subarray(0, 50), /ends early.*byte 12/],
      ['bad.json', '{"a": [1,\n 2 3]}', /expected "," or "]".*bad\.json, line 2, column 4/],
      ['bad.yaml', 'a: 1\n---\nb: [1\nc: 2\n', /invalid YAML.*bad\.yaml, line 4/],
    ]) {
      it(`reports ${name} in one line, exits 1, and leaves the output as it was`, () => {
        const output = fileWith('out.json', 'precious');
        expectFailure(cwire(['convert', fileWith(name, content), '--to', 'json', '-o', output]), pattern);
        expect(readFileSync(output, 'utf8')).to.equal('precious');
        expect(readdirSync(temporary())).to.have.length(2);
      });
    }

    it('appends to a descriptor that the shell opened, and writes through a dangling link', () => {
      const log = fileWith('log', 'precious\n');
      const script = '"$@" convert --to jsonl -o /dev/stdout >> "$0"';
      spawnSync('sh', ['-c', script, log, process.execPath, CWIRE], { input: 'a: 1' });
      expect(readFileSync(log, 'utf8')).to.equal('precious\n{"a":1}\n');
      symlinkSync('later.json', temporary('link.json'));
      cwire(['convert', '--to', 'jsonl', '-o', temporary('link.json')], 'a: 1');
      expect(readFileSync(temporary('later.json'), 'utf8')).to.equal('{"a":1}\n');
      expect(cwire(['convert', '--to', 'jsonl', '-o', temporary('metadata.cq4t')], 'a: 1').status).to.equal(2);
    });

    it('reports a missing file or folder', () => {
      expectFailure(cwire(['convert', temporary('absent.yaml'), '--to', 'json']), /no such file.*absent\.yaml/);
      expectFailure(
        cwire(['convert', '--to', 'json', '-o', temporary('absent', 'a.json')], 'a: 1'),
        /cannot write.*a\.json/,
      );
    });

    it('picks the format from the extension of -o', () => {
      for (const [name, content] of Object.entries({
        'a.JSON': '{\n  "a": 1,\n  "b": 2\n}\n',
        'a.yml': 'a: 1\nb: 2\n',
        'a.tsv': 'a\tb\n1\t2\n',
      })) {
        expect(cwire(['convert', '-o', temporary(name)], '{"a":1,"b":2}').status).to.equal(0);
        expect(readFileSync(temporary(name), 'utf8')).to.equal(content);
      }
      expect(cwire(['convert', '-o', temporary('a.xml')], 'a: 1').status).to.equal(2);
    });

    it("keeps the output's delimiter apart from the input's", () => {
      cwire(['convert', '-o', temporary('a.tsv')], 'a;b\nx, y;1,5\n');
      expect(readFileSync(temporary('a.tsv'), 'utf8')).to.equal('a\tb\n"x, y"\t1.5\n');
      const flags = ['--to', 'csv', '--output-delimiter', ';', '--output-decimal', ','];
      expect(cwire(['convert', temporary('a.tsv'), ...flags]).stdout).to.equal('a;b\n"x, y";1,5\n');
    });

    it('warns on standard error, and with --strict fails and writes no file', () => {
      expect(cwire(['convert', '--to', 'json', '--sort-keys'], 'b: [.nan, .nan]\na: 1')).to.include({
        status: 0,
        stdout: '{"a":1,"b":["NaN","NaN"]}\n',
        stderr:
          'cwire: warning: in JSON, NaN becomes a string (at b[0], document 1)\ncwire: 1 more warning not shown\n',
      });
      const file = fileWith('a.yaml', 'a: 1\n# note\nb: 2\n');
      expectFailure(
        cwire(['convert', file, '--strict', '-o', temporary('a.json')]),
        /comment is dropped \(at b, .*a\.yaml/,
      );
      expect(readdirSync(temporary())).to.deep.equal(['a.yaml']);
      expect(cwire(['convert', file, '--strict', '--no-comments', '--to', 'jsonl'])).to.include({
        status: 0,
        stderr: '',
      });
    });

    it('names the flag that would help, and obeys it', () => {
      for (const [input, flag, value] of [
        [Buffer.from('a;b\n1;é\n', 'latin1'), '--encoding', 'windows-1252'],
        ['a;b\n1;1.234\n', '--decimal', '.'],
        ['Report;May\na;b;c\n1;2;3\n', '--skip-lines', '1'],
      ]) {
        const args = ['convert', '--from', 'csv', '--to', 'jsonl'];
        expectFailure(cwire(args, input), new RegExp(flag));
        expect(cwire([...args, flag, value], input).stdout).to.match(/^\{"a":1,"b":(?:"é"|1.234|2,"c":3)\}\n$/);
      }
      expectFailure(cwire(['convert', '--to', 'json', '--max-depth', '1'], '[[1]]'), /--max-depth/);
    });

    it('gives out each document while its input is still open', async () => {
      const child = spawn(process.execPath, [CWIRE, 'convert', '--from', 'jsonl', '--to', 'yaml']);
      try {
        for (const [line, expected] of [
          ['{"a":1}\n', 'a: 1\n'],
          ['{"a":2}\n', '---\na: 2\n'],
        ]) {
          child.stdin.write(line);
          expect(String(await once(child.stdout, 'data'))).to.equal(expected);
        }
      } finally {
        child.stdin.end();
      }
      expect(await once(child, 'exit')).to.deep.equal([0, null]);
    });

    it('ends quietly when the pipe closes', () => {
      const args = [process.execPath, CWIRE, 'convert', fileWith('many.jsonl', MANY_LINES), '--to', 'jsonl'];
      const result = spawnSync('bash', ['-c', 'set -o pipefail; "$@" | head -n 1', 'bash', ...args], {
        encoding: 'utf8',
      });
      expect(result).to.include({ status: 0, stdout: '{"a":1}\n', stderr: '' });
    });

    it('draws a bar on a terminal once work has lasted, erases it, and draws none elsewhere', async () => {
      const file = fileWith('many.jsonl', MANY_LINES);
      const shown = await Promise.all(
        [true, false].map(async (isTTY) => {
          const stderr = Object.assign(new PassThrough(), { isTTY });
          const slowReader = new Writable({ write: (_chunk, _encoding, done) => setTimeout(done, 250) });
          expect(await run(['convert', file, '--to', 'jsonl'], { stdout: slowReader, stderr })).to.equal(0);
          return String(stderr.read() ?? '');
        }),
      );
      expect(shown[0])
        .to.contain('] 100% 1.6 MB')
        .and.to.satisfy((text) => text.endsWith('\r\x1b[K'));
      expect(shown[1]).to.equal('');
    });

    it('uses a schema for raw', () => {
      const schema = ['--schema', 'examples/trading.js'];
      const raw = cwire(['convert', '--to', 'raw', ...schema], 'cancel: [EURUSD, 1]').data;
      expect(cwire(['convert', '--from', 'raw', '--to', 'jsonl', ...schema], raw).stdout).to.equal(
        '{"cancel":["EURUSD",1]}\n',
      );
    });
  });

  describe('dump', () => {
    for (const name of ['small', 'minutely', 'fast-daily']) {
      it(`gives every value of Java's ${name} queue, nanosecond times exact`, () => {
        const { path, messages } = unpackJavaQueue(name, temporary());
        const lines = cwire(['dump', path, '--to', 'jsonl']).stdout.trimEnd().split('\n');
        // JSON.parse would round the times.
        const dumped = lines.map((line) => JSON.parse(line.replace(/"time":(\d+)/, '"time":"$1"')));
        expect(dumped).to.deep.equal(messages.map(({ order }) => ({ order: { ...order, time: String(order.time) } })));
      });
    }

    it('shows indexes in text, and takes a file too', () => {
      const { path } = unpackJavaQueue('small', temporary());
      expect(cwire(['dump', path]).stdout).to.match(/^# index: 0x4d4500000000\norder: \{\n {2}id: 0,/);
      expect(cwire(['dump', fixturePath('objects/order.bin')]).stdout).to.match(/^!Order \{\n {2}id: 1,/);
    });

    it("lists a queue, or one of its files, as hex or in Java's form", () => {
      const { path } = unpackJavaQueue('small', temporary());
      const jsonl = cwire(['dump', path, '--to', 'jsonl']).stdout;
      for (const to of ['hex', 'dump'])
        expect(cwire(['convert', '--to', 'jsonl'], cwire(['dump', path, '--to', to]).data).stdout).to.equal(jsonl);
      const metadata = cwire(['dump', `${path}/metadata.cq4t`, '--to', 'dump']).stdout;
      expect(metadata).to.equal(fixtureText('queues/small.dump.txt').slice(0, metadata.length));
      expect(cwire(['dump', `${path}/20240229T1.cq4`, '--to', 'hex']).stdout).to.match(
        /# index2index: \(event\).*# acct-.*\n# \d+ zero bytes remaining\n$/s,
      );
    });

    it('leaves the output as it was when the queue is damaged', () => {
      const { path } = unpackJavaQueue('small', temporary());
      writeFileSync(`${path}/20240229T1.cq4`, readFileSync(`${path}/20240229T1.cq4`).subarray(0, 520));
      const output = fileWith('out.jsonl', 'precious');
      expectFailure(cwire(['dump', path, '--to', 'jsonl', '-o', output]), /20240229T1\.cq4, byte 500/);
      expect([readFileSync(output, 'utf8'), readdirSync(temporary())]).to.deep.equal([
        'precious',
        ['out.jsonl', 'small'],
      ]);
    });

    it('ends quietly when the pipe closes', () => {
      appendOrders(temporary(), sampleOrders(20_000));
      const script = 'set -o pipefail; "$@" | head -n 1';
      const result = spawnSync('bash', ['-c', script, 'bash', process.execPath, CWIRE, 'dump', temporary()], {
        encoding: 'utf8',
      });
      expect(result).to.include({ status: 0, stderr: '' });
    });
  });

  describe('append', () => {
    it('adds a message a document, which dump gives back', () => {
      const lines = '{"say":"a"}\n{"order":{"id":9007199254740993,"price":2.0,"tags":{}}}\n';
      expect(cwire(['append', temporary('q'), '--roll-cycle', 'HOURLY'], lines).stderr).to.match(
        /^appended 2 messages/,
      );
      cwire(['append', temporary('q'), fileWith('more.yaml', 'say: b')]);
      expect(cwire(['dump', temporary('q'), '--to', 'jsonl']).stdout).to.equal(`${lines}{"say":"b"}\n`);
    });

    it('takes a JSON array as its items, and a line of JSON Lines as one message', () => {
      cwire(['append', temporary('q')], '[{"say":"a"}, [1], {"@Order":{"id":2}}]');
      cwire(['append', temporary('q'), '--from', 'jsonl'], '[3, 4]');
      const expected = '{"say":"a"}\n[1]\n{"@Order":{"id":2}}\n[3,4]\n';
      expect(cwire(['dump', temporary('q'), '--to', 'jsonl']).stdout).to.equal(expected);
    });

    it('takes a commented JSON array as its items too, and says which comments it drops', () => {
      const { stderr } = cwire(['append', temporary('q')], '// head\n[{"a":1},{"a":2}]\n// end\n');
      expect(stderr).to.match(/in no item.*\n.*in no document.*\nappended 2 messages/);
      expect(cwire(['append', temporary('q')], '[{"a":1}]').stderr).to.match(/^appended 1 message/);
    });

    it('adds nothing when any document is bad', () => {
      expectFailure(cwire(['append', temporary('q')], '{"say":"a"}\n{"say":'), /ends early.*line 2/);
      expect(existsSync(temporary('q'))).to.equal(false);
    });
  });

  describe('replay', () => {
    it('calls a typed handler from a log or a queue, and says what it skipped', () => {
      cwire(['append', temporary('q'), fixturePath('calls/trading.bin')]);
      for (const source of [fixturePath('calls/trading.yaml'), fixturePath('calls/trading.json'), temporary('q')]) {
        const { stdout, stderr } = cwire(['replay', source, '--handler', 'examples/print-handler.js']);
        expect(stdout).to.equal('order 1: BUY 314 USDJPY at 1.1847, time 1676439109857123459 ns\ncancel 1: EURUSD\n');
        expect(stderr).to.match(/^replayed 6 messages; no handler for "heartbeat" \(1\), "say" \(1\), "tick"/);
      }
    });

    it('calls a handler that has no schema, waiting for async methods', () => {
      const handler = fileWith(
        'handler.mjs',
        `export default class {
          async slow(text) { await new Promise((resolve) => setTimeout(resolve, 20)); console.log(text); }
          route(name, n) { return { send: (text) => console.log(name, n, text) }; }
        }`,
      );
      const log = 'slow: first\n---\nroute: [a, 2]\nsend: hi\nconstructor: x\n';
      expect(cwire(['replay', '-', '--handler', handler], log)).to.include({ status: 0, stdout: 'first\na 2 hi\n' });
    });

    it("exits 1 on a handler's error", () => {
      const handler = fileWith(
        'handler.mjs',
        'export default { async say() { throw Object.assign(new Error("refused"), { code: "EPIPE" }); } };',
      );
      expectFailure(cwire(['replay', '-', '--handler', handler], 'say: a'), /message 1: refused/);
    });
  });

  it('exits 2 on bad usage, and 0 on --help', () => {
    for (const args of [
      [],
      ['frobnicate'],
      ['convert'],
      ['convert', '--to', 'xml'],
      ['convert', '--to', 'raw'],
      ['replay', 'a'],
    ]) {
      const { status, stdout, stderr } = cwire(args, '');
      expect([status, stdout, stderr === ''], `${args}`).to.deep.equal([2, '', false]);
    }
    expect(cwire(['convert', '--help']))
      .to.include({ status: 0 })
      .and.property('stdout')
      .to.contain('Example:');
  });
});
