// Java's lock, which does not say who holds it. There is one for each segment, and one for the global state.
//
//   count word:  bit 31 write │ bit 30 update │ bits 29 to 0 readers          wait word:  writers that wait
import { sleep } from '../mapped/os.js';
import type { MapMemory } from './map-memory.js';

const WRITE = 1 << 31;
const UPDATE = 1 << 30;
const READERS = UPDATE - 1;
const COUNT = 0;
const WAITS = 1;
const SPINS_BEFORE_SLEEPING = 500;
const SLEEP_MS = 0.05;
/** How often a waiter asks whether it is the only one left. */
const INQUIRY_MS = 50;

export interface LockContext {
  readonly memory: MapMemory;
  readonly timeoutMs: number;
  /** Called now and then during a wait. True says that nobody is left who could hold the lock, and to stop. */
  onStuck(): boolean;
}

export class MapLock {
  constructor(
    /** The lock is its first two. */
    private readonly words: Int32Array,
    private readonly position: number,
    private readonly context: LockContext,
  ) {}

  get isClear(): boolean {
    return Atomics.load(this.words, COUNT) === 0 && Atomics.load(this.words, WAITS) === 0;
  }

  get isWriting(): boolean {
    return Atomics.load(this.words, COUNT) < 0;
  }

  /** Java changes some things under its update lock, beside readers. */
  get isChanging(): boolean {
    return (Atomics.load(this.words, COUNT) & (WRITE | UPDATE)) !== 0;
  }

  write(): void {
    if (!this.tryWrite()) this.waitToWrite();
  }

  endWrite(): void {
    Atomics.store(this.words, COUNT, 0);
  }

  read(): void {
    // Waiting writers go first, but one that has died must not keep readers out.
    if (!this.tryRead(true)) this.wait((waited) => this.tryRead(waited < 1));
  }

  endRead(): void {
    Atomics.sub(this.words, COUNT, 1);
  }

  /** For recovery, when nobody else has the file. */
  force(isHeld: boolean): void {
    Atomics.store(this.words, COUNT, isHeld ? WRITE : 0);
    Atomics.store(this.words, WAITS, 0);
  }

  /** Tries until `attempt` succeeds. False if `onStuck` ended the wait. */
  wait(attempt: (waitedMs: number) => boolean): boolean {
    const { memory, timeoutMs, onStuck } = this.context;
    for (let spins = 0; spins < SPINS_BEFORE_SLEEPING; spins++) if (attempt(0)) return true;
    const start = performance.now();
    for (let waited = 0, nextInquiry = INQUIRY_MS; !attempt(waited); waited = performance.now() - start) {
      if (waited > Math.min(nextInquiry, timeoutMs)) {
        if (onStuck()) return false;
        if (attempt(waited)) break;
        if (waited > timeoutMs) throw memory.error('LOCKED', this.explain(), this.position);
        nextInquiry = waited + INQUIRY_MS;
      }
      sleep(SLEEP_MS);
      memory.check();
    }
    return true;
  }

  private tryWrite(): boolean {
    return Atomics.compareExchange(this.words, COUNT, 0, WRITE) === 0;
  }

  private tryRead(yieldsToWriters: boolean): boolean {
    const { words } = this;
    const count = Atomics.load(words, COUNT);
    if (count < 0 || (count & READERS) === READERS || (yieldsToWriters && Atomics.load(words, WAITS) !== 0))
      return false;
    return Atomics.compareExchange(words, COUNT, count, count + 1) === count;
  }

  /** A wait that is registered when its process dies stops Java's readers, so that is done only if readers block us. */
  private waitToWrite(): void {
    const { words } = this;
    let isRegistered = false;
    try {
      this.wait((waited) => {
        if (!isRegistered && waited > 1 && (Atomics.load(words, COUNT) & READERS) !== 0) {
          Atomics.add(words, WAITS, 1);
          isRegistered = true;
        }
        return this.tryWrite();
      });
    } finally {
      // Recovery may have cleared the count meanwhile.
      if (isRegistered && Atomics.load(words, WAITS) > 0) Atomics.sub(words, WAITS, 1);
    }
  }

  private explain(): string {
    const advice =
      'If its holder has died, close the map in all other processes and workers; it then recovers by itself';
    return `a part of the map has been locked for over ${this.context.timeoutMs} ms. ${advice}`;
  }
}
