// Java's write lock: an int64 in the metadata.
//
//   high 32 bits: our presence token, which Java ignores     low 32 bits: the owner's process id
import type { Lens } from '../mapped/mapped-file.js';
import { isProcessAlive, sleep } from '../mapped/os.js';
import type { Presence } from '../mapped/presence.js';

export const UNLOCKED = -(2n ** 63n);

const SPINS_BEFORE_SLEEPING = 2000;
const SLEEP_MS = 0.05;
/** However short the timeout, a Java owner that only looks dead gets this long. */
const SHORTEST_GRACE_MS = 500;

export class WriteLock {
  private readonly self: bigint;

  constructor(
    private readonly lens: Lens,
    private readonly position: number,
    private readonly presence: Presence,
    private readonly timeoutMs: number,
  ) {
    this.self = (BigInt(presence.token) << 32n) | BigInt(process.pid);
  }

  acquire(): void {
    if (this.swap(UNLOCKED, this.self) !== UNLOCKED) this.contend();
  }

  release(): void {
    this.swap(this.self, UNLOCKED);
  }

  private contend(): void {
    const start = performance.now();
    let firstOwner: bigint | undefined;
    for (let attempt = 0; ; attempt++) {
      const owner = this.swap(UNLOCKED, this.self);
      if (owner === UNLOCKED) return;
      firstOwner ??= owner;
      if (attempt < SPINS_BEFORE_SLEEPING) continue;
      const waited = performance.now() - start;
      const isLate = waited > this.timeoutMs;
      const pid = Number(BigInt.asIntN(32, owner));
      // Java gives only a process id, and a live one in another PID namespace looks dead. So, like Java, wait in full.
      const looksDead = isLate && waited > SHORTEST_GRACE_MS && owner === firstOwner && !isProcessAlive(pid);
      const isAlive = this.presence.isAlive(Number(owner >> 32n)) ?? !looksDead;
      if (!isAlive && this.swap(owner, this.self) === owner) return;
      if (isLate) {
        const reason = `process ${pid} holds the queue's write lock, and ${this.timeoutMs} ms was not enough to get it`;
        throw this.lens.file.error('LOCKED', reason, this.position);
      }
      sleep(SLEEP_MS);
    }
  }

  private swap(expected: bigint, value: bigint): bigint {
    return this.lens.compareExchangeInt64(this.position, expected, value);
  }
}
