import { show, WireError } from '../../bytes/wire-error.js';

export const FORMAT_NAMES = [
  'yaml',
  'text',
  'json',
  'jsonl',
  'csv',
  'binary',
  'fieldless',
  'raw',
  'hex',
  'dump',
] as const;

/**
 * `yaml` is standard block YAML and `text` is Chronicle's style. The three binary formats are size-prefixed.
 * `hex` is binary as annotated bytes, and `dump` is binary in Java's `--- !!data` form.
 */
export type FormatName = (typeof FORMAT_NAMES)[number];

/** Text that stands for binary data. */
export type ListingFormat = 'hex' | 'dump';

export type DocumentFormat = Exclude<FormatName, ListingFormat>;

export interface InputLayout {
  readonly format: DocumentFormat;
  /** `bare` is binary values with no document around them. */
  readonly framing: 'text' | 'sized' | 'bare';
}

export function checkFormatName(name: unknown): FormatName {
  if (FORMAT_NAMES.includes(name as FormatName)) return name as FormatName;
  throw new WireError('INVALID_USE', `${show(name)} is not a format; use one of ${FORMAT_NAMES.join(', ')}`);
}

export function isListing(name: FormatName | undefined): name is ListingFormat {
  return name === 'hex' || name === 'dump';
}

export function hasNoNames(name: FormatName | undefined): boolean {
  return name === 'fieldless' || name === 'raw';
}

/** The side of a conversion that cannot do without a schema. A listing shows any bytes as they are. */
export function sideThatNeedsSchema(from: FormatName | undefined, to: FormatName | undefined): FormatName | undefined {
  return isListing(to) ? undefined : [from, to].find(hasNoNames);
}

export function isBinaryFormat(name: FormatName | undefined): boolean {
  return name === 'binary' || hasNoNames(name);
}
