import { checkOptions } from '../bytes/arguments.js';
import { show, WireError, within } from '../bytes/wire-error.js';
import { compileSchema } from '../marshal/compile.js';
import { CODEC, type WireSchema } from '../wire/codec.js';
import { PreparedEvent } from '../wire/prepared-event.js';
import { isPlainData } from '../wire/schemaless/plain-objects.js';
import { argumentsCodec, isLoneAndTyped } from './arguments-codec.js';
import { callsCodec } from './calls-codec.js';
import { DeclaredTable } from './declared-table.js';
import { checkMethodId, type Method, type MethodTable, tableOf } from './method-table.js';

export interface MethodOptions {
  readonly args?: readonly WireSchema[];
  /** Written in binary in place of the name, like Java's `@MethodId`. */
  readonly id?: number;
  /** The methods that can be called on the result, in the same document. `'this'` means these same methods. */
  readonly returns?: Methods | 'this';
}

/** Each method's argument types, alone or with options. */
export type MethodShape = Readonly<Record<string, readonly WireSchema[] | MethodOptions>>;

export interface Methods<S extends MethodShape = MethodShape> {
  readonly shape: S;
  readonly methodNames: readonly string[];
  /** @internal */
  readonly table: MethodTable;
}

/** Declares the methods that a writer can send and a reader can deliver: what an interface is to Java. */
export function defineMethods<const S extends MethodShape>(shape: S): Methods<S> {
  if (!isPlainData(shape)) throw new WireError('INVALID_SCHEMA', `expected an object of methods, found ${show(shape)}`);
  const table = new DeclaredTable();
  for (const [name, spec] of Object.entries(shape)) table.add(describeMethod(name, spec, table));
  const methods = { shape, methodNames: Object.keys(shape), table };
  // This is how `convert` takes methods as its schema.
  return Object.defineProperty(methods, CODEC, { value: { ...callsCodec(table), target: methods } });
}

function describeMethod(name: string, spec: MethodShape[string], own: MethodTable): Method {
  try {
    if (name === 'then') throw new WireError('INVALID_SCHEMA', 'a method of this name would make its writer a promise');
    const options = (Array.isArray(spec) ? { args: spec } : spec) as MethodOptions;
    if (typeof options !== 'object' || options === null || '_zod' in options || !Array.isArray(options.args ?? [])) {
      throw new WireError('INVALID_SCHEMA', 'a method is a list of argument types, or { args, id, returns }');
    }
    checkOptions(options, ['args', 'id', 'returns']);
    const { args = [], id, returns } = options;
    if (id !== undefined) checkMethodId(id);
    const codecs = args.map(compileSchema);
    const codec = argumentsCodec(codecs);
    const lone = isLoneAndTyped(codecs) ? codecs[0] : undefined;
    return {
      name,
      id,
      codec,
      shortcut: returns === undefined ? { event: new PreparedEvent(name, id), codec, lone } : undefined,
      next: returns === 'this' ? own : returns === undefined ? undefined : tableOf(returns),
    };
  } catch (error) {
    throw within(error, name);
  }
}
