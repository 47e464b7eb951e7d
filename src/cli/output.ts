import { rmSync, type Stats } from 'node:fs';
import { type FileHandle, open, readlink, realpath, rename, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { Writable } from 'node:stream';
import { Bytes } from '../bytes/bytes.js';
import { OutputClosed, QUEUE_FILE, type Streams, UsageError } from './io.js';

type Write = (data: Uint8Array) => Promise<void>;
type Producer = (write: Write) => Promise<void>;

export interface Output {
  /** Collects output, from code that cannot wait. */
  add(chunk: Uint8Array): void;
  /** Runs a step and writes what it added, even if it fails: the documents before a bad one are worth seeing. */
  after(step: () => void): Promise<void>;
}

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** These name a descriptor that the shell opened, perhaps to append. */
const DESCRIPTOR = /^\/(?:dev\/(?:std\w+|fd\/\d+)|proc\/self\/fd\/\d+)$/;

/** Passes `produce` a way to write. A file is replaced in one step, and only if `produce` succeeds. */
export function writeOutput(
  file: string | undefined,
  streams: Streams,
  produce: (output: Output) => Promise<void>,
): Promise<void> {
  const collected = Bytes.elastic();
  return openOutput(file, streams, (write) =>
    produce({
      add: (chunk) => collected.write(chunk),
      async after(step) {
        try {
          step();
        } finally {
          if (collected.writeAt > 0) await write(collected.toUint8Array());
          collected.clear();
        }
      },
    }),
  );
}

async function openOutput(file: string | undefined, { stdout }: Streams, produce: Producer): Promise<void> {
  if (file === undefined || file === '-') return produce((data) => writeToStream(stdout, data));
  if (QUEUE_FILE.test(file)) throw new UsageError(`${file} would be part of a queue; use append to write to one`);
  const existing = await stat(file).catch(ifAbsent);
  if (existing?.isDirectory()) throw new UsageError(`${file} is a folder; -o takes a file`);
  // Renaming over a device or a pipe would remove it.
  const isSpecial = DESCRIPTOR.test(file) || (existing !== undefined && !existing.isFile());
  return isSpecial ? writeTo(await open(file, 'a'), produce) : replace(file, existing, produce);
}

export function writeToStream(stream: Writable, data: Uint8Array): Promise<void> {
  return new Promise((done, fail) =>
    stream.write(data, (error) => {
      if (error) fail((error as NodeJS.ErrnoException).code === 'EPIPE' ? new OutputClosed() : error);
      else done();
    }),
  );
}

async function replace(file: string, existing: Stats | undefined, produce: Producer): Promise<void> {
  const target = existing === undefined ? await followDanglingLinks(file) : await realpath(file);
  // The name need not be secret, since 'wx' refuses one that is taken, and node:crypto is slow to load.
  const temporary = join(dirname(target), `.cwire-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const handle = await open(temporary, 'wx', existing?.mode).catch((error: Error) => {
    throw new Error(`cannot write ${file}: ${error.message.replace(/, open '.*$/s, '')}`, { cause: error });
  });
  const cleanUp = (signal?: NodeJS.Signals): void => {
    rmSync(temporary, { force: true });
    for (const name of ENDING_SIGNALS) process.off(name, cleanUp);
    if (signal !== undefined) process.kill(process.pid, signal);
  };
  for (const name of ENDING_SIGNALS) process.on(name, cleanUp);
  try {
    await writeTo(handle, async (write) => {
      await produce(write);
      if (existing !== undefined) {
        // Only root may give a file away, and anyone else keeps it, as with any editor.
        await handle.chown(existing.uid, existing.gid).catch(() => undefined);
        await handle.chmod(existing.mode);
      }
      await handle.sync();
    });
    await rename(temporary, target);
  } finally {
    cleanUp();
  }
}

async function followDanglingLinks(path: string): Promise<string> {
  const link = await readlink(path).catch(() => undefined);
  return link === undefined ? path : followDanglingLinks(resolve(dirname(path), link));
}

async function writeTo(handle: FileHandle, produce: Producer): Promise<void> {
  try {
    await produce((data) => handle.writeFile(data));
  } finally {
    await handle.close();
  }
}

function ifAbsent(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
}
