import { type Bytes, NO_FENCE } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import type { FormatWriter } from '../format.js';
import type { DocumentKind, Framing } from './framing.js';
import { HEADER_BYTES, headerPadding, LENGTH_MASK, META_DATA, NOT_COMPLETE } from './header.js';

export class SizePrefixedFraming implements Framing {
  private readonly bytes: Bytes;
  private headerAt = 0;
  private flags = 0;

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
  }

  begin(isMetaData: boolean): void {
    const { bytes } = this;
    if (this.isAligned) for (let left = headerPadding(bytes.writeAt); left > 0; left--) bytes.put(0);
    this.headerAt = bytes.claim(HEADER_BYTES);
    this.flags = isMetaData ? META_DATA : 0;
    bytes.view.setInt32(this.headerAt, NOT_COMPLETE | this.flags, true);
    this.writer.startRoot(false);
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
    const start = bytes.readAt;
    const at = this.isAligned ? start + headerPadding(start) : start;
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

  private truncated(what: string, length: number, available: number, at: number): WireError {
    const reason = `the input ends early: ${what} has ${available} of its ${length} bytes`;
    return new WireError('TRUNCATED', reason, this.bytes.placeOf(at));
  }
}
