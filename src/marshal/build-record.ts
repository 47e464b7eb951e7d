import { WireError, within } from '../bytes/wire-error.js';
import { type Fields, type RecordType, whenMissing } from './type.js';

/** Stands for a field that the data did not have. */
export const UNREAD: unique symbol = Symbol('unread');

/** Makes a record of the values of its fields, or refills `into`. An error leaves `into` whole. */
export function buildRecord(type: RecordType, values: unknown[], into: unknown): Fields {
  const { fields } = type;
  for (let i = 0; i < fields.length; i++) {
    try {
      if (values[i] === UNREAD) values[i] = valueOfMissing(whenMissing(fields[i].type));
    } catch (error) {
      throw within(error, fields[i].name);
    }
  }
  const target = type.class?.target;
  // The fields are set again in case a subclass's constructor did not pass them on.
  return assign(type, into ?? (target === undefined ? {} : new target(assign(type, {}, values))), values);
}

function assign(type: RecordType, object: unknown, values: readonly unknown[]): Fields {
  const record = object as Fields;
  const { fields } = type;
  for (let i = 0; i < fields.length; i++) {
    const { name } = fields[i];
    if (values[i] !== undefined || type.class !== undefined) record[name] = values[i];
    else if (Object.hasOwn(record, name)) delete record[name];
  }
  return record;
}

export function valueOfMissing(missing: (() => unknown) | undefined): unknown {
  if (missing === undefined) throw new WireError('MISSING_FIELD', 'the field is missing');
  return missing();
}
