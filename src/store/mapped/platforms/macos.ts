// Written from the manual pages and headers of macOS, and never run there.
import { fstatSync, fsyncSync, ftruncateSync } from 'node:fs';
import {
  isIdInUse,
  type Libc,
  MAP_FAILED,
  MAP_PRIVATE,
  MAP_SHARED,
  type Platform,
  PROT_READ,
  SECTOR_BYTES,
  systemError,
} from './platform.js';

const MAP_ANON = 0x1000;
const MS_ASYNC = 0x01;
const MS_SYNC = 0x10;
const F_PREALLOCATE = 42;
const F_GETPATH = 50;
const F_OFD_SETLK = 90;
const F_OFD_GETLK = 92;
const F_ALLOCATEALL = 4;
const F_PEOFPOSMODE = 3;
const MAXPATHLEN = 1024;

export function macos(libc: Libc): Platform {
  const fcntl = libc.func('int fcntl(int, int, ...)');
  const mmap = libc.func('intptr_t mmap(intptr_t, size_t, int, int, int, int64_t)');
  const msync = libc.func('int msync(intptr_t, size_t, int)');
  const munmap = libc.func('int munmap(intptr_t, size_t)');
  const control = (fd: number, command: number, argument: Uint8Array): void => {
    if (fcntl(fd, command, 'void *', argument) === -1) throw systemError('fcntl', libc.errno());
  };
  return {
    blankMapping: MAP_PRIVATE | MAP_ANON,
    // struct flock: int64 start, int64 length, int32 pid, int16 type, int16 whence
    locks: {
      set: F_OFD_SETLK,
      get: F_OFD_GETLK,
      types: { shared: 1, none: 2, exclusive: 3 },
      typeAt: 20,
      startAt: 0,
      lengthAt: 8,
    },
    allocate(fd, offset, length) {
      const { size, blocks } = fstatSync(fd);
      const end = offset + length;
      const missing = Math.min(end - blocks * SECTOR_BYTES, length);
      if (missing > 0) {
        // struct fstore: uint32 flags, int32 mode, int64 offset, int64 length, int64 bytes allocated
        const request = new DataView(new ArrayBuffer(32));
        request.setUint32(0, F_ALLOCATEALL, true);
        request.setInt32(4, F_PEOFPOSMODE, true);
        request.setBigInt64(16, BigInt(missing), true);
        control(fd, F_PREALLOCATE, new Uint8Array(request.buffer));
      }
      if (end > size) ftruncateSync(fd, end);
    },
    flush(fd, shouldWait) {
      // Only `msync` is documented to take in mapped pages, and any shared mapping of them will do.
      const { size } = fstatSync(fd);
      if (size > 0) {
        const address = mmap(0, size, PROT_READ, MAP_SHARED, fd, 0);
        if (address === MAP_FAILED) throw systemError('mmap', libc.errno());
        const errno = msync(address, size, shouldWait ? MS_SYNC : MS_ASYNC) === 0 ? 0 : libc.errno();
        munmap(address, size);
        if (errno !== 0) throw systemError('msync', errno);
      }
      // Node makes this F_FULLFSYNC, which empties the drive's cache too.
      if (shouldWait) fsyncSync(fd);
    },
    holesNeedRoom: () => false,
    populate: () => undefined,
    pathOf(fd) {
      const path = new Uint8Array(MAXPATHLEN);
      control(fd, F_GETPATH, path);
      return new TextDecoder().decode(path.subarray(0, path.indexOf(0)));
    },
    // There is one namespace.
    processState: (pid) => (pid !== process.pid && isIdInUse(pid) ? 'alive' : 'gone'),
  };
}
