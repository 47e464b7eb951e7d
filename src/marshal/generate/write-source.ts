// Generates a record's BINARY writer. It returns false, with no error, on any value that it does not expect.
//
// `at` is the write position. Fields of bounded size form a run, which is checked and reserved as a whole before
// any of it is written; a flat record is one run. Lists, maps and nested records reserve for themselves.
import type { Bytes } from '../../bytes/bytes.js';
import { INTEGER_RANGES } from '../../bytes/ranges.js';
import { isPlainData } from '../../wire/any-value.js';
import type { BinaryWriter } from '../../wire/binary/binary-writer.js';
import * as Code from '../../wire/binary/codes.js';
import {
  MAX_NUMBER_BYTES,
  MAX_STRING_PREFIX_BYTES,
  putBigInt64,
  putFloat64,
  putInt32,
  putSafeInt64,
  putString,
} from '../../wire/binary/encode.js';
import { leafCodec } from '../leaf-codecs.js';
import { checkNoOtherFields } from '../other-fields.js';
import {
  CLASS_TYPE,
  type ClassType,
  isHandWritten,
  type LeafType,
  type MapType,
  type RecordType,
  type Type,
  whenMissing,
} from '../type.js';
import { constantBytes, literal, Source, toWords } from './source.js';

export type GeneratedWrite = (writer: BinaryWriter, bytes: Bytes, record: unknown) => boolean;

/** Beyond this many names, a chain of comparisons is slower than the general codec's search. */
export const MOST_INLINED_NAMES = 16;

const BAIL = 'return false;';
const RELOAD = 'data = bytes.data; view = bytes.view;';

export function generateWrite(type: RecordType, writeOf: (nested: RecordType) => GeneratedWrite): GeneratedWrite {
  return new WriteGenerator(writeOf).generate(type);
}

export function isHeldAsBigInt(type: LeafType): boolean {
  if (type.kind === 'converted') return type.width === 'int64';
  return type.kind === 'bigint' || (type.kind === 'scalar' && type.scalar === 'int64');
}

class WriteGenerator {
  private readonly source = new Source();
  private run = { fixedSize: 0, sizes: [] as string[], writes: [] as string[] };

  constructor(private readonly writeOf: (nested: RecordType) => GeneratedWrite) {}

  generate(type: RecordType): GeneratedWrite {
    const { fields } = type;
    const { source } = this;
    const isPlain = source.call(isPlainData, 'record');
    source.add(`if (typeof record !== 'object' || record === null) ${BAIL}`);
    source.add(`const own = record[${source.bind(CLASS_TYPE)}];`);
    const isOtherClass = `own !== ${source.bind(type)} && !${source.call(isWrittenAlike, 'own', source.bind(type))}`;
    source.add(`if (own === undefined ? !${isPlain} : ${type.class === undefined ? 'false' : isOtherClass}) ${BAIL}`);
    if (type.others === 'refuse') source.add(`${source.call(checkNoOtherFields, 'record', source.bind(type))};`);
    source.add('let at = bytes.writeAt, data, view;');
    this.nested(() => {
      for (const field of fields) this.field(field.name, field.type);
    });
    this.flush();
    source.add('bytes.writeAt = at;', 'return true;');
    return source.compile('writer, bytes, record');
  }

  private field(name: string, type: Type): void {
    const value = this.source.variable('value');
    this.source.add(`const ${value} = record[${literal(name)}];`);
    const write = (): void => {
      this.constant(constantBytes((writer) => writer.field(name)));
      this.value(type, value);
    };
    if (type.kind === 'optional' && whenMissing(type.inner) === undefined) {
      this.block(`if (${value} !== undefined)`, write);
    } else {
      write();
    }
  }

  private value(type: Type, value: string): void {
    switch (type.kind) {
      case 'optional':
      case 'default':
      case 'checked':
      case 'renamed':
        this.value(type.inner, value);
        break;
      case 'nullable':
        this.block(`if (${value} === null)`, () => this.constant(Uint8Array.of(Code.NULL)));
        this.block('else', () => this.value(type.inner, value));
        break;
      case 'list':
        this.list(type.item, value);
        break;
      case 'map':
        this.map(type, value);
        break;
      case 'record':
        this.outside(`if (!${this.source.call(this.writeOf(type), 'writer', 'bytes', value)}) ${BAIL}`);
        break;
      default:
        this.leaf(type as LeafType, value);
    }
  }

  private leaf(type: LeafType, value: string): void {
    const { source } = this;
    const scalar = 'scalar' in type ? type.scalar : undefined;
    if (scalar === 'bool') {
      this.expect(`typeof ${value} === 'boolean'`);
      this.bounded(1, `data[at++] = ${value} ? ${Code.TRUE} : ${Code.FALSE};`);
    } else if (scalar === 'text') {
      this.expect(`typeof ${value} === 'string'`);
      this.run.sizes.push(`3 * ${value}.length`);
      this.bounded(MAX_STRING_PREFIX_BYTES, `at = ${source.call(putString, 'data', 'view', 'at', value)};`);
    } else if (scalar === 'float64') {
      this.number(
        type.kind === 'finite' ? `Number.isFinite(${value})` : `typeof ${value} === 'number'`,
        putFloat64,
        value,
      );
    } else if (scalar !== undefined && scalar in INTEGER_RANGES) {
      const [least, most] = INTEGER_RANGES[scalar as keyof typeof INTEGER_RANGES];
      this.number(`Number.isInteger(${value}) && ${value} >= ${least} && ${value} <= ${most}`, putInt32, value);
    } else if (type.kind === 'safeInteger') {
      this.number(`Number.isSafeInteger(${value})`, putSafeInt64, value);
    } else if (isHeldAsBigInt(type)) {
      this.number(`typeof ${value} === 'bigint' && BigInt.asIntN(64, ${value}) === ${value}`, putBigInt64, value);
    } else if (type.kind === 'enum' && type.names.length <= MOST_INLINED_NAMES) {
      this.enumeration(type.names, value);
    } else {
      this.outside(`${source.call(leafCodec(type).write, 'writer', value)};`);
    }
  }

  private number(test: string, put: (view: DataView, at: number, value: never) => number, value: string): void {
    this.expect(test);
    this.bounded(MAX_NUMBER_BYTES, `at = ${this.source.call(put, 'view', 'at', value)};`);
  }

  private enumeration(names: readonly string[], value: string): void {
    const encodings = names.map((name) => constantBytes((writer) => writer.scalar('text', name)));
    const cases = names.map((name, i) => `if (${value} === ${literal(name)}) { ${putConstant(encodings[i])} } else`);
    this.bounded(Math.max(...encodings.map((data) => data.length)), `${cases.join(' ')} ${BAIL}`);
  }

  private list(itemType: Type, list: string): void {
    const item = this.source.variable('item');
    this.expect(`Array.isArray(${list})`);
    this.nested(() => this.block(`for (const ${item} of ${list})`, () => this.value(itemType, item)));
  }

  private map({ heldAs, value: valueType }: MapType, map: string): void {
    const [key, value] = [this.source.variable('key'), this.source.variable('value')];
    this.expect(heldAs === 'Map' ? `${map} instanceof Map` : this.source.call(isPlainData, map));
    this.nested(() =>
      this.block(`for (const [${key}, ${value}] of ${heldAs === 'Map' ? map : `Object.entries(${map})`})`, () => {
        this.expect(`typeof ${key} === 'string'`);
        this.outside(`writer.event(${key});`);
        this.value(valueType, value);
      }),
    );
  }

  /** Puts a length before whatever `content` writes. */
  private nested(content: () => void): void {
    const start = this.source.variable('start');
    this.source.add(`let ${start};`);
    this.bounded(5, `data[at] = ${Code.LENGTH32}; ${start} = at += 5;`);
    content();
    this.bounded(0, `view.setUint32(${start} - 4, at - ${start}, true);`);
  }

  private constant(data: Uint8Array): void {
    this.bounded(data.length, putConstant(data));
  }

  private expect(test: string): void {
    this.source.add(`if (!(${test})) ${BAIL}`);
  }

  private bounded(size: number, statement: string): void {
    this.run.fixedSize += size;
    this.run.writes.push(statement);
  }

  private block(head: string, body: () => void): void {
    this.flush();
    this.source.add(`${head} {`);
    body();
    this.flush();
    this.source.add('}');
  }

  /** A statement that writes through `bytes` by itself. */
  private outside(statement: string): void {
    this.flush();
    this.source.add('bytes.writeAt = at;', statement, 'at = bytes.writeAt;');
  }

  private flush(): void {
    const { fixedSize, sizes, writes } = this.run;
    if (writes.length === 0) return;
    this.source.add('bytes.writeAt = at;', `if (!bytes.tryReserve(${[fixedSize, ...sizes].join(' + ')})) ${BAIL}`);
    this.source.add(RELOAD, ...writes);
    this.run = { fixedSize: 0, sizes: [], writes: [] };
  }
}

/** A plain subclass shares the fields of its parent. */
export function isWrittenAlike(own: ClassType, type: ClassType): boolean {
  return own.fields === type.fields && own.class.typeName === type.class.typeName && !isHandWritten(own.class);
}

export function putConstant(data: Uint8Array): string {
  const stores = toWords(data).map(({ offset, type, value }) => `view.set${type}(at + ${offset}, ${value}, true);`);
  return `${stores.join(' ')} at += ${data.length};`;
}
