/// <reference lib="esnext.disposable" preserve="true" />
import { WireError } from '../../bytes/wire-error.js';
import type { WriteDocumentOptions, WritingDocument } from '../../wire/documents/document.js';
import type { Wire } from '../../wire/wire.js';
import type { WireType } from '../../wire/wire-type.js';
import { type DocumentReceiver, Receiver } from '../frames/receiver.js';
import { type DocumentSender, Sender } from '../frames/sender.js';
import type { Connection } from './connection.js';

/** Carries documents both ways over one TCP connection. Method writers and readers work on it. */
export interface Channel extends DocumentReceiver, DocumentSender, AsyncDisposable {
  /** Aborts when no more documents will arrive: either side has closed, or the connection has failed. */
  readonly signal: AbortSignal;
  readDocument(read: (wire: Wire) => unknown): boolean;
  /** Says that nothing more will be written. A client can read on. For a handler, this ends the whole channel. */
  end(): void;
  /**
   * Sends what is unsent, drops what is unread, and waits for the other side. For a client, it rejects if the handler
   * failed or left a document unread, unless another call has thrown that already.
   */
  close(): Promise<void>;
}

/** @internal */
export class SocketChannel extends Receiver implements Channel {
  private readonly sender: Sender;
  private closing: Promise<void> | undefined;

  constructor(
    readonly source: Connection,
    wireType: WireType,
  ) {
    super(wireType);
    const { settings, peer } = source;
    // A document that the peer would refuse fails here, and the channel goes on.
    const maxFrameBytes = Math.min(settings.maxFrameBytes, peer.terms?.maxFrameBytes ?? Infinity);
    this.sender = new Sender(wireType, { ...settings, maxFrameBytes }, source);
  }

  get signal(): AbortSignal {
    return this.source.inputEnd.signal;
  }

  get needsDrain(): boolean {
    return this.sender.needsDrain;
  }

  writeDocument(write: (wire: Wire) => unknown, options?: WriteDocumentOptions): void {
    this.sender.writeDocument(write, options);
  }

  writingDocument(options?: WriteDocumentOptions): WritingDocument {
    return this.sender.writingDocument(options);
  }

  writeBytes(data: Uint8Array, options?: WriteDocumentOptions): void {
    this.sender.writeBytes(data, options);
  }

  drain(): Promise<void> {
    return this.sender.drain();
  }

  end(): void {
    this.source.end(this.readCount);
  }

  close(): Promise<void> {
    // Only the first call is told of a failure.
    if (this.closing !== undefined) return this.closing.catch(() => undefined);
    this.closing = this.shutDown();
    return this.closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Sends back all that has arrived, in one copy. */
  returnUnread(): void {
    const { source } = this;
    if (this.nextHeader() === 0) return;
    source.checkWritable();
    const { run, dataCount } = source.frames.passAll();
    source.outbox.addRun(run);
    this.passedCount += dataCount;
    this.sender.writtenCount += dataCount;
  }

  /** Once the socket has closed: whether the owner has nothing more to learn. */
  get isSettled(): boolean {
    return this.closing !== undefined || !this.hasUntoldLoss;
  }

  protected expectMore(): boolean {
    return this.source.expectMore();
  }

  protected override finish(shouldRollBack: boolean): void {
    super.finish(shouldRollBack);
    this.source.relieve();
  }

  private get hasUntoldLoss(): boolean {
    const { failure, isFailureKnown, countReadByPeer = Infinity } = this.source;
    return failure === undefined ? countReadByPeer < this.sender.writtenCount : !isFailureKnown;
  }

  private async shutDown(): Promise<void> {
    const { source } = this;
    const { timeoutMs } = source.settings;
    this.end();
    source.stopReading();
    // A Java handler that only writes never sees the end, and there is nothing for it to finish reading.
    if (source.peer.isGateway && source.peer.terms === undefined && source.outbox.addedBytes === 0) source.onPeerEnd();
    const reason = `did not close within ${timeoutMs} ms, the limit set by timeoutMs`;
    const timer = setTimeout(() => source.onTimeout(reason), timeoutMs);
    await source.closed;
    clearTimeout(timer);
    if (!this.hasUntoldLoss) return;
    source.checkHealthy();
    const counts = `${source.countReadByPeer} of ${this.sender.writtenCount}`;
    throw new WireError('CLOSED', `${source.peer.url} closed the channel after reading ${counts} documents`);
  }
}
