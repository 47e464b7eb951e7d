import { checkOptions } from '../bytes/arguments.js';
import { mismatch, within } from '../bytes/wire-error.js';
import { isPlainData } from '../wire/schemaless/plain-objects.js';
import { checkMethodId, clashOfMethods, type MethodTable } from './method-table.js';
import { SchemalessTable } from './schemaless-table.js';

/** The interface that a method returns, if it starts a chain. */
export type ResultOf<F> = F extends (...args: never[]) => infer R ? Extract<Awaited<R>, object> : never;

type ChainedNames<T, Seen = never> = [T] extends [Seen]
  ? never
  : {
      [K in keyof T]-?: [ResultOf<T[K]>] extends [never] ? never : K | ChainedNames<ResultOf<T[K]>, Seen | T>;
    }[keyof T];

type AllNames<T, Seen = never> = [T] extends [Seen]
  ? never
  : keyof T | { [K in keyof T]-?: AllNames<ResultOf<T[K]>, Seen | T> }[keyof T];

/** What an interface cannot say at run time. */
export type SchemalessOptions<T> = {
  /** Written in binary in place of names, like Java's `@MethodId`. */
  readonly ids?: { readonly [K in AllNames<T>]?: number };
} & ([ChainedNames<T>] extends [never]
  ? { readonly chained?: { readonly [K in AllNames<T>]?: string extends K ? true : never } }
  : {
      /** Each method that returns an interface, whose calls follow in the same document. */
      readonly chained: { readonly [K in ChainedNames<T>]: true };
    });

export interface SchemalessMethods<T> {
  /** Carries the interface for the compiler. It has no value. */
  readonly interface?: T;
  readonly methodNames: undefined;
  /** @internal */
  readonly table: MethodTable;
}

/** Stands in for `defineMethods` where a TypeScript interface is all the typing wanted. Arguments are plain values. */
export function schemalessMethods<T extends object = Record<string, (...args: unknown[]) => void>>(
  ...options: [ChainedNames<T>] extends [never] ? [options?: SchemalessOptions<T>] : [options: SchemalessOptions<T>]
): SchemalessMethods<T>;
export function schemalessMethods(options: { ids?: object; chained?: object } = {}): SchemalessMethods<object> {
  checkOptions(options, ['ids', 'chained']);
  const namesOfIds = new Map<number, string>();
  const ids = checkedEntries('ids', options.ids, (name, id) => {
    const other = namesOfIds.get(checkMethodId(id as number));
    if (other !== undefined) throw clashOfMethods(other, name, String(id));
    namesOfIds.set(id as number, name);
  });
  const chained = checkedEntries('chained', options.chained, (_, value) => {
    if (value !== true) throw mismatch('true', value);
  });
  return { methodNames: undefined, table: new SchemalessTable(ids as Map<string, number>, new Set(chained.keys())) };
}

/** @internal For a handler that comes with no description at all. Only readers can use it. */
export function guessedMethods(): SchemalessMethods<object> {
  return { methodNames: undefined, table: new SchemalessTable(new Map(), 'guessed') };
}

function checkedEntries(
  option: string,
  given: unknown = {},
  check: (name: string, value: unknown) => void,
): Map<string, unknown> {
  if (!isPlainData(given)) throw within(mismatch('an object with a key for each method', given), option);
  for (const [name, value] of Object.entries(given)) {
    try {
      check(name, value);
    } catch (error) {
      throw within(within(error, name), option);
    }
  }
  return new Map(Object.entries(given));
}
