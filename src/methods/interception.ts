import { mismatch } from '../bytes/wire-error.js';

export type Interceptor = (
  call: { readonly method: string; readonly args: unknown[] },
  proceed: (args?: readonly unknown[]) => unknown,
) => unknown;

/** By its `then`, since test runners and libraries have promises of their own. */
export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && typeof (value as PromiseLike<unknown>).then === 'function';
}

export function checkArgumentList(args: unknown): unknown[] {
  if (!Array.isArray(args)) throw mismatch('an array of arguments', args);
  return args;
}

/** An interceptor need not return the call's result, so that no promise and no chain is lost by forgetting to. */
export function interceptHandler(
  intercept: Interceptor,
  method: string,
  args: unknown[],
  invoke: (args: unknown[]) => unknown,
): unknown {
  /** The call's promise while it is pending, and otherwise its value. */
  let result: unknown;
  const proceed = (given: unknown = args): unknown => {
    result = invoke(checkArgumentList(given));
    if (!isPromise(result)) return result;
    result = Promise.resolve(result).then(
      (value) => (result = value),
      (error) => {
        result = undefined;
        throw error;
      },
    );
    return result;
  };
  const conclude = (returned: unknown): unknown => {
    const choose = (): unknown => (typeof returned === 'object' && returned !== null ? returned : result);
    return isPromise(result) ? result.then(choose) : choose();
  };
  const rethrow = (error: unknown): unknown => {
    if (!isPromise(result)) throw error;
    return result.then(
      () => Promise.reject(error),
      (own) => Promise.reject(new AggregateError([error, own], `${method} failed, and so did its interceptor`)),
    );
  };
  try {
    const returned = intercept({ method, args }, proceed);
    return isPromise(returned) ? returned.then(conclude, rethrow) : conclude(returned);
  } catch (error) {
    return rethrow(error);
  }
}
