// Every native call that the stores make. The constants are those of Linux on x64 and arm64.
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { getSystemErrorMap } from 'node:util';
import { WireError } from '../../bytes/wire-error.js';

const PROT_READ = 1;
const PROT_WRITE = 2;
const MAP_SHARED = 0x01;
const MAP_PRIVATE = 0x02;
const MAP_FIXED = 0x10;
const MAP_ANONYMOUS = 0x20;
const MAP_NORESERVE = 0x4000;
const MAP_FAILED = -1;
const MADV_POPULATE_READ = 22;
const SYNC_FILE_RANGE_WRITE = 2;
/** Owned by the open file, so closing another descriptor of it does not drop the lock. Java's locks respect it. */
const F_OFD_SETLK = 37;
const F_OFD_GETLK = 36;
const LOCK_TYPES = { shared: 0, exclusive: 1, none: 2 };

export type LockType = keyof typeof LOCK_TYPES;

/** A range of this process's addresses, and the buffer through which JavaScript sees it. */
export interface AddressRange {
  readonly address: number;
  readonly buffer: ArrayBuffer;
}

interface Native {
  mmap(address: number, length: number, protection: number, flags: number, fd: number, offset: number): number;
  fallocate(fd: number, offset: number, length: number): number;
  fcntl(fd: number, command: number, argumentType: string, argument: Uint8Array): number;
  madvise(address: number, length: number, advice: number): number;
  syncFileRange(fd: number, offset: number, length: number, flags: number): number;
  view(address: bigint, length: number): ArrayBuffer;
  errno(): number;
}

let loaded: Native | undefined;

/** Loaded at first use, so that importing the package works on every platform. */
function native(): Native {
  if (loaded !== undefined) return loaded;
  if (!isPlatformSupported()) {
    const found = `${process.platform} on ${process.arch}`;
    throw new WireError('UNSUPPORTED', `queues, mappings and locks need Linux on x64 or arm64, and this is ${found}`);
  }
  const koffi: typeof import('koffi') = createRequire(import.meta.url)('koffi');
  const libc = koffi.load(null);
  loaded = {
    mmap: libc.func('intptr_t mmap(intptr_t, size_t, int, int, int, int64_t)'),
    fallocate: libc.func('int posix_fallocate(int, int64_t, int64_t)'),
    fcntl: libc.func('int fcntl(int, int, ...)'),
    madvise: libc.func('int madvise(intptr_t, size_t, int)'),
    syncFileRange: libc.func('int sync_file_range(int, int64_t, int64_t, unsigned int)'),
    view: koffi.view,
    errno: koffi.errno,
  };
  return loaded;
}

export function isPlatformSupported(): boolean {
  return process.platform === 'linux' && (process.arch === 'x64' || process.arch === 'arm64');
}

export function checkPlatform(): void {
  native();
}

export function reserveAddresses(length: number): AddressRange {
  const address = mapBlank(0, length, 0);
  return { address, buffer: native().view(BigInt(address), length) };
}

/** Shows part of a file in the range. Pages past the end of the file may be mapped but must not be touched. */
export function mapFile({ address, buffer }: AddressRange, fd: number, offset: number, isWritable: boolean): void {
  const protection = isWritable ? PROT_READ | PROT_WRITE : PROT_READ;
  if (native().mmap(address, buffer.byteLength, protection, MAP_SHARED | MAP_FIXED, fd, offset) === MAP_FAILED) {
    throw systemError('mmap', native().errno());
  }
}

/** Lets go of the file but keeps the range mapped: the buffer cannot be detached, and must never point at nothing. */
export function unmapFile({ address, buffer }: AddressRange): void {
  mapBlank(address, buffer.byteLength, MAP_FIXED);
}

function mapBlank(at: number, length: number, flags: number): number {
  const allFlags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | flags;
  const address = native().mmap(at, length, PROT_READ, allFlags, -1, 0);
  if (address === MAP_FAILED) throw systemError('mmap', native().errno());
  return address;
}

/** Takes disk space now, when a full disk is an error. At the first touch of a page, it would be a signal. */
export function allocate(fd: number, offset: number, length: number): void {
  let result: number;
  do result = native().fallocate(fd, offset, length);
  while (result === constants.errno.EINTR);
  if (result !== 0) throw systemError('posix_fallocate', result);
}

/** Brings mapped pages in now, when a lack of room is an error and not a signal. The start is that of a page. */
export function populate({ address }: AddressRange, start: number, length: number): void {
  if (native().madvise(address + start, length, MADV_POPULATE_READ) === 0) return;
  const errno = native().errno();
  // Linux before 5.14 lacks this advice. EFAULT says that a touch would have been a signal.
  if (errno === constants.errno.EINVAL) return;
  throw systemError('madvise', errno === constants.errno.EFAULT ? constants.errno.ENOSPC : errno);
}

/** Starts writing the file's changed pages to the disk, and does not wait. On Linux, `msync(MS_ASYNC)` does nothing. */
export function startWriteBack(fd: number): void {
  if (native().syncFileRange(fd, 0, 0, SYNC_FILE_RANGE_WRITE) !== 0)
    throw systemError('sync_file_range', native().errno());
}

/** Sets the lock on one byte of a file. False if another holds it. */
export function tryLockByte(fd: number, offset: bigint, type: LockType): boolean {
  return tryLockRange(fd, offset, 1n, type);
}

export function tryLockRange(fd: number, offset: bigint, length: bigint, type: LockType): boolean {
  if (native().fcntl(fd, F_OFD_SETLK, 'void *', flock(offset, length, type)) === 0) return true;
  const errno = native().errno();
  if (errno === constants.errno.EAGAIN || errno === constants.errno.EACCES) return false;
  throw systemError('fcntl', errno);
}

/** Whether a descriptor that was opened apart from this one holds any lock on the byte. */
export function isByteLocked(fd: number, offset: bigint): boolean {
  const answer = flock(offset, 1n, 'exclusive');
  if (native().fcntl(fd, F_OFD_GETLK, 'void *', answer) !== 0) throw systemError('fcntl', native().errno());
  return answer[0] !== LOCK_TYPES.none;
}

/** struct flock: int16 type, int16 whence, int64 start, int64 length, int32 pid. */
function flock(offset: bigint, length: bigint, type: LockType): Uint8Array {
  const view = new DataView(new ArrayBuffer(32));
  view.setInt16(0, LOCK_TYPES[type], true);
  view.setBigInt64(8, offset, true);
  view.setBigInt64(16, length, true);
  return new Uint8Array(view.buffer);
}

export function isProcessAlive(pid: number): boolean {
  // To `kill`, zero and negative numbers mean groups of processes.
  if (pid <= 0) return false;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

const neverNotified = new Int32Array(new SharedArrayBuffer(4));

export function sleep(millis: number): void {
  Atomics.wait(neverNotified, 0, 0, millis);
}

/** Shaped like Node's own, so that callers can look at `cause.code` either way. */
function systemError(syscall: string, errno: number): NodeJS.ErrnoException {
  const [code, description] = getSystemErrorMap().get(-errno) ?? ['UNKNOWN', `error ${errno}`];
  return Object.assign(new Error(`${code}: ${description}, ${syscall}`), { code, errno: -errno, syscall });
}
