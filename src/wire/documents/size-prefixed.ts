import { type Bytes, NO_FENCE } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import type { FormatWriter } from '../format.js';
import { isTextByte } from '../tape/scanner.js';
import type { DocumentKind, Framing } from './framing.js';
import { END_OF_FILE, HEADER_BYTES, headerPadding, LENGTH_MASK, META_DATA, NOT_COMPLETE } from './header.js';

export class SizePrefixedFraming implements Framing {
  private readonly bytes: Bytes;
  private headerAt = 0;
  private flags = 0;
  /** The write position that a file had when this wire was made, until a document has been written. */
  private endOfFile: number;
  /** Where the end mark ends, and which filling of the bytes holds it. */
  private ending: { at: number; generation: number } | undefined;

  /**
   * @param filler the byte that stands in an empty document, since a header of zero would end the stream
   * @param isAligned whether headers sit on four-byte boundaries, as in Java's text wires
   */
  constructor(
    private readonly writer: FormatWriter,
    private readonly filler: number,
    private readonly isAligned: boolean,
  ) {
    this.bytes = writer.bytes;
    this.endOfFile = this.bytes.file === undefined ? -1 : this.bytes.writeAt;
  }

  /** A file that is opened again ends in the zeros of its last chunk, and readers stop at the first of them. */
  seekEnd(): void {
    if (this.bytes.writeAt === this.endOfFile) this.findEndInFile();
  }

  private findEndInFile(): void {
    const { bytes } = this;
    const end = bytes.writeAt;
    const { data, view } = bytes;
    let at = bytes.readFence === NO_FENCE ? bytes.readAt : bytes.readFence;
    for (;;) {
      const headerAt = nextHeaderAt({ data, readAt: at, readLimit: end }, this.isAligned);
      const header = headerAt + HEADER_BYTES <= end ? view.getInt32(headerAt, true) : 0;
      const next = headerAt + HEADER_BYTES + (header & LENGTH_MASK);
      if (header <= 0 || next > end) break;
      at = next;
    }
    if (data.subarray(at, end).some((byte) => byte !== 0)) {
      const reason = 'no reader would get past here to a document at the end of the file; set writePosition first';
      throw new WireError('INVALID_USE', reason, bytes.placeOf(at));
    }
    bytes.writePosition = at;
    this.endOfFile = -1;
  }

  begin(isMetaData: boolean, isNotComplete: boolean): void {
    if (this.hasEnded()) throw new WireError('INVALID_USE', 'no reader would see a document after the end of the wire');
    this.flags = (isMetaData ? META_DATA : 0) | (isNotComplete ? NOT_COMPLETE : 0);
    this.putHeader(NOT_COMPLETE | this.flags);
    this.writer.startRoot(false);
  }

  /** False if the mark is there already. */
  writeEnd(): boolean {
    if (this.hasEnded()) return false;
    this.seekEnd();
    this.putHeader(END_OF_FILE);
    this.ending = { at: this.bytes.writeAt, generation: this.bytes.generation };
    return true;
  }

  commit(): void {
    const { bytes } = this;
    const start = this.headerAt + HEADER_BYTES;
    if (bytes.writeAt === start) bytes.put(this.filler);
    const length = bytes.writeAt - start;
    if (length > LENGTH_MASK) throw new WireError('LIMIT_EXCEEDED', 'a document must be smaller than 1 GiB');
    bytes.view.setInt32(this.headerAt, length | this.flags, true);
  }

  open(): DocumentKind | undefined {
    const { bytes } = this;
    const at = nextHeaderAt(bytes, this.isAligned);
    const available = bytes.readLimit - at;
    if (available <= 0) return undefined;
    if (available < HEADER_BYTES) throw this.truncated('the header of a document', HEADER_BYTES, available, at);
    const header = bytes.view.getInt32(at, true);
    if (header <= 0) return undefined;
    const length = header & LENGTH_MASK;
    if (length > available - HEADER_BYTES) throw this.truncated('a document', length, available - HEADER_BYTES, at);
    bytes.readAt = at + HEADER_BYTES;
    bytes.readFence = bytes.readAt + length;
    return header & META_DATA ? 'metaData' : 'data';
  }

  close(): void {
    this.bytes.readAt = this.bytes.readLimit;
    this.bytes.readFence = NO_FENCE;
  }

  isNotCompleteNext(): boolean {
    const { bytes } = this;
    const at = nextHeaderAt(bytes, this.isAligned);
    const header = at + HEADER_BYTES <= bytes.readLimit ? bytes.view.getInt32(at, true) : 0;
    return header < 0 && header !== END_OF_FILE;
  }

  private hasEnded(): boolean {
    const { ending, bytes } = this;
    return ending !== undefined && ending.generation === bytes.generation && ending.at <= bytes.writeAt;
  }

  private putHeader(header: number): void {
    const { bytes } = this;
    if (this.isAligned) for (let left = headerPadding(bytes.writeAt); left > 0; left--) bytes.put(0);
    this.headerAt = bytes.claim(HEADER_BYTES);
    bytes.view.setInt32(this.headerAt, header, true);
  }

  private truncated(what: string, length: number, available: number, at: number): WireError {
    const reason = `the input ends early: ${what} has ${available} of its ${length} bytes`;
    return new WireError('TRUNCATED', reason, this.bytes.placeOf(at));
  }
}

/** Java aligns the headers of TEXT, YAML and JSON, but not those of the `_ONLY` types. */
export function nextHeaderAt(
  { data, readAt, readLimit }: Pick<Bytes, 'data' | 'readAt' | 'readLimit'>,
  isAligned: boolean,
): number {
  const aligned = isAligned ? readAt + headerPadding(readAt) : readAt;
  if (aligned === readAt || aligned + HEADER_BYTES > readLimit) return aligned;
  const isShort = (at: number): boolean => (data[at + HEADER_BYTES - 1] & (LENGTH_MASK >> 24)) === 0;
  // The wrong place has a character for the top of its length.
  return isShort(readAt) && !isShort(aligned) && (data[readAt] | data[readAt + 1]) !== 0 ? readAt : aligned;
}

/** Whether size-prefixed documents are next, as opposed to bare values or text. */
export function startsWithDocument(bytes: Bytes, isText: boolean): boolean {
  const { data, view, readAt, readRemaining } = bytes;
  // No value of today's binary starts with a byte under 0x80.
  if (!isText && readRemaining > 0 && data[readAt] <= 0x7f) return true;
  const at = nextHeaderAt(bytes, isText);
  const available = bytes.readLimit - at - HEADER_BYTES;
  if (available <= 0 || data.subarray(at, at + HEADER_BYTES).every(isTextByte)) return false;
  const length = view.getInt32(at, true) & LENGTH_MASK;
  return (
    length > 0 &&
    length <= available &&
    (isText ? isTextByte(data[at + HEADER_BYTES]) : data[at + HEADER_BYTES] >= 0x80)
  );
}

/** Consumes what may follow the last document: the end mark, and the zeros of a file that was sized ahead. */
export function checkEndOfDocuments(bytes: Bytes, isAligned: boolean): void {
  const at = Math.min(nextHeaderAt(bytes, isAligned), bytes.writeAt);
  const header = at + HEADER_BYTES <= bytes.writeAt ? bytes.view.getInt32(at, true) : 0;
  if (header === END_OF_FILE) bytes.readAt = at + HEADER_BYTES;
  else if (header < 0) throw new WireError('TRUNCATED', 'a document is marked as not complete', bytes.placeOf(at));
  checkZeros(bytes);
}

export function checkZeros(bytes: Bytes): void {
  const rest = bytes.data.subarray(bytes.readAt, bytes.writeAt);
  const stray = rest.findIndex((byte) => byte !== 0);
  if (stray >= 0) throw bytes.malformed('data follows a header of zero or the end mark', bytes.readAt + stray);
  bytes.readAt = bytes.writeAt;
}
