import { checkCallback, checkOptions, checkSynchronous } from '../bytes/arguments.js';
import { mismatch, WireError } from '../bytes/wire-error.js';
import type { DocumentOut } from '../wire/documents/document.js';
import { Wire } from '../wire/wire.js';
import { checkUnchanged, type HeldCall, holdCall } from './held-call.js';
import { HISTORY_NAME } from './history-codec.js';
import { HistoryRecorder } from './history-recorder.js';
import { checkArgumentList, type Interceptor } from './interception.js';
import { monotonicNanos } from './message-history.js';
import { type Callable, type Method, type MethodTable, tableOf } from './method-table.js';
import type { AnyMethods, MethodInterceptor, MethodWriter } from './method-types.js';

export interface MethodWriterOptions<M extends AnyMethods = AnyMethods> {
  /**
   * Starts each document with the history of the message that is being handled, and the time of writing.
   * Default: whether `out` is of a queue that has a `sourceId`.
   */
  readonly recordHistory?: boolean;
  /** Nanoseconds for history. Default: the system's monotonic clock. */
  readonly clock?: () => bigint;
  /** Runs in place of each call. If it does not proceed, nothing of the call or its chain is written. */
  readonly intercept?: MethodInterceptor<M>;
}

/** @internal On each function of a writer: the same call, taking the list of arguments itself and not a copy. */
export const RELAY: unique symbol = Symbol('relay');

/** @internal */
export type WriterFunction = Callable & { [RELAY]?: (args: unknown[]) => unknown };

/** The calls of a chain so far, or null once an interceptor has dropped one. */
type Chain = readonly HeldCall[] | null;

const unfinishedChains = new WeakMap<object, () => void>();

/**
 * Returns an object on which each call writes one document.
 * A chain such as `to('LMAX').book(book)` is written whole by its last call, so an unfinished one leaves nothing.
 */
export function methodWriter<M extends AnyMethods>(
  out: DocumentOut,
  methods: M,
  options: MethodWriterOptions<NoInfer<M>> = {},
): MethodWriter<M> {
  if (typeof out?.writeDocument !== 'function') throw mismatch('a wire or an appender', out);
  checkOptions(options, ['recordHistory', 'clock', 'intercept']);
  const table = tableOf(methods);
  const hasHistoryMethod = table.find(HISTORY_NAME) !== undefined;
  const { recordHistory = (out.sourceId ?? 0) > 0 && !hasHistoryMethod, clock = monotonicNanos, intercept } = options;
  if (typeof recordHistory !== 'boolean') throw mismatch('true or false for recordHistory', recordHistory);
  checkCallback(clock);
  if (intercept !== undefined) checkCallback(intercept);
  if (recordHistory && hasHistoryMethod) {
    throw new WireError('INVALID_USE', 'recordHistory cannot be used with a method that is called history');
  }
  if (out instanceof Wire) out.prepareForMethodWriter();
  const history = recordHistory ? new HistoryRecorder(clock) : undefined;
  return new Sender(out, history, intercept as Interceptor | undefined).writerOf(table, []) as MethodWriter<M>;
}

/** @internal Writes a chain as far as it has come, for a reader that has found it so in its input. */
export function finishChain(writer: unknown): void {
  unfinishedChains.get(writer as object)?.();
}

class Sender {
  constructor(
    private readonly out: DocumentOut,
    private readonly history: HistoryRecorder | undefined,
    private readonly intercept: Interceptor | undefined,
  ) {}

  writerOf(table: MethodTable, chain: Chain): object {
    return table.createWriter((method) => {
      const { intercept } = this;
      const relay =
        intercept === undefined || chain === null
          ? (args: unknown[]) => this.send(chain, method, args)
          : (args: unknown[]) => this.sendThrough(intercept, chain, method, args);
      const isPlain = intercept === undefined && this.history === undefined && chain?.length === 0;
      const callable: WriterFunction = isPlain ? this.shortened(method, relay) : (...args) => relay(args);
      callable[RELAY] = relay;
      return callable;
    });
  }

  private shortened({ shortcut }: Method, relay: (args: unknown[]) => unknown): Callable {
    const { out } = this;
    if (shortcut === undefined || out.tryWriteEvent === undefined) return (...args) => relay(args);
    const { event, codec, lone } = shortcut;
    return (...args) => {
      const isLone = lone !== undefined && args.length === 1;
      const isWritten = isLone ? out.tryWriteEvent?.(event, lone, args[0]) : out.tryWriteEvent?.(event, codec, args);
      return isWritten ? undefined : relay(args);
    };
  }

  private sendThrough(intercept: Interceptor, chain: Chain, method: Method, args: unknown[]): object | undefined {
    let result: object | undefined;
    const proceed = (given: unknown = args): unknown => (result = this.send(chain, method, checkArgumentList(given)));
    checkSynchronous(intercept({ method: method.name, args }, proceed));
    return result ?? this.send(null, method, args);
  }

  private send(chain: Chain, method: Method, args: unknown[]): object | undefined {
    if (method.next === undefined) {
      if (chain !== null) this.write(chain, method, args);
      return undefined;
    }
    if (chain === null) return this.writerOf(method.next, null);
    const writer = this.writerOf(method.next, [...chain, holdCall({ method, args })]);
    unfinishedChains.set(writer, () => this.write(chain, method, args));
    return writer;
  }

  private write(chain: readonly HeldCall[], method: Method, args: unknown[]): void {
    const { history } = this;
    this.out.writeDocument((wire) => {
      history?.beforeCalls(wire);
      for (const earlier of chain) {
        checkUnchanged(earlier);
        writeCall(wire, earlier.method, earlier.args);
      }
      writeCall(wire, method, args);
      history?.afterCalls(wire);
    });
  }
}

function writeCall(wire: Wire, { name, id, codec }: Method, args: unknown[]): void {
  wire.valueOut.named(name, true, id).emit(codec, args);
}
