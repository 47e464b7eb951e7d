// The constants are the same on x64 and arm64.
import { fdatasyncSync, fstatSync, statfsSync } from 'node:fs';
import { constants } from 'node:os';
import { processState } from './linux-processes.js';
import { type Libc, MAP_PRIVATE, type Platform, systemError } from './platform.js';

const MAP_ANONYMOUS = 0x20;
const MAP_NORESERVE = 0x4000;
const MADV_POPULATE_READ = 22;
const SYNC_FILE_RANGE_WRITE = 2;
const F_OFD_GETLK = 36;
const F_OFD_SETLK = 37;
const TMPFS_MAGIC = 0x0102_1994;

export function linux(libc: Libc): Platform {
  const fallocate = libc.func('int fallocate(int, int, int64_t, int64_t)');
  const posixFallocate = libc.func('int posix_fallocate(int, int64_t, int64_t)');
  const madvise = libc.func('int madvise(intptr_t, size_t, int)');
  const syncFileRange = libc.func('int sync_file_range(int, int64_t, int64_t, unsigned int)');
  const pathOf = (fd: number): string => `/proc/self/fd/${fd}`;
  return {
    blankMapping: MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE,
    // struct flock: int16 type, int16 whence, int64 start, int64 length, int32 pid
    locks: {
      set: F_OFD_SETLK,
      get: F_OFD_GETLK,
      types: { shared: 0, exclusive: 1, none: 2 },
      typeAt: 0,
      startAt: 8,
      lengthAt: 16,
    },
    allocate(fd, offset, length) {
      let errno = uninterrupted(() => (fallocate(fd, 0, offset, length) === 0 ? 0 : libc.errno()));
      if (errno === constants.errno.EOPNOTSUPP) {
        // Here glibc writes a zero to each block, which inside the file could undo another process's store.
        const start = Math.max(offset, fstatSync(fd).size);
        errno = start < offset + length ? uninterrupted(() => posixFallocate(fd, start, offset + length - start)) : 0;
      }
      if (errno !== 0) throw systemError('fallocate', errno);
    },
    flush(fd, shouldWait) {
      if (shouldWait) fdatasyncSync(fd);
      // Here, `msync(MS_ASYNC)` does nothing.
      else if (syncFileRange(fd, 0, 0, SYNC_FILE_RANGE_WRITE) !== 0) throw systemError('sync_file_range', libc.errno());
    },
    holesNeedRoom: (fd) => statfsSync(pathOf(fd)).type === TMPFS_MAGIC,
    populate(address, length) {
      if (madvise(address, length, MADV_POPULATE_READ) === 0) return;
      const errno = libc.errno();
      // Linux before 5.14 lacks this advice. EFAULT says that a touch would have been a signal.
      if (errno === constants.errno.EINVAL) return;
      throw systemError('madvise', errno === constants.errno.EFAULT ? constants.errno.ENOSPC : errno);
    },
    pathOf,
    processState,
  };
}

function uninterrupted(call: () => number): number {
  let errno: number;
  do errno = call();
  while (errno === constants.errno.EINTR);
  return errno;
}
