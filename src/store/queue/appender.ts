/// <reference lib="esnext.disposable" preserve="true" />
import { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import { PADDING } from '../../wire/binary/codes.js';
import {
  DocumentContext,
  type DocumentOut,
  type WriteDocumentOptions,
  type WritingDocument,
} from '../../wire/documents/document.js';
import { END_OF_FILE, LENGTH_MASK } from '../../wire/documents/header.js';
import { checkSynchronous } from '../../wire/value-out.js';
import type { Wire } from '../../wire/wire.js';
import { BinaryWire } from '../../wire/wires.js';
import type { QueueContext } from './queue-context.js';
import type { RollFile } from './roll-file.js';
import type { Cursor } from './roll-index.js';

/**
 * Adds messages to the end of a queue. A message is built in private memory and copied in under the write lock,
 * so the lock is never held while the caller's code runs, and a write that throws leaves no trace.
 */
export class ExcerptAppender implements DocumentOut, Disposable {
  private readonly wire: Wire = new BinaryWire(Bytes.elastic(1024, { maxCapacity: LENGTH_MASK })).useNoFraming();
  private file: RollFile | undefined;
  /** The end of `file` as last seen. Other writers may have moved it since. */
  private end: Cursor = { position: 0, sequence: 0 };
  private lastCycle = -1;
  private lastSequence = 0;
  private isWriting = false;
  private isClosed = false;

  /** @internal */
  constructor(private readonly queue: QueueContext) {}

  /** The index of the last message that this appender wrote. */
  get lastIndexAppended(): bigint {
    if (this.lastCycle < 0) throw new WireError('INVALID_USE', 'this appender has not appended a message yet');
    return this.queue.metadata.schedule.indexOf(this.lastCycle, this.lastSequence);
  }

  /** Appends what the callback writes as one message, or nothing if it throws. */
  writeDocument(write: (wire: Wire) => unknown, options?: WriteDocumentOptions): void {
    this.begin();
    try {
      checkSynchronous(write(this.wire));
    } finally {
      this.isWriting = false;
    }
    this.commit(options?.metaData === true);
  }

  writingDocument(options?: WriteDocumentOptions): WritingDocument {
    const isMetaData = options?.metaData === true;
    this.begin();
    return new DocumentContext(this.wire, isMetaData, 0n, (shouldRollBack) => {
      this.isWriting = false;
      if (!shouldRollBack && !this.wire.valueOut.hasFailed) this.commit(isMetaData);
    });
  }

  close(): void {
    this.isClosed = true;
    this.queue.members.delete(this);
    this.leaveFile();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  private checkOpen(): void {
    if (this.isClosed) throw new WireError('CLOSED', 'the appender is closed');
  }

  private begin(): void {
    this.checkOpen();
    if (this.isWriting) throw new WireError('INVALID_USE', 'the appender is in the middle of another message');
    this.isWriting = true;
    this.wire.clear().valueOut.startDocument();
  }

  private commit(isMetaData: boolean): void {
    this.checkOpen();
    const { metadata, clock } = this.queue;
    const { bytes } = this.wire;
    // A header of zero would mean that nothing is there.
    if (bytes.writeAt === 0) bytes.put(PADDING);
    const cycle = metadata.schedule.cycleAt(clock());
    metadata.checkAppendLock();
    metadata.writeLock.acquire();
    try {
      const file = this.findEnd(cycle);
      file.append(this.end, bytes, isMetaData);
      if (isMetaData) return;
      this.lastCycle = file.cycle;
      this.lastSequence = this.end.sequence - 1;
    } finally {
      metadata.writeLock.release();
    }
  }

  /** Brings `file` and `end` up to date. A clock that is behind never takes the appender back to an older file. */
  private findEnd(cycle: number): RollFile {
    let { file } = this;
    if (file === undefined || cycle > file.cycle || this.queue.metadata.highestCycle() > file.cycle) {
      file = this.roll(cycle);
    }
    while (file.headerAt(this.end.position) !== 0) {
      this.end = file.nearEnd();
      if (file.advance(this.end, Infinity) === END_OF_FILE) file = this.roll(file.cycle + 1);
    }
    return file;
  }

  private roll(earliest: number): RollFile {
    const { metadata } = this.queue;
    const existing = metadata.schedule.listCycles();
    const cycle = Math.max(earliest, existing.at(-1) ?? earliest);
    this.leaveFile();
    this.sealLatest(existing.filter((other) => other < cycle));
    const file = this.queue.openRollFile(cycle, 'create') as RollFile;
    metadata.publishListing(existing[0] ?? cycle, cycle);
    this.file = file;
    this.end = file.start();
    return file;
  }

  private sealLatest(cycles: number[]): void {
    for (const cycle of cycles.reverse()) {
      const file = this.queue.openRollFile(cycle, 'write');
      if (file === undefined) continue;
      try {
        file.seal();
        return;
      } finally {
        file.close();
      }
    }
  }

  private leaveFile(): void {
    this.file?.close();
    this.file = undefined;
  }
}
