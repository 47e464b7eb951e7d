// A conversion is a chain of stages, each of which takes its input a chunk at a time.
import { Bytes } from '../../bytes/bytes.js';
import type { WireError } from '../../bytes/wire-error.js';
import { HEADER_BYTES } from '../documents/header.js';
import { overLimit, settings } from '../settings.js';
import { rebaseLines } from '../tape/scanner.js';

/** The chunk is only lent: a stage copies what it keeps. */
export type ChunkSink = (chunk: Uint8Array, isLast: boolean) => void;

/** Holds the first chunks back until they say how to treat the input. */
export function afterHead(
  isEnough: (head: Uint8Array) => boolean,
  connect: (head: Uint8Array) => ChunkSink,
): ChunkSink {
  let held: Bytes | undefined;
  let next: ChunkSink | undefined;
  return (chunk, isLast) => {
    if (next !== undefined) return next(chunk, isLast);
    const head = held === undefined ? chunk : held.write(chunk).data.subarray(0, held.writeAt);
    if (!isLast && !isEnough(head)) {
      if (head.length > settings.maxDocumentBytes + MOST_HEAD_BYTES) throw tooLarge().locate({ offset: 0 });
      held ??= Bytes.elastic().write(chunk);
      return undefined;
    }
    held = undefined;
    next = connect(head);
    return next(head, isLast);
  };
}

/** How much of the input is looked at to tell its format. */
export const MOST_HEAD_BYTES = 1024;

export function tooLarge(): WireError {
  return overLimit('maxDocumentBytes', (limit) => `a document is longer than ${limit} bytes`);
}

/** Passes on what `output` holds, even if `produce` fails: the documents before a bad one are still worth having. */
export function drain(output: Bytes, next: ChunkSink, isLast: boolean, produce: () => void): void {
  let isDone = false;
  try {
    produce();
    isDone = true;
  } finally {
    const chunk = output.data.subarray(0, output.writeAt);
    output.clear();
    next(chunk, isLast && isDone);
  }
}

/** The input that has arrived and is not yet read. Offsets and line numbers count from the start of all input. */
export class InputBuffer {
  /** Its write position may be set below `filled`, to hide a part that is not yet whole. */
  readonly bytes = Bytes.elastic();
  filled = 0;
  hasEnded = false;

  constructor(private readonly isText: boolean) {}

  get pending(): number {
    return this.filled - this.bytes.readAt;
  }

  append(chunk: Uint8Array, isLast: boolean): void {
    const { bytes } = this;
    // Headers must stay aligned.
    const shift = bytes.readAt & -HEADER_BYTES;
    if (shift > 0 && shift >= this.pending) {
      if (this.isText) rebaseLines(bytes, shift);
      bytes.data.copyWithin(0, shift, this.filled);
      bytes.origin += shift;
      bytes.readAt -= shift;
      this.filled -= shift;
    }
    bytes.writeAt = this.filled;
    this.filled = bytes.write(chunk).writeAt;
    this.hasEnded = isLast;
  }

  /** Refuses to hold more of one document than the limit allows. */
  checkPending(): void {
    if (this.pending > settings.maxDocumentBytes) throw tooLarge().locate(this.bytes.placeOf(this.bytes.readAt));
  }
}
