// What generated code does with a record as a whole, which is the same in every format.
import { isPlainData } from '../../wire/schemaless/plain-objects.js';
import { checkNoOtherFields } from '../other-fields.js';
import {
  CLASS_TYPE,
  type ClassType,
  type Field,
  type Fields,
  isHandWritten,
  type RecordType,
  type Type,
  valueOfField,
  whenMissing,
} from '../type.js';
import { BAIL, literal, Source } from './source.js';

/** An expression that is true when the fields of `record` are all that there is to write. */
export function isWritable(source: Source, type: RecordType): string {
  const own = `record[${source.bind(CLASS_TYPE)}]`;
  const isObject = "typeof record === 'object' && record !== null";
  const isPlain = type.class?.overrides.writeBytes ? 'false' : source.call(isPlainData, 'record');
  const isAlike = type.class === undefined ? 'true' : source.call(isWrittenAlike, own, source.bind(type));
  return `${isObject} && (${own} === ${source.bind(type)} || (${own} === undefined ? ${isPlain} : ${isAlike}))`;
}

/** Adds the checks that come before `record` is written. */
export function expectWritable(source: Source, type: RecordType): void {
  source.expect(isWritable(source, type));
  if (type.others === 'refuse') source.add(`${source.call(checkNoOtherFields, 'record', source.bind(type))};`);
}

/** A plain subclass shares the fields of its parent. */
function isWrittenAlike(own: ClassType, type: ClassType): boolean {
  return own.fields === type.fields && own.class.typeName === type.class.typeName && !isHandWritten(own.class);
}

/** An expression that is true when `into` is of another class. */
export function cannotRefill(source: Source, type: RecordType): string {
  if (type.class === undefined) return 'false';
  return `into !== undefined && into[${source.bind(CLASS_TYPE)}] !== ${source.bind(type)}`;
}

/** Adds statements that read a field if `isNext` holds, and returns the variable that has its value. */
export function addField(source: Source, type: Type, isNext: string, read: (value: string) => void): string {
  const value = source.variable('value');
  const isRequired = whenMissing(type) === undefined;
  source.add(isRequired ? `let ${value};` : `let ${value}, ${value}IsMissing = false;`, `if (${isNext}) {`);
  read(value);
  source.add(`} else ${isRequired ? BAIL : `${value}IsMissing = true;`}`);
  return value;
}

/** Declares `record`, with the fields that `addField` has read into the variables `values`. */
export function addRecord(source: Source, type: RecordType, values: readonly string[]): void {
  const { fields, class: facts } = type;
  // A default may be users' code, and until the record has ended, its field could still come.
  fields.forEach((field, i) => {
    const missing = whenMissing(field.type);
    if (missing !== undefined) source.add(`if (${values[i]}IsMissing) ${values[i]} = ${source.call(missing)};`);
  });
  const init = `{ ${fields.map(({ name }, i) => `${literal(name)}: ${values[i]}`).join(', ')} }`;
  let created = fields.some((field) => whenMissing(field.type) !== undefined) ? '{}' : init;
  if (facts !== undefined) {
    facts.initialiser.copy = generateCopy(facts.initialiser.fields);
    const [target, construction] = [source.bind(facts.target), source.bind(facts.construction)];
    const blank = source.call(facts.construction.blank);
    created = `${construction}.canStartBlank ? ${blank} : ${construction}.learnFrom(new ${target}(${init}))`;
  }
  source.add(`const record = into !== undefined ? into : ${created};`);
  fields.forEach((field, i) => {
    const property = `record[${literal(field.name)}]`;
    if (facts === undefined && whenMissing(field.type) !== undefined) {
      source.add(`if (${values[i]} === undefined) { if (into !== undefined) delete ${property}; } else`);
    }
    source.add(`${property} = ${values[i]};`);
  });
}

function generateCopy(fields: readonly Field[]): (instance: Fields, init: Fields) => void {
  const source = new Source();
  for (const { name, type } of fields) {
    const missing = whenMissing(type);
    const given = source.variable('given');
    source.add(`let ${given} = init[${literal(name)}];`);
    source.add(`if (typeof ${given} === 'function') ${given} = ${source.call(valueOfField, 'init', literal(name))};`);
    const fallback = missing === undefined ? '' : `${given} === undefined ? ${source.call(missing)} : `;
    source.add(`instance[${literal(name)}] = ${fallback}${given};`);
  }
  return source.compile('instance, init');
}

/** Whether a field of this type may be undefined, with no default to take its place. */
export function staysUndefined(type: Type): boolean {
  if (type.kind === 'default' || !('inner' in type)) return type.kind === 'any';
  return staysUndefined(type.inner) || (type.kind === 'optional' && whenMissing(type.inner) === undefined);
}
