import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));
export const CWIRE = join(ROOT, 'dist/cli/cwire.js');

const PUBLIC_FILES = process.env.PUBLIC_TEST_FILES ?? join(ROOT, '../shared/public');

export const fixturePath = (name) => join(ROOT, 'fixtures/java-made', name);
export const fixture = (name) => new Uint8Array(readFileSync(fixturePath(name)));
export const fixtureText = (name) => readFileSync(fixturePath(name), 'utf8');

/** The path of another project's test file. Those are not in this repository, so without them the test skips. */
export function publicPath(test, name) {
  skipUnless(test, existsSync(PUBLIC_FILES), 'the public test files are absent');
  return join(PUBLIC_FILES, name);
}

export function skipUnless(test, isPossible, reason) {
  if (isPossible) return;
  console.log(`\n  skipped, as ${reason}: ${test.test.title}`);
  test.skip();
}

/** Gives a function that runs Node with a file system of `size` mounted on `folder`, for that process alone. */
export function smallDisk(test, folder, size) {
  const mount = ['-rm', 'sh', '-c', `mount -t tmpfs -o size=${size} none "$0" && exec "$@"`, folder];
  skipUnless(test, spawnSync('unshare', [...mount, 'true']).status === 0, 'no file system can be mounted');
  return (args) => spawnSync('unshare', [...mount, process.execPath, ...args], { cwd: ROOT, encoding: 'utf8' });
}

export function jsonLines(text) {
  return text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** Gives each test of a suite an empty folder. The result makes paths inside it. */
export function useTemporaryFolder() {
  let folder;
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), 'cwire-test-'));
  });
  afterEach(() => rmSync(folder, { recursive: true, force: true }));
  return (...names) => join(folder, ...names);
}

/** Unpacks one of Java's queues into `folder`, and returns its path and the rows that it should hold. */
export function unpackJavaQueue(name, folder) {
  execFileSync('tar', ['-xzf', fixturePath(`queues/${name}.tar.gz`), '--no-same-owner', '-C', folder]);
  const [, ...rows] = fixtureText(`queues/${name}.expected.tsv`).trimEnd().split('\n');
  const messages = rows.map((row) => {
    const [index, ...cells] = row.split('\t');
    return { index: BigInt(index), order: orderFromCells(cells) };
  });
  return { path: join(folder, name), messages };
}

export function orderFromCells([id, symbol, side, price, qty, active, time, account]) {
  return {
    id: Number(id),
    symbol,
    side,
    price: Number(price),
    qty: Number(qty),
    active: active === 'true',
    time: BigInt(time),
    account,
  };
}

export function node(args, { input, cwd = ROOT } = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { input, cwd, maxBuffer: 2 ** 28 });
  return { status, data: new Uint8Array(stdout), stdout: String(stdout), stderr: String(stderr) };
}

export const cwire = (args, input) => node([CWIRE, ...args], { input });
