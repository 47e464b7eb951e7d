import { checkSynchronous } from '../bytes/arguments.js';
import { show, within } from '../bytes/wire-error.js';
import type { DocumentIn } from '../wire/documents/document.js';
import type { FormatReader } from '../wire/format.js';
import type { Decoder } from '../wire/scalars/scalar-readers.js';
import { skipValue, unexpected } from '../wire/tokens.js';
import type { ValueIn } from '../wire/value-in.js';
import type { Wire } from '../wire/wire.js';
import { historyCodec, isHistoryEvent } from './history-codec.js';
import { type Interceptor, interceptHandler, isPromise } from './interception.js';
import { type KeptDocument, keepDocument } from './kept-document.js';
import { type MessageHistory, messageHistory, withHistory } from './message-history.js';
import type { ArgumentsCodec, Method, MethodTable } from './method-table.js';
import { finishChain, RELAY, type WriterFunction } from './method-writer.js';

type Filter = (first: unknown) => unknown;

export interface DispatchOptions {
  readonly onUnhandled: ((event: string, value: ValueIn) => unknown) | undefined;
  readonly filters: ReadonlyMap<string, Filter> | undefined;
  readonly intercept: Interceptor | undefined;
  readonly reuseArguments: boolean;
  readonly sourceId: number | undefined;
  readonly clock: () => bigint;
}

/** A document whose delivery waits for a handler's promise. */
interface Pause {
  readonly promise: PromiseLike<unknown>;
  /** Follows the promise, and never rejects. */
  readonly settled: Promise<void>;
  readonly rest: KeptDocument | undefined;
}

const NO_HISTORY: MessageHistory = { sources: [], timings: [] };

/** Delivers the events of one document at a time. An error waits until the document's other events are delivered. */
export class Dispatcher {
  pause: Pause | undefined;
  private errors: unknown[] | undefined;
  private index: bigint | undefined;
  private history: MessageHistory | undefined;
  /** The methods that would continue the chain, what the last call returned, and how that call went. */
  private next: MethodTable | undefined;
  private result: unknown;
  private outcome: 'returned' | 'relayed' | 'unhandled' | 'failed' | 'filtered' = 'returned';
  private readonly earlierArguments: Map<ArgumentsCodec, unknown[]> | undefined;
  /** Whether no option stands between an event and its handler. */
  private readonly isPlain: boolean;

  constructor(
    private readonly source: DocumentIn,
    private readonly root: MethodTable,
    private readonly handlers: readonly object[],
    private readonly options: DispatchOptions,
  ) {
    this.earlierArguments = options.reuseArguments ? new Map() : undefined;
    const { filters, intercept, reuseArguments, sourceId } = options;
    this.isPlain = !reuseArguments && [filters, intercept, sourceId].every((option) => option === undefined);
  }

  readonly start = (wire: Wire): void => {
    this.index = undefined;
    this.history = this.options.sourceId === undefined ? undefined : this.extended(NO_HISTORY);
    if (!this.isPlain || !this.tryShortcut(wire)) this.run(wire);
    else if (isPromise(this.result)) this.pauseOn(this.result, wire);
    else if (wire.bytes.readRemaining > 0) this.run(wire);
    else this.finish();
  };

  /** Finishes the document that is paused, if one is. */
  async resume(): Promise<void> {
    while (this.pause !== undefined) {
      const { settled, rest } = this.pause;
      await settled;
      this.pause = undefined;
      if (rest === undefined) this.finish();
      else this.run(rest());
    }
  }

  /** Delivers the first event of a BINARY document, if nothing about it is unusual. If not, it consumes nothing. */
  private tryShortcut(wire: Wire): boolean {
    const { bytes } = wire;
    const { reader } = wire.format;
    const shortcut = reader.layout === 'binary' ? this.root.findShortcut?.(bytes) : undefined;
    if (shortcut === undefined || messageHistory() !== undefined) return false;
    const { event, codec, lone } = shortcut;
    const handler = this.handlers[0];
    let callable: WriterFunction | undefined;
    try {
      callable = this.root.functionOf(handler, event.name);
    } catch {
      // A getter has thrown. The general path reports that, and goes on to the next event.
    }
    if (callable === undefined || callable[RELAY] !== undefined) return false;
    wire.noticeClear();
    this.result = undefined;
    bytes.readAt += event.binary.length;
    const { readAt, readFence } = bytes;
    let value: unknown;
    try {
      value = (lone ?? codec).read(reader);
    } catch (error) {
      this.fail(within(error, event.id === undefined ? event.name : String(event.id)));
      Object.assign(reader, { limit: readFence, depth: 0 });
      if (!this.stepOver(wire.valueIn, undefined, readAt, true)) bytes.readAt = bytes.readLimit;
      return true;
    }
    try {
      this.result = lone === undefined ? callable.apply(handler, value as unknown[]) : callable.call(handler, value);
    } catch (error) {
      this.fail(error);
    }
    return true;
  }

  private run(wire: Wire): void {
    try {
      let canGoOn = true;
      while (canGoOn) {
        const event = wire.readEventName();
        if (event === null) break;
        canGoOn = this.deliver(wire, event);
        if (!isPromise(this.result)) continue;
        this.pauseOn(this.result, canGoOn ? wire : undefined);
        return;
      }
      if (canGoOn) checkNothingLeft(wire.format.reader);
    } catch (error) {
      this.fail(error);
    }
    this.finish();
  }

  /** False if there is no telling where the next event starts. */
  private deliver({ valueIn, format: { reader } }: Wire, event: string): boolean {
    const { next, result } = this;
    const chained = next?.findChained(event, result);
    const method = chained ?? this.root.find(event);
    // What follows a call that failed or was filtered out goes with it.
    const isDropped = chained !== undefined && (this.outcome === 'failed' || this.outcome === 'filtered');
    if (chained === undefined && next !== undefined) this.endChain();
    this.next = method?.next;
    this.result = undefined;
    const start = reader.position;
    if (isDropped) return this.stepOver(valueIn, method, start, false);
    try {
      this.outcome = 'returned';
      if (method === undefined) this.takeUndeclared(valueIn, event);
      else if (chained === undefined) this.callHandler(valueIn, method);
      else if (!this.call(valueIn, next as MethodTable, result, method)) this.reportUnhandled(valueIn, method.name);
    } catch (error) {
      this.fail(error);
      return this.stepOver(valueIn, method, start, true);
    }
    return (this.outcome as string) !== 'unhandled' || this.stepOver(valueIn, method, start, false);
  }

  private callHandler(valueIn: ValueIn, method: Method): void {
    for (const handler of this.handlers) if (this.call(valueIn, this.root, handler, method)) return;
    this.reportUnhandled(valueIn, method.name);
  }

  /** False if the receiver lacks the method. */
  private call(valueIn: ValueIn, table: MethodTable, receiver: unknown, method: Method): boolean {
    const callable: WriterFunction | undefined = table.functionOf(receiver, method.name);
    if (callable === undefined) return false;
    const { filters, intercept } = this.options;
    const codec = table.codecFor(method, callable);
    const filter = table === this.root ? filters?.get(method.name) : undefined;
    const relay = callable[RELAY];
    // A writer holds the arguments of a chain's earlier calls.
    const reused = relay === undefined ? this.earlierArguments : undefined;
    const args = valueIn.decode(filter === undefined ? codec : filtering(codec, filter), null, reused?.get(codec));
    if (args === null) {
      this.outcome = 'filtered';
      return true;
    }
    reused?.set(codec, [...args]);
    if (relay !== undefined) this.outcome = 'relayed';
    if (intercept === undefined && this.history === messageHistory()) {
      this.result = relay === undefined ? callable.apply(receiver, args) : relay(args);
    } else {
      this.result = this.callInContext(method, args, relay ?? ((given) => callable.apply(receiver, given)));
    }
    return true;
  }

  private callInContext(method: Method, args: unknown[], invoke: (args: unknown[]) => unknown): unknown {
    const { intercept } = this.options;
    return this.inContext(() => (intercept ? interceptHandler(intercept, method.name, args, invoke) : invoke(args)));
  }

  private inContext<T>(action: () => T): T {
    return this.history === messageHistory() ? action() : withHistory(this.history, action);
  }

  private takeUndeclared(valueIn: ValueIn, event: string): void {
    if (isHistoryEvent(event)) this.history = this.extended(valueIn.decode(historyCodec, undefined) as MessageHistory);
    else this.reportUnhandled(valueIn, event);
  }

  private reportUnhandled(valueIn: ValueIn, event: string): void {
    const { onUnhandled } = this.options;
    this.outcome = 'unhandled';
    if (onUnhandled === undefined) return;
    const returned = this.inContext(() => onUnhandled(event, valueIn));
    if (isPromise(returned)) this.result = returned.then(() => undefined);
  }

  /** Adds this reading to a history. */
  private extended({ sources, timings }: MessageHistory): MessageHistory {
    const { sourceId = this.source.sourceId ?? 0, clock } = this.options;
    const index = this.indexOfDocument();
    return {
      sources: index === undefined ? sources : [...sources, { id: sourceId, index }],
      timings: [...timings, clock()],
    };
  }

  /** Once a document is paused, the source has moved on. */
  private indexOfDocument(): bigint | undefined {
    this.index ??= this.source.index;
    return this.index;
  }

  /** Moves past the value that begins at `start`, however much of it was read. False if that cannot be done. */
  private stepOver(valueIn: ValueIn, method: Method | undefined, start: number, hasFailed: boolean): boolean {
    const { reader } = valueIn;
    // RAW can step over a value only by knowing its type.
    const read = reader.isSelfDescribing ? skipValue : method?.codec.readFirst;
    if (read === undefined) return false;
    reader.position = start;
    try {
      valueIn.decode({ read }, null);
      return true;
    } catch (error) {
      // A value that is damaged has been reported already.
      if (!hasFailed) this.fail(error);
      return false;
    }
  }

  private pauseOn(promise: PromiseLike<unknown>, wire: Wire | undefined): void {
    const settled = Promise.resolve(promise).then(
      (result) => {
        this.result = result;
      },
      (error) => this.fail(error),
    );
    let rest: KeptDocument | undefined;
    try {
      if (wire !== undefined && wire.format.reader.peek() !== 'end') {
        this.indexOfDocument();
        rest = keepDocument(wire);
      }
    } catch (error) {
      this.fail(error);
    }
    this.pause = { promise, settled, rest };
  }

  private endChain(): void {
    try {
      if (this.outcome === 'relayed') this.inContext(() => finishChain(this.result));
    } catch (error) {
      this.fail(error);
    }
    this.next = undefined;
  }

  private fail(error: unknown): void {
    this.outcome = 'failed';
    this.errors ??= [];
    this.errors.push(error);
  }

  private finish(): void {
    if (this.next !== undefined) this.endChain();
    const { errors } = this;
    if (errors === undefined) return;
    this.errors = undefined;
    if (errors.length === 1) throw errors[0];
    const messages = errors.map((error) => (error as Partial<Error> | null)?.message ?? show(error));
    throw new AggregateError(errors, `${errors.length} events of one document failed: ${messages.join('; ')}`);
  }
}

/** Reads null, and no more than the first argument, unless that passes. */
function filtering(codec: ArgumentsCodec, filter: Filter): Decoder<unknown[] | null> {
  return {
    read(reader, earlier) {
      const start = reader.position;
      const verdict = filter(codec.readFirst(reader));
      checkSynchronous(verdict);
      if (!verdict) return null;
      reader.position = start;
      return codec.read(reader, earlier ?? undefined);
    },
  };
}

/** An empty YAML document is a null, and holds no calls. Any other unnamed value is not a call at all. */
function checkNothingLeft(reader: FormatReader): void {
  const token = reader.peek();
  if (token === 'end') return;
  const start = reader.position;
  if (token === 'scalar' && reader.scalar('text') === null) return;
  reader.position = start;
  throw unexpected(reader, 'the name of a method', token);
}
