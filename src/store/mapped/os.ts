// The stores' way to the operating system. What differs between systems is behind `Platform`.
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { WireError } from '../../bytes/wire-error.js';
import { linux } from './platforms/linux.js';
import { macos } from './platforms/macos.js';
import {
  type Libc,
  type LockType,
  MAP_FAILED,
  MAP_FIXED,
  MAP_SHARED,
  type Platform,
  PROT_READ,
  PROT_WRITE,
  systemError,
} from './platforms/platform.js';

const PLATFORMS: Partial<Record<NodeJS.Platform, (libc: Libc) => Platform>> = { linux, darwin: macos };

const SEEK_END = 2;
const FLOCK_BYTES = 32;

/** A range of this process's addresses, and the buffer through which JavaScript sees it. */
export interface AddressRange {
  readonly address: number;
  readonly buffer: ArrayBuffer;
}

interface Native {
  readonly platform: Platform;
  mmap(address: number, length: number, protection: number, flags: number, fd: number, offset: number): number;
  fcntl(fd: number, command: number, argumentType: string, argument: Uint8Array): number;
  lseek(fd: number, offset: number, whence: number): number;
  view(address: bigint, length: number): ArrayBuffer;
  errno(): number;
}

let loaded: Native | undefined;

/** Loaded at first use, so that importing the package works on every platform. */
function native(): Native {
  if (loaded !== undefined) return loaded;
  const createPlatform = PLATFORMS[process.platform];
  if (createPlatform === undefined || !isPlatformSupported()) {
    const found = `${process.platform} on ${process.arch}`;
    throw new WireError('UNSUPPORTED', `stores need Linux or macOS on x64 or arm64, and this is ${found}`);
  }
  const koffi = loadKoffi();
  const library = koffi.load(null);
  const libc: Libc = { func: (prototype) => library.func(prototype), errno: koffi.errno };
  loaded = {
    platform: createPlatform(libc),
    mmap: libc.func('intptr_t mmap(intptr_t, size_t, int, int, int, int64_t)'),
    fcntl: libc.func('int fcntl(int, int, ...)'),
    lseek: libc.func('int64_t lseek(int, int64_t, int)'),
    view: koffi.view,
    errno: koffi.errno,
  };
  return loaded;
}

/** Its binary is in an optional package, which an install may have left out. */
function loadKoffi(): typeof import('koffi') {
  try {
    return createRequire(import.meta.url)('koffi');
  } catch (cause) {
    const reason = `stores need the package koffi, which did not load: ${(cause as Error).message.split('\n')[0]}`;
    throw new WireError('UNSUPPORTED', reason, {}, { cause });
  }
}

export function isPlatformSupported(): boolean {
  return process.platform in PLATFORMS && (process.arch === 'x64' || process.arch === 'arm64');
}

/** Throws where there is no support. */
export function platform(): Platform {
  return native().platform;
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
  const address = native().mmap(at, length, PROT_READ, platform().blankMapping | flags, -1, 0);
  if (address === MAP_FAILED) throw systemError('mmap', native().errno());
  return address;
}

/** Several times as quick as Node's `fstat`. It moves the descriptor's offset. */
export function sizeOf(fd: number): number {
  const size = native().lseek(fd, 0, SEEK_END);
  if (size < 0) throw systemError('lseek', native().errno());
  return size;
}

/** Sets the lock on one byte of a file. False if another holds it. */
export function tryLockByte(fd: number, offset: bigint, type: LockType): boolean {
  return tryLockRange(fd, offset, 1n, type);
}

/** The open file owns the lock, so closing another descriptor of it does not drop it. Java's locks respect it. */
export function tryLockRange(fd: number, offset: bigint, length: bigint, type: LockType): boolean {
  if (native().fcntl(fd, platform().locks.set, 'void *', flock(offset, length, type)) === 0) return true;
  const errno = native().errno();
  if (errno === constants.errno.EAGAIN || errno === constants.errno.EACCES) return false;
  throw systemError('fcntl', errno);
}

/** Whether a descriptor that was opened apart from this one holds any lock on the byte. */
export function isByteLocked(fd: number, offset: bigint): boolean {
  const { get, types, typeAt } = platform().locks;
  const answer = flock(offset, 1n, 'exclusive');
  if (native().fcntl(fd, get, 'void *', answer) !== 0) throw systemError('fcntl', native().errno());
  return answer[typeAt] !== types.none;
}

function flock(offset: bigint, length: bigint, type: LockType): Uint8Array {
  const { types, typeAt, startAt, lengthAt } = platform().locks;
  const view = new DataView(new ArrayBuffer(FLOCK_BYTES));
  view.setInt16(typeAt, types[type], true);
  view.setBigInt64(startAt, offset, true);
  view.setBigInt64(lengthAt, length, true);
  return new Uint8Array(view.buffer);
}

const neverNotified = new Int32Array(new SharedArrayBuffer(4));

export function sleep(millis: number): void {
  Atomics.wait(neverNotified, 0, 0, millis);
}
