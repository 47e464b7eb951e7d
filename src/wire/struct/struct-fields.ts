// A struct as a mapping of its fields.
import type { FieldType } from '../../bytes/struct/field-types.js';
import type { Field, Layout } from '../../bytes/struct/layout.js';
import { show, within } from '../../bytes/wire-error.js';
import type { FormatReader, Scalar, ScalarKind, TokenSink } from '../format.js';
import { COERCIONS, type DeclaredKind, readWith, toInteger } from '../scalars/read-scalar.js';
import { dropRest, dropValue, enter, failAt, hasEntry } from '../tokens.js';

type Values = Record<string, Exclude<Scalar, null>>;

/** The types that a wire lacks go as the next that holds them. */
const WIDER: Partial<Record<FieldType, ScalarKind>> = {
  int24: 'int32',
  uint24: 'int32',
  int48: 'int64',
  uint48: 'int64',
  uint64: 'integer',
};

function kindOf({ type }: Field): ScalarKind {
  return WIDER[type] ?? (type as ScalarKind);
}

export function writeFields(sink: TokenSink, { fields }: Layout, values: Values): void {
  for (const field of fields) {
    sink.field(field.name);
    sink.scalar(kindOf(field), values[field.name]);
  }
}

export function readFields(reader: FormatReader, layout: Layout): Values {
  const start = reader.position;
  const handle = enter(reader, 'mapping');
  const values: Values = {};
  if (reader.peek() === 'field') readByName(reader, layout, values);
  else readInOrder(reader, layout, values);
  reader.leave(handle);
  for (const { name, type } of layout.fields) {
    if (values[name] !== undefined) continue;
    if (!layout.isSelfDescribing) throw within(failAt(reader, 'MISSING_FIELD', 'the field is missing', start), name);
    values[name] = type === 'bool' ? false : 0;
  }
  return values;
}

function readByName(reader: FormatReader, { byName, typeName }: Layout, values: Values): void {
  while (hasEntry(reader)) {
    const at = reader.position;
    const name = String(reader.key());
    const field = byName.get(name);
    if (field === undefined) {
      if (reader.refusesUnknown) throw failAt(reader, 'TYPE_MISMATCH', `${typeName} has no field ${show(name)}`, at);
      dropValue(reader, name);
    } else if (values[name] === undefined) {
      values[name] = readField(reader, field);
    } else {
      throw within(failAt(reader, 'MALFORMED', 'the field appears twice', at), name);
    }
  }
}

function readInOrder(reader: FormatReader, { fields, typeName }: Layout, values: Values): void {
  for (const field of fields) if (reader.peek() !== 'end') values[field.name] = readField(reader, field);
  if (reader.refusesUnknown && reader.peek() !== 'end') {
    throw failAt(reader, 'TYPE_MISMATCH', `the record has more fields than ${typeName}`);
  }
  dropRest(reader);
}

function readField(reader: FormatReader, field: Field): Values[string] {
  const kind = kindOf(field);
  const coerce = (value: Scalar): unknown => {
    if (kind !== 'integer') return COERCIONS[kind as DeclaredKind](value, reader);
    const integer = toInteger(value, reader);
    // RAW has the 64 bits, and no sign to go with them.
    return reader.isSelfDescribing ? integer : BigInt.asUintN(64, BigInt(integer));
  };
  try {
    return readWith(reader, kind, (value) => field.width.check(coerce(value))) as Values[string];
  } catch (error) {
    throw within(error, field.name);
  }
}
