import { checkCallback, checkData, checkSynchronous } from '../../bytes/arguments.js';
import { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import { PADDING } from '../../wire/binary/codes.js';
import {
  DocumentContext,
  type DocumentOut,
  type WriteDocumentOptions,
  type WritingDocument,
} from '../../wire/documents/document.js';
import { META_DATA } from '../../wire/documents/header.js';
import { cannotBeIncomplete } from '../../wire/documents/unframed.js';
import { Char } from '../../wire/tape/scanner.js';
import type { Wire } from '../../wire/wire.js';
import { WireType } from '../../wire/wire-type.js';
import { frameTooLarge, type SizeLimits } from './limits.js';
import type { Outbox } from './outbox.js';
import { createContentWire } from './wire-types.js';

/** Takes documents without waiting, and sends them in order by the end of the turn. */
export interface DocumentSender extends DocumentOut {
  readonly wireType: WireType;
  /** Whether `highWaterBytes` or more are unsent, so that the writer should await `drain`. */
  readonly needsDrain: boolean;
  /** Sends one document, or nothing if the callback throws. */
  writeDocument(write: (wire: Wire) => unknown, options?: WriteDocumentOptions): void;
  writingDocument(options?: WriteDocumentOptions): WritingDocument;
  /** Sends a document of exactly these bytes. */
  writeBytes(data: Uint8Array, options?: WriteDocumentOptions): void;
  /** Resolves once there is room to write more. */
  drain(): Promise<void>;
}

/** @internal Where a sender's frames go. */
export interface FrameTarget {
  readonly outbox: Outbox;
  /** Throws the reason why nothing more can be sent, if there is one. */
  checkWritable(): void;
  /** Refuses metadata that the other end would not pass on. */
  checkMetaData?(content: Uint8Array): void;
}

/** @internal Builds each document in private memory, so that a write that throws leaves no trace. */
export class Sender implements DocumentSender {
  /** How many data documents have been taken. */
  writtenCount = 0;
  private wire: Wire;
  private isWriting = false;

  constructor(
    readonly wireType: WireType,
    private readonly limits: SizeLimits,
    private readonly target: FrameTarget,
  ) {
    this.wire = this.createWire();
  }

  get needsDrain(): boolean {
    return this.target.outbox.unsentBytes >= this.limits.highWaterBytes;
  }

  writeDocument(write: (wire: Wire) => unknown, options?: WriteDocumentOptions): void {
    checkCallback(write);
    this.begin(options);
    try {
      checkSynchronous(write(this.wire));
      this.commit(options?.metaData === true);
    } finally {
      this.endDocument();
    }
  }

  writingDocument(options?: WriteDocumentOptions): WritingDocument {
    const isMetaData = options?.metaData === true;
    this.begin(options);
    return new DocumentContext(this.wire, isMetaData, 0n, (shouldRollBack) => {
      try {
        if (!shouldRollBack && !this.wire.valueOut.hasFailed) this.commit(isMetaData);
      } finally {
        this.endDocument();
      }
    });
  }

  writeBytes(data: Uint8Array, options?: WriteDocumentOptions): void {
    if (checkData(data).length === 0) throw new WireError('INVALID_VALUE', 'a raw message cannot be empty');
    this.checkIdle(options);
    this.send(data, options?.metaData === true);
  }

  async drain(): Promise<void> {
    if (this.needsDrain) await this.target.outbox.fallBelow(this.limits.highWaterBytes);
    this.target.checkWritable();
  }

  private createWire(): Wire {
    return createContentWire(this.wireType, Bytes.elastic().markAsCopy());
  }

  private checkIdle(options: WriteDocumentOptions | undefined): void {
    if (this.isWriting) throw new WireError('INVALID_USE', 'close the document that is being written first');
    if (options?.notComplete) throw cannotBeIncomplete();
  }

  private begin(options: WriteDocumentOptions | undefined): void {
    this.checkIdle(options);
    this.isWriting = true;
    this.wire.bytes.unseal();
    this.wire.clear().valueOut.startDocument();
  }

  private commit(isMetaData: boolean): void {
    const { bytes, format } = this.wire;
    // A header of zero would mean that nothing is there.
    if (bytes.writeAt === 0)
      bytes.put(format.writer.isText ? Char.space : this.wireType === WireType.RAW ? 0 : PADDING);
    this.send(bytes.data.subarray(0, bytes.writeAt), isMetaData);
  }

  private endDocument(): void {
    this.isWriting = false;
    this.wire.bytes.seal();
    if (this.wire.bytes.writeAt > this.limits.highWaterBytes) this.wire = this.createWire();
  }

  private send(content: Uint8Array, isMetaData: boolean): void {
    const { target } = this;
    const { maxFrameBytes, maxBufferedBytes } = this.limits;
    target.checkWritable();
    if (content.length > maxFrameBytes) throw frameTooLarge(content.length, maxFrameBytes);
    if (target.outbox.unsentBytes >= maxBufferedBytes) {
      const reason = `${target.outbox.unsentBytes} bytes are unsent, and the limit, set by maxBufferedBytes, is ${maxBufferedBytes}; await drain()`;
      throw new WireError('LIMIT_EXCEEDED', reason);
    }
    if (isMetaData) target.checkMetaData?.(content);
    else this.writtenCount++;
    target.outbox.add(content, isMetaData ? META_DATA : 0);
  }
}
