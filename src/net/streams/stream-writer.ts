/// <reference lib="esnext.disposable" preserve="true" />
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { checkOptions } from '../../bytes/arguments.js';
import { mismatch, WireError } from '../../bytes/wire-error.js';
import { WireType } from '../../wire/wire-type.js';
import { ioError, withStream } from '../frames/io-error.js';
import { checkSizes, SIZE_OPTIONS, type SizeLimits, type SizeOptions } from '../frames/limits.js';
import { Outbox } from '../frames/outbox.js';
import { type DocumentSender, type FrameTarget, Sender } from '../frames/sender.js';
import { checkFramedType, isText } from '../frames/wire-types.js';

export interface WriteStreamOptions extends SizeOptions {
  /** Default: `BINARY`. */
  readonly wireType?: WireType | undefined;
}

export interface StreamWriter extends DocumentSender, AsyncDisposable {
  /** Writes what is unsent, ends the stream, and waits until that has finished. */
  close(): Promise<void>;
}

/** What is used of Node's `Writable`. */
interface NodeWritable {
  write(chunk: Uint8Array, done: (error?: Error | null) => void): unknown;
  end(): unknown;
}

/** What is used of a web `WritableStream`. */
interface WebWritable {
  getWriter(): { write(chunk: Uint8Array): Promise<void>; close(): Promise<void> };
}

interface Sink {
  write(chunk: Uint8Array): Promise<void>;
  close(): Promise<void>;
}

/** Writes size-prefixed documents to a Node or web stream. */
export function writeStream(stream: NodeWritable | WebWritable, options: WriteStreamOptions = {}): StreamWriter {
  checkOptions(options, ['wireType', ...SIZE_OPTIONS]);
  const wireType = checkFramedType(options.wireType ?? WireType.BINARY);
  const limits = checkSizes(options);
  return new StreamSender(wireType, limits, new StreamTarget(sinkOf(stream), isText(wireType)));
}

function sinkOf(stream: NodeWritable | WebWritable): Sink {
  const isObject = typeof stream === 'object' && stream !== null;
  if (isObject && 'getWriter' in stream) {
    const writer = withStream('write', () => stream.getWriter());
    return { write: (chunk) => writer.write(chunk), close: () => writer.close() };
  }
  if (!isObject || typeof stream.write !== 'function' || !('on' in stream)) throw mismatch('a writable stream', stream);
  const waiting = new Set<(error: unknown) => void>();
  const end = finished(stream as Writable, { readable: false });
  // A stream that is destroyed in the middle of a write may never call back.
  end.catch((error) => {
    for (const reject of waiting) reject(error);
  });
  return {
    write: (chunk) =>
      new Promise((resolve, reject) => {
        waiting.add(reject);
        stream.write(chunk, (error) => {
          waiting.delete(reject);
          // A write to a stream that has failed is told only that it is destroyed.
          if (error) reject((stream as Writable).errored ?? error);
          else resolve();
        });
      }),
    close() {
      stream.end();
      return end;
    },
  };
}

class StreamTarget implements FrameTarget {
  readonly outbox: Outbox;
  private failure: WireError | undefined;
  private closing: Promise<void> | undefined;

  constructor(
    private readonly sink: Sink,
    isAligned: boolean,
  ) {
    // Unlike a socket, a stream may keep a chunk after it has called back.
    this.outbox = new Outbox((chunk, done) => sink.write(chunk.slice()).then(done, this.fail), isAligned);
  }

  checkWritable(): void {
    if (this.failure !== undefined) throw this.failure;
    if (this.closing !== undefined) throw new WireError('CLOSED', 'the stream writer is closed');
  }

  async close(): Promise<void> {
    this.outbox.flush();
    this.closing ??= this.outbox
      .fallBelow(1)
      .then(() => this.sink.close())
      .catch(this.fail);
    await this.closing;
    if (this.failure !== undefined) throw this.failure;
  }

  private readonly fail = (error: unknown): void => {
    this.failure ??= ioError('writing the stream failed', error);
    this.outbox.abandon();
  };
}

class StreamSender extends Sender implements StreamWriter {
  constructor(
    wireType: WireType,
    limits: SizeLimits,
    private readonly stream: StreamTarget,
  ) {
    super(wireType, limits, stream);
  }

  close(): Promise<void> {
    return this.stream.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
