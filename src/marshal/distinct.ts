// A Set or a Map can hold apart what a wire cannot, such as 1 and 1n. Written, they would make a value that no reader takes.
import { show, WireError } from '../bytes/wire-error.js';
import { core, type Type } from './type.js';

type ReadBack = (item: unknown) => unknown;

const asNumber: ReadBack = (item) => (typeof item === 'bigint' && isSafe(item) ? Number(item) : item);
const asBigInt: ReadBack = (item) => (Number.isSafeInteger(item) ? BigInt(item as number) : item);
const asFloat32: ReadBack = (item) => (typeof item === 'number' ? Math.fround(item) : item);
const asUuid: ReadBack = (item) => (typeof item === 'string' ? item.toLowerCase() : item);

const BY_SCALAR: Partial<Record<string, ReadBack>> = { int64: asBigInt, float32: asFloat32, uuid: asUuid };

function isSafe(integer: bigint): boolean {
  return Number.isSafeInteger(Number(integer));
}

/** Undefined for a type whose values each have one spelling. */
function readBackOf(type: Type): ReadBack | undefined {
  switch (type.kind) {
    case 'bigint':
      return asBigInt;
    case 'safeInteger':
    case 'any':
      return asNumber;
    case 'converted':
      return type.width === 'int64' ? asBigInt : asNumber;
    case 'scalar':
    case 'finite':
      return BY_SCALAR[type.scalar] ?? (type.scalar.includes('int') ? asNumber : undefined);
    default:
      return undefined;
  }
}

/** Refuses two items of a set, or two keys of a map, that are one value of the type. */
export function checkDistinct(type: Type, collection: Set<unknown> | Map<unknown, unknown>): void {
  const readBack = readBackOf(core(type));
  if (readBack === undefined) return;
  let changed: Set<unknown> | undefined;
  for (const item of collection.keys()) {
    const stored = readBack(item);
    if (Object.is(stored, item)) continue;
    changed ??= new Set();
    if (collection.has(stored) || changed.has(stored)) {
      const what = collection instanceof Set ? 'items of the set' : 'keys of the map';
      throw new WireError('INVALID_VALUE', `two ${what} would both be stored as ${show(stored)}`);
    }
    changed.add(stored);
  }
}
