import type { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import type { FormatWriter } from '../format.js';
import { Char, isTextByte } from '../tape/scanner.js';
import type { TapeReader } from '../tape/tape-reader.js';
import type { DocumentKind, Framing } from './framing.js';
import { HEADER_BYTES } from './header.js';

/** The comment that starts a metadata document in Java's text. */
export const META_DATA_COMMENT = 'meta-data';

/** YAML documents end with a line of `...`; JSON documents are a value a line. */
export type TextSyntax = 'yaml' | 'json';

export class TextFraming implements Framing {
  private readonly bytes: Bytes;
  private start = 0;

  constructor(
    private readonly writer: FormatWriter,
    private readonly reader: TapeReader,
    private readonly syntax: TextSyntax,
  ) {
    this.bytes = writer.bytes;
  }

  begin(isMetaData: boolean, isNotComplete: boolean): void {
    const { bytes } = this;
    if (isNotComplete)
      throw new WireError('UNSUPPORTED', 'only a size-prefixed document can be marked as not complete');
    if (isMetaData && this.syntax === 'json') {
      throw new WireError('UNSUPPORTED', 'JSON text documents cannot be marked as metadata');
    }
    if (bytes.writeAt > 0 && bytes.data[bytes.writeAt - 1] !== Char.newline) bytes.put(Char.newline);
    this.writer.startRoot(true);
    this.start = bytes.writeAt;
    if (isMetaData) this.writer.comment(META_DATA_COMMENT);
  }

  commit(): void {
    if (this.syntax === 'json') this.bytes.append(this.bytes.writeAt === this.start ? '{}\n' : '\n');
    // Comments alone do not make a document.
    else this.bytes.append(this.hasOnlyComments() ? '---\n...\n' : '...\n');
  }

  open(): DocumentKind | undefined {
    const { reader } = this;
    if (!reader.loadDocument()) return undefined;
    return reader.takeLeadingComment(META_DATA_COMMENT) ? 'metaData' : 'data';
  }

  close(): void {
    // Parsing has moved the read position already.
  }

  private hasOnlyComments(): boolean {
    const { data, writeAt } = this.bytes;
    for (let line = this.start; line < writeAt; line = data.indexOf(Char.newline, line) + 1) {
      if (data[line] !== Char.hash) return false;
    }
    return true;
  }
}

/** A header has a control byte in it unless its document is longer than 144 MiB. */
export function startsWithText(bytes: Bytes): boolean {
  const head = bytes.data.subarray(bytes.readAt, Math.min(bytes.readLimit, bytes.readAt + HEADER_BYTES));
  return head.length === HEADER_BYTES && head.every(isTextByte);
}

/** Text has no zero in it, and the header of any document under 16 MiB has. */
export function startsWithSize({ data, readAt, readLimit }: Bytes): boolean {
  return (
    readAt === 0 &&
    readLimit > HEADER_BYTES &&
    data.subarray(0, HEADER_BYTES).includes(0) &&
    isTextByte(data[HEADER_BYTES])
  );
}
