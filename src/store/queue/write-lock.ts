// Java's write lock: an int64 in the metadata.
//
//   high 32 bits: our presence token, which Java ignores     low 32 bits: the owner's process id
import { fstatSync } from 'node:fs';
import type { Lens } from '../mapped/mapped-file.js';
import { platform, sleep } from '../mapped/os.js';
import type { ProcessState } from '../mapped/platforms/platform.js';
import type { Presence } from '../mapped/presence.js';

export const UNLOCKED = -(2n ** 63n);

const SPINS_BEFORE_SLEEPING = 2000;
const SLEEP_MS = 0.05;
/** How often a waiter asks whether the owner lives. For a Java owner, that may mean reading all of /proc. */
const INQUIRY_MS = 100;

export interface LockSettings {
  readonly lockTimeoutMs: number;
  readonly sharedPidNamespace: boolean;
}

interface LockOwner {
  readonly pid: number;
  readonly state: ProcessState;
  /** Whether a presence token proves the state. */
  readonly hasToken: boolean;
}

export class WriteLock {
  private readonly self: bigint;

  constructor(
    private readonly lens: Lens,
    private readonly position: number,
    private readonly presence: Presence,
    private readonly settings: LockSettings,
  ) {
    this.self = (BigInt(presence.token) << 32n) | BigInt(process.pid);
  }

  acquire(): void {
    if (this.swap(UNLOCKED, this.self) !== UNLOCKED) this.contend();
  }

  release(): void {
    if (this.swap(this.self, UNLOCKED) === this.self) return;
    const reason = 'another process took the write lock while this one held it; check the queue with cwire verify';
    throw this.lens.file.error('LOCKED', reason, this.position);
  }

  owner(): LockOwner | undefined {
    const value = this.position < 0 ? UNLOCKED : this.lens.loadInt64(this.position);
    return value === UNLOCKED ? undefined : this.identify(value);
  }

  /** On the user's word that the owner is dead. Returns who that was, unless the lock is free or soon changes. */
  breakOpen(): LockOwner | undefined {
    const { lens, position } = this;
    const value = lens.loadInt64(position);
    if (value === UNLOCKED) return undefined;
    const owner = this.identify(value);
    if (owner.hasToken && owner.state === 'alive') {
      throw lens.file.error('LOCKED', `process ${owner.pid} holds the queue's write lock, and is alive`, position);
    }
    // A busy writer holds the lock most of the time, but not all of it.
    for (const end = performance.now() + INQUIRY_MS; performance.now() < end; ) {
      if (lens.loadInt64(position) !== value) return undefined;
    }
    return this.swap(value, UNLOCKED) === value ? owner : undefined;
  }

  private contend(): void {
    const { lockTimeoutMs } = this.settings;
    const start = performance.now();
    let nextInquiry = 1;
    for (let attempt = 0; ; attempt++) {
      const value = this.swap(UNLOCKED, this.self);
      if (value === UNLOCKED) return;
      if (attempt < SPINS_BEFORE_SLEEPING) continue;
      const waited = performance.now() - start;
      const isLate = waited > lockTimeoutMs;
      if (isLate || waited > nextInquiry) {
        const owner = this.identify(value);
        if (owner.state === 'gone' && this.swap(value, this.self) === value) return;
        if (isLate && owner.state !== 'gone') throw this.lens.file.error('LOCKED', this.explain(owner), this.position);
        nextInquiry = waited + INQUIRY_MS;
      }
      sleep(SLEEP_MS);
    }
  }

  private identify(value: bigint): LockOwner {
    const pid = Number(BigInt.asIntN(32, value));
    const isAlive = this.presence.isAlive(Number(value >> 32n));
    if (isAlive !== undefined) return { pid, state: isAlive ? 'alive' : 'gone', hasToken: true };
    const state = this.lens.file.call((fd) =>
      platform().processState(pid, fstatSync(fd, { bigint: true }).ino, this.settings.sharedPidNamespace),
    );
    return { pid, state, hasToken: false };
  }

  private explain({ pid, state, hasToken }: LockOwner): string {
    const fact = `process ${pid} holds the queue's write lock, and ${this.settings.lockTimeoutMs} ms was not enough to get it`;
    if (hasToken) return fact;
    if (state === 'alive') return `${fact}; if that is no longer a writer of this queue, run cwire unlock`;
    return `${fact}; it may be alive in another PID namespace. If it is dead, run cwire unlock, or set sharedPidNamespace`;
  }

  private swap(expected: bigint, value: bigint): bigint {
    return this.lens.compareExchangeInt64(this.position, expected, value);
  }
}
