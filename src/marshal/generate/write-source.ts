// Generates a record's BINARY or RAW writer. It returns undefined, with no error, on any value that it does not expect.
//
// `at` is the write position. Fields of bounded size form a run, which is checked and reserved as a whole before
// any of it is written; a flat record is one run. Lists, maps and nested records reserve for themselves.
// Between runs `bytes.writeAt` equals `at`, so that all of the record is erased from a file if a getter throws.
import type { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import type { Codec } from '../../wire/codec.js';
import type { TokenSink } from '../../wire/format.js';
import { anyCodec } from '../../wire/schemaless/write.js';
import { leafCodec } from '../leaf-codecs.js';
import { hasRawNull } from '../maybe-codec.js';
import type { LeafType, MapType, RecordType, Type } from '../type.js';
import type { Entry, Layout } from './layout.js';
import { expectMap } from './map-source.js';
import { expectWritable, staysUndefined } from './record-source.js';
import { MOST_INLINED_NAMES } from './scalars.js';
import { BAIL, literal, putConstant, Source } from './source.js';

export type GeneratedWrite = (writer: TokenSink, bytes: Bytes, record: unknown) => true | undefined;

/** One step of a run: constant bytes, or a statement. */
type Write = Uint8Array | { readonly size: number | string; readonly leastSize: number; source(slack: number): string };

export class WriteGenerator {
  private readonly source = new Source();
  private run: Write[] = [];

  constructor(
    private readonly layout: Layout,
    private readonly writeOf: (nested: RecordType) => GeneratedWrite,
  ) {}

  /** For a record inside another. */
  nested(type: RecordType): GeneratedWrite {
    this.source.attempt(() => this.record(type));
    return this.source.compile('writer, bytes, record', 'generatedWrite');
  }

  /** For the outermost record: a codec's `write`, with no wrapper to cost a call. */
  outermost(type: RecordType, { isOwn, isAllowed, other, general }: Entry<Codec['write']>): Codec['write'] {
    const { source } = this;
    source.add(`if (!(${isOwn('writer')})) return ${source.call(other, 'writer', 'record')};`);
    source.add('const { bytes } = writer, { writeAt } = bytes;', `if (${isAllowed('writer', source)}) try {`);
    source.attempt(() => this.record(type));
    source.add(`} catch (error) { if (!(error instanceof ${source.bind(WireError)})) throw error; }`);
    source.add('bytes.rewind(writeAt);', `${source.call(general, 'writer', 'record')};`);
    return source.compile('writer, record', 'generatedWrite');
  }

  private record(type: RecordType): void {
    const { source } = this;
    expectWritable(source, type);
    source.add('let at = bytes.writeAt, next = 0, data, view;');
    this.withLength(() => {
      for (const field of type.fields) this.field(field.name, field.type);
    });
    this.flush();
    source.add('return true;');
  }

  private field(name: string, type: Type): void {
    const value = this.source.variable('value');
    this.source.add(`const ${value} = record[${literal(name)}];`);
    const write = (): void => {
      this.constant((writer) => writer.field(name));
      this.value(type, value);
    };
    if (this.layout.isSelfDescribing && staysUndefined(type)) this.block(`if (${value} !== undefined)`, write);
    else write();
  }

  private value(type: Type, value: string): void {
    switch (type.kind) {
      case 'default':
        this.source.expect(`${value} !== undefined`);
        this.value(type.inner, value);
        break;
      case 'checked':
      case 'renamed':
        this.value(type.inner, value);
        break;
      case 'optional':
      case 'nullable':
        this.maybe(type, type.inner, value);
        break;
      case 'any':
        // Only a scalar is sure not to nest.
        this.source.expect(`${value} === null || (typeof ${value} !== 'object' && ${value} !== undefined)`);
        this.outside(`${this.source.call(anyCodec.write, 'writer', value)};`);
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

  private maybe(type: Type, inner: Type, value: string): void {
    const { isSelfDescribing } = this.layout;
    const isFlagged = !isSelfDescribing && !hasRawNull(type);
    if (isSelfDescribing && type.kind === 'optional') {
      this.value(inner, value);
      return;
    }
    const isAbsent = [];
    if (type.kind === 'nullable') isAbsent.push(`${value} === null`);
    if (!isSelfDescribing && staysUndefined(type)) isAbsent.push(`${value} === undefined`);
    this.block(`if (${isAbsent.join(' || ') || 'false'})`, () =>
      this.constant((writer) => (isFlagged ? writer.scalar('bool', false) : writer.scalar('null', null))),
    );
    this.block('else', () => {
      if (!isSelfDescribing) this.source.expect(`${value} !== null && ${value} !== undefined`);
      if (isFlagged) this.constant((writer) => writer.scalar('bool', true));
      this.value(inner, value);
    });
  }

  private leaf(type: LeafType, value: string): void {
    const put = this.layout.put(type, value, this.source);
    if (put !== undefined) {
      this.source.expect(put.test);
      this.run.push({ ...put, source: () => put.statement });
    } else if (type.kind === 'enum' && type.names.length <= MOST_INLINED_NAMES) {
      this.enumeration(type.names, value);
    } else {
      this.outside(`${this.source.call(leafCodec(type).write, 'writer', value)};`);
    }
  }

  private enumeration(names: readonly string[], value: string): void {
    const encodings = names.map((name) => this.layout.constant((writer) => writer.scalar('text', name)));
    // The field's name goes out in the same stores.
    const before = this.takeConstant();
    const constants = encodings.map((data) => Uint8Array.from([...before, ...data]));
    const sizes = constants.map((data) => data.length);
    const cases = (slack: number): string[] =>
      names.map((name, i) => `if (${value} === ${literal(name)}) { ${putConstant(constants[i], slack)} } else`);
    this.run.push({
      size: Math.max(0, ...sizes),
      leastSize: names.length === 0 ? 0 : Math.min(...sizes),
      source: (slack) => `${cases(slack).join(' ')} ${BAIL}`,
    });
  }

  private list(itemType: Type, list: string): void {
    const [index, item] = [this.source.variable('index'), this.source.variable('item')];
    this.source.expect(`Array.isArray(${list})`);
    this.withLength(() =>
      this.block(`for (let ${index} = 0; ${index} < ${list}.length; ${index}++)`, () => {
        this.source.add(`const ${item} = ${list}[${index}];`);
        this.value(itemType, item);
      }),
    );
  }

  private map(type: MapType, map: string): void {
    const { source } = this;
    const [key, value] = [source.variable('key'), source.variable('value')];
    const isMap = type.heldAs === 'Map';
    expectMap(source, type, map);
    this.withLength(() =>
      this.block(isMap ? `for (const [${key}, ${value}] of ${map})` : `for (const ${key} in ${map})`, () => {
        if (isMap) this.source.expect(`typeof ${key} === 'string'`);
        else
          source.add(
            `if (!Object.prototype.hasOwnProperty.call(${map}, ${key})) continue;`,
            `const ${value} = ${map}[${key}];`,
          );
        this.outside(`writer.event(${key});`);
        this.value(type.value, value);
      }),
    );
  }

  /** Puts a length before whatever `content` writes. */
  private withLength(content: () => void): void {
    const start = this.source.variable('start');
    const prefix = Uint8Array.from([...this.layout.lengthCode, 0, 0, 0, 0]);
    const pending = this.takeConstant();
    this.source.add(`let ${start} = 0;`);
    this.statement(`${start} = at + ${pending.length + prefix.length};`);
    this.run.push(Uint8Array.from([...pending, ...prefix]));
    content();
    this.statement(`view.setInt32(${start} - 4, at - ${start}, true);`);
  }

  private constant(write: (writer: TokenSink) => void): void {
    const before = this.takeConstant();
    this.run.push(Uint8Array.from([...before, ...this.layout.constant(write)]));
  }

  /** Takes back the constant bytes that the run ends with, to be joined to more. */
  private takeConstant(): Uint8Array {
    return this.run.at(-1) instanceof Uint8Array ? (this.run.pop() as Uint8Array) : new Uint8Array();
  }

  /** A statement that does not move `at`. */
  private statement(statement: string): void {
    this.run.push({ size: 0, leastSize: 0, source: () => statement });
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
    this.source.add(statement, 'at = bytes.writeAt;');
  }

  private flush(): void {
    const { run, source } = this;
    if (run.length === 0) return;
    const sizes = run.map((write) => (write instanceof Uint8Array ? write.length : write.size));
    const fixedSize = sizes.reduce((sum: number, size) => sum + (Number(size) || 0), 0);
    const size = [fixedSize, ...sizes.filter((it) => Number.isNaN(Number(it)))].join(' + ');
    source.add(`if (!bytes.tryReserve(${size})) ${BAIL}`, 'data = bytes.data; view = bytes.view;');
    const leastOf = (write: Write): number => (write instanceof Uint8Array ? write.length : write.leastSize);
    let slack = run.reduce((sum, write) => sum + leastOf(write), 0);
    for (const write of run) {
      slack -= leastOf(write);
      source.add(write instanceof Uint8Array ? putConstant(write, slack) : write.source(slack));
    }
    source.add('bytes.writeAt = at;');
    this.run = [];
  }
}
