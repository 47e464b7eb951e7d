// Walks binary data a document at a time, and lists it. Damage is shown and warned of, never refused.

import { Bytes, NO_FENCE } from '../../bytes/bytes.js';
import { BYTES_PER_LINE } from '../../bytes/hex.js';
import { type ChunkSink, drain, InputBuffer } from '../convert/chunks.js';
import { type InputLayout, isBinaryFormat, type ListingFormat } from '../convert/formats.js';
import { END_OF_FILE, HEADER_BYTES, headerPadding, LENGTH_MASK, META_DATA, NOT_COMPLETE } from '../documents/header.js';
import { nextHeaderAt } from '../documents/size-prefixed.js';
import type { Warnings } from '../warnings.js';
import { dumpDocument, markerOf } from './dump-writer.js';
import { HexWriter } from './hex-writer.js';

interface ListedLayout extends InputLayout {
  /** A queue's file has aligned headers, and ends in megabytes of zeros that are counted, not listed. */
  readonly isQueueFile?: boolean;
}

export function listingWriter(
  format: ListingFormat,
  layout: ListedLayout,
  warnings: Warnings,
  next: ChunkSink,
): ChunkSink {
  const writer = new ListingWriter(format === 'hex', layout, warnings);
  return (chunk, isLast) => drain(writer.output, next, isLast, () => writer.push(chunk, isLast));
}

class ListingWriter {
  readonly output = Bytes.elastic();
  private readonly input = new InputBuffer(false);
  private readonly bytes = this.input.bytes;
  private readonly hex = new HexWriter(this.bytes, this.output);
  private readonly isText: boolean;
  private documents = 0;
  private dataDocuments = 0;
  /** What has been seen after the last document, once that is reached. */
  private rest: { length: number; hasData: boolean; unlistedZeros: number } | undefined;

  constructor(
    private readonly isHex: boolean,
    private readonly layout: ListedLayout,
    private readonly warnings: Warnings,
  ) {
    this.isText = !isBinaryFormat(layout.format);
  }

  push(chunk: Uint8Array, isLast: boolean): void {
    const { input, bytes } = this;
    input.append(chunk, isLast);
    if (this.layout.framing !== 'bare') while (this.rest === undefined && this.listNext());
    else if (isLast) this.listContent(0, bytes.readRemaining);
    if (this.rest !== undefined) this.listRest();
    else if (isLast && bytes.readRemaining > 0) this.listCut();
    input.checkPending();
  }

  private listNext(): boolean {
    const { bytes } = this;
    const start = bytes.readAt;
    const at = this.layout.isQueueFile ? start + headerPadding(start) : nextHeaderAt(bytes, this.isText);
    if (at + HEADER_BYTES > bytes.writeAt) return false;
    const header = bytes.view.getInt32(at, true);
    const length = header & LENGTH_MASK;
    if (at + HEADER_BYTES + length > bytes.writeAt) return false;
    bytes.readAt = at + HEADER_BYTES;
    if (header > 0 && (header & META_DATA) === 0) this.dataDocuments++;
    if (this.isHex) {
      this.hex.lines(start, at, 'padding');
      this.hex.lines(at, bytes.readAt, describeHeader(header));
    } else if (header !== 0 && bytes.origin + at > 0) {
      this.output.append(
        `# position: ${bytes.origin + at}, header: ${this.dataDocuments - 1}${header === END_OF_FILE ? ' EOF' : ''}\n`,
      );
    }
    if (length > 0) this.listContent(header, length);
    else if (!this.isHex && header !== 0) this.output.append(markerOf(header));
    if (length === 0 && header !== META_DATA) this.rest = { length: 0, hasData: false, unlistedZeros: 0 };
    return true;
  }

  private listContent(header: number, length: number): void {
    const { bytes, isText } = this;
    const end = bytes.readAt + length;
    bytes.readFence = end;
    this.warnings.document = ++this.documents;
    const isRaw = this.layout.format === 'raw';
    if (!this.isHex)
      this.output.append(dumpDocument(bytes, header, isRaw ? 'raw' : isText ? 'text' : 'binary', this.warnings));
    else if (isText || isRaw) this.hex.lines(bytes.readAt, end, isText ? 'text' : 'raw');
    else this.hex.tokens();
    bytes.readFence = NO_FENCE;
    bytes.readAt = end;
  }

  private listRest(): void {
    const { bytes, output } = this;
    const rest = this.rest as NonNullable<typeof this.rest>;
    const isLast = this.input.hasEnded;
    for (
      let at = bytes.readAt;
      at + BYTES_PER_LINE <= bytes.writeAt || (isLast && at < bytes.writeAt);
      at = bytes.readAt
    ) {
      const line = bytes.data.subarray(at, Math.min(at + BYTES_PER_LINE, bytes.writeAt));
      const isZero = line.every((byte) => byte === 0);
      bytes.readAt += line.length;
      rest.length += line.length;
      rest.hasData ||= !isZero && !this.layout.isQueueFile;
      if (isZero && this.layout.isQueueFile) rest.unlistedZeros += line.length;
      else if (this.isHex) {
        for (; rest.unlistedZeros > 0; rest.unlistedZeros -= BYTES_PER_LINE)
          output.append(`${'00 '.repeat(BYTES_PER_LINE).trim()}\n`);
        this.hex.lines(at, bytes.readAt, '');
      }
    }
    if (!isLast) return;
    if (!this.isHex) output.append(`...\n# ${rest.length} bytes remaining\n`);
    else if (rest.unlistedZeros > 0) output.append(`# ${rest.unlistedZeros} zero bytes remaining\n`);
    if (!this.isHex && rest.hasData)
      this.warnings.loss('the data after the last document is not shown; hex shows it', {});
  }

  private listCut(): void {
    const { bytes } = this;
    const reason = `the input ends early, ${bytes.readRemaining} bytes into a document`;
    if (!this.isHex) this.output.append(markerOf(NOT_COMPLETE));
    this.hex.lines(bytes.readAt, bytes.writeAt, 'cut short', this.isHex ? '' : '# ');
    bytes.readAt = bytes.writeAt;
    this.warnings.document = ++this.documents;
    this.warnings.loss(reason, {});
  }
}

function describeHeader(header: number): string {
  if (header === 0 || header === END_OF_FILE) return 'end of documents';
  return `msg-length${header & META_DATA ? ', meta-data' : ''}${header < 0 ? ', not complete' : ''}`;
}
