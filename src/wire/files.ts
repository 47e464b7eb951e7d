// Files for the wire types' helpers. Node's module is looked up when it is needed, so that browsers can load this.
import type * as fileSystem from 'node:fs';
import { WireError } from '../bytes/wire-error.js';

type FileSystem = typeof fileSystem;

export function readFile(file: string): Uint8Array {
  return withFileSystem('read', file, (fs) => fs.readFileSync(file));
}

/** Undefined if there is no such file. */
export function statusOfFile(file: string): fileSystem.BigIntStats | undefined {
  return withFileSystem('find', file, (fs) => fs.statSync(file, { throwIfNoEntry: false, bigint: true }));
}

/** Replaces the file in one step, so that no reader and no crash sees half of it. */
export function replaceFile(file: string, data: Uint8Array): void {
  withFileSystem('write', file, (fs) => {
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    // Renaming over a device or a pipe would remove it.
    if (existing !== undefined && !existing.isFile()) return fs.writeFileSync(file, data);
    const target = existing === undefined ? file : fs.realpathSync(file);
    const temporary = `${target}.${crypto.randomUUID()}.tmp`;
    try {
      fs.writeFileSync(temporary, data, { flag: 'wx', flush: true, mode: existing?.mode });
      if (existing !== undefined) fs.chmodSync(temporary, existing.mode);
      return fs.renameSync(temporary, target);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  });
}

function withFileSystem<T>(verb: string, file: string, action: (fs: FileSystem) => T): T {
  const fs = globalThis.process?.getBuiltinModule?.('node:fs');
  if (fs === undefined) throw new WireError('UNSUPPORTED', 'this runtime has no files');
  try {
    return action(fs);
  } catch (cause) {
    throw new WireError(
      'IO',
      `cannot ${verb} the file: ${(cause as Error).message.split(',')[0]}`,
      { file },
      { cause },
    );
  }
}
