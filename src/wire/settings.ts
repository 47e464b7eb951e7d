import { checkBetween, checkOptions } from '../bytes/arguments.js';
import { mismatch, WireError } from '../bytes/wire-error.js';

export interface Settings {
  /** Whether schemas get generated code. When false, `new Function` is never called. Default: true. */
  codegen: boolean;
  /** How deep mappings and sequences may nest. Default: 500. */
  maxDepth: number;
  /** How many values the aliases of one YAML document may expand to. Default: 1,000,000. */
  maxAliasValues: number;
}

export const settings: Settings = { codegen: true, maxDepth: 500, maxAliasValues: 1_000_000 };

/** Changes settings for every wire in this thread, and returns the settings that were in force before. */
export function configure(changes: Partial<Settings>): Settings {
  const before = { ...settings };
  checkOptions(changes, Object.keys(settings));
  const { codegen = before.codegen, maxDepth = before.maxDepth, maxAliasValues = before.maxAliasValues } = changes;
  if (typeof codegen !== 'boolean') throw mismatch('true or false for codegen', codegen);
  checkBetween('maxDepth', maxDepth, 1, Number.MAX_SAFE_INTEGER);
  checkBetween('maxAliasValues', maxAliasValues, 0, Number.MAX_SAFE_INTEGER);
  Object.assign(settings, { codegen, maxDepth, maxAliasValues });
  return before;
}

export function tooDeep(): WireError {
  return new WireError('LIMIT_EXCEEDED', `values nest more than ${settings.maxDepth} deep, the limit set by maxDepth`);
}
