import { getSystemErrorMap } from 'node:util';

// The same on Linux and macOS.
export const PROT_READ = 1;
export const PROT_WRITE = 2;
export const MAP_SHARED = 0x01;
export const MAP_PRIVATE = 0x02;
export const MAP_FIXED = 0x10;
export const MAP_FAILED = -1;
/** The unit of `stat.blocks`. */
export const SECTOR_BYTES = 512;

export type LockType = 'shared' | 'exclusive' | 'none';

/** The C library. A function is named by its prototype. */
export interface Libc {
  func(prototype: string): (...args: (number | string | Uint8Array)[]) => number;
  errno(): number;
}

/** What is known of a process id that someone left in a file. */
export type ProcessState = 'alive' | 'gone' | 'unknown';

/** All that differs from one system to another. A failure is thrown as `systemError` makes it. */
export interface Platform {
  /** The flags of `mmap` for addresses with no file and no memory behind them. */
  readonly blankMapping: number;
  /** The `fcntl` commands for locks that an open file owns, and the offsets in `struct flock`. */
  readonly locks: {
    readonly set: number;
    readonly get: number;
    readonly types: Record<LockType, number>;
    readonly typeAt: number;
    readonly startAt: number;
    readonly lengthAt: number;
  };
  /** Takes disk space, and extends the file if need be. */
  allocate(fd: number, offset: number, length: number): void;
  /** Writes out the file's changes, those made through mappings included. */
  flush(fd: number, shouldWait: boolean): void;
  /** Whether even reading a hole in this file takes room, as in a file system in memory. */
  holesNeedRoom(fd: number): boolean;
  /** Brings mapped pages in. Called only where holes need room. */
  populate(address: number, length: number): void;
  /** A path by which the open file can be opened again. */
  pathOf(fd: number): string;
  /**
   * The state of the process that wrote `pid` into the mapped file with this inode.
   * @param isNamespaceShared the user's word that all such processes see the same ids as this one
   */
  processState(pid: number, inode: bigint, isNamespaceShared: boolean): ProcessState;
}

/** Shaped like Node's own, so that callers can look at `cause.code` either way. */
export function systemError(syscall: string, errno: number): NodeJS.ErrnoException {
  const [code, description] = getSystemErrorMap().get(-errno) ?? ['UNKNOWN', `error ${errno}`];
  return Object.assign(new Error(`${code}: ${description}, ${syscall}`), { code, errno: -errno, syscall });
}

/** Whether this process's own namespace has the id in use. */
export function isIdInUse(pid: number): boolean {
  // To `kill`, zero and negative numbers mean groups of processes.
  if (pid <= 0) return false;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}
