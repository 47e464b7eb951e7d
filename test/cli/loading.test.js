import { spawnSync } from 'node:child_process';
import { expect } from 'chai';
import { convert } from 'chronicle-wire-ts';
import { CWIRE } from '../support/files.js';

const ROWS = '{"a":1,"b":"x"}\n{"a":2,"b":"y"}\n';
const LIST_REQUIRED = `data:text/javascript,
  import { createRequire } from 'node:module';
  process.on('exit', () => console.error(Object.keys(createRequire(process.execPath).cache).join(' ')));`;

/** Converts in a new process, and returns the packages that it loaded. */
function packagesFor(input, to, nodeFlags = []) {
  const args = [...nodeFlags, '--import', LIST_REQUIRED, CWIRE, 'convert', '--to', to];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { input });
  expect(status, String(stderr)).to.equal(0);
  expect(stdout).to.deep.equal(Buffer.from(convert(input, { to })));
  return [...new Set(String(stderr).match(/(?<=node_modules[\\/])[\w-]+/g))].sort();
}

describe('what cwire convert loads', function () {
  this.timeout(60_000);

  for (const [from, to, packages] of [
    ['jsonl', 'binary', ['commander']],
    ['binary', 'jsonl', ['commander']],
    ['csv', 'hex', ['commander']],
    ['hex', 'csv', ['commander']],
    ['dump', 'yaml', ['commander', 'yaml']],
    ['yaml', 'json', ['commander', 'yaml']],
  ]) {
    it(`is ${packages.join(' and ')}, from ${from} to ${to}`, () => {
      expect(packagesFor(convert(ROWS, { to: from }), to)).to.deep.equal(packages);
    });
  }

  it('takes in pako once a value is compressed', () => {
    expect(packagesFor('{"a":{"@\\u006czw":"eJxLBAAAYgBi"}}', 'jsonl')).to.deep.equal(['commander', 'pako']);
  });

  it('is everything, where Node cannot require an ES module', () => {
    expect(packagesFor(ROWS, 'csv', ['--no-experimental-require-module'])).to.include('yaml');
  });
});
