import { show, WireError, within } from '../bytes/wire-error.js';
import { type Class, type Fields, isMember, type RecordType, whenMissing } from './type.js';

/** Stands for a field that the data did not have. */
export const UNREAD: unique symbol = Symbol('unread');

/** Makes a record of the values of its fields, or refills `into`. An error leaves `into` whole. */
export function buildRecord(type: RecordType, values: unknown[], into: unknown): Fields {
  const { fields } = type;
  // A dynamic enum's name is its first field.
  checkNotRenamed(into, values[0]);
  checkNotFrozen(into);
  for (let i = 0; i < fields.length; i++) {
    try {
      if (values[i] === UNREAD) values[i] = valueOfMissing(whenMissing(fields[i].type));
    } catch (error) {
      throw within(error, fields[i].name);
    }
  }
  if (into !== undefined || type.class === undefined) return assign(type, into ?? {}, values);
  const { target, construction } = type.class;
  if (construction.canStartBlank) return assign(type, construction.blank(), values);
  return construction.learnFrom(construct(target, assign(type, {}, values)));
}

/** The fields are set again in case a subclass's constructor did not pass them on. It may freeze what it makes. */
export function construct(target: Class, init: Fields): Fields {
  const instance = new target({ ...init }) as Fields;
  for (const name of Object.keys(init)) {
    if (Object.is(instance[name], init[name])) continue;
    checkNotFrozen(instance);
    instance[name] = init[name];
  }
  return instance;
}

export function checkNotFrozen(instance: unknown): void {
  // Private fields stay writable in a frozen object.
  if (instance === undefined || !Object.isFrozen(instance) || Object.keys(instance as object).length === 0) return;
  throw new WireError('INVALID_USE', 'the object is frozen, so its fields cannot be set');
}

/** A member of a dynamic enum would still be found under its old name, and be written under the new one. */
export function checkNotRenamed(instance: unknown, name: unknown): void {
  const own = isMember(instance) ? (instance as Fields).name : name;
  if (Object.is(own, name)) return;
  throw new WireError('INVALID_USE', `the member ${show(own)} of a dynamic enum cannot take another name`);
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
