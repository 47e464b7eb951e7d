// Generates the reader of a record in an outline of JSON or TEXT, for fields that come in the schema's order. It
// returns undefined, with no error, on any other layout. A scalar in an uncommon spelling is read in place by its
// general codec. `index` is the next token.
import { decodeRecurring } from '../../../bytes/string-cache.js';
import { encodeUtf8 } from '../../../bytes/utf8.js';
import type { Codec } from '../../../wire/codec.js';
import { anyCodec } from '../../../wire/schemaless/write.js';
import { END, KIND, Kind, type Outline, START } from '../../../wire/tape/outline.js';
import { isLetter } from '../../../wire/tape/skimming.js';
import type { TapeReader } from '../../../wire/tape/tape-reader.js';
import { byteFormOf } from '../../converters/byte-forms.js';
import { leafCodec } from '../../leaf-codecs.js';
import { allowsNull, type Field, type LeafType, type MapType, type RecordType, type Type } from '../../type.js';
import { addMap } from '../map-source.js';
import { addField, addRecord, cannotRefill } from '../record-source.js';
import { heldAs, isInRange, MOST_INLINED_NAMES } from '../scalars.js';
import { BAIL, literal, Source, toWords } from '../source.js';
import { takeFloat, takeInteger } from './take.js';

/** Reads the value whose first token has this index. It may leave `reader.position` changed. */
export type GeneratedRead = (reader: TapeReader, outline: Outline, index: number, into: unknown) => unknown;

const { BARE, QUOTED, DECODED, LITERAL, NULL, TAG, MAPPING, SEQUENCE, KEY } = Kind;
/** Text that both syntaxes may spell with no escape. */
const SIMPLE = /^(?:(?!["'\\])[ -~])+$/;

export function generateRead(type: RecordType, readOf: (nested: RecordType) => GeneratedRead): GeneratedRead {
  return new ReadGenerator(readOf).generate(type);
}

class ReadGenerator {
  private readonly source = new Source();

  constructor(private readonly readOf: (nested: RecordType) => GeneratedRead) {}

  generate(type: RecordType): GeneratedRead {
    this.source.attempt(() => this.record(type));
    return this.source.compile('reader, outline, index, into', 'generatedTextRead');
  }

  private record(type: RecordType): void {
    const { source } = this;
    source.add('const { cells, bytes: { data, view } } = outline;', 'let at;');
    source.add(`if (${cannotRefill(source, type)}) ${BAIL}`);
    if (type.class !== undefined) {
      source.add(`if (${KIND} === ${TAG} && ${hasText(type.class.typeName)}) index++;`);
    }
    const end = this.enter(MAPPING);
    const values = type.fields.map((field) => this.field(field, end));
    source.add(`if (index !== ${end}) ${BAIL}`);
    addRecord(source, type, values);
    source.add('return record;');
  }

  private field({ name, type }: Field, end: string): string {
    const { source } = this;
    const isNamed = SIMPLE.test(name) ? `${KIND} <= ${QUOTED | KEY} && ${spells(name)}` : hasText(name);
    return addField(source, type, `index < ${end} && ${isNamed}`, (value) => {
      source.add('index++;');
      this.value(type, value);
    });
  }

  /** Adds statements that read one value into the variable `value`. */
  private value(type: Type, value: string): void {
    const { source } = this;
    switch (type.kind) {
      case 'renamed':
      case 'default':
        this.value(type.inner, value);
        break;
      case 'optional':
      case 'nullable':
        source.add(`if (${KIND} === ${NULL}) ${allowsNull(type) ? `{ index++; ${value} = null; }` : BAIL} else {`);
        this.value(type.inner, value);
        source.add('}');
        break;
      case 'checked':
        this.value(type.inner, value);
        source.add(`${value} = ${source.call(type.check, value)};`);
        break;
      case 'any':
        // Only a scalar is sure not to nest.
        source.add(`if (${KIND} >= ${TAG}) ${BAIL}`);
        this.general(anyCodec, value);
        break;
      case 'list':
        this.list(type.item, value);
        break;
      case 'map':
        this.map(type, value);
        break;
      case 'record':
        source.add(`${value} = ${source.call(this.readOf(type), 'reader', 'outline', 'index', 'undefined')};`);
        source.add(`if (${value} === undefined) ${BAIL}`, 'index = outline.after(index);');
        break;
      default:
        this.leaf(type as LeafType, value);
    }
  }

  /** Adds a chain of quick ways, which ends in the general one. */
  private leaf(type: LeafType, value: string): void {
    const { source } = this;
    const call = (take: typeof takeFloat): string =>
      `${KIND} === ${BARE} ? ${source.call(take, 'data', START, END)} : NaN`;
    // A bare number may be too large to be read at all, even as text.
    const isText = `(${KIND} === ${QUOTED} || ${KIND} === ${BARE} && ${source.call(isLetter, `data[${START}]`)})`;
    const when = (test: string, result: string): void => source.add(`if (${test}) ${value} = ${result}; else`);
    const unless = (test: string, taken: string): void => source.add(`${value} = ${taken};`, `if (${test})`);

    const held = type.kind === 'converted' ? undefined : heldAs(type);
    const form = type.kind === 'converted' && type.width === 'int64' ? byteFormOf(type.converter) : undefined;
    if (held === 'bool') {
      for (const flag of ['true', 'false'])
        when(`(${KIND} === ${LITERAL} || ${KIND} === ${BARE}) && ${spells(flag)}`, flag);
    } else if (held === 'text') {
      when(isText, source.call(decodeRecurring, 'data', 'view', START, END));
      when(`${KIND} === ${DECODED}`, 'outline.textOf(index)');
    } else if (type.kind === 'enum' && type.names.length <= MOST_INLINED_NAMES) {
      for (const name of type.names.filter((it) => SIMPLE.test(it))) {
        when(`${isText} && ${spells(name)}`, literal(name));
      }
    } else if (held === 'float64') {
      unless(`Number.isNaN(${value})`, call(takeFloat));
    } else if (held === 'safeInteger') {
      unless(`Number.isNaN(${value})`, call(takeInteger));
    } else if (held === 'int64') {
      when(`!Number.isNaN(${value} = ${call(takeInteger)})`, `BigInt(${value})`);
    } else if (held !== undefined) {
      unless(`!(${isInRange(held, value)})`, call(takeInteger));
    } else if (form !== undefined) {
      const taken = source.call(form.take, 'data', 'view', START, END);
      unless(`${value} === undefined`, `${KIND} <= ${QUOTED} ? ${taken} : undefined`);
    }
    this.general(leafCodec(type), value);
  }

  /** Ends a chain, and steps over the scalar whichever way it was read. */
  private general({ read }: Codec, value: string): void {
    const call = this.source.call(read, 'reader');
    this.source.add(`{ reader.position = reader.outlineStart + index; ${value} = ${call}; }`, 'index++;');
  }

  private list(itemType: Type, list: string): void {
    const { source } = this;
    const end = this.enter(SEQUENCE);
    const item = source.variable('item');
    source.add(`${list} = [];`, `while (index < ${end}) {`, `let ${item};`);
    this.value(itemType, item);
    source.add(`${list}.push(${item});`, '}');
  }

  private map(type: MapType, map: string): void {
    const { source } = this;
    const end = this.enter(MAPPING);
    const declareKey = (key: string): void => source.add(`const ${key} = outline.textOf(index++);`);
    addMap(source, type, map, `index < ${end}`, declareKey, (value) => this.value(type.value, value));
  }

  /** Steps into a container, and returns the name of the variable that holds the index after it. */
  private enter(kind: number): string {
    const end = this.source.variable('end');
    this.source.add(`if (${KIND} !== ${kind}) ${BAIL}`, `const ${end} = ${END};`, 'index++;');
    return end;
  }
}

/** An expression that is true when the next token, which must be one with a span, is these ASCII bytes. */
function spells(text: string): string {
  const words = toWords(encodeUtf8(text));
  const tests = words.map(({ offset, type, value }) => `view.get${type}(at + ${offset}, true) === ${value}`);
  return [`${END} - (at = ${START}) === ${text.length}`, ...tests].join(' && ');
}

function hasText(text: string): string {
  return `outline.textOf(index) === ${literal(text)}`;
}
