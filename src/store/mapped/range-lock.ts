/// <reference lib="esnext.disposable" preserve="true" />
import { closeSync } from 'node:fs';
import { withFile } from './io-error.js';
import type { OpenFile } from './open-file.js';
import { tryLockRange } from './os.js';

export interface LockOptions {
  /** The first byte. The default is 0. */
  readonly start?: number;
  /** The byte after the last. The default takes in all that the file can grow to. */
  readonly end?: number;
  /** Whether others may hold shared locks on the range too. */
  readonly shared?: boolean;
}

/** An advisory lock on a range of a file. It ends when it or the file is closed, or the process ends. */
export class RangeLock implements Disposable {
  private constructor(
    private readonly fd: number,
    private readonly held: Set<RangeLock>,
  ) {}

  /** @internal Each lock has an opening of the file to itself, since the locks of one opening would merge. */
  static tryAcquire(
    file: OpenFile,
    { start, end, shared }: Required<LockOptions>,
    held: Set<RangeLock>,
  ): RangeLock | undefined {
    const fd = file.reopen();
    const lock = new RangeLock(fd, held);
    try {
      const type = shared ? 'shared' : 'exclusive';
      if (withFile(file.path, () => tryLockRange(fd, BigInt(start), BigInt(end - start), type))) held.add(lock);
    } finally {
      if (!held.has(lock)) closeSync(fd);
    }
    return held.has(lock) ? lock : undefined;
  }

  close(): void {
    if (this.held.delete(this)) closeSync(this.fd);
  }

  [Symbol.dispose](): void {
    this.close();
  }
}
