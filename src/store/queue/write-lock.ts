// Java's write lock: an int64 in the metadata that holds its owner's process id.
import type { Lens } from '../mapped/mapped-file.js';
import { isProcessAlive, sleep } from '../mapped/os.js';

export const UNLOCKED = -(2n ** 63n);

const SPINS_BEFORE_SLEEPING = 2000;
const SLEEP_MS = 0.05;
/** An owner in another PID namespace looks dead too, but an append does not take it this long. */
const DEAD_OWNER_GRACE_MS = 500;

export class WriteLock {
  private readonly pid = BigInt(process.pid);

  constructor(
    private readonly lens: Lens,
    private readonly position: number,
    private readonly timeoutMs: number,
  ) {}

  acquire(): void {
    if (this.swap(UNLOCKED, this.pid) !== UNLOCKED) this.contend();
  }

  release(): void {
    this.swap(this.pid, UNLOCKED);
  }

  private contend(): void {
    const start = performance.now();
    let suspect = { owner: UNLOCKED, since: start };
    for (let attempt = 0; ; attempt++) {
      const owner = this.swap(UNLOCKED, this.pid);
      if (owner === UNLOCKED) return;
      if (attempt < SPINS_BEFORE_SLEEPING) continue;
      const now = performance.now();
      // Some versions of Java keep a thread id in the upper half.
      const pid = Number(BigInt.asIntN(32, owner));
      if (owner !== suspect.owner) suspect = { owner, since: now };
      const isAbandoned = now - suspect.since > DEAD_OWNER_GRACE_MS && !isProcessAlive(pid);
      if (isAbandoned && this.swap(owner, this.pid) === owner) return;
      if (now - start > this.timeoutMs) {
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
