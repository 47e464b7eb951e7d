/// <reference lib="esnext.disposable" preserve="true" />
import type { Codec } from '../codec.js';
import type { PreparedEvent } from '../prepared-event.js';
import type { Wire } from '../wire.js';

export interface WriteDocumentOptions {
  /** Marks the document as metadata, which `readDocument` and method readers step over. */
  readonly metaData?: boolean;
  /** Leaves a size-prefixed document marked as not complete, so that readers stop before it. */
  readonly notComplete?: boolean;
}

/** A document that is being written. Closing it commits it, unless its last value call threw. */
export interface WritingDocument extends Disposable {
  readonly wire: Wire;
  readonly isMetaData: boolean;
  /** Makes `close` discard the document. */
  rollbackOnClose(): void;
  close(): void;
}

/** A document that is being read. Closing it moves past it, however much was read. */
export interface ReadingDocument extends Disposable {
  readonly wire: Wire;
  /** False when there is no document yet. */
  readonly isPresent: boolean;
  /** Whether what stands in the way is a document that is marked as not complete. */
  readonly isNotComplete: boolean;
  readonly isMetaData: boolean;
  /** The message's index in a queue, or the document's byte offset in a wire. */
  readonly index: bigint;
  /** Makes `close` leave the document to be read again. */
  rollbackOnClose(): void;
  close(): void;
}

/** What a method writer writes to: a wire or an appender. */
export interface DocumentOut {
  /** The queue's id in message history. Above 0, a method writer records history unless it is told not to. */
  readonly sourceId?: number;
  writeDocument(write: (wire: Wire) => unknown): unknown;
  /** @internal A shortcut for a document of one event. False, with nothing done, if it does not apply. */
  tryWriteEvent?(event: PreparedEvent, codec: Codec, value: unknown): boolean;
}

/** What a method reader reads from: a wire or a tailer. */
export interface DocumentIn {
  /** The index of the message that is being read, where messages have one. It goes into message history. */
  readonly index?: bigint;
  /** The queue's id in message history. */
  readonly sourceId?: number;
  readDocument(read: (wire: Wire) => unknown): boolean;
}

/** Serves as either context. `finish` runs once, and is told whether to roll back. */
export class DocumentContext implements WritingDocument, ReadingDocument {
  private shouldRollBack = false;
  private isClosed = false;

  constructor(
    readonly wire: Wire,
    readonly isMetaData: boolean,
    readonly index: bigint,
    private readonly finish: ((shouldRollBack: boolean) => void) | undefined,
    readonly isNotComplete = false,
  ) {}

  get isPresent(): boolean {
    return this.finish !== undefined;
  }

  rollbackOnClose(): void {
    this.shouldRollBack = true;
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.finish?.(this.shouldRollBack);
  }

  [Symbol.dispose](): void {
    this.close();
  }
}
