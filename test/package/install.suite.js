// Installs the package as users do, into projects outside the checkout. It needs the npm registry, git and nats-server.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { startServer } from '../nats/servers.js';
import { ROOT } from '../support/files.js';

const { devDependencies, exports: entryPoints, engines } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const ENTRIES = Object.keys(entryPoints).map((path) => join('chronicle-wire-ts', path));
const OLDEST_NODE = `${engines.node.replace('>=', '')}.0`;
const NATS = ['@nats-io/transport-node', '@nats-io/jetstream', '@nats-io/kv'];
const pinned = (...names) => names.map((name) => `${name}@${devDependencies[name]}`);
/** npm tells its scripts where it was started, which would lead a nested npm back to the checkout. */
const ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_)|^npm_config_local_prefix/.test(name)),
);

function attempt(cwd, [command, ...args], env = {}) {
  return spawnSync(command, args, { cwd, env: { ...ENV, ...env }, encoding: 'utf8' });
}

function run(cwd, words, env) {
  const { status, stdout, stderr } = attempt(cwd, words, env);
  expect(status, `${words.join(' ')}\n${stdout}${stderr}`).to.equal(0);
  return stdout;
}

describe('the package', () => {
  let folder;
  let clone;
  let tarball;
  let server;

  before(async () => {
    folder = mkdtempSync(join(tmpdir(), 'cwire-package-'));
    clone = join(folder, 'clone');
    const isSource = (path) => !/^(?:\.git|node_modules|dist)$|(?:^|\/)target$/.test(relative(ROOT, path));
    cpSync(ROOT, clone, { recursive: true, filter: isSource });
    const git = ['git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
    for (const args of [
      ['init', '-q'],
      ['add', '-A'],
      ['commit', '-qm', 'Copy the source'],
    ])
      run(clone, [...git, ...args]);
    const packed = run(ROOT, ['npm', 'pack', '--pack-destination', folder]);
    tarball = join(folder, packed.trim().split('\n').at(-1));
    server = await startServer();
  });

  after(async () => {
    await server?.remove();
    rmSync(folder, { recursive: true, force: true });
  });

  it('passes publint', () => {
    run(ROOT, ['node_modules/.bin/publint', 'run', tarball, '--strict']);
  });

  it('passes are-the-types-wrong, as a package of ES modules', () => {
    run(ROOT, ['node_modules/.bin/attw', tarball, '--profile', 'esm-only']);
  });

  const SOURCES = {
    'a tarball': () => [tarball],
    'a tarball, with install scripts off': () => [tarball, '--ignore-scripts'],
    'a git URL': () => [`git+${pathToFileURL(clone)}`],
  };

  Object.entries(SOURCES).forEach(([title, source], index) => {
    describe(`installed from ${title}`, () => {
      let project;
      const install = (...args) =>
        run(project, ['npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...args]);
      const cwire = (...args) => run(project, ['node_modules/.bin/cwire', ...args]);

      before(() => {
        project = join(folder, `project${index}`);
        mkdirSync(project);
        writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
        cpSync(join(ROOT, 'examples'), join(project, 'examples'), { recursive: true });
        install(...source());
      });

      it('runs the main job', () => {
        expect(run(project, [process.execPath, 'examples/main-job.js'])).to.match(/cancel 7: GBPUSD\n$/);
      });

      it('runs the main job from the command line', () => {
        expect(cwire('convert', 'examples/gateway.yaml', '--to', 'json')).to.contain('"account": 9007199254740993');
        cwire('append', 'orders', 'examples/trading-log.yaml', '--schema', 'examples/trading.js');
        expect(cwire('replay', 'orders', '--handler', 'examples/print-handler.js')).to.match(
          /^order 7: .*\ncancel 7: GBPUSD\n$/,
        );
      });

      it('says what to install before it can mirror', () => {
        const words = ['node_modules/.bin/cwire', 'mirror', 'send', 'orders', '--stream', 'a', '--server', server.url];
        const { status, stderr } = attempt(project, words);
        expect([status, stderr.includes('npm install @nats-io/')], stderr).to.deep.equal([1, true]);
      });

      it('compiles and runs a program that uses every entry point', () => {
        install('--ignore-scripts', ...pinned(...NATS, '@types/node'));
        cpSync(new URL('every-entry.ts', import.meta.url), join(project, 'main.ts'));
        writeFileSync(join(project, 'expected.yaml'), 'order: { symbol: GBPUSD, price: 1.2731 }\n');
        const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022', '--types', 'node'];
        run(project, [join(ROOT, 'node_modules/.bin/tsc'), ...flags, 'main.ts']);
        const printed = run(project, [process.execPath, 'main.js'], { NATS_URL: server.url });
        expect(printed).to.equal('over a channel, into a map: 1.085\nmirrored: 1\ntested\n');
      });

      it(`can be required on Node ${OLDEST_NODE}`, () => {
        const binaries = `node-${process.platform}-${process.arch}`;
        install('--ignore-scripts', `${binaries}@${OLDEST_NODE}`);
        const program = `for (const name of ${JSON.stringify(ENTRIES)}) require(name);
          const queue = require('chronicle-wire-ts/store').ChronicleQueue.open('required');
          queue.createAppender().writeText('required on');
          console.log(queue.createTailer().readText(), process.versions.node);`;
        const printed = run(project, [`node_modules/${binaries}/bin/node`, '--input-type=commonjs', '-e', program]);
        expect(printed).to.equal(`required on ${OLDEST_NODE}\n`);
      });
    });
  });
});
