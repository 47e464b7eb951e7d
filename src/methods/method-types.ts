// The types of writers, handlers and calls, from either kind of description.

import type { Infer } from '../wire/codec.js';
import type { Methods } from './define-methods.js';
import type { ResultOf, SchemalessMethods } from './schemaless-methods.js';

/** The result of `defineMethods` or of `schemalessMethods`. */
export type AnyMethods = Methods | SchemalessMethods<object>;

type InferEach<Schemas> = { -readonly [I in keyof Schemas]: Infer<Schemas[I]> };

type SchemasOf<Spec> = Spec extends readonly unknown[] ? Spec : Spec extends { args: infer A } ? A : [];

/** A caller may leave out the last arguments, where they are optional or have a default. */
type GivenArguments<Schemas> =
  | InferEach<Schemas>
  | (Schemas extends readonly [...infer Earlier, { _zod: { optin: 'optional' | 'defaulted' } }]
      ? GivenArguments<Earlier>
      : never);

type DeclaredSignature<Spec, Own> = {
  args: InferEach<SchemasOf<Spec>>;
  given: GivenArguments<SchemasOf<Spec>>;
  next: Spec extends { returns: infer Next } ? (Next extends 'this' ? Own : Next) : undefined;
};

type InterfaceSignature<F> = {
  args: F extends (...args: infer A) => unknown ? A : never;
  next: [ResultOf<F>] extends [never] ? undefined : SchemalessMethods<ResultOf<F>>;
};

/** For each method, its arguments and the methods that follow it in a chain. */
type Signatures<M> =
  M extends Methods<infer S>
    ? { [K in keyof S]: DeclaredSignature<S[K], M> }
    : M extends SchemalessMethods<infer T>
      ? { [K in keyof T]-?: InterfaceSignature<NonNullable<T[K]>> }
      : never;

type ArgumentsOf<Signature> = Signature extends { args: infer A extends unknown[] } ? A : never;

type GivenOf<Signature> = Signature extends { given: infer A extends unknown[] } ? A : ArgumentsOf<Signature>;

/** What `methodWriter` returns for these methods. */
export type MethodWriter<M extends AnyMethods> = {
  readonly [K in keyof Signatures<M>]: (
    ...args: GivenOf<Signatures<M>[K]>
  ) => Signatures<M>[K] extends { next: infer Next extends AnyMethods } ? MethodWriter<Next> : undefined;
};

/** An object with some of these methods. A chained method returns the handler of the calls that follow it. */
export type MethodHandler<M extends AnyMethods> = {
  readonly [K in keyof Signatures<M>]?: (
    ...args: ArgumentsOf<Signatures<M>[K]>
  ) => Signatures<M>[K] extends { next: infer Next extends AnyMethods }
    ? MethodHandler<Next> | undefined | Promise<MethodHandler<Next> | undefined>
    : unknown;
};

/** For each method that has arguments, a test of the first. */
export type MethodFilters<M extends AnyMethods> = {
  readonly [K in keyof Signatures<M>]?: ArgumentsOf<Signatures<M>[K]> extends []
    ? never
    : (first: ArgumentsOf<Signatures<M>[K]>[0]) => boolean;
};

type CallsOf<M, Seen> = [M] extends [Seen]
  ? never
  : {
      [K in keyof Signatures<M>]:
        | { readonly method: K; readonly args: ArgumentsOf<Signatures<M>[K]> }
        | (Signatures<M>[K] extends { next: infer Next extends AnyMethods } ? CallsOf<Next, Seen | M> : never);
    }[keyof Signatures<M>];

/** One call, chained or not. Testing `method` narrows `args`. */
export type MethodCall<M extends AnyMethods> = CallsOf<M, never>;

/** Runs in place of each call. `proceed` makes the call, with other arguments if it is given them. */
export type MethodInterceptor<M extends AnyMethods> = (
  call: MethodCall<M>,
  proceed: (args?: readonly unknown[]) => unknown,
) => unknown;
