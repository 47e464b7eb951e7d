import { checkCallback, checkSynchronous } from '../bytes/arguments.js';
import { Bytes } from '../bytes/bytes.js';
import { mismatch, WireError } from '../bytes/wire-error.js';
import {
  DocumentContext,
  type DocumentIn,
  type DocumentOut,
  type ReadingDocument,
  type WriteDocumentOptions,
  type WritingDocument,
} from './documents/document.js';
import { Documents } from './documents/documents.js';
import type { DocumentKind, Framing } from './documents/framing.js';
import { startsWithText } from './documents/text-documents.js';
import { unframed } from './documents/unframed.js';
import type { FormatReader, FormatWriter } from './format.js';
import { ValueIn } from './value-in.js';
import { ValueOut } from './value-out.js';

/** @internal The parts that make a wire speak one format. */
export interface Format {
  readonly reader: FormatReader;
  readonly writer: FormatWriter;
  readonly sizePrefixed: Framing;
  /** Only text formats have this. */
  readonly textDocuments?: Framing;
}

/** Reads and writes named values over `Bytes`, the same way in every format. */
export class Wire implements DocumentIn, DocumentOut {
  readonly bytes: Bytes;
  /** Writes an unnamed value. */
  readonly valueOut: ValueOut;
  /** Reads an unnamed value, or the value of the field that `readEventName` returned. */
  readonly valueIn: ValueIn;
  /** @internal */
  readonly format: Format;
  private readonly documents: Documents;
  private generation: number;
  private isFramingDefault = false;
  private foundFraming: Framing | undefined;

  /** @internal */
  constructor(bytes: Bytes, createFormat: (bytes: Bytes) => Format) {
    if (!(bytes instanceof Bytes)) throw mismatch('Bytes, such as Bytes.elastic() or Bytes.wrap(data)', bytes);
    const format = createFormat(bytes);
    this.bytes = bytes;
    this.format = format;
    this.valueOut = new ValueOut(this, format.writer);
    this.valueIn = new ValueIn(this, format.reader);
    this.documents = new Documents(format.sizePrefixed, format.writer, this.valueOut, this.valueIn);
    this.generation = bytes.generation;
  }

  /** Names the next value. Formats without field names leave the name out. */
  write(name: string): ValueOut {
    return this.valueOut.named(checkName(name), false);
  }

  /** Like `write`, but every format keeps the name. */
  writeEventName(name: string): ValueOut {
    return this.valueOut.named(checkName(name), true);
  }

  /** Finds a field, in any order. Formats without field names take the next value. */
  read(name: string): ValueIn {
    this.noticeClear();
    return this.valueIn.seek(checkName(name));
  }

  /** Returns the name of the next field, whose value `valueIn` then reads, or null if no field is next. */
  readEventName(): string | null {
    this.noticeClear();
    return this.valueIn.nextField();
  }

  /** Copies what is left to read onto another wire, with no schema. On an error, the target is left as it was. */
  copyTo(target: Wire): void {
    if (target.bytes === this.bytes) throw new WireError('INVALID_USE', 'a wire cannot be copied onto its own bytes');
    if (!target.valueOut.isAtTopLevel) throw new WireError('INVALID_USE', 'a copy cannot be a part of another value');
    this.noticeClear();
    target.valueOut.emit({ write: (sink) => this.valueIn.copyRest(sink, this.format.writer.isText) }, undefined);
  }

  /** Empties the bytes, ready for reuse. */
  clear(): this {
    this.bytes.clear();
    this.noticeClear();
    return this;
  }

  /** Frames documents as plain text: `...` after each in YAML, and a line each in JSON. */
  useTextDocuments(): this {
    const { textDocuments } = this.format;
    if (textDocuments === undefined) throw new WireError('UNSUPPORTED', 'a binary format has no text documents');
    this.documents.framing = textDocuments;
    return this;
  }

  /** Puts a four-byte size before each document. */
  useBinaryDocuments(): this {
    this.documents.framing = this.format.sizePrefixed;
    this.isFramingDefault = false;
    return this;
  }

  /** @internal Java's TEXT, YAML and JSON put a size before documents, until they are given a method writer. */
  useBinaryDocumentsByDefault(): this {
    this.useBinaryDocuments().isFramingDefault = true;
    return this;
  }

  /** @internal */
  prepareForMethodWriter(): void {
    // Documents that are there already settle the matter.
    if (this.isFramingDefault && (this.bytes.writeAt === 0 || startsWithText(this.bytes))) this.useTextDocuments();
  }

  /** @internal Takes all the bytes as one document. */
  useNoFraming(): this {
    this.documents.framing = unframed(this.bytes);
    return this;
  }

  /** Writes one document, or nothing if the callback throws. Inside an open document, it adds to that one. */
  writeDocument(write: (wire: Wire) => unknown, options?: WriteDocumentOptions): void {
    checkCallback(write);
    this.noticeClear();
    this.documents.beginWriting(options?.metaData === true);
    try {
      checkSynchronous(write(this));
    } catch (error) {
      this.documents.endWriting(true);
      throw error;
    }
    this.documents.endWriting(false);
  }

  writingDocument(options?: WriteDocumentOptions): WritingDocument {
    const isMetaData = options?.metaData === true;
    this.noticeClear();
    this.documents.beginWriting(isMetaData);
    // Disposal is not told of an exception, so a failed value call is the sign of one.
    return new DocumentContext(this, isMetaData, 0n, (shouldRollBack) =>
      this.documents.endWriting(shouldRollBack || this.valueOut.hasFailed),
    );
  }

  /** Reads the next data document, and moves past it even if the callback throws. False if there is none. */
  readDocument(read: (wire: Wire) => unknown): boolean {
    checkCallback(read);
    for (let kind = this.openDocument(); kind !== undefined; kind = this.openDocument()) {
      try {
        if (kind === 'metaData') continue;
        checkSynchronous(read(this));
        return true;
      } finally {
        this.documents.endReading(false);
      }
    }
    return false;
  }

  /** Opens the next document, data or metadata. */
  readingDocument(): ReadingDocument {
    const index = BigInt(this.bytes.readAt);
    const kind = this.openDocument();
    const finish = (shouldRollBack: boolean): void => this.documents.endReading(shouldRollBack);
    return new DocumentContext(this, kind === 'metaData', index, kind === undefined ? undefined : finish);
  }

  /** The readable bytes as text. */
  toString(): string {
    return this.bytes.toString();
  }

  /** @internal Drops all state if the bytes were cleared, through this wire or not. */
  noticeClear(): void {
    if (this.generation !== this.bytes.generation) this.reset();
  }

  private reset(): void {
    this.bytes.checkNotReleased();
    this.generation = this.bytes.generation;
    this.format.writer.startRoot(false);
    this.valueIn.reset();
    this.documents.reset();
    this.foundFraming = undefined;
  }

  /** A text wire reads text documents even when it would write size-prefixed ones. */
  private openDocument(): DocumentKind | undefined {
    this.noticeClear();
    const { documents } = this;
    const { textDocuments, reader } = this.format;
    if (!this.valueIn.isNested) reader.giveBack();
    if (textDocuments !== undefined && documents.framing !== textDocuments && startsWithText(this.bytes)) {
      this.foundFraming = textDocuments;
    }
    return documents.beginReading(this.foundFraming ?? documents.framing);
  }
}

function checkName(name: unknown): string {
  if (typeof name !== 'string') throw mismatch('a field name', name);
  return name;
}
