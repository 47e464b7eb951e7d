import { readSync, writeSync } from 'node:fs';
import { type FileOptions, FileStore } from './file-store.js';
import { isPlatformSupported } from './os.js';

/** A larger value gets memory of its own, which is not kept. */
const SCRATCH_BYTES = 4096;

/**
 * A file of any size that is read and written with a system call for each value, and grows by just what is written.
 * Only atomics and windows map it.
 */
export class FileBytes extends FileStore {
  readonly #scratch = new Uint8Array(SCRATCH_BYTES);
  readonly #scratchView = new DataView(this.#scratch.buffer);
  /** The write that waits in `data`, and where the write position was before it. */
  #pending = { offset: 0, length: 0, writeAt: 0 };

  static open(path: string, options: FileOptions = {}): FileBytes {
    return new FileBytes(path, options);
  }

  /** @internal */
  load(offset: number, length: number): number {
    this.checkReadable(offset, length);
    this.#useMemory(length);
    for (let done = 0; done < length; ) {
      const count = this.handle.call((fd) => readSync(fd, this.data, done, length - done, offset + done));
      // Another process has shortened the file.
      if (count === 0) throw this.outside(offset, length);
      done += count;
    }
    return 0;
  }

  /** @internal */
  prepare(offset: number, length: number): number {
    this.checkWritable(offset, length);
    this.#useMemory(length);
    this.#pending = { offset, length, writeAt: this.writeAt };
    return 0;
  }

  /** @internal */
  override commit(): this {
    const { offset, length, writeAt } = this.#pending;
    try {
      for (let done = 0; done < length; ) {
        done += this.handle.call((fd) => writeSync(fd, this.data, done, length - done, offset + done));
      }
    } catch (error) {
      this.writeAt = writeAt;
      throw error;
    }
    return this;
  }

  /** @internal Setting the size could cut off what another process has just added, so that is the last resort. */
  override extend(capacity: number): void {
    if (isPlatformSupported()) super.extend(capacity);
    else this.resize(capacity);
  }

  /** @internal */
  protected override get growthStep(): number {
    return 1;
  }

  #useMemory(length: number): void {
    const isSmall = length <= SCRATCH_BYTES;
    this.data = isSmall ? this.#scratch : new Uint8Array(length);
    this.view = isSmall ? this.#scratchView : new DataView(this.data.buffer);
  }
}
