// Checks of what callers pass, for those who have no compiler to do it.
import { mismatch, show, showWithType, WireError } from './wire-error.js';

/** A timer that is set for longer fires at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function checkBetween(name: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new WireError(
    'OUT_OF_RANGE',
    `${name} must be an integer from ${least} to ${most}, not ${showWithType(value)}`,
  );
}

/** For a position or a length in a store of any size. */
export function checkOffset(name: string, value: number): number {
  return checkBetween(name, value, 0, Number.MAX_SAFE_INTEGER);
}

export function checkData(data: Uint8Array): Uint8Array {
  if (!(data instanceof Uint8Array)) throw mismatch('a Uint8Array', data);
  return data;
}

export function checkString(text: unknown): string {
  if (typeof text !== 'string') throw mismatch('a string', text);
  return text;
}

export function checkChoice<T extends string>(name: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw new WireError('INVALID_USE', `${name} must be one of ${choices.join(', ')}, not ${show(value)}`);
}

export function checkCallback(callback: unknown): void {
  if (typeof callback !== 'function') throw mismatch('a function', callback);
}

export function checkSignal(signal: AbortSignal | undefined): AbortSignal | undefined {
  if (signal !== undefined && !(signal instanceof AbortSignal)) throw mismatch('an AbortSignal', signal);
  return signal;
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
