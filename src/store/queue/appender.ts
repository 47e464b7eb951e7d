/// <reference lib="esnext.disposable" preserve="true" />
import { checkCallback, checkData, checkString, checkSynchronous } from '../../bytes/arguments.js';
import { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import { PADDING } from '../../wire/binary/codes.js';
import type { Codec } from '../../wire/codec.js';
import {
  DocumentContext,
  type DocumentOut,
  type WriteDocumentOptions,
  type WritingDocument,
} from '../../wire/documents/document.js';
import { LENGTH_MASK, META_DATA } from '../../wire/documents/header.js';
import { cannotBeIncomplete } from '../../wire/documents/unframed.js';
import type { PreparedEvent } from '../../wire/prepared-event.js';
import type { Wire } from '../../wire/wire.js';
import { BinaryWire } from '../../wire/wires.js';
import { Batch, type Parcel } from './batch.js';
import type { QueueContext } from './queue-context.js';
import { QueueEnd } from './queue-end.js';

/**
 * Adds messages to the end of a queue. A message is built in private memory and copied in under the write lock,
 * so the lock is never held while the caller's code runs, and a write that throws leaves no trace.
 */
export class ExcerptAppender implements DocumentOut, Disposable {
  private readonly wire: Wire = new BinaryWire(
    Bytes.elastic(1024, { maxCapacity: LENGTH_MASK }).markAsCopy(),
  ).useNoFraming();
  private readonly single = { content: this.wire.bytes, firstHeader: 0, messageCount: 0, lastMessageOffset: 0 };
  private readonly end: QueueEnd;
  private batch: Batch | undefined;
  private isWriting = false;
  private isClosed = false;

  /** @internal */
  constructor(
    /** @internal */
    readonly queue: QueueContext,
  ) {
    this.end = new QueueEnd(queue);
  }

  /** That of the queue. */
  get sourceId(): number {
    return this.queue.settings.sourceId;
  }

  /** The index of the last message that this appender wrote. */
  get lastIndexAppended(): bigint {
    const { lastCycle, lastSequence } = this.end;
    if (this.batch !== undefined) throw new WireError('INVALID_USE', 'a batch has no indexes until it has ended');
    if (lastCycle < 0) throw new WireError('INVALID_USE', 'this appender has not appended a message yet');
    return this.queue.schedule.indexOf(lastCycle, lastSequence);
  }

  /** Appends what the callback writes as one message, or nothing if it throws. */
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

  /** @internal */
  tryWriteEvent(event: PreparedEvent, codec: Codec, value: unknown): boolean {
    this.begin(undefined);
    try {
      this.wire.valueOut.emitEvent(event, codec, value);
      this.commit(false);
    } finally {
      this.endDocument();
    }
    return true;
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

  /** Appends a message of exactly these bytes. */
  writeBytes(data: Uint8Array, options?: WriteDocumentOptions): void {
    if (checkData(data).length === 0) throw new WireError('INVALID_VALUE', 'a raw message cannot be empty');
    this.writeDocument((wire) => wire.bytes.write(data), options);
  }

  /** Appends a message that is one unnamed text value. */
  writeText(text: string): void {
    this.writeDocument((wire) => wire.valueOut.text(checkString(text)));
  }

  /**
   * Appends all that the callback writes through this appender in one step: with consecutive indexes, and all or
   * nothing, whether the callback throws or the process dies.
   */
  writeBatch(write: (appender: this) => unknown): void {
    checkCallback(write);
    this.checkIdle();
    if (this.batch !== undefined) throw new WireError('INVALID_USE', 'a batch cannot start inside another');
    const batch = new Batch();
    this.batch = batch;
    try {
      checkSynchronous(write(this));
    } finally {
      this.batch = undefined;
    }
    this.checkIdle();
    this.isWriting = true;
    try {
      if (batch.firstHeader !== 0) this.append(batch);
    } finally {
      this.isWriting = false;
    }
  }

  /** Waits until the file that this appender is writing is on the disk. */
  sync(): void {
    this.checkOpen();
    this.end.sync();
  }

  close(): void {
    this.isClosed = true;
    this.queue.members.delete(this);
    this.end.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  /** @internal */
  get isInBatch(): boolean {
    return this.batch !== undefined;
  }

  private checkOpen(): void {
    if (this.isClosed) throw new WireError('CLOSED', 'the appender is closed');
  }

  private checkIdle(): void {
    this.checkOpen();
    if (this.isWriting) throw new WireError('INVALID_USE', 'the appender is in the middle of another message');
  }

  private begin(options: WriteDocumentOptions | undefined): void {
    this.checkIdle();
    if (options?.notComplete) throw cannotBeIncomplete();
    this.isWriting = true;
    this.single.content.unseal();
    this.wire.clear();
  }

  private endDocument(): void {
    this.isWriting = false;
    this.single.content.seal();
  }

  private commit(isMetaData: boolean): void {
    const { single } = this;
    const { content } = single;
    const { maxMessageBytes } = this.queue.options;
    // A header of zero would mean that nothing is there.
    if (content.writeAt === 0) content.put(PADDING);
    if (content.writeAt > maxMessageBytes) {
      const reason = `the message has ${content.writeAt} bytes, and the limit, set by maxMessageBytes, is ${maxMessageBytes}`;
      throw new WireError('LIMIT_EXCEEDED', reason);
    }
    const flags = isMetaData ? META_DATA : 0;
    if (this.batch !== undefined) {
      this.batch.add(content, flags);
      return;
    }
    single.firstHeader = content.writeAt | flags;
    single.messageCount = isMetaData ? 0 : 1;
    this.append(single);
  }

  private append(parcel: Parcel): void {
    // The roll listener may close the appender.
    do this.checkOpen();
    while (!this.end.tryAppend(parcel));
  }
}
