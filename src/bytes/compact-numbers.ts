// The compact numbers of Java-Lang, Chronicle Bytes' forerunner: half the width where the value fits, and otherwise an
// escape of half the width followed by the whole value.
//
//   signed      the narrow minimum and maximum stand for the wide ones; the escape is the narrow minimum plus one
//   unsigned    the escape is the narrow maximum
//   float64     a float32 where that is exact; the escape is NaN
import { checkChoice } from './arguments.js';
import type { SequentialAccess } from './sequential-access.js';
import { type FixedWidth, FLOAT32, FLOAT64, INT8, INT16, INT32, INT64, UINT8, UINT16, UINT32 } from './widths.js';

export type CompactType = 'int16' | 'uint16' | 'int32' | 'uint32' | 'int64' | 'float64';

type Wide = number | bigint;

interface Compact {
  readonly narrow: FixedWidth<number>;
  readonly wide: FixedWidth<Wide>;
  readonly escape: number;
  /** Gives the escape for a value that does not fit. */
  shrink(value: Wide): number;
  expand(value: number): Wide;
}

function signed(narrow: FixedWidth<number>, wide: FixedWidth<Wide>): Compact {
  const most = 2 ** (8 * narrow.size - 1) - 1;
  const least = -most - 1;
  const bound = 1n << BigInt(8 * wide.size - 1);
  const [wideLeast, wideMost] = [wide.check(-bound), wide.check(bound - 1n)];
  return {
    narrow,
    wide,
    escape: least + 1,
    shrink(value) {
      if (value === wideLeast || value === wideMost) return value < 0 ? least : most;
      return value > least && value < most ? Number(value) : least + 1;
    },
    expand: (value) => (value === least ? wideLeast : value === most ? wideMost : wide.check(value)),
  };
}

function unsigned(narrow: FixedWidth<number>, wide: FixedWidth<Wide>): Compact {
  const most = 2 ** (8 * narrow.size) - 1;
  return { narrow, wide, escape: most, shrink: (value) => Math.min(Number(value), most), expand: Number };
}

const COMPACTS: Record<CompactType, Compact> = {
  int16: signed(INT8, INT16),
  uint16: unsigned(UINT8, UINT16),
  int32: signed(INT16, INT32),
  uint32: unsigned(UINT16, UINT32),
  int64: signed(INT32, INT64),
  float64: {
    narrow: FLOAT32,
    wide: FLOAT64,
    escape: Number.NaN,
    shrink: (value) => (Math.fround(Number(value)) === value ? Number(value) : Number.NaN),
    expand: Number,
  },
};

const TYPES = Object.keys(COMPACTS) as CompactType[];

export function writeCompact(bytes: SequentialAccess, type: CompactType, given: unknown): void {
  const compact = COMPACTS[checkChoice('a compact type', type, TYPES)];
  const value = compact.wide.check(given);
  const shrunk = compact.shrink(value);
  bytes.writeFixed(compact.narrow, shrunk);
  if (Object.is(shrunk, compact.escape)) bytes.writeFixed(compact.wide, value);
}

export function readCompact(bytes: SequentialAccess, type: CompactType): Wide {
  const compact = COMPACTS[checkChoice('a compact type', type, TYPES)];
  const shrunk = bytes.readFixed(compact.narrow);
  return Object.is(shrunk, compact.escape) ? bytes.readFixed(compact.wide) : compact.expand(shrunk);
}
