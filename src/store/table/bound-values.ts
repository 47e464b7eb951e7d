// A file's bound values, as positions in the file. Its mappings move, so a binding itself is not kept.
import { WireError } from '../../bytes/wire-error.js';
import type { BinaryReader } from '../../wire/binary/binary-reader.js';
import { INT64_ARRAY } from '../../wire/binary/codes.js';
import type { ValueIn } from '../../wire/value-in.js';
import type { Wire } from '../../wire/wire.js';

export const INT64_BYTES = 8;

/** The positions in the file of an array's parts. */
export interface BoundArray {
  readonly capacity: number;
  readonly usedAt: number;
  readonly valuesAt: number;
}

/** Returns the file position of the field's int64. */
export function readBoundInt64(wire: Wire, name: string): number {
  return readRequired(wire, name, (value) => value.int64forBinding()).binding.position;
}

export function readBoundArray(wire: Wire, name: string): BoundArray {
  const { capacity, used, binding } = readRequired(wire, name, (value) => value.int64array());
  return { capacity, usedAt: used.binding.position, valuesAt: binding.position };
}

export function readBoundInt64OrArray(wire: Wire, name: string): Omit<BoundArray, 'usedAt'> {
  return readRequired(wire, name, (value) => {
    const isArray = (wire.format.reader as BinaryReader).peekCode() === INT64_ARRAY;
    const bound = isArray ? value.int64array() : value.int64forBinding();
    return { capacity: 'capacity' in bound ? bound.capacity : 1, valuesAt: bound.binding.position };
  });
}

/** Whatever else is found in the field's place, the file is damaged. */
function readRequired<T>(wire: Wire, name: string, bind: (value: ValueIn) => T): T {
  const value = wire.read(name);
  try {
    return bind(value);
  } catch (cause) {
    throw new WireError('MALFORMED', `expected an aligned ${name}`, wire.bytes.placeOf(wire.bytes.readAt), { cause });
  }
}
