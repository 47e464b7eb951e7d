import { closeSync, constants, fstatSync, openSync } from 'node:fs';
import { WireError, type WireErrorCode } from '../../bytes/wire-error.js';
import { withFile } from './io-error.js';
import { allocate, type LockType, mapFile, sleep, tryLockByte } from './os.js';
import { acquireWindow, releaseWindow, type Window, windowFor } from './window.js';

export type Access = 'read' | 'write' | 'create';

const OPEN_FLAGS: Record<Access, number> = {
  read: constants.O_RDONLY,
  write: constants.O_RDWR,
  create: constants.O_RDWR | constants.O_CREAT,
};

/** A file grows by a quarter at a time, within these bounds. */
const SMALLEST_GROWTH = 128 * 1024;
const LARGEST_GROWTH = 16 * 1024 * 1024;
/** Java locks the whole file while it sets the length, which would cut off growth that it had not seen. */
const GROWTH_LOCK_BYTE = 0n;

/** A file that other processes share and extend. It is read and written through `Lens`es. */
export class MappedFile {
  private readonly fd: number;
  private readonly lenses: Lens[] = [];
  private knownSize = 0;
  private allocatedTo = 0;
  private isClosed = false;

  constructor(
    readonly path: string,
    private readonly access: Access,
    private readonly lockTimeoutMs: number,
  ) {
    this.fd = withFile(path, () => openSync(path, OPEN_FLAGS[access]));
  }

  createLens(): Lens {
    const lens = new Lens(this);
    this.lenses.push(lens);
    return lens;
  }

  /** Whether the file reaches `end`. Touching a mapped page beyond it would kill the process. */
  reaches(end: number): boolean {
    if (end > this.knownSize) this.knownSize = this.call(() => fstatSync(this.fd).size);
    return end <= this.knownSize;
  }

  isDeleted(): boolean {
    return this.call(() => fstatSync(this.fd).nlink === 0);
  }

  /** Makes sure that the disk holds everything before `end`, holes that Java left included. */
  allocate(end: number): void {
    if (end <= this.allocatedTo) return;
    const growth = Math.min(Math.max(end / 4, SMALLEST_GROWTH), LARGEST_GROWTH);
    const roundUp = (size: number): number => Math.ceil(size / SMALLEST_GROWTH) * SMALLEST_GROWTH;
    this.withLock(GROWTH_LOCK_BYTE, 'exclusive', () => {
      try {
        this.allocateTo(roundUp(end + growth - SMALLEST_GROWTH));
      } catch {
        // The disk may still have room for what is needed now.
        this.allocateTo(roundUp(end));
      }
    });
  }

  withLock<T>(offset: bigint, type: LockType, action: () => T): T {
    const deadline = performance.now() + this.lockTimeoutMs;
    while (!this.call(() => tryLockByte(this.fd, offset, type))) {
      if (performance.now() > deadline) {
        throw this.error('LOCKED', `another process has kept the file locked for over ${this.lockTimeoutMs} ms`);
      }
      sleep(1);
    }
    try {
      return action();
    } finally {
      this.call(() => tryLockByte(this.fd, offset, 'none'));
    }
  }

  /** @internal For lenses. */
  map(position: number, length: number): Window {
    const { origin, size } = windowFor(position, length);
    return this.call(() => {
      const window = acquireWindow(size);
      mapFile(window.range, this.fd, origin, this.access !== 'read');
      window.origin = origin;
      return window;
    });
  }

  error(code: WireErrorCode, reason: string, offset?: number): WireError {
    return new WireError(code, reason, { file: this.path, offset });
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.knownSize = 0;
    this.allocatedTo = 0;
    for (const lens of this.lenses) lens.release();
    withFile(this.path, () => closeSync(this.fd));
  }

  private allocateTo(end: number): void {
    this.call(() => allocate(this.fd, this.allocatedTo, end - this.allocatedTo));
    this.allocatedTo = end;
  }

  private call<T>(operation: () => T): T {
    if (this.isClosed) throw this.error('CLOSED', 'the file is closed');
    return withFile(this.path, operation);
  }
}

/** A mapping that moves to wherever it is asked to look. Positions are those of the file, and always checked. */
export class Lens {
  // Truly private, so that no logger or clone of a tailer reads the pages past the end of the file.
  #window: Window | undefined;

  constructor(readonly file: MappedFile) {}

  /** A window that shows these bytes. It is valid until this lens is next used. */
  focus(position: number, length: number): Window {
    const { file } = this;
    const window = this.#window;
    const end = position + length;
    if (!file.reaches(end)) {
      throw file.error('TRUNCATED', `the file ends early: ${length} bytes should be here`, position);
    }
    if (window !== undefined && position >= window.origin && end <= window.origin + window.data.length) return window;
    if (position < 0) throw file.error('MALFORMED', `the position ${position} lies before the file`);
    this.release();
    this.#window = file.map(position, length);
    return this.#window;
  }

  /** The atomic calls need positions aligned to their width. */
  loadInt32(position: number): number {
    const { int32, origin } = this.focus(position, 4);
    return Atomics.load(int32, (position - origin) >> 2);
  }

  storeInt32(position: number, value: number): void {
    const { int32, origin } = this.focus(position, 4);
    Atomics.store(int32, (position - origin) >> 2, value);
  }

  loadInt64(position: number): bigint {
    const { int64, origin } = this.focus(position, 8);
    return Atomics.load(int64, (position - origin) >> 3);
  }

  storeInt64(position: number, value: bigint): void {
    const { int64, origin } = this.focus(position, 8);
    Atomics.store(int64, (position - origin) >> 3, value);
  }

  addInt64(position: number, delta: bigint): void {
    const { int64, origin } = this.focus(position, 8);
    Atomics.add(int64, (position - origin) >> 3, delta);
  }

  /** Returns the value that was there. */
  compareExchangeInt64(position: number, expected: bigint, value: bigint): bigint {
    const { int64, origin } = this.focus(position, 8);
    return Atomics.compareExchange(int64, (position - origin) >> 3, expected, value);
  }

  release(): void {
    if (this.#window !== undefined) releaseWindow(this.#window);
    this.#window = undefined;
  }
}
