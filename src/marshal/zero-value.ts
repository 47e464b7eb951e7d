import type { DeclaredKind } from '../wire/scalars/read-scalar.js';
import { type Field, type Fields, type Type, whenMissing } from './type.js';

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
    case 'converted':
      return 0n;
    case 'enum':
      return type.names[0];
    case 'list':
      return [];
    case 'map':
      return type.heldAs === 'Map' ? new Map() : {};
    case 'record':
      return type.target === undefined ? zeroFields(type.fields) : new type.target();
    case 'checked':
      return zeroValue(type.inner);
    default:
      return null;
  }
}
