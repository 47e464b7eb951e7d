// Generates a record's BINARY reader, for fields that come in the schema's order. It returns undefined, with no
// error, on any other layout. A scalar in an uncommon encoding is read in place by its general codec.
import type { Bytes } from '../../bytes/bytes.js';
import { INTEGER_RANGES } from '../../bytes/ranges.js';
import { setProperty } from '../../wire/any-value.js';
import type { BinaryReader } from '../../wire/binary/binary-reader.js';
import * as Code from '../../wire/binary/codes.js';
import { leafCodec } from '../leaf-codecs.js';
import {
  CLASS_TYPE,
  type Field,
  type Fields,
  type LeafType,
  type MapType,
  type RecordType,
  type Type,
  valueOfField,
  whenMissing,
} from '../type.js';
import { constantBytes, literal, Source, toWords } from './source.js';
import { takeFloat, takeInt64, takeInteger, takeShortString } from './take.js';
import { isHeldAsBigInt, MOST_INLINED_NAMES } from './write-source.js';

/** Reads from `bytes.readAt` up to `limit` at most. It may leave `bytes.readFence` changed. */
export type GeneratedRead = (reader: BinaryReader, bytes: Bytes, limit: number, into: unknown) => unknown;

const BAIL = 'return undefined;';

export function generateRead(type: RecordType, readOf: (nested: RecordType) => GeneratedRead): GeneratedRead {
  const initialiser = type.class?.initialiser;
  if (initialiser !== undefined) initialiser.copy = generateCopy(initialiser.fields);
  return new ReadGenerator(readOf).generate(type);
}

export function generateCopy(fields: readonly Field[]): (instance: Fields, init: Fields) => void {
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

class ReadGenerator {
  private readonly source = new Source();

  constructor(private readonly readOf: (nested: RecordType) => GeneratedRead) {}

  generate(type: RecordType): GeneratedRead {
    const { source } = this;
    const { fields } = type;
    const { typeName, target } = type.class ?? {};
    if (target !== undefined)
      source.add(`if (into !== undefined && into[${source.bind(CLASS_TYPE)}] !== ${source.bind(type)}) ${BAIL}`);
    source.add('const data = bytes.data, view = bytes.view;', 'let at = bytes.readAt;');
    if (typeName !== undefined) {
      const tag = constantBytes((writer) => writer.tag(typeName));
      source.add(`if (${matches(tag, 'limit')}) at += ${tag.length};`);
    }
    const end = this.enter('limit');
    const values = fields.map((field) => this.field(field.name, field.type, end));
    source.add(`if (at !== ${end}) ${BAIL}`);
    const init = fields.map(({ name }, i) => `${literal(name)}: ${values[i]}`).join(', ');
    const created = target === undefined ? '{}' : `new ${source.bind(target)}({ ${init} })`;
    source.add(`const record = into === undefined ? ${created} : into;`);
    fields.forEach((field, i) => {
      const property = `record[${literal(field.name)}]`;
      if (target === undefined && whenMissing(field.type) !== undefined) {
        source.add(`if (${values[i]} === undefined) { if (into !== undefined) delete ${property}; } else`);
      }
      source.add(`${property} = ${values[i]};`);
    });
    source.add('bytes.readAt = at;', 'return record;');
    return source.compile('reader, bytes, limit, into');
  }

  private field(name: string, type: Type, end: string): string {
    const { source } = this;
    const value = source.variable('value');
    const encoded = constantBytes((writer) => writer.field(name));
    const missing = whenMissing(type);
    source.add(`let ${value};`, `if (${matches(encoded, end)}) {`, `at += ${encoded.length};`);
    this.value(type, value, end);
    source.add(`} else ${missing === undefined ? BAIL : `${value} = ${source.call(missing)};`}`);
    return value;
  }

  /** Adds statements that read one value into the variable `value`. */
  private value(type: Type, value: string, end: string): void {
    const { source } = this;
    switch (type.kind) {
      case 'renamed':
      case 'default':
      case 'optional':
        this.value(type.inner, value, end);
        break;
      case 'nullable':
        source.add(`if (at < ${end} && data[at] === ${Code.NULL}) { at++; ${value} = null; } else {`);
        this.value(type.inner, value, end);
        source.add('}');
        break;
      case 'checked':
        this.value(type.inner, value, end);
        source.add(`${value} = ${source.call(type.check, value)};`);
        break;
      case 'list':
        this.list(type.item, value, end);
        break;
      case 'map':
        this.map(type, value, end);
        break;
      case 'record':
        source.add(
          'bytes.readAt = at;',
          `${value} = ${source.call(this.readOf(type), 'reader', 'bytes', end, 'undefined')};`,
        );
        source.add(`if (${value} === undefined) ${BAIL}`, 'at = bytes.readAt;');
        break;
      default:
        this.leaf(type as LeafType, value, end);
    }
  }

  private leaf(type: LeafType, value: string, end: string): void {
    const { source } = this;
    const general = `{ bytes.readAt = at; bytes.readFence = ${end}; ${value} = ${source.call(leafCodec(type).read, 'reader')}; at = bytes.readAt; }`;
    const taking = (take: (bytes: Bytes, end: number) => unknown, test: string): void => {
      source.add('bytes.readAt = at;', `${value} = ${source.call(take, 'bytes', end)};`);
      source.add(`if (${test}) at = bytes.readAt; else ${general}`);
    };
    const choosing = (choices: [literal: string, encoded: Uint8Array][]): void => {
      for (const [choice, encoded] of choices) {
        source.add(`if (${matches(encoded, end)}) { ${value} = ${choice}; at += ${encoded.length}; } else`);
      }
      source.add(general);
    };

    const scalar = 'scalar' in type ? type.scalar : undefined;
    if (scalar === 'bool') {
      choosing([true, false].map((flag) => [String(flag), constantBytes((writer) => writer.scalar('bool', flag))]));
    } else if (scalar === 'text') {
      taking(takeShortString, `${value} !== undefined`);
    } else if (scalar === 'float64') {
      taking(takeFloat, `Number.isFinite(${value})`);
    } else if (scalar !== undefined && scalar in INTEGER_RANGES) {
      const [least, most] = INTEGER_RANGES[scalar as keyof typeof INTEGER_RANGES];
      taking(takeInteger, `${value} >= ${least} && ${value} <= ${most}`);
    } else if (type.kind === 'safeInteger') {
      taking(takeInteger, `!Number.isNaN(${value})`);
    } else if (isHeldAsBigInt(type)) {
      taking(takeInt64, `${value} !== undefined`);
    } else if (type.kind === 'enum' && type.names.length <= MOST_INLINED_NAMES) {
      choosing(type.names.map((name) => [literal(name), constantBytes((writer) => writer.scalar('text', name))]));
    } else {
      source.add(general);
    }
  }

  private list(itemType: Type, list: string, limit: string): void {
    const { source } = this;
    const end = this.enter(limit);
    const item = source.variable('item');
    source.add(`${list} = [];`, `while (at < ${end}) {`, `let ${item};`);
    this.value(itemType, item, end);
    source.add(`${list}.push(${item});`, '}');
  }

  private map({ heldAs, value: valueType }: MapType, map: string, limit: string): void {
    const { source } = this;
    const end = this.enter(limit);
    const [key, value] = [source.variable('key'), source.variable('value')];
    const isMap = heldAs === 'Map';
    source.add(`${map} = ${isMap ? 'new Map()' : '{}'};`, `while (at < ${end}) {`);
    source.add(`if (data[at] !== ${Code.EVENT_NAME}) ${BAIL}`, `bytes.readAt = at; bytes.readFence = ${end};`);
    source.add(`const ${key} = reader.key();`, 'at = bytes.readAt;');
    source.add(`if (${isMap ? `${map}.has(${key})` : `Object.hasOwn(${map}, ${key})`}) ${BAIL}`, `let ${value};`);
    this.value(valueType, value, end);
    source.add(`${isMap ? `${map}.set(${key}, ${value})` : source.call(setProperty, map, key, value)};`, '}');
  }

  /** Steps over a length, and returns the name of the variable that holds where its content ends. */
  private enter(limit: string): string {
    const { source } = this;
    const end = source.variable('end');
    source.add(`if (at + 5 > ${limit} || data[at] !== ${Code.LENGTH32}) ${BAIL}`);
    source.add(`const ${end} = at + 5 + view.getInt32(at + 1, true);`, 'at += 5;');
    source.add(`if (${end} < at || ${end} > ${limit}) ${BAIL}`);
    return end;
  }
}

/** An expression that is true when these bytes are next. */
function matches(data: Uint8Array, end: string): string {
  const tests = toWords(data).map(({ offset, type, value }) => `view.get${type}(at + ${offset}, true) === ${value}`);
  return [`at + ${data.length} <= ${end}`, ...tests].join(' && ');
}
