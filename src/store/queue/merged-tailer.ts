import { checkCallback } from '../../bytes/arguments.js';
import { mismatch, WireError } from '../../bytes/wire-error.js';
import { DocumentContext, type DocumentIn, type ReadingDocument } from '../../wire/documents/document.js';
import type { Wire } from '../../wire/wire.js';
import { createReadingWire } from '../table/document-file.js';
import { ExcerptTailer } from './tailer.js';
import { Waiter, type WaitOptions } from './waiting.js';

/** What messages are put in order by, such as a time. */
export type MergeKey = number | bigint | string;

/** Reads several queues as one. Of the messages that are there, the one with the least key is next. */
export class MergedTailer implements DocumentIn, AsyncIterable<ReadingDocument> {
  /** The tailer of the message that is being read, or else of the last one. */
  current: ExcerptTailer;
  private readonly heads = new Map<ExcerptTailer, { index: bigint; key: MergeKey }>();
  private readonly waiter = new Waiter(this);

  /** @internal */
  constructor(
    private readonly tailers: readonly ExcerptTailer[],
    private readonly keyOf: (wire: Wire) => MergeKey,
  ) {
    this.current = tailers[0];
  }

  /** That of `current`. */
  get index(): bigint {
    return this.current.index;
  }

  /** That of `current`. */
  get sourceId(): number {
    return this.current.sourceId;
  }

  readDocument(read: (wire: Wire) => unknown): boolean {
    checkCallback(read);
    return this.choose() && this.current.readDocument(read);
  }

  readingDocument(): ReadingDocument {
    if (this.choose()) return this.current.readingDocument();
    return new DocumentContext(createReadingWire(), false, 0n, undefined);
  }

  /** Resolves to true once there is something to read, or to false when the signal aborts or all tailers close. */
  waitForMessage(options: WaitOptions = {}): Promise<boolean> {
    return this.waiter.wait(options);
  }

  follow(options: WaitOptions = {}): AsyncIterableIterator<ReadingDocument> {
    return this.waiter.follow(options);
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<ReadingDocument> {
    return this.follow();
  }

  /** @internal */
  hasNext(): boolean {
    return this.tailers.some(isReady);
  }

  /** @internal */
  hasEnded(): boolean {
    return this.tailers.every((tailer) => tailer.hasEnded());
  }

  /** @internal */
  withholdCommit(): void {
    this.current.withholdCommit();
  }

  /** Sets `current`. Of equal keys, the earlier tailer's wins. */
  private choose(): boolean {
    if (this.tailers.some((it) => it.isBackward)) {
      throw new WireError('INVALID_USE', 'a merged tailer reads only forward');
    }
    if (this.hasEnded()) throw new WireError('CLOSED', 'all the tailers are closed');
    let least: MergeKey | undefined;
    for (const tailer of this.findReady()) {
      const key = this.headOf(tailer);
      if (least !== undefined && (typeof key === 'string') !== (typeof least === 'string')) {
        throw mismatch('keys that are all strings or all numbers', key);
      }
      if (least !== undefined && key >= least) continue;
      least = key;
      this.current = tailer;
    }
    return least !== undefined;
  }

  /** A message may come to a queue just after the look at it, and yet before the one that the next look finds. */
  private findReady(): ExcerptTailer[] {
    const { tailers } = this;
    for (let known = 0; ; ) {
      const ready = tailers.filter(isReady);
      if (ready.length <= known || ready.length === tailers.length) return ready;
      known = ready.length;
    }
  }

  private headOf(tailer: ExcerptTailer): MergeKey {
    const { index } = tailer;
    const known = this.heads.get(tailer);
    if (known?.index === index) return known.key;
    try {
      const key = tailer.peek(this.keyOf);
      if (!/^(?:number|bigint|string)$/.test(typeof key) || Number.isNaN(key)) {
        throw mismatch('a number, a bigint or a string as the key', key);
      }
      this.heads.set(tailer, { index, key });
      return key;
    } catch (error) {
      // The message stays unread, and `current` says where.
      this.current = tailer;
      throw error;
    }
  }
}

function isReady(tailer: ExcerptTailer): boolean {
  return !tailer.hasEnded() && tailer.hasNext();
}

/** Each tailer's own messages must be in order of the key. The tailers stay the caller's to commit and close. */
export function mergeTailers(tailers: readonly ExcerptTailer[], keyOf: (wire: Wire) => MergeKey): MergedTailer {
  if (!Array.isArray(tailers) || tailers.length === 0 || !tailers.every((it) => it instanceof ExcerptTailer)) {
    throw mismatch('an array of one or more tailers', tailers);
  }
  if (tailers.some((it) => it.withMetaData)) throw new WireError('INVALID_USE', 'metadata has no key to be merged by');
  checkCallback(keyOf);
  return new MergedTailer([...tailers], keyOf);
}
