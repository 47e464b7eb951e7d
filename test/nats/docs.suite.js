import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { CWIRE, ROOT, useTemporaryFolder } from '../support/files.js';
import { startProcess, startServer } from './servers.js';
import { CLEAN_ENV } from './support.js';

const PAGES = readdirSync(join(ROOT, 'docs')).map((name) => readFileSync(join(ROOT, 'docs', name), 'utf8'));
const samplesOf = (language, pattern) =>
  PAGES.flatMap((text) => [...text.matchAll(new RegExp(`^\`{3}${language}\n(.*?)^\`{3}`, 'gms'))])
    .map(([, code]) => code)
    .filter((code) => pattern.test(code));

describe('the docs on NATS', () => {
  const temporary = useTemporaryFolder();
  const scripts = samplesOf('js', /'chronicle-wire-ts\/nats'/);
  let server;

  beforeEach(async () => {
    server = await startServer();
  });
  afterEach(() => server.remove());

  function run(program, args) {
    const env = { ...CLEAN_ENV, NATS_URL: server.url, NODE: process.execPath, CWIRE };
    return startProcess(program, args, { cwd: temporary(), env }).ended;
  }

  scripts.forEach((code, index) => {
    it(`have a sample ${index + 1} that prints what it says`, async () => {
      mkdirSync(temporary('node_modules'));
      symlinkSync(ROOT, temporary('node_modules/chronicle-wire-ts'));
      for (const name of ['zod', '@nats-io'])
        symlinkSync(join(ROOT, 'node_modules', name), temporary('node_modules', name));
      const stdout = [...code.matchAll(/\/\/ prints: (.*\n)/g)].map(([, line]) => line).join('');
      expect(stdout).to.not.equal('');
      expect(await run(process.execPath, ['--input-type=module', '-e', code])).to.deep.equal({
        status: 0,
        stdout,
        stderr: '',
      });
    });
  });

  it('show commands that work', async () => {
    expect(scripts).to.not.be.empty;
    const commands = samplesOf('sh', /^cwire mirror .*--once/m).join('');
    const { status, stdout, stderr } = await run('sh', [
      '-c',
      `set -e; cwire() { "$NODE" "$CWIRE" "$@"; }\n${commands}`,
    ]);
    expect([status, stdout], stderr).to.deep.equal([0, '{"say":"hello"}\n1.0851\n']);
  });
});
