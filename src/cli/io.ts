import { readFile, stat } from 'node:fs/promises';
import { extname, resolve } from 'node:path';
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

/** A mistake in the command line, as opposed to one in the data. */
export class UsageError extends Error {}

/** Whoever was reading our standard output has stopped, as `head` does. */
export class OutputClosed extends Error {}

export const QUEUE_FILE = /\.cq4t?$/;

const FORMAT_OF_EXTENSION = new Map<string, FormatName>([
  ['.json', 'json'],
  ['.jsonl', 'jsonl'],
  ['.ndjson', 'jsonl'],
  ['.yaml', 'yaml'],
  ['.yml', 'yaml'],
  ['.bin', 'binary'],
]);

export async function readInput(file: string, from: FormatName | undefined, { stdin }: Streams): Promise<Input> {
  if (QUEUE_FILE.test(file)) throw new UsageError(`${file} is part of a queue; give its folder to dump or replay`);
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

export async function importModule(path: string): Promise<Record<string, unknown>> {
  await stat(path);
  const module = await import(pathToFileURL(resolve(path)).href);
  if (module.default === undefined) throw new UsageError(`${path} has no default export`);
  return module;
}
