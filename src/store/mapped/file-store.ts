import { fdatasyncSync, ftruncateSync } from 'node:fs';
import { checkBetween, checkChoice, checkOffset, checkOptions } from '../../bytes/arguments.js';
import { Bytes } from '../../bytes/bytes.js';
import { BytesStore } from '../../bytes/bytes-store.js';
import { MAX_CAPACITY } from '../../bytes/random-access.js';
import { checkBoolean } from '../../bytes/ranges.js';
import { Slice } from '../../bytes/slice.js';
import { mismatch } from '../../bytes/wire-error.js';
import { OpenFile } from './open-file.js';
import { isPlatformSupported } from './os.js';
import { type LockOptions, RangeLock } from './range-lock.js';
import { Segments } from './segments.js';

/** `SYNC` waits until changes are on the disk, `ASYNC` starts writing them, and `NONE` leaves that to the system. */
export type SyncMode = 'NONE' | 'ASYNC' | 'SYNC';

export interface FileOptions {
  /** Otherwise the file is made if it is not there. */
  readonly readOnly?: boolean;
  /** What `close` does. The default is `NONE`. */
  readonly syncMode?: SyncMode;
  /** Writing through a mapping grows the file to a multiple of this. The default is 64 KiB. */
  readonly chunkSize?: number;
  /** How long to wait for a lock. The default is 10,000. */
  readonly lockTimeoutMs?: number;
}

const SYNC_MODES: readonly SyncMode[] = ['NONE', 'ASYNC', 'SYNC'];
const NO_DATA = new Uint8Array();
const NO_VIEW = new DataView(NO_DATA.buffer);

/** What a plain file and a mapped one have in common. When it is opened, all of the file is readable. */
export abstract class FileStore extends BytesStore {
  readonly path: string;
  readonly isReadOnly: boolean;
  readonly syncMode: SyncMode;
  /** @internal */
  protected readonly handle: OpenFile;
  readonly #segments: Segments;
  readonly #chunkSize: number;
  readonly #locks = new Set<RangeLock>();

  protected constructor(path: string, options: FileOptions) {
    super(NO_DATA, NO_VIEW);
    if (typeof path !== 'string' || path.includes('\0')) throw mismatch('the path of a file', path);
    checkOptions(options, ['readOnly', 'syncMode', 'chunkSize', 'lockTimeoutMs']);
    const { readOnly = false, syncMode = 'NONE', chunkSize = 64 * 1024, lockTimeoutMs = 10_000 } = options;
    this.path = path;
    this.file = path;
    this.isReadOnly = checkBoolean(readOnly);
    this.syncMode = checkChoice('syncMode', syncMode, SYNC_MODES);
    this.#chunkSize = checkBetween('chunkSize', chunkSize, 1, MAX_CAPACITY);
    const handle = new OpenFile(path, readOnly ? 'read' : 'create', checkOffset('lockTimeoutMs', lockTimeoutMs));
    try {
      if (!handle.stat().isFile()) throw handle.error('INVALID_USE', 'this is not a regular file');
      this.#segments = new Segments(handle);
      this.writeAt = handle.size();
    } catch (error) {
      handle.close();
      throw error;
    }
    this.handle = handle;
  }

  /** The size of the file now. Other processes may change it. */
  get capacity(): number {
    return this.handle.size();
  }

  /**
   * Sets the size of the file, and holds the cursors within it. Shrinking ends each slice, window, struct view and
   * bound value. No other worker or process may have the part that goes mapped: touching it would kill them.
   */
  resize(size: number): this {
    const { handle } = this;
    this.checkWritable(0, checkOffset('the size', size));
    if (size < handle.size()) {
      if (this.#segments.isMappedByAnother)
        throw handle.error('LOCKED', 'the file is mapped elsewhere, and cannot shrink');
      this.#unmap();
    }
    handle.call((fd) => ftruncateSync(fd, size));
    this.writeAt = Math.min(this.writeAt, handle.size());
    this.readAt = Math.min(this.readAt, this.writeAt);
    return this;
  }

  /** Sends all changes so far to the disk. Other processes see them without this. */
  sync(mode: SyncMode = 'SYNC'): this {
    this.checkOpen();
    if (checkChoice('the mode', mode, SYNC_MODES) === 'NONE' || this.isReadOnly) return this;
    // A plain file works on every platform.
    if (isPlatformSupported()) this.handle.flush(mode === 'SYNC');
    else this.handle.call(fdatasyncSync);
    return this;
  }

  /** Waits for a lock on a range, by default the whole file. It keeps out every other lock, Java's included. */
  lock(options: LockOptions = {}): RangeLock {
    return this.handle.waitFor('the range', () => this.tryLock(options));
  }

  /** Undefined if another lock is in the way. */
  tryLock(options: LockOptions = {}): RangeLock | undefined {
    checkOptions(options, ['start', 'end', 'shared']);
    const { start = 0, end = Number.MAX_SAFE_INTEGER, shared = false } = options;
    checkBetween('end', end, checkOffset('start', start) + 1, Number.MAX_SAFE_INTEGER);
    if (!checkBoolean(shared)) this.checkWritable(start, end - start);
    return RangeLock.tryAcquire(this.handle, { start, end, shared }, this.#locks);
  }

  close(): void {
    if (this.handle.isClosed) return;
    try {
      this.sync(this.syncMode);
    } finally {
      this.#unmap();
      for (const lock of this.#locks) lock.close();
      this.handle.close();
    }
  }

  /** @internal */
  checkOpen(): void {
    this.handle.checkOpen();
  }

  /** @internal */
  override share(offset: number, length: number, isWrite: boolean): number {
    // Until it is mapped here, another store may have shrunk the file.
    if (!this.#segments.isMapped) this.handle.size();
    if (isWrite) {
      this.allocate(offset, length, this.growthStep);
    } else {
      this.checkReadable(offset, length);
      this.#segments.fillHoles(offset, offset + length);
    }
    const { data, view, origin } = this.#segments.at(offset);
    this.data = data;
    this.view = view;
    return offset - origin;
  }

  /** @internal */
  override reserve(offset: number, length: number): number {
    return this.allocate(offset, length, this.#chunkSize);
  }

  /** @internal */
  part(start: number, length: number): BytesStore {
    return new Slice(this, start, length);
  }

  /** @internal */
  openWindow(start: number, readable: number, maxCapacity: number): Bytes {
    return this.keepWindow(Bytes.over(this, start, readable, maxCapacity));
  }

  /** @internal The file grows to a multiple of this when an accessor writes through the mapping. */
  protected get growthStep(): number {
    return this.#chunkSize;
  }

  /** @internal */
  protected checkReadable(offset: number, length: number): void {
    this.checkOpen();
    if (!this.handle.reaches(offset + length)) throw this.outside(offset, length);
    this.#checkLength(offset, length);
  }

  /** @internal */
  protected checkWritable(offset: number, length: number): void {
    this.checkOpen();
    if (this.isReadOnly) throw this.handle.error('INVALID_USE', 'the file is open only for reading', offset);
    if (offset + length > Number.MAX_SAFE_INTEGER) throw this.overflow(Number.MAX_SAFE_INTEGER, offset);
  }

  private allocate(offset: number, length: number, step: number): number {
    this.checkWritable(offset, length);
    this.#checkLength(offset, length);
    return length === 0 ? offset : this.#segments.reserve(offset, offset + length, step);
  }

  #checkLength(offset: number, length: number): void {
    if (length <= MAX_CAPACITY) return;
    throw this.handle.error('LIMIT_EXCEEDED', `one call takes less than 2 GiB, and this is ${length} bytes`, offset);
  }

  #unmap(): void {
    this.endViews();
    this.data = NO_DATA;
    this.view = NO_VIEW;
    this.#segments.release();
  }
}
