import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { CWIRE, node, ROOT, useTemporaryFolder } from './support/files.js';

/** Such samples are run by test/nats. */
const NEEDS_SERVER = /'chronicle-wire-ts\/nats'/;
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const samplesOf = (page, language) =>
  [...textOf(page).matchAll(new RegExp(`^\`{3}${language}\n(.*?)^\`{3}`, 'gms'))].map(([, code]) => code);

describe('the docs', () => {
  const temporary = useTemporaryFolder();

  function compile(code) {
    writeFileSync(temporary('sample.mts'), code);
    const args = ['--strict', '--target', 'es2022', '--module', 'nodenext', '--skipLibCheck', 'sample.mts'];
    const { status, stdout } = spawnSync(join(ROOT, 'node_modules/.bin/tsc'), args, {
      cwd: temporary(),
      encoding: 'utf8',
    });
    expect([stdout, status]).to.deep.equal(['', 0]);
    return readFileSync(temporary('sample.mjs'), 'utf8');
  }

  for (const [page, language] of PAGES.flatMap((it) => ['js', 'ts'].map((name) => [it, name]))) {
    samplesOf(page, language).forEach((code, index) => {
      if (NEEDS_SERVER.test(code)) return;
      it(`${page}: ${language} sample ${index + 1} prints what it says`, () => {
        mkdirSync(temporary('node_modules'));
        symlinkSync(ROOT, temporary('node_modules/chronicle-wire-ts'));
        symlinkSync(join(ROOT, 'node_modules/zod'), temporary('node_modules/zod'));
        const expected = [...code.matchAll(/\/\/ prints: (.*\n)/g)].map(([, line]) => line).join('');
        expect(expected).to.not.equal('');
        const program = language === 'ts' ? compile(code) : code;
        expect(node(['--input-type=module', '-e', program], { cwd: temporary() })).to.include({
          stderr: '',
          stdout: expected,
        });
      });
    });
  }

  it('link to pages that exist', () => {
    const links = PAGES.flatMap((page) =>
      [...textOf(page).matchAll(/\]\(([\w/.-]+\.md)/g)].map(([, to]) => join(ROOT, dirname(page), to)),
    );
    expect(links).to.not.be.empty;
    expect(links.filter((link) => !existsSync(link))).to.deep.equal([]);
  });

  it('show commands that work', () => {
    symlinkSync(join(ROOT, 'examples'), temporary('examples'));
    const script = `set -e; cwire() { "$NODE" "$CWIRE" "$@"; }\n${samplesOf('docs/cli.md', 'sh').join('')}`;
    const env = { ...process.env, NODE: process.execPath, CWIRE };
    const { status, stdout } = spawnSync('sh', ['-c', script], { cwd: temporary(), env, encoding: 'utf8' });
    expect(status).to.equal(0);
    expect(stdout).to.contain('"version": 1.0').and.to.contain('{"cancel":["EURUSD",1]}\ncancel 1: EURUSD\n');
  });

  it('start with a main job that prints each step', () => {
    const { status, stdout } = node(['examples/main-job.js']);
    expect([status, stdout.match(/^\d\. /gm).length]).to.deep.equal([0, 3]);
    expect(stdout)
      .to.contain('"account": 9007199254740993')
      .and.to.match(/order 2: .* 1676439109858123462 ns\ncancel 1: EURUSD\n/)
      .and.to.match(/order 7: BUY 500 GBPUSD at 1.2731, time 1709199015123456789 ns\ncancel 7: GBPUSD\n$/);
  });
});
