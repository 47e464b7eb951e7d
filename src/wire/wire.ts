import { CACHE_LINE_BYTES } from '../bytes/alignment.js';
import { checkBetween, checkCallback, checkSynchronous } from '../bytes/arguments.js';
import { Bytes } from '../bytes/bytes.js';
import { mismatch, WireError } from '../bytes/wire-error.js';
import type { Codec } from './codec.js';
import { copyWire } from './copy-wire.js';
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
import { type SizePrefixedFraming, startsWithDocument } from './documents/size-prefixed.js';
import { startsWithText } from './documents/text-documents.js';
import { unframed } from './documents/unframed.js';
import type { FormatReader, FormatWriter } from './format.js';
import { checkFieldNumber, checkWireKey, fieldNumber, type WireKey } from './keys.js';
import type { Losses } from './losses.js';
import type { PreparedEvent } from './prepared-event.js';
import { isPlainData } from './schemaless/plain-objects.js';
import { ValueIn } from './value-in.js';
import { ValueOut } from './value-out.js';

/** @internal The parts that make a wire speak one format. */
export interface Format {
  readonly reader: FormatReader;
  readonly writer: FormatWriter;
  readonly losses: Losses;
  /** CSV alone lacks this. */
  readonly sizePrefixed?: SizePrefixedFraming;
  /** Only text formats have this. */
  readonly textDocuments?: Framing;
}

const INT32_BYTES = 4;
const MOST_PADDING = 2 ** 28;

/** Reads and writes named values over `Bytes`, the same way in every format. */
export class Wire implements DocumentIn, DocumentOut {
  readonly bytes: Bytes;
  /** Writes an unnamed value. */
  readonly valueOut: ValueOut;
  /** Reads an unnamed value, or the value of the field that `readEventName` returned. */
  readonly valueIn: ValueIn;
  /** @internal */
  format: Format;
  private readonly documents: Documents;
  private readonly hasNumericFields: boolean;
  private generation: number;
  private isFramingDefault = false;
  private foundFraming: Framing | undefined;

  /** @internal */
  constructor(bytes: Bytes, createFormat: (bytes: Bytes) => Format) {
    if (!(bytes instanceof Bytes)) throw mismatch('Bytes, such as Bytes.elastic() or Bytes.wrap(data)', bytes);
    const format = createFormat(bytes);
    this.bytes = bytes;
    this.format = format;
    this.hasNumericFields = format.reader.hasNumericFields;
    this.valueOut = new ValueOut(this, format.writer);
    this.valueIn = new ValueIn(this, format.reader);
    this.documents = new Documents(
      (format.sizePrefixed ?? format.textDocuments) as Framing,
      format.writer,
      this.valueOut,
      this.valueIn,
    );
    this.generation = bytes.generation;
  }

  /** Names the next value. Formats without field names leave the name out. */
  write(key?: string | number | WireKey): ValueOut {
    if (typeof key === 'string')
      return this.valueOut.named(key, false, this.hasNumericFields ? fieldNumber(key) : undefined);
    // biome-ignore lint/complexity/noArguments: an undefined name is a mistake, and no name is not
    if (arguments.length === 0) return this.write('');
    const { name, code } = checkWireKey(key);
    return this.valueOut.named(name, false, code);
  }

  /** Like `write`, but every format keeps the name. */
  writeEventName(key: string | WireKey): ValueOut {
    return this.valueOut.named(typeof key === 'string' ? key : checkWireKey(key).name, true);
  }

  /** Names the next value by a number in binary, and by `name` or the number's digits elsewhere. */
  writeEventId(id: number): ValueOut;
  writeEventId(name: string, id: number): ValueOut;
  writeEventId(name: string | number, id = name as number): ValueOut {
    return this.valueOut.named(
      typeof name === 'number' ? String(name) : checkText('a name', name),
      true,
      checkFieldNumber(id),
    );
  }

  /** Makes any value the key of the next. */
  writeEvent(key: unknown): ValueOut {
    return this.valueOut.keyed(key);
  }

  /** Writes each entry as an event. */
  writeAllAsMap(entries: object): this {
    if (!(entries instanceof Map) && !isPlainData(entries)) throw mismatch('a Map or a plain object', entries);
    for (const [key, value] of entries instanceof Map ? entries : Object.entries(entries))
      this.writeEvent(key).object(value);
    return this;
  }

  /** JSON, CSV and RAW have no comments, and write nothing. */
  writeComment(text: string): this {
    this.valueOut.between((writer) => writer.comment(checkText('the text of a comment', text)));
    return this;
  }

  /** Writes this many bytes that readers step over. In RAW they must do that themselves. */
  addPadding(length: number): this {
    this.valueOut.between((writer) => writer.pad(checkBetween('the padding', length, 0, MOST_PADDING)));
    return this;
  }

  /** Pads until the position `plus` bytes further on is a multiple of `alignment`. */
  writeAlignTo(alignment: number, plus = 0): this {
    return this.addPadding(shortfall(this.bytes.writeAt, alignment, plus));
  }

  /** Pads only where the next four bytes would lie across two cache lines. */
  padToCacheAlign(): this {
    const length = shortfall(this.bytes.writeAt, CACHE_LINE_BYTES, 0);
    return length < INT32_BYTES ? this.addPadding(length) : this;
  }

  /** Whether value calls leave out a field that is zero or null, which is what a missing field reads as. */
  dropDefault(shouldDrop = true): this {
    this.valueOut.dropsDefaults = shouldDrop;
    return this;
  }

  /** Finds a field, in any order. With no key, or in a format without field names, it takes the next. */
  read(key?: string | number | WireKey): ValueIn {
    this.noticeClear();
    if (typeof key === 'string') return this.valueIn.seek(key);
    // biome-ignore lint/complexity/noArguments: as in write
    if (arguments.length === 0) {
      if (this.format.reader.hasNames) this.valueIn.nextField();
      return this.valueIn;
    }
    const { name, code } = checkWireKey(key);
    return this.valueIn.seek(name, code);
  }

  /** Returns the name of the next field, whose value `valueIn` then reads, or null if no field is next. */
  readEventName(): string | null {
    this.noticeClear();
    return this.valueIn.nextField();
  }

  /** Like `readEventName`, but null too, with nothing consumed, if the name is not a number. */
  readEventNumber(): number | null {
    this.noticeClear();
    return this.valueIn.nextNumber();
  }

  /** Like `readEventName`, but returns the key as whatever value it is, or undefined if no field is next. */
  readEvent(): unknown {
    this.noticeClear();
    return this.valueIn.nextKey();
  }

  /** Reads each field that is left, as plain data. */
  readAllAsMap(): Map<unknown, unknown> {
    this.noticeClear();
    return this.valueIn.restAsMap();
  }

  /** Consumes a comment and returns it, or null if none is next. Other reads step over comments. */
  readComment(): string | null {
    this.noticeClear();
    return this.valueIn.nextComment();
  }

  /** Steps over what `writeAlignTo` wrote. Only RAW needs this. */
  readAlignTo(alignment: number, plus = 0): this {
    const length = shortfall(this.bytes.readAt, alignment, plus);
    if (!this.format.reader.isSelfDescribing) this.bytes.take(length);
    return this;
  }

  /**
   * Copies what is left to read onto another wire, with no schema. After `target.write(name)`, or in a sequence, it
   * becomes one value. On an error, the target is left as it was.
   */
  copyTo(target: Wire): void {
    if (!(target instanceof Wire)) throw mismatch('a wire', target);
    copyWire(this, target);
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
    const { sizePrefixed } = this.format;
    if (sizePrefixed === undefined) throw new WireError('UNSUPPORTED', 'the documents of CSV are its rows');
    this.documents.framing = sizePrefixed;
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
    this.documents.beginWriting(options);
    try {
      checkSynchronous(write(this));
    } catch (error) {
      this.documents.endWriting(true);
      throw error;
    }
    this.documents.endWriting(false);
  }

  /** @internal */
  tryWriteEvent(event: PreparedEvent, codec: Codec, value: unknown): boolean {
    this.noticeClear();
    const { bytes, documents, valueOut } = this;
    const { sizePrefixed, writer } = this.format;
    if (writer.layout !== 'binary' || documents.framing !== sizePrefixed || documents.isWriting) return false;
    if (valueOut.isNested) return false;
    valueOut.startDocument();
    sizePrefixed.seekEnd();
    const start = bytes.writeAt;
    try {
      sizePrefixed.begin(false, false);
      valueOut.emitEvent(event, codec, value);
      sizePrefixed.commit();
    } catch (error) {
      writer.rollback(start, 0);
      throw error;
    }
    return true;
  }

  writingDocument(options?: WriteDocumentOptions): WritingDocument {
    const isMetaData = options?.metaData === true;
    this.noticeClear();
    this.documents.beginWriting(options);
    // Disposal is not told of an exception, so a failed value call is the sign of one.
    return new DocumentContext(this, isMetaData, 0n, (shouldRollBack) =>
      this.documents.endWriting(shouldRollBack || this.valueOut.hasFailed),
    );
  }

  /** False while a document is open. */
  writingIsComplete(): boolean {
    this.noticeClear();
    return !this.documents.isWriting && !this.valueOut.isBusy;
  }

  /** Marks that no more size-prefixed documents will come. False if the mark is there already. */
  writeEndOfWire(): boolean {
    const { sizePrefixed } = this.format;
    if (!this.writingIsComplete() || sizePrefixed === undefined || this.documents.framing !== sizePrefixed) {
      throw new WireError('INVALID_USE', 'the end mark goes after whole, size-prefixed documents');
    }
    return sizePrefixed.writeEnd();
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
    if (kind !== undefined) return new DocumentContext(this, kind === 'metaData', index, finish);
    const framing = this.foundFraming ?? this.documents.framing;
    return new DocumentContext(this, false, index, undefined, framing.isNotCompleteNext?.());
  }

  /** The readable bytes as text. */
  toString(): string {
    return this.bytes.toString();
  }

  /** @internal Drops all state if the bytes were cleared, through this wire or not. */
  noticeClear(): void {
    if (this.generation !== this.bytes.generation) this.reset();
  }

  /** @internal Takes over the way that another wire, on the same bytes, reads. */
  protected readAs(other: Wire): void {
    this.format = other.format;
    this.valueIn.reader = other.format.reader;
    this.documents.framing = other.documents.framing;
    this.reset();
  }

  private reset(): void {
    this.bytes.checkOpen();
    this.generation = this.bytes.generation;
    this.format.writer.startRoot(false);
    this.valueOut.startDocument();
    this.valueIn.reset();
    this.documents.reset();
    this.foundFraming = undefined;
  }

  /** A text wire reads documents of either framing, whichever it would write. */
  private openDocument(): DocumentKind | undefined {
    this.noticeClear();
    const { documents } = this;
    const { textDocuments, sizePrefixed, reader } = this.format;
    if (!this.valueIn.isNested) reader.giveBack();
    if (textDocuments !== undefined && sizePrefixed !== undefined) {
      if (documents.framing === sizePrefixed && startsWithText(this.bytes)) this.foundFraming = textDocuments;
      else if (documents.framing === textDocuments && this.bytes.readAt === 0 && startsWithDocument(this.bytes, true))
        this.foundFraming = sizePrefixed;
    }
    return documents.beginReading(this.foundFraming ?? documents.framing);
  }
}

function checkText(what: string, text: unknown): string {
  if (typeof text !== 'string') throw mismatch(what, text);
  return text;
}

function shortfall(position: number, alignment: number, plus: number): number {
  checkBetween('the alignment', alignment, 1, MOST_PADDING);
  return (alignment - ((position + checkBetween('plus', plus, 0, MOST_PADDING)) % alignment)) % alignment;
}
