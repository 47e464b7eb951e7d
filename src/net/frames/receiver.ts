import { checkCallback, checkOptions, checkSignal, checkSynchronous } from '../../bytes/arguments.js';
import { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import { DocumentContext, type DocumentIn, type ReadingDocument } from '../../wire/documents/document.js';
import { HEADER_BYTES, LENGTH_MASK, META_DATA } from '../../wire/documents/header.js';
import type { Wire } from '../../wire/wire.js';
import type { WireType } from '../../wire/wire-type.js';
import type { Wakeup } from '../wakeup.js';
import type { FrameReader } from './frame-reader.js';
import { createContentWire } from './wire-types.js';

export interface ReceiveOptions {
  /** Ends the wait, with no error. */
  readonly signal?: AbortSignal | undefined;
}

/** Gives documents as they arrive, in the manner of a tailer. A failure is thrown after the documents before it. */
export interface DocumentReceiver extends DocumentIn, AsyncIterable<ReadingDocument> {
  readonly wireType: WireType;
  /** Reads the next data document, and moves past it even if the callback throws. False if there is none yet. */
  readDocument(read: (wire: Wire) => unknown): boolean;
  /** Opens the next document, data or metadata. */
  readingDocument(): ReadingDocument;
  /** A copy of the next data document's bytes. Undefined if there is none yet. */
  readBytes(): Uint8Array | undefined;
  /** Resolves to true once there is something to read, or to false at a clean end or when the signal aborts. */
  waitForMessage(options?: ReceiveOptions): Promise<boolean>;
  /** Gives each data document as it comes, until a clean end or the signal aborts. Each is open for one turn. */
  follow(options?: ReceiveOptions): AsyncIterableIterator<ReadingDocument>;
}

/** @internal */
export interface FrameSource {
  readonly frames: FrameReader;
  /** Woken when a frame arrives or the input ends. */
  readonly changes: Wakeup;
}

/** @internal Reads frames as documents, in place. */
export abstract class Receiver implements DocumentReceiver {
  /** How many data documents have been passed. */
  protected passedCount = 0;
  private readonly wire: Wire;
  private openHeader = 0;

  constructor(readonly wireType: WireType) {
    this.wire = createContentWire(wireType, Bytes.wrap(new Uint8Array()));
  }

  protected abstract get source(): FrameSource;

  /** Called when no frame waits. Asks for more, and returns false at a clean end. It throws a failure. */
  protected abstract expectMore(): boolean;

  readDocument(read: (wire: Wire) => unknown): boolean {
    checkCallback(read);
    if (!this.open(false)) return false;
    try {
      checkSynchronous(read(this.wire));
    } finally {
      this.finish(false);
    }
    return true;
  }

  readingDocument(): ReadingDocument {
    return this.openDocument(true);
  }

  readBytes(): Uint8Array | undefined {
    if (!this.open(false)) return undefined;
    const data = this.wire.bytes.toUint8Array();
    this.finish(false);
    return data;
  }

  async waitForMessage(options?: ReceiveOptions): Promise<boolean> {
    const signal = signalOf(options);
    while (!signal?.aborted) {
      if (this.nextHeader() !== 0) return true;
      if (!this.expectMore()) break;
      await this.source.changes.wait(signal);
    }
    return false;
  }

  async *follow(options?: ReceiveOptions): AsyncIterableIterator<ReadingDocument> {
    const signal = signalOf(options);
    while (!signal?.aborted && (this.nextHeader() !== 0 || (await this.waitForMessage(options)))) {
      const document = this.openDocument(false);
      try {
        if (document.isPresent) yield document;
      } finally {
        document.close();
      }
    }
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<ReadingDocument> {
    return this.follow();
  }

  /** How many data documents have been opened. */
  protected get readCount(): number {
    return this.passedCount + (this.openHeader !== 0 && (this.openHeader & META_DATA) === 0 ? 1 : 0);
  }

  /** That of the open document, or else of the next. */
  protected documentIndex(): bigint {
    return BigInt(this.passedCount);
  }

  protected nextHeader(): number {
    if (this.openHeader !== 0) throw new WireError('INVALID_USE', 'close the document that is being read first');
    return this.source.frames.header;
  }

  private openDocument(withMetaData: boolean): ReadingDocument {
    const finish = this.open(withMetaData) ? (shouldRollBack: boolean) => this.finish(shouldRollBack) : undefined;
    return new DocumentContext(this.wire, (this.openHeader & META_DATA) !== 0, this.documentIndex(), finish);
  }

  private open(withMetaData: boolean): boolean {
    const { frames } = this.source;
    let header = this.nextHeader();
    for (; header & META_DATA && !withMetaData; header = this.nextHeader()) frames.pass();
    if (header === 0) {
      this.expectMore();
      return false;
    }
    const { wire } = this;
    const start = frames.start + HEADER_BYTES;
    const length = header & LENGTH_MASK;
    // Places in errors count from the start of the document, and lines are counted from the start of the data.
    if (wire.format.writer.isText)
      wire.bytes.rebind(Bytes.wrap(frames.data.subarray(start, start + length)), 0, length);
    else wire.bytes.rebind({ data: frames.data, view: frames.view, origin: -start }, start, start + length);
    frames.isLent = true;
    this.openHeader = header;
    return true;
  }

  protected finish(shouldRollBack: boolean): void {
    const { frames } = this.source;
    if (!shouldRollBack) {
      this.passedCount = this.readCount;
      frames.pass();
    }
    this.openHeader = 0;
    frames.isLent = false;
    this.wire.bytes.release();
  }
}

function signalOf(options: ReceiveOptions | undefined): AbortSignal | undefined {
  if (options === undefined) return undefined;
  checkOptions(options, ['signal']);
  return checkSignal(options.signal);
}
