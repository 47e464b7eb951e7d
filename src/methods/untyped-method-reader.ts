import type { DocumentIn } from '../wire/documents/document.js';
import type { Wire } from '../wire/wire.js';
import { checkNothingLeft, type MethodReader, type MethodReaderOptions, methodOf } from './method-reader.js';

/**
 * Delivers events as plain values to whatever methods the handler has. A sequence is spread over a method that
 * declares several parameters, and an object that a method returns gets the first try at the next event.
 */
export function untypedMethodReader(source: DocumentIn, handler: object, options: MethodReaderOptions): MethodReader {
  function deliver(wire: Wire): void {
    let result: unknown;
    for (let event = wire.readEventName(); event !== null; event = wire.readEventName()) {
      const receiver = result instanceof Promise || methodOf(result, event) === undefined ? handler : result;
      const method = methodOf(receiver, event);
      result = undefined;
      if (method === undefined) {
        options.onUnhandled?.(event, wire.valueIn);
        continue;
      }
      const value = wire.valueIn.object();
      result = method.apply(receiver, method.length > 1 && Array.isArray(value) ? value : [value]);
      if (result instanceof Promise) options.onPromise?.(result);
    }
    checkNothingLeft(wire);
  }

  return { readOne: () => source.readDocument(deliver) };
}
