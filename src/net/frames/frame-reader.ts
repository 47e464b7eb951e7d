// Cuts input into size-prefixed frames, however it arrives. The buffer holds:
//
//   0 │ read │ start │ whole frames │ wholeEnd │ part of a frame │ end │ free
import { WireError } from '../../bytes/wire-error.js';
import { END_OF_FILE, HEADER_BYTES, headerPadding, LENGTH_MASK, META_DATA } from '../../wire/documents/header.js';
import { frameTooLarge } from './limits.js';

const LEAST_CAPACITY = 4096;

interface FrameRules {
  readonly maxFrameBytes: number;
  /** Whether headers sit on four-byte boundaries, as in the bytes of a text wire. */
  readonly isAligned?: boolean;
  /** Whether an end mark or zeros may follow the last frame, as in a file. */
  readonly mayHaveTrailer?: boolean;
  /** Sees each metadata frame as it arrives, and returns true to remove it. The content is only lent. */
  readonly intercept?: (content: Uint8Array) => boolean;
}

export class FrameReader {
  data: Uint8Array = new Uint8Array();
  view: DataView = new DataView(this.data.buffer);
  /** Where the next frame's header is. */
  start = 0;
  /** Whether a wire is reading the next frame in place, so that it must not move. */
  isLent = false;
  private wholeEnd = 0;
  private end = 0;
  private received = 0;
  private isDiscarding = false;
  private isInTrailer = false;

  constructor(private readonly rules: FrameRules) {}

  /** The size of the whole frames that wait. */
  get unreadBytes(): number {
    return this.wholeEnd - this.start;
  }

  /** That of the next whole frame, or 0. */
  get header(): number {
    return this.start < this.wholeEnd ? this.view.getInt32(this.start, true) : 0;
  }

  /** Throws as soon as a bad header is there, after which only the frames before it can be used. */
  push(chunk: Uint8Array): void {
    this.reserve(chunk.length);
    this.data.set(chunk, this.end);
    this.end += chunk.length;
    this.received += chunk.length;
    const rest = this.scan();
    this.data.copyWithin(this.wholeEnd, rest, this.end);
    this.end -= rest - this.wholeEnd;
  }

  /** Moves past the next frame. */
  pass(): void {
    if (this.start < this.wholeEnd) this.start += HEADER_BYTES + (this.header & LENGTH_MASK);
  }

  /** Moves past all whole frames and lends them, headers included, with the number that are not metadata. */
  passAll(): { run: Uint8Array; dataCount: number } {
    const run = this.data.subarray(this.start, this.wholeEnd);
    let dataCount = 0;
    for (; this.start < this.wholeEnd; this.pass()) if ((this.header & META_DATA) === 0) dataCount++;
    return { run, dataCount };
  }

  /** Drops the frames that wait, and all that come. They are still intercepted. */
  discard(): void {
    this.isDiscarding = true;
    this.start = this.wholeEnd;
  }

  /** For when the input has ended. */
  checkComplete(): void {
    const part = this.data.subarray(this.wholeEnd, this.end);
    if (part.length === 0 || (this.rules.mayHaveTrailer && part.every((byte) => byte === 0))) return;
    const reason = `the input ends ${part.length} bytes into a document`;
    throw new WireError('TRUNCATED', reason, { offset: this.offsetOf(this.wholeEnd) });
  }

  /** Gives back the memory that a burst took. */
  trim(): void {
    if (this.start === this.end && this.data.length > LEAST_CAPACITY) this.moveTo(new Uint8Array(LEAST_CAPACITY));
  }

  /** Extends the run of whole frames, and returns where the rest of the input starts. */
  private scan(): number {
    const { data, view, end, rules } = this;
    let at = this.wholeEnd;
    while (!this.isInTrailer) {
      const headerAt = rules.isAligned ? at + headerPadding(this.offsetOf(at)) : at;
      const contentAt = headerAt + HEADER_BYTES;
      if (contentAt > end) return at;
      const header = view.getInt32(headerAt, true);
      if (header <= 0) {
        this.enterTrailer(header, headerAt);
        at = contentAt;
        break;
      }
      const length = header & LENGTH_MASK;
      if (length > rules.maxFrameBytes)
        throw frameTooLarge(length, rules.maxFrameBytes).locate({ offset: this.offsetOf(headerAt) });
      if (contentAt + length > end) return at;
      at = contentAt + length;
      if ((header & META_DATA && rules.intercept?.(data.subarray(contentAt, at))) || this.isDiscarding) continue;
      if (headerAt !== this.wholeEnd) data.copyWithin(this.wholeEnd, headerAt, at);
      this.wholeEnd += HEADER_BYTES + length;
    }
    const stray = data.subarray(at, end).findIndex((byte) => byte !== 0);
    if (stray >= 0) throw this.malformed('data follows a header of zero or the end mark', at + stray);
    return end;
  }

  private enterTrailer(header: number, at: number): void {
    if (header < 0 && header !== END_OF_FILE) throw this.malformed('a document is marked as not complete', at);
    if (!this.rules.mayHaveTrailer) throw this.malformed('a header is zero or an end mark', at);
    this.isInTrailer = true;
  }

  private malformed(reason: string, at: number): WireError {
    return new WireError('MALFORMED', reason, { offset: this.offsetOf(at) });
  }

  /** The place in all of the input, of a byte that is not yet part of a whole frame. */
  private offsetOf(at: number): number {
    return this.received - (this.end - at);
  }

  private reserve(length: number): void {
    const capacity = this.data.length;
    if (this.end + length <= capacity) return;
    const needed = this.end - this.start + length;
    // The spare half keeps the cost of moving in proportion to the input.
    const wanted = Math.max(LEAST_CAPACITY, needed + Math.floor(needed / 2));
    this.moveTo(wanted <= capacity && !this.isLent ? this.data : new Uint8Array(wanted));
  }

  private moveTo(target: Uint8Array): void {
    const { data, start, end } = this;
    if (target === data) {
      data.copyWithin(0, start, end);
    } else {
      target.set(data.subarray(start, end));
      this.data = target;
      this.view = new DataView(target.buffer);
    }
    this.start = 0;
    this.wholeEnd -= start;
    this.end -= start;
  }
}
