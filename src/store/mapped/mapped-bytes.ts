import { type FileOptions, FileStore } from './file-store.js';
import { platform } from './os.js';

/** A file of any size, mapped into memory that other processes share. It grows in chunks as it is written. */
export class MappedBytes extends FileStore {
  static open(path: string, options: FileOptions = {}): MappedBytes {
    platform();
    return new MappedBytes(path, options);
  }

  /** @internal */
  load(offset: number, length: number): number {
    return this.share(offset, length, false);
  }

  /** @internal */
  prepare(offset: number, length: number): number {
    return this.share(offset, length, true);
  }
}
