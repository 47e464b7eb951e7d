import { WireError } from '../bytes/wire-error.js';
import type { Codec } from '../wire/codec.js';

export interface Method {
  readonly name: string;
  readonly id: number | undefined;
  readonly codec: Codec<unknown[]>;
  /** The methods of what this one returns. */
  readonly next: MethodTable | undefined;
}

export interface Call {
  readonly method: Method;
  readonly args: unknown[];
}

/** Finds a method by what data calls it. Only declared methods are here, so no name reaches an inherited one. */
export class MethodTable {
  private readonly byEvent = new Map<string, Method>();

  constructor(readonly methods: readonly Method[]) {
    for (const method of methods) {
      this.add(method.name, method);
      if (method.id !== undefined) this.add(String(method.id), method);
    }
  }

  find(event: string): Method | undefined {
    return this.byEvent.get(event);
  }

  private add(event: string, method: Method): void {
    const other = this.byEvent.get(event) ?? method;
    if (other !== method) {
      throw new WireError('INVALID_SCHEMA', `the methods ${other.name} and ${method.name} are both known as ${event}`);
    }
    this.byEvent.set(event, method);
  }
}
