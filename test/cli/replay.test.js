import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { cwire, ROOT, useTemporaryFolder } from '../support/files.js';

const EXAMPLE = 'examples/box-office';
const SERVICE = ['--handler', `${EXAMPLE}/service.js`, '--setup', `${EXAMPLE}/setup.yaml`];

describe('cwire replay', () => {
  const temporary = useTemporaryFolder();

  function handlerOf(source) {
    writeFileSync(temporary('handler.mjs'), source);
    return ['--handler', temporary('handler.mjs')];
  }

  it('prints what the handler writes, up to an error', () => {
    const handler = handlerOf('export default async (out) => ({ add(n) { out.got(n); if (n > 1) throw "big"; } });');
    expect(cwire(['replay', '-', ...handler], 'add: 1\n---\nadd: 2\n---\nadd: 1')).to.include({
      status: 1,
      stdout: 'got: 1\n...\ngot: 2\n...\n',
      stderr: 'cwire: message 2: big\n',
    });
  });

  it('takes the exports of a module that was compiled to CommonJS', () => {
    const marker = 'Object.defineProperty(exports, "__esModule", { value: true });';
    const methods = `exports.methods = require(${JSON.stringify(join(ROOT, 'examples/trading.js'))}).Trading;`;
    const handler = 'exports.default = { order: (order) => console.log(typeof order.time) };';
    writeFileSync(temporary('handler.cjs'), [marker, methods, handler].join('\n'));
    const result = cwire(['replay', 'examples/trading-log.yaml', '--handler', temporary('handler.cjs')]);
    expect(result).to.include({ status: 0, stdout: 'bigint\n' });
  });

  it('prints what the handler writes after the last message', () => {
    const handler = handlerOf('export default (out) => ({ add(n) { setTimeout(() => out.late(n), 20); } });');
    expect(cwire(['replay', '-', ...handler], 'add: 1')).to.include({ status: 0, stdout: 'late: 1\n...\n' });
  });

  it('exits 1 and names the message when a promise never settles', () => {
    const handler = handlerOf('export default () => ({ add: (n) => (n > 1 ? new Promise(() => {}) : n) });');
    for (const more of [[], ['--expect', temporary('out.yaml'), '--regenerate']]) {
      const { status, stderr } = cwire(['replay', '-', ...handler, ...more], 'add: 1\n---\nadd: 2');
      expect([status, stderr.split(',')[0]]).to.deep.equal([
        1,
        "cwire: message 2: the handler's promise never settled",
      ]);
    }
  });

  it('finds the expected output from a queue, and the expected variations', () => {
    cwire(['append', temporary('q'), `${EXAMPLE}/in.yaml`]);
    for (const args of [
      [temporary('q'), '--expect', `${EXAMPLE}/out.yaml`],
      [`${EXAMPLE}/in.yaml`, '--expect', `${EXAMPLE}/variations.yaml`, '--vary'],
    ]) {
      expect(cwire(['replay', ...args, ...SERVICE])).to.include({
        status: 0,
        stdout: '',
        stderr: 'replayed 4 messages; the output is as expected\n',
      });
    }
  });

  it('exits 1 with a diff, until the file is regenerated', () => {
    const right = readFileSync(`${EXAMPLE}/out.yaml`, 'utf8');
    writeFileSync(temporary('out.yaml'), right.replace('2500', '2400'));
    const args = ['replay', `${EXAMPLE}/in.yaml`, ...SERVICE, '--expect', temporary('out.yaml')];
    const { status, stdout, stderr } = cwire(args);
    expect(status).to.equal(1);
    expect(stdout).to.contain('-  totalInCents: 2400\n+  totalInCents: 2500\n');
    expect(stderr).to.match(/^cwire: the output differs .* add --regenerate\n$/);
    expect(cwire([...args, '--regenerate']).status).to.equal(0);
    expect(readFileSync(temporary('out.yaml'), 'utf8')).to.equal(right);
  });

  it('exits 2 on flags that cannot work', () => {
    for (const more of [['--regenerate'], ['--expect', `${EXAMPLE}/out.yaml`]]) {
      expect(cwire(['replay', '-', '--handler', 'examples/print-handler.js', ...more], '').status).to.equal(2);
    }
  });
});
