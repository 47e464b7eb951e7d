import type { Bytes } from '../bytes/bytes.js';

const LENGTH_BYTES = 4;

/** The nesting of a format that is written straight to its bytes, with a length before each nested value. */
export class ByteSink {
  readonly isText = false;
  depth = 0;

  constructor(readonly bytes: Bytes) {}

  rollback(position: number, depth: number): void {
    this.bytes.rewind(position);
    this.depth = depth;
  }

  startRoot(): void {
    this.depth = 0;
  }

  /** Leaves room for a length, and returns where the content starts. */
  protected openLength(): number {
    const start = this.bytes.claim(LENGTH_BYTES) + LENGTH_BYTES;
    this.depth++;
    return start;
  }

  protected closeLength(start: number): void {
    this.bytes.view.setUint32(start - LENGTH_BYTES, this.bytes.writeAt - start, true);
    this.depth--;
  }
}
