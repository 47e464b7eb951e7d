import type { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import type { CsvOptions } from '../csv/csv-options.js';
import type { DocumentIn, ReadingDocument } from '../documents/document.js';
import { HEADER_BYTES } from '../documents/header.js';
import { checkEndOfDocuments, checkZeros } from '../documents/size-prefixed.js';
import { startsWithText } from '../documents/text-documents.js';
import type { RootKeys } from '../format.js';
import { STRAY_COMMENT } from '../losses.js';
import { part } from '../parts.js';
import { settings } from '../settings.js';
import { Char, textPlace } from '../tape/scanner.js';
import type { Warnings } from '../warnings.js';
import { Wire } from '../wire.js';
import { BinaryWire, JSONWire, jsonLinesWire, RawWire, TextWire, yamlFormat } from '../wires.js';
import { findDocument } from '../yaml/document-span.js';
import { InputBuffer, tooLarge } from './chunks.js';
import { type DirectCopy, tryCopy } from './direct/direct-copy.js';
import { type DocumentFormat, type InputLayout, isBinaryFormat } from './formats.js';
import { afterLastJsonLine, afterLastLine, afterLastMarkerLine, type Cut } from './text-cuts.js';

const CUTS: Partial<Record<DocumentFormat, Cut>> = {
  yaml: afterLastMarkerLine,
  text: afterLastMarkerLine,
  json: afterLastJsonLine,
  jsonl: afterLastJsonLine,
  csv: afterLastLine,
};

/** A long document that was not yet whole is parsed again only once it is this many times longer. */
const RETRY_GROWTH = 4;
const RETRY_ALWAYS_BELOW = 256 * 1024;

interface SourceOptions {
  readonly rootKeys: RootKeys;
  readonly csv?: CsvOptions | undefined;
  readonly comments?: boolean | undefined;
  readonly warnings: Warnings;
}

/** The documents of an input that arrives in chunks. Unlike a wire, it takes bytes left over at the end as an error. */
export class DocumentSource implements DocumentIn {
  private readonly input: InputBuffer;
  private readonly wire: Wire;
  private readonly cut: Cut | undefined;
  private readonly isSizedText: boolean;
  /** The offset in the whole input up to which parsing may go. */
  private whole = 0;
  private retryFrom = 0;
  private isMoreToCome = true;
  private isPastLastDocument = false;
  private count = 0;

  constructor(
    readonly layout: InputLayout,
    private readonly options: SourceOptions,
  ) {
    this.input = new InputBuffer(!isBinaryFormat(layout.format));
    this.wire = wireFor(this.input.bytes, layout, options.rootKeys, options, () => this.isMoreToCome);
    this.cut = layout.framing === 'text' ? CUTS[layout.format] : undefined;
    this.isSizedText = layout.framing === 'sized' && !isBinaryFormat(layout.format);
  }

  get bytes(): Bytes {
    return this.input.bytes;
  }

  push(chunk: Uint8Array, isLast: boolean): void {
    const { input, cut } = this;
    input.append(chunk, isLast);
    const { bytes, filled } = input;
    if (isLast || this.layout.framing === 'sized') this.whole = bytes.origin + filled;
    else if (cut !== undefined) {
      const at = cut(bytes.data, filled - chunk.length, filled);
      if (at >= 0) this.whole = bytes.origin + at;
    }
  }

  /** Reads the next document, data or metadata. False if there is none, or none yet. */
  next(read: (wire: Wire, isMetaData: boolean) => unknown): boolean {
    const document = this.open();
    if (document === undefined) return false;
    this.count++;
    try {
      if (this.layout.format === 'binary') checkSelfDescribing(this.wire.bytes);
      read(this.wire, document.isMetaData);
    } finally {
      document.close();
    }
    return true;
  }

  /** Like `next`, for a document that `direct` can copy. False leaves the document, if there is one, to `next`. */
  copyNext(direct: DirectCopy): boolean {
    const most = this.showWhole();
    if (!this.isWorthParsing() || !tryCopy(direct, most)) return false;
    this.count++;
    this.retryFrom = 0;
    return true;
  }

  readDocument(read: (wire: Wire) => unknown): boolean {
    let hasRead = false;
    const readData = (wire: Wire, isMetaData: boolean): void => {
      hasRead = !isMetaData;
      if (hasRead) read(wire);
    };
    while (!hasRead) if (!this.next(readData)) return false;
    return true;
  }

  private open(): ReadingDocument | undefined {
    const { input } = this;
    const { bytes } = input;
    const start = bytes.readAt;
    const most = this.showWhole();
    const document = this.isWorthParsing() ? this.parse() : undefined;
    if (document !== undefined) {
      if (Math.max(bytes.readAt, this.cut === undefined ? bytes.readLimit : 0) >= most)
        throw tooLarge().locate(bytes.placeOf(start));
      this.retryFrom = 0;
      return document;
    }
    // What the parser stepped over may have made room for more.
    if (bytes.readAt > start && bytes.writeAt === most) return this.open();
    input.checkPending();
    if (!this.isMoreToCome) this.checkEnd();
    return undefined;
  }

  /** Sets how far parsers see, and returns the position that a document within the limit of size does not reach. */
  private showWhole(): number {
    const { input } = this;
    const { bytes } = input;
    const start = bytes.readAt;
    // No parser sees more than one byte past the limit, so a document over it costs no more than that.
    const most = start + settings.maxDocumentBytes + 1;
    bytes.writeAt = Math.max(start, Math.min(this.whole - bytes.origin, this.isPastLastDocument ? Infinity : most));
    this.isMoreToCome = !input.hasEnded || bytes.writeAt < input.filled;
    return most;
  }

  private isWorthParsing(): boolean {
    const { bytes } = this.input;
    if (this.isPastLastDocument) checkZeros(bytes);
    if (this.isPastLastDocument || !this.isMoreToCome) return !this.isPastLastDocument;
    if (this.layout.framing === 'bare' || bytes.readRemaining <= this.retryFrom) return false;
    return this.cut !== afterLastMarkerLine || (findDocument(bytes)?.end ?? Infinity) < bytes.writeAt;
  }

  private parse(): ReadingDocument | undefined {
    const { bytes } = this.input;
    // The wire would go on in text documents, whose ends are not looked for here, and take half of one for the whole.
    if (this.isSizedText && startsWithText(bytes))
      throw bytes.malformed('text stands where the size of a document should');
    let document: ReadingDocument;
    try {
      document = this.wire.readingDocument();
    } catch (error) {
      if (!this.isMoreToCome || !(error instanceof WireError) || error.code !== 'TRUNCATED') throw error;
      const tried = bytes.readRemaining;
      const grown = Math.min(tried * RETRY_GROWTH, settings.maxDocumentBytes);
      this.retryFrom = tried < RETRY_ALWAYS_BELOW || this.cut === undefined ? tried : grown;
      return undefined;
    }
    if (document.isPresent) return document;
    if (this.layout.framing === 'sized' && (!this.isMoreToCome || bytes.readRemaining >= 2 * HEADER_BYTES)) {
      checkEndOfDocuments(bytes, this.isSizedText);
      this.isPastLastDocument = true;
    }
    return undefined;
  }

  private checkEnd(): void {
    const { bytes } = this.input;
    if (this.layout.format === 'json' && this.count === 0) {
      throw new WireError('TRUNCATED', 'the input ends early: expected a JSON value', textPlace(bytes, bytes.writeAt));
    }
    if (this.cut === undefined || this.layout.format === 'csv' || this.options.comments === false) return;
    const comment = bytes.data
      .subarray(bytes.readAt, bytes.writeAt)
      .findIndex((byte) => byte === Char.hash || byte === Char.slash);
    if (comment >= 0) this.options.warnings.loss(STRAY_COMMENT, textPlace(bytes, bytes.readAt + comment));
    bytes.readAt = bytes.writeAt;
  }
}

/** Bytes under 0x80 are valid small integers, so text or raw data would otherwise come out as a list of numbers. */
export function checkSelfDescribing(bytes: Bytes): void {
  if (bytes.readRemaining > 0 && bytes.data[bytes.readAt] <= 0x7f) {
    throw bytes.malformed('the document is not self-describing binary');
  }
}

export function wireFor(
  bytes: Bytes,
  { format, framing }: InputLayout,
  rootKeys: RootKeys,
  { csv, warnings }: Partial<SourceOptions> = {},
  isMoreToCome?: () => boolean,
): Wire {
  const create: Record<DocumentFormat, () => Wire> = {
    yaml: () => new Wire(bytes, () => yamlFormat(bytes, rootKeys)).useTextDocuments(),
    text: () => new TextWire(bytes),
    json: () => new JSONWire(bytes),
    jsonl: () => jsonLinesWire(bytes),
    csv: () => new Wire(bytes, () => part('./csv/csv-format.js').csvFormat(bytes, csv, warnings, isMoreToCome)),
    binary: () => new BinaryWire(bytes),
    fieldless: () => new BinaryWire(bytes, { fieldless: true }),
    raw: () => new RawWire(bytes),
  };
  const wire = create[format]();
  if (framing === 'text') return wire;
  return framing === 'bare' ? wire.useNoFraming() : wire.useBinaryDocuments();
}
