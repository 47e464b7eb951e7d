import type { Bytes } from '../../bytes/bytes.js';
import { decodeLatin1 } from '../../bytes/utf8.js';
import { WireError } from '../../bytes/wire-error.js';
import type { FormatWriter } from '../format.js';
import { Char, isTextByte, isWhiteSpace, Scanner } from '../tape/scanner.js';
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
  private isMetaData = false;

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
    this.isMetaData = isMetaData;
    if (isMetaData) this.writer.comment(META_DATA_COMMENT);
  }

  commit(): void {
    const { bytes } = this;
    const lead = this.leadingText();
    const isEmpty = this.start + lead.length === bytes.writeAt;
    if (!this.isMetaData && lead !== '' && lead.split('\n').includes(`# ${META_DATA_COMMENT}`)) {
      throw new WireError('INVALID_USE', `the comment "${META_DATA_COMMENT}" would mark the document as metadata`);
    }
    if (this.syntax === 'json') bytes.append(isEmpty ? '{}\n' : '\n');
    // Comments alone do not make a document.
    else bytes.append(isEmpty ? '---\n...\n' : '...\n');
  }

  open(): DocumentKind | undefined {
    const { reader } = this;
    if (!reader.loadDocument()) return undefined;
    return reader.takeLeadingComment(META_DATA_COMMENT) ? 'metaData' : 'data';
  }

  close(): void {
    // Parsing has moved the read position already.
  }

  /** The comments and padding that the document starts with, a character a byte. */
  private leadingText(): string {
    const { bytes, start } = this;
    const scanner = new Scanner(bytes, start, bytes.writeAt);
    for (scanner.skipWhile(isWhiteSpace); scanner.peek() === Char.hash; scanner.skipWhile(isWhiteSpace)) {
      scanner.skipWhile((byte) => byte !== Char.newline);
    }
    return scanner.at === start ? '' : decodeLatin1(bytes.data, start, scanner.at);
  }
}

/** A header has a control byte in it unless its document is longer than 144 MiB. */
export function startsWithText(bytes: Bytes): boolean {
  const head = bytes.data.subarray(bytes.readAt, Math.min(bytes.readLimit, bytes.readAt + HEADER_BYTES));
  return head.length === HEADER_BYTES && head.every(isTextByte);
}
