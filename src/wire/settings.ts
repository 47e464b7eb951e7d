import { checkBetween, checkCallback, checkOptions } from '../bytes/arguments.js';
import { mismatch, WireError } from '../bytes/wire-error.js';
import type { WarningHandler } from './warnings.js';

export interface Settings {
  /** Whether schemas get generated code. When false, `new Function` is never called. Default: true. */
  codegen: boolean;
  /** Whether zod's refinements, such as `.min(1)`, run on reading. Default: true. */
  refinements: boolean;
  /** How deep mappings and sequences may nest. Default: 500. */
  maxDepth: number;
  /** How many values the aliases of one YAML document may expand to. Default: 1,000,000. */
  maxAliasValues: number;
  /** How large a compressed value may become. Default: 256 MiB. */
  maxExpandedBytes: number;
  /** How large one document of a conversion may be. Default: 256 MiB. */
  maxDocumentBytes: number;
  /** How large one document of full YAML may be, read or written. Default: 16 MiB. */
  maxYamlBytes: number;
  /** How many keys and values one document of text may have. Default: 20,000,000. */
  maxTextValues: number;
  /** Is told of each thing that a format cannot hold. Default: null, which prints to `console.warn`. */
  onWarning: WarningHandler | null;
}

const LEAST = {
  maxDepth: 1,
  maxAliasValues: 0,
  maxExpandedBytes: 0,
  maxDocumentBytes: 1,
  maxYamlBytes: 1,
  maxTextValues: 1,
};

export type Limit = keyof typeof LEAST;

export const settings: Settings = {
  codegen: true,
  refinements: true,
  maxDepth: 500,
  maxAliasValues: 1_000_000,
  maxExpandedBytes: 2 ** 28,
  maxDocumentBytes: 2 ** 28,
  maxYamlBytes: 2 ** 24,
  maxTextValues: 20_000_000,
  onWarning: null,
};

/** Changes settings for every wire in this thread, and returns the settings that were in force before. */
export function configure(changes: Partial<Settings>): Settings {
  checkOptions(changes, Object.keys(settings));
  const before = { ...settings };
  const after: Settings = {
    ...before,
    ...Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined)),
  };
  for (const name of ['codegen', 'refinements'] as const) {
    if (typeof after[name] !== 'boolean') throw mismatch(`true or false for ${name}`, after[name]);
  }
  if (after.onWarning !== null) checkCallback(after.onWarning);
  for (const [name, least] of Object.entries(LEAST)) {
    checkBetween(name, after[name as Limit], least, Number.MAX_SAFE_INTEGER);
  }
  Object.assign(settings, after);
  return before;
}

/** @param excess says what is over the limit, given its value */
export function overLimit(name: Limit, excess: (limit: number) => string): WireError {
  return new WireError('LIMIT_EXCEEDED', `${excess(settings[name])}, the limit set by ${name}`);
}

export function tooDeep(): WireError {
  return overLimit('maxDepth', (limit) => `values nest more than ${limit} deep`);
}
