import { closeSync, constants, fstatSync, openSync, type Stats } from 'node:fs';
import { WireError, type WireErrorCode } from '../../bytes/wire-error.js';
import { withFile } from './io-error.js';
import { mapFile, platform, sleep, tryLockByte } from './os.js';
import type { LockType } from './platforms/platform.js';
import { acquireWindow, type Window } from './window.js';

export type Access = 'read' | 'write' | 'create';

const OPEN_FLAGS: Record<Access, number> = {
  read: constants.O_RDONLY,
  write: constants.O_RDWR,
  create: constants.O_RDWR | constants.O_CREAT,
};

/**
 * Java locks the whole file while it sets the length, which would cut off growth that it had not seen.
 * This byte is inside that lock, and beyond any range that a user can lock.
 */
const GROWTH_LOCK_BYTE = 2n ** 62n;

/** A file that other processes share and extend. Each failure is a WireError that names it. */
export class OpenFile {
  isClosed = false;
  /** The size when it was last asked for. */
  knownSize = 0;
  private readonly fd: number;

  constructor(
    readonly path: string,
    readonly access: Access,
    private readonly lockTimeoutMs: number,
  ) {
    this.fd = withFile(path, () => openSync(path, OPEN_FLAGS[access]));
  }

  stat(): Stats {
    return this.call((fd) => fstatSync(fd));
  }

  size(): number {
    this.knownSize = this.stat().size;
    return this.knownSize;
  }

  /** Whether the file reaches `end`. Touching a mapped page beyond it would kill the process. */
  reaches(end: number): boolean {
    return end <= this.knownSize || end <= this.size();
  }

  isDeleted(): boolean {
    return this.stat().nlink === 0;
  }

  /** Sends the file's changes to the disk. */
  flush(shouldWait = true): void {
    this.call((fd) => platform().flush(fd, shouldWait));
  }

  /** Takes disk space from `start` to `wanted`, or failing that to `needed`, and returns which it was. */
  grow(start: number, wanted: number, needed: number): number {
    const allocateTo = (end: number): number => {
      this.call((fd) => platform().allocate(fd, start, end - start));
      return end;
    };
    return this.withLock(GROWTH_LOCK_BYTE, 'exclusive', () => {
      try {
        return allocateTo(wanted);
      } catch {
        // The disk may still have room for what is needed now.
        return allocateTo(needed);
      }
    });
  }

  withLock<T>(offset: bigint, type: LockType, action: () => T): T {
    this.waitFor('the file', () => this.call((fd) => tryLockByte(fd, offset, type)));
    try {
      return action();
    } finally {
      this.call((fd) => tryLockByte(fd, offset, 'none'));
    }
  }

  /** Tries for a lock until it is had or the time is up. */
  waitFor<T>(what: string, tryLock: () => T | false | undefined): T {
    const deadline = performance.now() + this.lockTimeoutMs;
    for (;;) {
      const lock = tryLock();
      if (lock) return lock;
      if (performance.now() > deadline) {
        throw this.error('LOCKED', `another process has kept ${what} locked for over ${this.lockTimeoutMs} ms`);
      }
      sleep(1);
    }
  }

  /** The caller releases the window. */
  map(origin: number, size: number): Window {
    return this.call((fd) => {
      const window = acquireWindow(size);
      mapFile(window.range, fd, origin, this.access !== 'read');
      window.origin = origin;
      return window;
    });
  }

  /** A second opening of this very file, even if its name now means another. Its locks are its own. */
  reopen(): number {
    return this.call((fd) => openSync(platform().pathOf(fd), OPEN_FLAGS[this.access] & ~constants.O_CREAT));
  }

  call<T>(operation: (fd: number) => T): T {
    this.checkOpen();
    return withFile(this.path, () => operation(this.fd));
  }

  checkOpen(): void {
    if (this.isClosed) throw this.error('CLOSED', 'the file is closed');
  }

  error(code: WireErrorCode, reason: string, offset?: number): WireError {
    return new WireError(code, reason, { file: this.path, offset });
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.knownSize = 0;
    withFile(this.path, () => closeSync(this.fd));
  }
}
