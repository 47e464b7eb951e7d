import { checkBetween } from '../bytes/arguments.js';
import type { Bytes } from '../bytes/bytes.js';
import { show, WireError } from '../bytes/wire-error.js';
import type { Codec } from '../wire/codec.js';
import type { FormatReader } from '../wire/format.js';
import type { PreparedEvent } from '../wire/prepared-event.js';

export interface ArgumentsCodec extends Codec<unknown[]> {
  /** Moves past all the arguments, and decodes only the first. */
  readFirst(reader: FormatReader): unknown;
}

export interface Method {
  readonly name: string;
  readonly id: number | undefined;
  readonly codec: ArgumentsCodec;
  /** The methods of what this one returns. */
  readonly next: MethodTable | undefined;
  readonly shortcut?: Shortcut | undefined;
}

/** A declared method that ends its chain, which the shortcuts of writers and readers can handle. */
export interface Shortcut {
  readonly event: PreparedEvent;
  readonly codec: ArgumentsCodec;
  /** The codec of the argument, where there is just one and it has a type. */
  readonly lone: Codec | undefined;
}

export interface Call {
  readonly method: Method;
  readonly args: unknown[];
}

export type Callable = (...args: unknown[]) => unknown;

/** What stands between the names in data and the functions of a handler or a writer. */
export interface MethodTable {
  /** Undefined where, with no schema, any name may be a method. */
  readonly names: readonly string[] | undefined;
  /** Finds a method by its name or its id. */
  find(event: string): Method | undefined;
  /** The shortcut of the method whose event is next in BINARY, if it is quickly found. */
  findShortcut?(bytes: Bytes): Shortcut | undefined;
  /** The method, if the event continues a chain whose last call returned `result`. */
  findChained(event: string, result: unknown): Method | undefined;
  /** The receiver's function for a method, if it has one that data may reach. */
  functionOf(receiver: unknown, name: string): Callable | undefined;
  /** How to read a method's arguments for this function. */
  codecFor(method: Method, callable: Callable): ArgumentsCodec;
  /** Makes an object that has a function for each method. */
  createWriter(functionFor: (method: Method) => Callable): object;
}

export function tableOf(methods: { readonly table?: MethodTable }): MethodTable {
  if (methods?.table !== undefined) return methods.table;
  const expected = 'the result of defineMethods or schemalessMethods';
  throw new WireError('INVALID_SCHEMA', `expected ${expected}, found ${show(methods)}`);
}

export function checkMethodId(id: number): number {
  if (id === -1) throw new WireError('INVALID_SCHEMA', 'the id -1 is that of message history');
  return checkBetween('a method id', id, -0x8000_0000, 0x7fff_ffff);
}

export function clashOfMethods(first: string, second: string, event: string): WireError {
  return new WireError('INVALID_SCHEMA', `the methods ${first} and ${second} are both known as ${event}`);
}
