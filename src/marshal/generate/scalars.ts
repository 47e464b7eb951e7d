// What generated code for any format asks about a scalar type.
import { INTEGER_RANGES, type NarrowInteger } from '../../bytes/ranges.js';
import type { LeafType } from '../type.js';

/** Beyond this many names, a chain of comparisons is slower than the general codec's search. */
export const MOST_INLINED_NAMES = 16;

/** How a value is held in JavaScript, for the types that generated code handles itself. */
export type Held = 'bool' | 'text' | 'float64' | 'safeInteger' | 'int64' | NarrowInteger;

export function heldAs(type: LeafType): Held | undefined {
  if (type.kind === 'safeInteger') return type.kind;
  if (type.kind === 'bigint') return 'int64';
  if (type.kind === 'converted') return type.width;
  const scalar = 'scalar' in type ? type.scalar : '';
  return /^(?:bool|text|float64|u?int\d+)$/.test(scalar) ? (scalar as Held) : undefined;
}

/** An expression that is true when the variable holds a value of the type. */
export function isValid(type: LeafType, held: Held, value: string): string {
  if (held === 'bool') return `typeof ${value} === 'boolean'`;
  if (held === 'text') return `typeof ${value} === 'string'`;
  if (held === 'float64') return type.kind === 'finite' ? `Number.isFinite(${value})` : `typeof ${value} === 'number'`;
  if (held === 'int64') return `typeof ${value} === 'bigint' && BigInt.asIntN(64, ${value}) === ${value}`;
  if (held === 'safeInteger') return `Number.isSafeInteger(${value})`;
  return `Number.isInteger(${value}) && ${isInRange(held, value)}`;
}

export function isInRange(held: NarrowInteger, value: string): string {
  const [least, most] = INTEGER_RANGES[held];
  return `${value} >= ${least} && ${value} <= ${most}`;
}
