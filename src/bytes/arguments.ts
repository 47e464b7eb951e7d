// Checks of what callers pass, for those who have no compiler to do it.
import { mismatch, show, WireError } from './wire-error.js';

export function checkBetween(name: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new WireError('OUT_OF_RANGE', `${name} must be an integer from ${least} to ${most}, not ${show(value)}`);
}

export function checkCallback(callback: unknown): void {
  if (typeof callback !== 'function') throw mismatch('a function', callback);
}

/** Whatever an async callback did after its first `await` would land outside its value or document. */
export function checkSynchronous(result: unknown): void {
  if (result instanceof Promise) throw new WireError('INVALID_USE', 'a callback that reads or writes cannot be async');
}

/** A misspelt option would otherwise be ignored. */
export function checkOptions(options: unknown, names: readonly string[]): void {
  if (typeof options !== 'object' || options === null) throw mismatch('an object of options', options);
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  throw new WireError('INVALID_USE', `there is no option ${show(unknown)}; the options are ${names.join(', ')}`);
}

export function checkWireType(type: unknown): void {
  if (typeof type !== 'object' || type === null || !('apply' in type)) throw mismatch('a WireType', type);
}
