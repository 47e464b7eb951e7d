import type { Bytes } from '../bytes/bytes.js';
import type { Place } from '../bytes/wire-error.js';
import type { Change, FoundKind } from './format.js';

/** The cursor of a format that is read straight from its bytes, with a length before each nested value. */
export class ByteCursor {
  readonly source = undefined;
  readonly lastKeyWins = false;
  kind: FoundKind = 'null';
  depth = 0;
  refusesUnknown = false;
  refusesCoercion = false;
  changes: Change[] | undefined = undefined;
  hasPassedComment = false;

  constructor(
    readonly bytes: Bytes,
    readonly hasNumericFields = false,
  ) {}

  get position(): number {
    return this.bytes.readAt;
  }

  set position(position: number) {
    this.bytes.readAt = position;
  }

  get limit(): number {
    return this.bytes.readFence;
  }

  set limit(limit: number) {
    this.bytes.readFence = limit;
  }

  leave(outerLimit: number): void {
    this.bytes.readAt = this.bytes.readLimit;
    this.bytes.readFence = outerLimit;
    this.depth--;
  }

  shared(): undefined {
    return undefined;
  }

  openRoot(): void {
    // Top-level fields have nothing around them.
  }

  giveBack(): void {
    // Nothing is read ahead.
  }

  reset(): void {
    this.depth = 0;
  }

  placeOf(position: number): Place {
    return this.bytes.placeOf(position);
  }

  /** Confines reading to the next `length` bytes, and returns the limit that held before. */
  protected confine(length: number): number {
    const { bytes } = this;
    const outerLimit = bytes.readFence;
    bytes.require(length);
    bytes.readFence = bytes.readAt + length;
    this.depth++;
    return outerLimit;
  }

  protected found<T>(kind: FoundKind, value: T): T {
    this.kind = kind;
    return value;
  }
}
