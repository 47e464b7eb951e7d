import { randomUUID } from 'node:crypto';
import { type FileHandle, open, readFile, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, extname, join, resolve } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { located } from '../bytes/wire-error.js';
import type { FormatName } from '../wire/convert/formats.js';

export interface Streams {
  readonly stdin: Readable;
  readonly stdout: Writable;
  readonly stderr: Writable;
}

export interface Input {
  readonly data: Uint8Array;
  /** Undefined if it is to be detected. */
  readonly format: FormatName | undefined;
  /** Runs `action`, naming the input in any error. */
  blame<T>(action: () => T): T;
}

export type Write = (data: Uint8Array) => Promise<void>;

/** A mistake in the command line, as opposed to one in the data. */
export class UsageError extends Error {
  readonly isUsage = true;
}

const FORMAT_OF_EXTENSION = new Map<string, FormatName>([
  ['.json', 'json'],
  ['.jsonl', 'jsonl'],
  ['.ndjson', 'jsonl'],
  ['.yaml', 'yaml'],
  ['.yml', 'yaml'],
  ['.bin', 'binary'],
]);

export async function readInput(file: string, from: FormatName | undefined, { stdin }: Streams): Promise<Input> {
  if (/\.cq4t?$/.test(file)) throw new UsageError(`${file} is part of a queue; give its folder to dump or replay`);
  if (await isFolder(file)) throw new UsageError(`${file} is a folder; a queue can be read with dump or replay`);
  return {
    data: await (file === '-' ? buffer(stdin) : readFile(file)),
    format: from ?? FORMAT_OF_EXTENSION.get(extname(file).toLowerCase()),
    blame(action) {
      try {
        return action();
      } catch (error) {
        throw file === '-' ? error : located(error, { file });
      }
    },
  };
}

export async function isFolder(path: string): Promise<boolean> {
  return path !== '-' && (await stat(path)).isDirectory();
}

/** Passes `produce` a way to write. A file is replaced in one step, and only if `produce` succeeds. */
export async function writeOutput(
  file: string | undefined,
  { stdout }: Streams,
  produce: (write: Write) => Promise<void>,
): Promise<void> {
  if (file === undefined || file === '-') {
    return produce(
      (data) => new Promise((done, fail) => stdout.write(data, (error) => (error ? fail(error) : done()))),
    );
  }
  const existing = await stat(file).catch(() => undefined);
  // Renaming over a device or a pipe would remove it.
  if (existing !== undefined && !existing.isFile()) return writeTo(await open(file, 'w'), produce);

  const target = existing === undefined ? file : await realpath(file);
  const temporary = join(dirname(target), `.cwire-${randomUUID()}.tmp`);
  const handle = await open(temporary, 'wx', existing?.mode).catch((error: Error) => {
    throw new Error(`cannot write ${file}: ${error.message.replace(/, open '.*$/s, '')}`, { cause: error });
  });
  try {
    await writeTo(handle, async (write) => {
      await produce(write);
      if (existing !== undefined) await handle.chmod(existing.mode);
      await handle.sync();
    });
    await rename(temporary, target);
  } finally {
    await rm(temporary, { force: true });
  }
}

async function writeTo(handle: FileHandle, produce: (write: Write) => Promise<void>): Promise<void> {
  try {
    await produce((data) => handle.writeFile(data));
  } finally {
    await handle.close();
  }
}

export function isClosedPipe(error: unknown): boolean {
  return (error as NodeJS.ErrnoException | undefined)?.code === 'EPIPE';
}

export async function importModule(path: string): Promise<Record<string, unknown>> {
  await stat(path);
  const module = await import(pathToFileURL(resolve(path)).href);
  if (module.default === undefined) throw new UsageError(`${path} has no default export`);
  return module;
}
