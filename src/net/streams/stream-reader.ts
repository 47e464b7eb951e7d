/// <reference lib="esnext.disposable" preserve="true" />
import { Readable } from 'node:stream';
import { checkOptions } from '../../bytes/arguments.js';
import { mismatch, type WireError } from '../../bytes/wire-error.js';
import { WireType } from '../../wire/wire-type.js';
import { FrameReader } from '../frames/frame-reader.js';
import { ioError, withStream } from '../frames/io-error.js';
import { checkSizes, type SizeOptions } from '../frames/limits.js';
import { type DocumentReceiver, type FrameSource, Receiver } from '../frames/receiver.js';
import { checkFramedType, isText } from '../frames/wire-types.js';
import { Wakeup } from '../wakeup.js';

export interface ReadStreamOptions extends Pick<SizeOptions, 'maxFrameBytes'> {
  /** Default: `BINARY`. */
  readonly wireType?: WireType | undefined;
}

export interface StreamReader extends DocumentReceiver, AsyncDisposable {
  /** Drops what is unread, and destroys or cancels the stream. */
  close(): Promise<void>;
}

/** What is used of a web `ReadableStream`. */
interface WebReadable {
  getReader(): {
    read(): Promise<{ done: boolean; value?: Uint8Array | undefined }>;
    cancel(): Promise<void>;
  };
}

interface Chunks {
  next(): Promise<{ done?: boolean | undefined; value?: unknown }>;
  cancel(): unknown;
}

/** Reads size-prefixed documents from a Node or web stream, taking a chunk only when the last is used up. */
export function readStream(
  stream: AsyncIterable<Uint8Array> | WebReadable,
  options: ReadStreamOptions = {},
): StreamReader {
  checkOptions(options, ['wireType', 'maxFrameBytes']);
  const wireType = checkFramedType(options.wireType ?? WireType.BINARY);
  const { maxFrameBytes } = checkSizes(options);
  const frames = new FrameReader({ maxFrameBytes, isAligned: isText(wireType), mayHaveTrailer: true });
  return new ChunkReceiver(wireType, frames, chunksOf(stream));
}

function chunksOf(stream: AsyncIterable<Uint8Array> | WebReadable): Chunks {
  const isObject = typeof stream === 'object' && stream !== null;
  if (isObject && 'getReader' in stream) {
    const reader = withStream('read', () => stream.getReader());
    return { next: () => reader.read(), cancel: () => reader.cancel() };
  }
  if (!isObject || !(Symbol.asyncIterator in stream)) throw mismatch('a readable stream', stream);
  if (!(stream instanceof Readable)) {
    const iterator = stream[Symbol.asyncIterator]();
    // Not awaited, as `return` waits its turn behind a read, which a silent source never answers.
    return { next: () => iterator.next(), cancel: () => void iterator.return?.().catch(() => undefined) };
  }
  // A stream that fails before its first read has no listener yet. The iterator still gives the error.
  stream.on('error', () => undefined);
  // The plain iterator would destroy a socket at the end of its input, with replies still to write.
  const iterator = stream.iterator({ destroyOnReturn: false });
  return { next: () => iterator.next(), cancel: () => stream.destroy() };
}

class ChunkReceiver extends Receiver implements StreamReader {
  protected readonly source: FrameSource;
  private failure: WireError | undefined;
  private isPulling = false;
  private hasEnded = false;

  constructor(
    wireType: WireType,
    frames: FrameReader,
    private readonly chunks: Chunks,
  ) {
    super(wireType);
    this.source = { frames, changes: new Wakeup() };
  }

  async close(): Promise<void> {
    this.source.frames.discard();
    await this.stop();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  protected expectMore(): boolean {
    if (this.failure !== undefined) throw this.failure;
    if (!this.hasEnded && !this.isPulling) void this.pull();
    return !this.hasEnded;
  }

  private async pull(): Promise<void> {
    const { frames, changes } = this.source;
    this.isPulling = true;
    try {
      const { done, value } = await this.chunks.next();
      if (this.hasEnded) return;
      if (done) frames.checkComplete();
      else if (value instanceof Uint8Array) frames.push(value);
      else throw mismatch('a Uint8Array from the stream', value);
      this.hasEnded = done === true;
    } catch (error) {
      if (!this.hasEnded) this.failure = ioError('reading the stream failed', error);
      void this.stop();
    } finally {
      this.isPulling = false;
      changes.wake();
    }
  }

  private async stop(): Promise<void> {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.source.changes.wake();
    try {
      await this.chunks.cancel();
    } catch {
      // A stream that has failed refuses to be cancelled, and nothing more is wanted from it.
    }
  }
}
