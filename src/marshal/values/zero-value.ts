import { WireError } from '../../bytes/wire-error.js';
import type { DeclaredKind } from '../../wire/scalars/read-scalar.js';
import { type Class, type Field, type Fields, type MappedType, type Type, whenMissing } from '../type.js';

const SCALAR_ZEROS: Partial<Record<DeclaredKind, unknown>> = {
  bool: false,
  int64: 0n,
  text: '',
  uuid: '00000000-0000-0000-0000-000000000000',
  date: '1970-01-01',
  time: '00:00',
  dateTime: '1970-01-01T00:00',
  zonedDateTime: '1970-01-01T00:00:00Z',
};

/** The fields of an object that was made with no arguments, to be filled later. */
export function zeroFields(fields: readonly Field[]): Fields {
  return Object.fromEntries(fields.map((field) => [field.name, zeroValue(field.type)]));
}

/** The lazy types that a zero is being made for. One that needs itself has none, and stays undefined. */
const inProgress = new Set<Type>();

function zeroValue(type: Type): unknown {
  const missing = whenMissing(type);
  if (missing !== undefined) return missing();
  switch (type.kind) {
    case 'scalar':
      return type.scalar === 'bytes' ? new Uint8Array() : (SCALAR_ZEROS[type.scalar] ?? 0);
    case 'safeInteger':
    case 'finite':
      return 0;
    case 'bigint':
      return 0n;
    case 'converted':
      return type.width === 'int64' ? 0n : 0;
    case 'date':
      return new Date(0);
    case 'enum':
      return type.names[0];
    case 'literal':
      return type.values[0];
    case 'list':
      return type.heldAs === 'Set' ? new Set() : [];
    case 'tuple':
      return type.items.map(zeroValue);
    case 'map':
      if (type.heldAs === 'Map') return new Map();
      return Object.fromEntries(type.requiredKeys.map((key) => [key, zeroValue(type.value)]));
    case 'record':
      if (type.class === undefined) return zeroFields(type.fields);
      return type.class.members === undefined ? new type.class.target() : type.class.members.values().next().value;
    case 'foreign':
      return new (type.codec.target as Class)();
    case 'union':
      return type.options.length === 0 ? undefined : zeroValue(type.options[0]);
    case 'mapped':
      return zeroOfMapped(type);
    case 'lazy':
      return zeroOfLazy(type, type.resolve());
    case 'checked':
    case 'renamed':
      return zeroValue(type.inner);
    case 'nullable':
      return null;
    default:
      return undefined;
  }
}

/** A codec need not take a zero: no URL is empty. */
function zeroOfMapped({ stored, decode }: MappedType): unknown {
  try {
    return decode(zeroValue(stored));
  } catch (error) {
    if (error instanceof WireError) return undefined;
    throw error;
  }
}

function zeroOfLazy(lazy: Type, resolved: Type): unknown {
  if (inProgress.has(lazy)) return undefined;
  inProgress.add(lazy);
  try {
    return zeroValue(resolved);
  } finally {
    inProgress.delete(lazy);
  }
}
