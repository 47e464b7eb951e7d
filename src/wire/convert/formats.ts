import { show, WireError } from '../../bytes/wire-error.js';

export const FORMAT_NAMES = ['yaml', 'text', 'json', 'jsonl', 'binary', 'fieldless', 'raw'] as const;

/** `yaml` is standard block YAML and `text` is Chronicle's style. The three binary formats are size-prefixed. */
export type FormatName = (typeof FORMAT_NAMES)[number];

export function checkFormatName(name: unknown): FormatName {
  if (FORMAT_NAMES.includes(name as FormatName)) return name as FormatName;
  throw new WireError('INVALID_USE', `${show(name)} is not a format; use one of ${FORMAT_NAMES.join(', ')}`);
}

export function needsSchema(name: FormatName | undefined): boolean {
  return name === 'fieldless' || name === 'raw';
}

export function isBinaryFormat(name: FormatName): boolean {
  return name === 'binary' || name === 'fieldless' || name === 'raw';
}
