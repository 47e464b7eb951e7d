// What each format cannot hold.
import type { Scalar, ScalarKind } from './format.js';
import { isRoundedAsDouble } from './scalars/numbers.js';

export interface Losses {
  readonly name: string;
  readonly lacksComments?: true;
  readonly lacksTags?: true;
  readonly lacksMetaData?: true;
  readonly hasOnlyStringKeys?: true;
  readonly needsUniqueKeys?: true;
  /** What becomes of a scalar that does not survive. */
  scalar(kind: ScalarKind, value: Scalar, digits: string | undefined): string | undefined;
}

export const STRAY_COMMENT = 'a comment that is in no document is dropped';

const STRINGS_IN_TEXT: Partial<Record<ScalarKind, string>> = {
  uuid: 'a UUID becomes a string',
  date: 'a date becomes a string',
  time: 'a time becomes a string',
  dateTime: 'a date and time becomes a string',
  zonedDateTime: 'a date and time becomes a string',
};

export const BINARY_LOSSES: Losses = {
  name: 'binary',
  scalar: (_, value, digits) =>
    digits !== undefined && isRoundedAsDouble(digits, value as number)
      ? 'a long decimal becomes the nearest double'
      : undefined,
};

export const TEXT_LOSSES: Losses = { name: 'text', scalar: (kind) => STRINGS_IN_TEXT[kind] };

export const YAML_LOSSES: Losses = { ...TEXT_LOSSES, name: 'YAML', needsUniqueKeys: true };

export const JSON_LOSSES: Losses = {
  name: 'JSON',
  lacksComments: true,
  lacksMetaData: true,
  hasOnlyStringKeys: true,
  needsUniqueKeys: true,
  scalar: (kind, value) =>
    typeof value === 'number' && !Number.isFinite(value) ? `${value} becomes a string` : STRINGS_IN_TEXT[kind],
};

export const CSV_LOSSES: Losses = {
  ...JSON_LOSSES,
  name: 'CSV',
  lacksTags: true,
  scalar(kind, value, digits) {
    if (typeof value === 'string' && /\p{Surrogate}/u.test(value)) return 'half of a surrogate pair is not valid UTF-8';
    if (kind === 'bytes') return 'bytes become a Base64 string';
    return kind === 'typeLiteral' ? 'a type literal becomes a string' : JSON_LOSSES.scalar(kind, value, digits);
  },
};
