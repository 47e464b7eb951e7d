// Runs one target in a child process under caps, and starts another whenever an input ends it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const WORKER = fileURLToPath(new URL('worker.js', import.meta.url));
const CAPS = { inputMs: 10_000, memoryMiB: 1024 };
/** In the shell's blocks of 512 bytes. */
const MOST_FILE_BLOCKS = 2 ** 19;
const START_MS = 60_000;
const WATCH_MS = 50;

/**
 * Ends after `seconds` or `inputs`, or after the one saved input `replay`.
 * Returns the counts, and the first find of each kind, as { kind, detail, file }.
 */
export async function fuzz({ name, module, seed = 1, seconds = Infinity, inputs = Infinity, replay, saveTo, caps }) {
  const result = { tried: 0, values: 0, errors: 0, finds: [] };
  const deadline = performance.now() + seconds * 1000;
  const isDone = () => result.tried >= (replay === undefined ? inputs : 1) || performance.now() > deadline;
  const places = new Set();
  const addFind = (kind, { place, detail }, input) => {
    if (places.has(place)) return;
    places.add(place);
    const file = replay ?? join(saveTo, `${name}-${seed}-${result.tried}-${places.size}.input`);
    if (replay === undefined) {
      mkdirSync(saveTo, { recursive: true });
      writeFileSync(file, input);
    }
    result.finds.push({ kind, detail, file });
  };
  const onInput = ({ values, errors, finds }) => {
    for (const find of finds) addFind('throw', find, Buffer.from(find.input, 'base64'));
    result.tried++;
    result.values += values;
    result.errors += errors;
    return isDone();
  };
  while (!isDone()) {
    const folder = mkdtempSync(join(tmpdir(), 'cwire-fuzz-'));
    const currentFile = join(folder, 'current.input');
    try {
      const job = { name, module, folder, currentFile, seed, first: result.tried, replay };
      const death = await runWorker(job, { ...CAPS, ...caps }, onInput);
      if (death === undefined) break;
      addFind(death.kind, { place: result.tried, detail: death.detail }, readFileSync(currentFile));
      result.tried++;
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
  return result;
}

/** Resolves with how an input ended the child, or with nothing once `onInput` has returned true. */
async function runWorker(job, { inputMs, memoryMiB }, onInput) {
  const node = [process.execPath, `--max-old-space-size=${memoryMiB / 2}`, WORKER, JSON.stringify(job)];
  const limited = `ulimit -c 0; ulimit -f ${MOST_FILE_BLOCKS}; exec "$@"`;
  const child = spawn('sh', ['-c', limited, 'sh', ...node], { stdio: ['ignore', 'ignore', 'pipe', 'pipe'] });
  let [stderr, isReady, isDone, death] = ['', false, false, undefined];
  let due = performance.now() + START_MS;
  child.stderr.on('data', (chunk) => {
    stderr += chunk;
  });
  createInterface({ input: child.stdio[3] }).on('line', (line) => {
    if (isDone || death !== undefined) return;
    const message = JSON.parse(line);
    due = performance.now() + inputMs;
    isReady = true;
    isDone = !message.isReady && onInput(message);
    if (isDone) child.kill('SIGKILL');
  });
  const watch = setInterval(() => {
    if (performance.now() > due) death ??= { kind: 'hang', detail: `no outcome in ${inputMs} ms` };
    else if (residentMiB(child.pid) > memoryMiB) death ??= { kind: 'memory', detail: `over ${memoryMiB} MiB` };
    if (death !== undefined) child.kill('SIGKILL');
  }, WATCH_MS);
  const [code, signal] = await once(child, 'close').finally(() => clearInterval(watch));
  if (!isReady) throw new Error(`the target ${job.name} did not start: ${death?.detail ?? stderr}`);
  if (isDone) return undefined;
  const kind = stderr.includes('heap out of memory') ? 'memory' : 'crash';
  return death ?? { kind, detail: `${signal ?? `exit code ${code}`}\n${stderr}`.trimEnd() };
}

/** Node's own cap leaves out buffers. Zero where there is no /proc. */
function residentMiB(pid) {
  const file = `/proc/${pid}/status`;
  return existsSync(file) ? Number(/^VmRSS:\s*(\d+)/m.exec(readFileSync(file, 'latin1'))?.[1] ?? 0) / 1024 : 0;
}
