// A process id means something only in its own PID namespace, and a file does not say which that was. From the
// machine's first namespace, /proc lists every process with its id in each namespace, so absence there is proof.
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { isIdInUse, type ProcessState } from './platform.js';

/** The kernel gives its first PID namespace this fixed inode. */
const FIRST_NAMESPACE = 'pid:[4026531836]';

export function processState(pid: number, inode: bigint, isNamespaceShared: boolean): ProcessState {
  // This process marks its own locks with a token, so a bare id that equals ours is another's.
  if (pid !== process.pid && isIdInUse(pid) && !isZombie(readProcess(pid, 'status'))) return 'alive';
  if (isNamespaceShared) return 'gone';
  // With `hidepid`, other users' processes are left out of /proc, and the first is root's.
  if (attempt(() => readlinkSync('/proc/self/ns/pid')) !== FIRST_NAMESPACE || !readProcess(1, 'status')) {
    return 'unknown';
  }
  const others = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
  return others.some((other) => mayBeOwner(Number(other), pid, inode)) ? 'alive' : 'gone';
}

/** Small ids recur in every container, so one that matches counts only if it may have the file mapped. */
function mayBeOwner(other: number, pid: number, inode: bigint): boolean {
  const status = readProcess(other, 'status');
  const [, ...innerIds] = /^NSpid:\s+(.*)$/m.exec(status ?? '')?.[1].split(/\s+/) ?? [];
  if (Number(innerIds.at(-1)) !== pid || isZombie(status)) return false;
  return readProcess(other, 'maps')?.includes(` ${inode} `) ?? true;
}

/** A main thread that has ended shows as a zombie while the process's other threads go on. */
function isZombie(status = ''): boolean {
  return /^State:\s+Z/m.test(status) && /^Threads:\s+1$/m.test(status);
}

function readProcess(pid: number, name: string): string | undefined {
  return attempt(() => readFileSync(`/proc/${pid}/${name}`, 'latin1'));
}

/** Undefined if the process has ended or is not ours to look at. Any other failure would make a live one look gone. */
function attempt(read: () => string): string | undefined {
  try {
    return read();
  } catch (error) {
    if (/^(?:ENOENT|ESRCH|EACCES|EPERM)$/.test((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}
