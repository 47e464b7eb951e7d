import { checkBetween, checkCallback, checkOptions } from '../bytes/arguments.js';
import { mismatch, show, WireError, within } from '../bytes/wire-error.js';
import type { DocumentIn } from '../wire/documents/document.js';
import { isPlainData } from '../wire/schemaless/plain-objects.js';
import type { ValueIn } from '../wire/value-in.js';
import { Dispatcher, type DispatchOptions } from './dispatcher.js';
import { type Interceptor, isPromise } from './interception.js';
import { monotonicNanos } from './message-history.js';
import { type MethodTable, tableOf } from './method-table.js';
import type { AnyMethods, MethodFilters, MethodHandler, MethodInterceptor } from './method-types.js';

export interface MethodReader {
  /**
   * Delivers the calls of the next document. False if there is none.
   * A handler's error is thrown once the document's other events have been delivered.
   */
  readOne(): boolean;
  /** The same for handlers that return promises. Each is awaited before the next call. */
  readOneAsync(): Promise<boolean>;
}

export interface MethodReaderOptions<M extends AnyMethods = AnyMethods> {
  /** Told of each event that no handler takes. Without it, such events are skipped, as in Java. */
  readonly onUnhandled?: (event: string, value: ValueIn) => unknown;
  /** A call whose first argument fails its method's test is skipped with its chain, and not decoded further. */
  readonly filters?: MethodFilters<M>;
  /** Runs in place of each call of a handler. */
  readonly intercept?: MethodInterceptor<M>;
  /** Refills the Marshallable arguments of a method's last call. A handler must then copy what it keeps. */
  readonly reuseArguments?: boolean;
  /** Stands in history in place of the queue's own id. With it, a message that has no history starts one. */
  readonly sourceId?: number;
  /** Nanoseconds for history. Default: the system's monotonic clock. */
  readonly clock?: () => bigint;
}

/** Returns a reader that turns each document back into calls, each on the first handler that has the method. */
export function methodReader<M extends AnyMethods>(
  source: DocumentIn,
  methods: M,
  handler: MethodHandler<NoInfer<M>> | readonly MethodHandler<NoInfer<M>>[],
  options: MethodReaderOptions<NoInfer<M>> = {},
): MethodReader {
  if (typeof source?.readDocument !== 'function') throw mismatch('a wire or a tailer', source);
  const table = tableOf(methods);
  const settings = checkReaderOptions(options as MethodReaderOptions, source, table);
  const dispatcher = new Dispatcher(source, table, checkHandlers(handler), settings);
  let isAwaited = false;

  function readOne(): boolean {
    if (dispatcher.pause !== undefined) throw needsAwaiting(dispatcher.pause.promise);
    const hasRead = source.readDocument(dispatcher.start);
    const { pause } = dispatcher as Dispatcher;
    if (pause !== undefined) throw needsAwaiting(pause.promise);
    return hasRead;
  }

  async function readOneAsync(): Promise<boolean> {
    if (isAwaited) throw new WireError('INVALID_USE', 'await the last readOneAsync() before calling it again');
    if (dispatcher.pause === undefined && !source.readDocument(dispatcher.start)) return false;
    if (dispatcher.pause === undefined) return true;
    isAwaited = true;
    try {
      await dispatcher.resume();
    } finally {
      isAwaited = false;
    }
    return true;
  }

  return { readOne, readOneAsync };
}

function needsAwaiting(promise: PromiseLike<unknown>): WireError {
  const reason = 'a handler returned a promise; use await readOneAsync(), which goes on from here';
  return new WireError('INVALID_USE', reason, {}, { cause: promise });
}

function checkHandlers(given: unknown): object[] {
  const handlers: unknown[] = Array.isArray(given) ? [...given] : [given];
  for (const handler of handlers) {
    if (typeof handler !== 'object' || handler === null) throw mismatch('a handler object', handler);
    if (isPromise(handler)) throw new WireError('INVALID_USE', 'the handler is a promise; await it first');
  }
  return handlers as object[];
}

function checkReaderOptions(options: MethodReaderOptions, source: DocumentIn, table: MethodTable): DispatchOptions {
  checkOptions(options, ['onUnhandled', 'filters', 'intercept', 'reuseArguments', 'sourceId', 'clock']);
  const { onUnhandled, intercept, reuseArguments = false, sourceId, clock = monotonicNanos } = options;
  for (const callback of [onUnhandled, intercept, clock]) if (callback !== undefined) checkCallback(callback);
  if (typeof reuseArguments !== 'boolean') throw mismatch('true or false for reuseArguments', reuseArguments);
  if (reuseArguments && table.names === undefined) {
    throw new WireError('INVALID_USE', 'reuseArguments needs the classes that defineMethods declares');
  }
  if (sourceId !== undefined) {
    checkBetween('sourceId', sourceId, 0, 0x7fff_ffff);
    if (!('index' in source))
      throw new WireError('INVALID_USE', 'sourceId is for a tailer, whose messages have indexes');
  }
  const filters = options.filters === undefined ? undefined : checkFilters(options.filters, table);
  return { onUnhandled, filters, intercept: intercept as Interceptor | undefined, reuseArguments, sourceId, clock };
}

function checkFilters(filters: unknown, { names }: MethodTable): DispatchOptions['filters'] {
  if (!isPlainData(filters)) throw mismatch('an object with a filter for each method', filters);
  const entries = Object.entries(filters).filter(([, filter]) => filter !== undefined);
  for (const [name, filter] of entries) {
    if (names?.includes(name) === false)
      throw new WireError('INVALID_USE', `there is no method ${show(name)} to filter`);
    if (typeof filter !== 'function') throw within(mismatch('a function', filter), name);
  }
  return new Map(entries as [string, (first: unknown) => unknown][]);
}
