/// <reference lib="esnext.disposable" preserve="true" />
import { setTimeout } from 'node:timers/promises';
import { checkBetween, checkCallback, checkOptions } from '../../bytes/arguments.js';
import { mismatch, WireError, type WireErrorCode } from '../../bytes/wire-error.js';
import { HEADER_BYTES, LENGTH_MASK, META_DATA } from '../../wire/documents/header.js';
import { WireType } from '../../wire/wire-type.js';
import { SocketChannel } from '../channel/channel.js';
import type { Connection } from '../channel/connection.js';
import { parseControl } from '../channel/control.js';
import type { Answer } from '../channel/dial.js';
import { type DocumentReceiver, Receiver } from '../frames/receiver.js';
import { toIndex, toSourceId } from './indexes.js';

export interface SubscribeOptions {
  /** The first index to read, or one past the last that was read before. Default: `start`. */
  readonly from?: bigint | 'start' | 'end' | undefined;
  /** How long to go on trying after the connection is lost. 0 never reconnects. Default: 3,600,000. */
  readonly reconnectForMs?: number | undefined;
  /** Told of each lost connection and failed attempt that will be retried. If it throws, the subscription fails. */
  readonly onRetry?: ((error: WireError) => unknown) | undefined;
}

/** Reads a gateway's queue, across lost connections, with no gap and no repeat. */
export interface Subscription extends DocumentReceiver, AsyncDisposable {
  /** The index of the message that is being read, or else the `from` with which to go on after the last one read. */
  readonly index: bigint;
  /** That of the queue. */
  readonly sourceId: number;
  close(): Promise<void>;
}

/** @internal */
export type Redial = (from: bigint, signal: AbortSignal) => Promise<Answer>;

/** @internal */
interface SubscribeSettings {
  readonly from: bigint | 'start' | 'end';
  readonly reconnectForMs: number;
  readonly onRetry: SubscribeOptions['onRetry'];
}

/** Those of a connection that broke or was closed, and not of a gateway that said no. */
const PASSING_FAULTS: readonly WireErrorCode[] = ['IO', 'TIMEOUT', 'TRUNCATED', 'CLOSED'];
const FIRST_DELAY_MS = 20;
const LONGEST_DELAY_MS = 2000;

/** @internal */
export function checkSubscribeOptions(options: SubscribeOptions): SubscribeSettings {
  checkOptions(options, ['from', 'reconnectForMs', 'onRetry']);
  const { from = 'start', reconnectForMs = 3_600_000, onRetry } = options;
  if (typeof from !== 'bigint' && from !== 'start' && from !== 'end')
    throw mismatch('an index as a bigint, "start" or "end"', from);
  if (reconnectForMs !== Infinity) checkBetween('reconnectForMs', reconnectForMs, 0, Number.MAX_SAFE_INTEGER);
  if (onRetry !== undefined) checkCallback(onRetry);
  return { from: typeof from === 'bigint' ? toIndex(from) : from, reconnectForMs, onRetry };
}

/** @internal It reconnects only once all that arrived has been read, so the next index is the place to resume. */
export class QueueSubscription extends Receiver implements Subscription {
  readonly sourceId: number;
  /** Aborts when it is closed or has failed. */
  readonly stop: AbortController = new AbortController();
  protected source: Connection;
  /** An index less the count of messages before it. */
  private indexBase: bigint;
  private failure: { error: unknown } | undefined;
  private isReconnecting = false;

  constructor(
    { connection, fields }: Answer,
    private readonly redial: Redial,
    private readonly settings: SubscribeSettings,
  ) {
    super(WireType.BINARY);
    this.source = connection;
    this.sourceId = toSourceId(fields.sourceId);
    const hasIndexes = connection.peer.terms !== undefined;
    if (!hasIndexes && settings.from !== 'start' && settings.from !== 0n)
      throw new WireError('UNSUPPORTED', "Java's gateway sends a queue only from its start");
    this.indexBase = hasIndexes ? toIndex(fields.from) : 0n;
  }

  get index(): bigint {
    return this.documentIndex();
  }

  async close(): Promise<void> {
    this.stop.abort();
    // A subscriber has sent nothing that a bad close could lose.
    await new SocketChannel(this.source, this.wireType).close().catch(() => undefined);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  protected override documentIndex(): bigint {
    return this.indexBase + BigInt(this.passedCount);
  }

  protected override nextHeader(): number {
    const { frames } = this.source;
    let header = super.nextHeader();
    for (; header & META_DATA; header = frames.header) {
      const start = frames.start + HEADER_BYTES;
      const control = parseControl(frames.data.subarray(start, start + (header & LENGTH_MASK)));
      if (control?.kind === 'index') this.indexBase = control.index - BigInt(this.passedCount);
      frames.pass();
    }
    return header;
  }

  protected override finish(shouldRollBack: boolean): void {
    super.finish(shouldRollBack);
    this.source.relieve();
  }

  protected expectMore(): boolean {
    const { source } = this;
    if (this.failure !== undefined) throw this.failure.error;
    if (this.stop.signal.aborted) return false;
    if (this.isReconnecting || (source.failure === undefined && source.expectMore())) return true;
    void this.reconnect(source.failure ?? new WireError('CLOSED', `${source.peer.url} closed the channel`));
    return this.expectMore();
  }

  private async reconnect(loss: WireError): Promise<void> {
    const lost = this.source;
    const { signal } = this.stop;
    const deadline = performance.now() + (lost.peer.terms === undefined ? 0 : this.settings.reconnectForMs);
    this.isReconnecting = true;
    try {
      let outcome: Connection | WireError = loss;
      for (let delayMs = FIRST_DELAY_MS; outcome instanceof Error; delayMs = Math.min(2 * delayMs, LONGEST_DELAY_MS)) {
        if (!PASSING_FAULTS.includes(outcome.code) || performance.now() >= deadline || signal.aborted) throw outcome;
        this.settings.onRetry?.(outcome);
        // The spread keeps the subscribers of a gateway that restarts from all coming at once.
        await setTimeout(delayMs * (0.5 + Math.random() / 2), undefined, { signal });
        outcome = await this.resume().catch((error: WireError) => error);
      }
    } catch (error) {
      if (!signal.aborted) this.failure = { error };
      this.stop.abort();
    } finally {
      this.isReconnecting = false;
      lost.changes.wake();
    }
  }

  private async resume(): Promise<Connection> {
    const { connection } = await this.redial(this.index, this.stop.signal);
    if (connection.peer.terms === undefined || this.stop.signal.aborted) {
      const error = new WireError('UNSUPPORTED', `${connection.peer.url} cannot resume from an index`);
      connection.destroy(error);
      throw error;
    }
    this.source = connection;
    return connection;
  }
}
