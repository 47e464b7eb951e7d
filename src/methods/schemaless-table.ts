import { isFieldNumber } from '../wire/keys.js';
import { isPlainData } from '../wire/schemaless/plain-objects.js';
import { isHistoryEvent } from './history-codec.js';
import type { ArgumentsCodec, Callable, Method, MethodTable } from './method-table.js';
import { schemalessArguments } from './schemaless-arguments.js';

/** Takes any name for a method, and leaves it to the handler to say which it has. */
export class SchemalessTable implements MethodTable {
  readonly names = undefined;
  private readonly namesOfIds: ReadonlyMap<string, string>;

  /** @param chained the methods that start a chain, or `guessed` for any whose result has the next event's method */
  constructor(
    private readonly ids: ReadonlyMap<string, number>,
    private readonly chained: ReadonlySet<string> | 'guessed',
  ) {
    this.namesOfIds = new Map([...ids].map(([name, id]) => [String(id), name]));
  }

  find(event: string): Method | undefined {
    if (isHistoryEvent(event)) return undefined;
    const name = this.namesOfIds.get(event) ?? event;
    const id = this.ids.get(name) ?? (isFieldNumber(name) ? Number(name) : undefined);
    const isChained = this.chained === 'guessed' || this.chained.has(name);
    return { name, id, codec: schemalessArguments(0), next: isChained ? this : undefined };
  }

  findChained(event: string, result: unknown): Method | undefined {
    const method = this.find(event);
    if (this.chained !== 'guessed' || method === undefined) return method;
    return this.functionOf(result, method.name) === undefined ? undefined : method;
  }

  /** A handler declares the functions that it holds itself and the methods of its own class. No getter is run. */
  functionOf(receiver: unknown, name: string): Callable | undefined {
    if (!isPlainData(receiver) || name === 'constructor') return undefined;
    const prototype: object | null = Object.getPrototypeOf(receiver);
    const hasClass = prototype !== null && Object.getPrototypeOf(prototype) !== null;
    const property =
      Object.getOwnPropertyDescriptor(receiver, name) ??
      (hasClass ? Object.getOwnPropertyDescriptor(prototype, name) : undefined);
    return typeof property?.value === 'function' ? property.value : undefined;
  }

  codecFor(_method: Method, callable: Callable): ArgumentsCodec {
    return schemalessArguments(callable.length);
  }

  createWriter(functionFor: (method: Method) => Callable): object {
    const functions = new Map<string, Callable>();
    const functionNamed = (name: string | symbol): Callable | undefined => {
      if (typeof name === 'symbol' || isCalledByTheLanguage(name)) return undefined;
      const method = functions.has(name) ? undefined : this.find(name);
      if (method !== undefined) functions.set(name, functionFor(method));
      return functions.get(name);
    };
    return new Proxy(
      {},
      {
        get: (target, name) => functionNamed(name) ?? Reflect.get(target, name),
        // This is how a reader sees that the writer has a method.
        getOwnPropertyDescriptor(_target, name) {
          const value = functionNamed(name);
          return value && { value, configurable: true };
        },
      },
    );
  }
}

/** Awaiting or printing a writer must not write an event. */
function isCalledByTheLanguage(name: string): boolean {
  return name === 'then' || name === 'toJSON' || name in Object.prototype;
}
