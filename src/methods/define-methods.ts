import { checkBetween, checkOptions } from '../bytes/arguments.js';
import { show, WireError, within } from '../bytes/wire-error.js';
import { compileSchema } from '../marshal/compile.js';
import { CODEC, type Infer, type WireSchema } from '../wire/codec.js';
import { argumentsCodec } from './arguments-codec.js';
import { callsCodec } from './calls-codec.js';
import { type Method, MethodTable } from './method-table.js';

export interface MethodOptions {
  readonly args?: readonly WireSchema[];
  /** Written in binary in place of the name, like Java's `@MethodId`. */
  readonly id?: number;
  /** The methods that can be called on the result, in the same document. */
  readonly returns?: Methods;
}

/** Each method's argument types, alone or with options. */
export type MethodShape = Readonly<Record<string, readonly WireSchema[] | MethodOptions>>;

export interface Methods<S extends MethodShape = MethodShape> {
  readonly shape: S;
  readonly methodNames: readonly string[];
  /** @internal */
  readonly table: MethodTable;
}

type InferEach<Schemas> = { -readonly [I in keyof Schemas]: Infer<Schemas[I]> } & unknown[];
type ArgumentsOf<M> = M extends readonly unknown[] ? InferEach<M> : M extends { args: infer A } ? InferEach<A> : [];

/** What `methodWriter` returns for these methods. */
export type MethodWriter<M extends Methods> = {
  readonly [K in keyof M['shape']]: (
    ...args: ArgumentsOf<M['shape'][K]>
  ) => M['shape'][K] extends { returns: infer Next extends Methods } ? MethodWriter<Next> : undefined;
};

/** An object with any of these methods. A chained method returns the handler of the calls that follow it. */
export type MethodHandler<M extends Methods> = {
  readonly [K in keyof M['shape']]?: (
    ...args: ArgumentsOf<M['shape'][K]>
  ) => M['shape'][K] extends { returns: infer Next extends Methods } ? MethodHandler<Next> | undefined : unknown;
};

/** Declares the methods that a writer can send and a reader can deliver: what an interface is to Java. */
export function defineMethods<const S extends MethodShape>(shape: S): Methods<S> {
  const table = new MethodTable(Object.entries(shape).map(([name, spec]) => describeMethod(name, spec)));
  const methods = { shape, methodNames: Object.keys(shape), table };
  // This is how `convert` takes methods as its schema.
  return Object.defineProperty(methods, CODEC, { value: { ...callsCodec(table), target: methods } });
}

export function tableOf(methods: Methods): MethodTable {
  if (methods?.table !== undefined) return methods.table;
  throw new WireError('INVALID_SCHEMA', `expected the result of defineMethods, found ${show(methods)}`);
}

function describeMethod(name: string, spec: MethodShape[string]): Method {
  try {
    const options = (Array.isArray(spec) ? { args: spec } : spec) as MethodOptions;
    if (typeof options !== 'object' || options === null || '_zod' in options || !Array.isArray(options.args ?? [])) {
      throw new WireError('INVALID_SCHEMA', 'a method is a list of argument types, or { args, id, returns }');
    }
    checkOptions(options, ['args', 'id', 'returns']);
    const { args = [], id, returns } = options;
    return {
      name,
      id: id === undefined ? undefined : checkBetween('a method id', id, -0x8000_0000, 0x7fff_ffff),
      codec: argumentsCodec(args.map(compileSchema)),
      next: returns === undefined ? undefined : tableOf(returns),
    };
  } catch (error) {
    throw within(error, name);
  }
}
