import { type ArgumentsCodec, type Callable, clashOfMethods, type Method, type MethodTable } from './method-table.js';

type Properties = Record<string, unknown>;

/** The methods of `defineMethods`. Only they are here, so no name in data reaches anything else. */
export class DeclaredTable implements MethodTable {
  readonly names: string[] = [];
  private readonly methods: Method[] = [];
  private readonly byEvent = new Map<string, Method>();

  add(method: Method): void {
    for (const event of method.id === undefined ? [method.name] : [method.name, String(method.id)]) {
      const other = this.byEvent.get(event) ?? method;
      if (other !== method) throw clashOfMethods(other.name, method.name, event);
      this.byEvent.set(event, method);
    }
    this.methods.push(method);
    this.names.push(method.name);
  }

  find(event: string): Method | undefined {
    return this.byEvent.get(event);
  }

  findChained(event: string): Method | undefined {
    return this.byEvent.get(event);
  }

  /** A handler does not have a method merely because every object has one of that name. */
  functionOf(receiver: unknown, name: string): Callable | undefined {
    if (typeof receiver !== 'object' || receiver === null) return undefined;
    const value = (receiver as Properties)[name];
    if (typeof value !== 'function' || value === (Object.prototype as Properties)[name]) return undefined;
    return name === 'constructor' && !Object.hasOwn(receiver, name) ? undefined : (value as Callable);
  }

  codecFor(method: Method): ArgumentsCodec {
    return method.codec;
  }

  createWriter(functionFor: (method: Method) => Callable): object {
    return Object.fromEntries(this.methods.map((method) => [method.name, functionFor(method)]));
  }
}
