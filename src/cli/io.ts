import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { extname, resolve } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { MAP_TAG, MAP_TAG_AT } from '../store/map/signature.js';
import type { FormatName } from '../wire/convert/formats.js';
import type { Progress } from './progress.js';

export interface Streams {
  readonly stdin: Readable;
  readonly stdout: Writable & { readonly isTTY?: boolean };
  readonly stderr: Writable & { readonly isTTY?: boolean; readonly columns?: number };
}

interface Input {
  readonly chunks: AsyncIterable<Uint8Array>;
  /** Undefined for a pipe. */
  readonly size: number | undefined;
}

/** A mistake in the command line, as opposed to one in the data. */
export class UsageError extends Error {}

/** Whoever was reading our standard output has stopped, as `head` does. */
export class OutputClosed extends Error {}

export const QUEUE_FILE = /\.cq4t?$/;

const CHUNK_BYTES = 256 * 1024;

const FORMAT_OF_EXTENSION = new Map<string, FormatName>([
  ['.json', 'json'],
  ['.jsonc', 'json'],
  ['.jsonl', 'jsonl'],
  ['.ndjson', 'jsonl'],
  ['.yaml', 'yaml'],
  ['.yml', 'yaml'],
  ['.csv', 'csv'],
  ['.tsv', 'csv'],
  ['.bin', 'binary'],
  ['.hex', 'hex'],
]);

export function formatOfFile(file: string | undefined): FormatName | undefined {
  return FORMAT_OF_EXTENSION.get(extname(file ?? '').toLowerCase());
}

export async function openInput(file: string, streams: Streams): Promise<Input> {
  // Node opens standard input, at some cost, as soon as it is looked at.
  if (file === '-') return { chunks: streams.stdin, size: undefined };
  const stats = await stat(file);
  if (stats.isDirectory()) throw new UsageError(`${file} is a folder; a queue can be read with dump or replay`);
  // Opened at the first read, so that a failure has someone to catch it.
  const chunks = {
    [Symbol.asyncIterator]: () => createReadStream(file, { highWaterMark: CHUNK_BYTES })[Symbol.asyncIterator](),
  };
  return { chunks, size: stats.isFile() ? stats.size : undefined };
}

/** Passes on each chunk, and then an empty last one. */
export async function feed(
  { chunks, size }: Input,
  progress: Progress,
  take: (chunk: Uint8Array, isLast: boolean) => Promise<void>,
): Promise<void> {
  let done = 0;
  for await (const chunk of chunks) {
    await take(chunk, false);
    done += chunk.length;
    progress.update(done, size);
  }
  await take(new Uint8Array(), true);
}

export function refuseQueueFile(file: string): void {
  if (QUEUE_FILE.test(file))
    throw new UsageError(`${file} is part of a queue; give its folder, or list it with --to dump or --to hex`);
}

export async function isFolder(path: string): Promise<boolean> {
  return path !== '-' && (await stat(path)).isDirectory();
}

/** Looks for the start of Java's header. A pipe is not looked into, as that would take its bytes. */
export async function isMapFile(path: string): Promise<boolean> {
  if (path === '-' || !(await stat(path)).isFile()) return false;
  const handle = await open(path);
  try {
    const { buffer } = await handle.read(Buffer.alloc(MAP_TAG.length), 0, MAP_TAG.length, MAP_TAG_AT);
    return buffer.toString('latin1') === MAP_TAG;
  } finally {
    await handle.close();
  }
}

export async function refuseMapFile(file: string): Promise<void> {
  if (await isMapFile(file)) throw new UsageError(`${file} is a map; it can be read with dump`);
}

export async function checkIsQueue(path: string): Promise<void> {
  if (!(await isFolder(path))) throw new UsageError(`${path} is not a folder; give the queue's folder`);
}

export async function importModule(path: string): Promise<Record<string, unknown>> {
  if (await isFolder(path)) throw new UsageError(`${path} is a folder; give a module's file`);
  const loaded = await import(pathToFileURL(resolve(path)).href).catch((error: unknown) => {
    throw new Error(`cannot load ${path}: ${whyNotLoaded(path, error)}`, { cause: error });
  });
  // Where a compiler has made CommonJS of it, Node takes all of its exports for the default one.
  const module = loaded.default?.__esModule === true ? loaded.default : loaded;
  if (module.default === undefined) throw new UsageError(`${path} has no default export`);
  return module;
}

function whyNotLoaded(path: string, error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if ((error as NodeJS.ErrnoException).code === 'ERR_UNKNOWN_FILE_EXTENSION' && /\.[cm]?ts$/.test(path))
    return 'this version of Node does not run TypeScript; give the compiled JavaScript';
  return error.message;
}
