import { readSync } from 'node:fs';

const WINDOW_BYTES = 64 * 1024;

/** Reads a file through one buffer. Unlike a mapping, it cannot kill the process if the file is cut meanwhile. */
export class FileWindow {
  private readonly usual = new Uint8Array(WINDOW_BYTES);
  private data = this.usual.subarray(0, 0);
  private start = 0;

  constructor(private readonly fd: number) {}

  /** At least `length` bytes from `offset` on, or all that the file has. They are valid until the next call. */
  from(offset: number, length: number): Uint8Array {
    if (offset < this.start || offset + length > this.start + this.data.length) {
      const buffer = length > WINDOW_BYTES ? new Uint8Array(length) : this.usual;
      this.data = buffer.subarray(0, readSync(this.fd, buffer, 0, buffer.length, offset));
      this.start = offset;
    }
    return this.data.subarray(offset - this.start);
  }

  /** For when the file may have changed. */
  forget(): void {
    this.data = this.usual.subarray(0, 0);
  }
}

export function int32At(data: Uint8Array, at: number): number {
  return data[at] | (data[at + 1] << 8) | (data[at + 2] << 16) | (data[at + 3] << 24);
}
