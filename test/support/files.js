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
  if (existsSync(PUBLIC_FILES)) return join(PUBLIC_FILES, name);
  console.log(`\n  skipped, as the public test files are absent: ${test.test.title}`);
  return test.skip();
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
