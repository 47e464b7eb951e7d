// Generates a record's BINARY or RAW reader, for fields that come in the schema's order. It returns undefined, with no
// error, on any other layout. A scalar in an uncommon encoding is read in place by its general codec.
import type { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import * as Code from '../../wire/binary/codes.js';
import type { Codec } from '../../wire/codec.js';
import type { FormatReader } from '../../wire/format.js';
import { anyCodec } from '../../wire/schemaless/write.js';
import { leafCodec } from '../leaf-codecs.js';
import { absenceOf, hasRawNull } from '../maybe-codec.js';
import type { LeafType, MapType, RecordType, Type } from '../type.js';
import type { Entry, Layout } from './layout.js';
import { addMap } from './map-source.js';
import { addField, addRecord, cannotRefill } from './record-source.js';
import { MOST_INLINED_NAMES } from './scalars.js';
import { BAIL, literal, matches, Source } from './source.js';

/** Reads from `bytes.readAt` up to `limit` at most. It may leave `bytes.readFence` changed. */
export type GeneratedRead = (reader: FormatReader, bytes: Bytes, limit: number, into: unknown) => unknown;

/** From here on, the last byte of a RAW length could be a character of a tag. */
const LONGEST_RECORD = 0x1fff_ffff;

export class ReadGenerator {
  private readonly source = new Source();

  constructor(
    private readonly layout: Layout,
    private readonly readOf: (nested: RecordType) => GeneratedRead,
  ) {}

  /** For a record inside another. */
  nested(type: RecordType): GeneratedRead {
    this.source.attempt(() => this.record(type));
    return this.source.compile('reader, bytes, limit, into', 'generatedRead');
  }

  /** For the outermost record: a codec's `read`, with no wrapper to cost a call. */
  outermost(type: RecordType, { isOwn, isAllowed, other, general }: Entry<Codec['read']>): Codec['read'] {
    const { source } = this;
    source.add(`if (!(${isOwn('reader')})) return ${source.call(other, 'reader', 'into')};`);
    source.add('const { bytes } = reader, { readAt, readFence } = bytes, limit = bytes.readLimit;');
    source.add(`if (${isAllowed('reader', source)}) try {`);
    source.attempt(() => this.record(type, 'bytes.readFence = readFence;'));
    source.add(`} catch (error) { ${source.call(rethrowUnlessExpected, 'error')}; }`);
    source.add(
      'bytes.readAt = readAt; bytes.readFence = readFence;',
      `return ${source.call(general, 'reader', 'into')};`,
    );
    return source.compile('reader, into', 'generatedRead');
  }

  private record(type: RecordType, onSuccess = ''): void {
    const { source, layout } = this;
    const typeName = type.class?.typeName;
    source.add(`if (${cannotRefill(source, type)}) ${BAIL}`);
    source.add('const data = bytes.data, view = bytes.view;', 'let at = bytes.readAt, code = 0, next = 0;');
    if (typeName !== undefined && layout.isSelfDescribing) {
      const tag = layout.constant((writer) => writer.tag(typeName));
      source.add(`if (${matches(tag, 'limit')}) at += ${tag.length};`);
    }
    const end = this.enter('limit');
    const values = type.fields.map((field) => this.field(field.name, field.type, end));
    source.add(`if (at !== ${end}) ${BAIL}`);
    addRecord(source, type, values);
    source.add('bytes.readAt = at;', onSuccess, 'return record;');
  }

  private field(name: string, type: Type, end: string): string {
    const { source, layout } = this;
    const encoded = layout.constant((writer) => writer.field(name));
    const isThere = layout.isSelfDescribing ? matches(encoded, end) : `at < ${end}`;
    return addField(source, type, isThere, (value) => {
      source.add(`at += ${encoded.length};`);
      this.value(type, value, end);
    });
  }

  /** Adds statements that read one value into the variable `value`. */
  private value(type: Type, value: string, end: string): void {
    const { source } = this;
    switch (type.kind) {
      case 'renamed':
      case 'default':
        this.value(type.inner, value, end);
        break;
      case 'optional':
      case 'nullable':
        this.maybe(type, type.inner, value, end);
        break;
      case 'checked':
        this.value(type.inner, value, end);
        source.add(`${value} = ${source.call(type.check, value)};`);
        break;
      case 'any':
        // Only a scalar with no tag is sure not to nest.
        source.add(`if (at >= ${end} || data[at] < ${Code.FLOAT32} || ${isPrefix('data[at]')}) ${BAIL}`);
        source.add(this.layout.isSelfDescribing ? this.general(anyCodec, value, end) : BAIL);
        break;
      case 'list':
        this.list(type.item, value, end);
        break;
      case 'map':
        this.map(type, value, end);
        break;
      case 'record':
        source.add('bytes.readAt = at;');
        source.add(`${value} = ${source.call(this.readOf(type), 'reader', 'bytes', end, 'undefined')};`);
        source.add(`if (${value} === undefined) ${BAIL}`, 'at = bytes.readAt;');
        break;
      default:
        this.leaf(type as LeafType, value, end);
    }
  }

  private maybe(type: Type, inner: Type, value: string, end: string): void {
    const { source, layout } = this;
    const isFlagged = !layout.isSelfDescribing && !hasRawNull(type);
    const absent = layout.constant((writer) =>
      isFlagged ? writer.scalar('bool', false) : writer.scalar('null', null),
    );
    source.add(`if (${matches(absent, end)}) {`, `at += ${absent.length};`);
    source.add(`${value} = ${source.call(absenceOf(type).absent)};`, '} else {');
    if (isFlagged) source.add(`if (at >= ${end} || data[at++] !== ${Code.TRUE}) ${BAIL}`);
    this.value(inner, value, end);
    source.add('}');
  }

  private leaf(type: LeafType, value: string, end: string): void {
    const { source, layout } = this;
    for (const name of type.kind === 'enum' && type.names.length <= MOST_INLINED_NAMES ? type.names : []) {
      const encoded = layout.constant((writer) => writer.scalar('text', name));
      source.add(`if (${matches(encoded, end)}) { ${value} = ${literal(name)}; at += ${encoded.length}; } else`);
    }
    for (const { test, statement } of layout.take(type, value, end, source)) {
      source.add(`if (${test}) { ${statement} } else`);
    }
    source.add(this.general(leafCodec(type), value, end));
  }

  private general({ read }: Codec, value: string, end: string): string {
    const call = this.source.call(read, 'reader');
    return `{ bytes.readAt = at; bytes.readFence = ${end}; ${value} = ${call}; at = bytes.readAt; }`;
  }

  private list(itemType: Type, list: string, limit: string): void {
    const { source } = this;
    const end = this.enter(limit);
    const item = source.variable('item');
    source.add(`${list} = [];`, `while (at < ${end}) {`, `let ${item};`);
    this.value(itemType, item, end);
    source.add(`${list}.push(${item});`, '}');
  }

  private map(type: MapType, map: string, limit: string): void {
    const { source } = this;
    const end = this.enter(limit);
    const declareKey = (key: string): void => {
      if (this.layout.isSelfDescribing) source.add(`if (data[at] !== ${Code.EVENT_NAME}) ${BAIL}`);
      source.add(`bytes.readAt = at; bytes.readFence = ${end};`, `const ${key} = reader.key();`, 'at = bytes.readAt;');
    };
    addMap(source, type, map, `at < ${end}`, declareKey, (value) => this.value(type.value, value, end));
  }

  /** Steps over a length, and returns the name of the variable that holds where its content ends. */
  private enter(limit: string): string {
    const { source } = this;
    const { lengthCode } = this.layout;
    const end = source.variable('end');
    const size = lengthCode.length + 4;
    const codeTests = [...lengthCode].map((code, offset) => ` || data[at + ${offset}] !== ${code}`);
    source.add(`if (at + ${size} > ${limit}${codeTests.join('')}) ${BAIL}`);
    source.add(`at += ${size};`, 'next = view.getInt32(at - 4, true);');
    source.add(
      `if (next < 0 || next > ${LONGEST_RECORD} || next > ${limit} - at) ${BAIL}`,
      `const ${end} = at + next;`,
    );
    return end;
  }
}

/** An expression for whether a binary code is that of a tag or a comment. */
function isPrefix(code: string): string {
  return [Code.TYPE_TAG, Code.COMMENT, Code.HINT].map((prefix) => `${code} === ${prefix}`).join(' || ');
}

function rethrowUnlessExpected(error: unknown): void {
  // A TypeError is how setting a field of a frozen object fails.
  if (!(error instanceof WireError || error instanceof TypeError)) throw error;
}
