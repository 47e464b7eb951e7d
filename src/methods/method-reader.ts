import { mismatch } from '../bytes/wire-error.js';
import type { DocumentIn } from '../wire/documents/document.js';
import { unexpected } from '../wire/tokens.js';
import type { ValueIn } from '../wire/value-in.js';
import type { Wire } from '../wire/wire.js';
import { type MethodHandler, type Methods, tableOf } from './define-methods.js';
import type { MethodTable } from './method-table.js';

export interface MethodReader {
  /** Delivers the calls of the next document. False if there is none. If a handler throws, its document is passed. */
  readOne(): boolean;
}

export interface MethodReaderOptions {
  /** Told of each event that no handler takes. Without it, such events are skipped, as in Java. */
  readonly onUnhandled?: (event: string, value: ValueIn) => void;
  /** @internal Told of each promise that a handler returns. */
  readonly onPromise?: (promise: Promise<unknown>) => void;
}

type Handler = Record<string, unknown>;

/** Returns a reader that turns each document back into calls on `handler`. */
export function methodReader<M extends Methods>(
  source: DocumentIn,
  methods: M,
  handler: MethodHandler<M>,
  options: MethodReaderOptions = {},
): MethodReader {
  const { onUnhandled, onPromise } = options;
  if (typeof source?.readDocument !== 'function') throw mismatch('a wire or a tailer', source);
  if (typeof handler !== 'object' || handler === null) throw mismatch('a handler object', handler);
  const root = tableOf(methods);

  function deliver(wire: Wire): void {
    // What the previous call returned, if it was a chained one.
    let chainedTable: MethodTable | undefined;
    let result: unknown;
    for (let event = wire.readEventName(); event !== null; event = wire.readEventName()) {
      const chained = chainedTable?.find(event);
      const method = chained ?? root.find(event);
      const receiver = chained === undefined ? handler : result;
      const call = method === undefined ? undefined : methodOf(receiver, method.name);
      chainedTable = method?.next;
      result = undefined;
      if (method !== undefined && call !== undefined) {
        result = call.apply(receiver, wire.valueIn.decode(method.codec, undefined) as unknown[]);
        if (result instanceof Promise) onPromise?.(result);
        continue;
      }
      const { reader } = wire.format;
      const start = reader.position;
      onUnhandled?.(method?.name ?? event, wire.valueIn);
      if (reader.isSelfDescribing) continue;
      // RAW can step over a value only by knowing its type.
      if (method === undefined) return;
      reader.position = start;
      wire.valueIn.decode(method.codec, undefined);
    }
    checkNothingLeft(wire);
  }

  return { readOne: () => source.readDocument(deliver) };
}

/** @internal A handler does not have a method merely because every object has one of that name. */
export function methodOf(receiver: unknown, name: string): ((...args: unknown[]) => unknown) | undefined {
  if (typeof receiver !== 'object' || receiver === null || name === 'constructor') return undefined;
  const method = (receiver as Handler)[name];
  return typeof method === 'function' && method !== (Object.prototype as Handler)[name]
    ? (method as () => unknown)
    : undefined;
}

/** @internal An empty YAML document is a null, and holds no calls. Any other unnamed value is not a call at all. */
export function checkNothingLeft({ format: { reader } }: Wire): void {
  const token = reader.peek();
  if (token === 'end') return;
  const start = reader.position;
  if (token === 'scalar' && reader.scalar('text') === null) return;
  reader.position = start;
  throw unexpected(reader, 'the name of a method', token);
}
