import { checkBetween } from '../../bytes/arguments.js';
import { show, WireError } from '../../bytes/wire-error.js';
import type { Plan } from './geometry.js';
import type { MapSizing } from './map-options.js';

export const SIZING_OPTIONS = [
  'entries',
  'averageKeySize',
  'averageValueSize',
  'segments',
  'maxEntryBytes',
  'maxBloatFactor',
];

export const USUAL_PLAN: Plan = {
  entries: 100_000,
  averageKeySize: 24,
  averageValueSize: 100,
  segments: undefined,
  maxEntryBytes: 4 * 2 ** 20,
  maxBloatFactor: 1000,
};

const LARGEST_ENTRY_BYTES = 2 ** 29;
const MOST_SEGMENTS = 2 ** 20;

export function checkSizing(sizing: MapSizing, defaults: Plan): Plan {
  const segments = sizing.segments ?? defaults.segments;
  return {
    entries: checkBetween('entries', sizing.entries ?? defaults.entries, 1, 2 ** 40),
    averageKeySize: checkAmount(
      'averageKeySize',
      sizing.averageKeySize ?? defaults.averageKeySize,
      0,
      LARGEST_ENTRY_BYTES,
    ),
    averageValueSize: checkAmount(
      'averageValueSize',
      sizing.averageValueSize ?? defaults.averageValueSize,
      0,
      LARGEST_ENTRY_BYTES,
    ),
    segments: segments === undefined ? undefined : checkBetween('segments', segments, 1, MOST_SEGMENTS),
    maxEntryBytes: checkBetween(
      'maxEntryBytes',
      sizing.maxEntryBytes ?? defaults.maxEntryBytes,
      1,
      LARGEST_ENTRY_BYTES,
    ),
    maxBloatFactor: checkAmount('maxBloatFactor', sizing.maxBloatFactor ?? defaults.maxBloatFactor, 1, 1000),
  };
}

function checkAmount(name: string, value: number, least: number, most: number): number {
  if (typeof value === 'number' && value >= least && value <= most) return value;
  throw new WireError('OUT_OF_RANGE', `${name} must be a number from ${least} to ${most}, not ${show(value)}`);
}
