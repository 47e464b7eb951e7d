// Generates a record's JSON or TEXT writer. It returns -1, with no error, on any value that it does not expect.
//
// `at` is the write position, and there is room up to `room`. Each item is written with a comma after it, which lets
// that join the next key in one constant. The last comma is taken back.
import type { Bytes } from '../../../bytes/bytes.js';
import type { Codec } from '../../../wire/codec.js';
import type { Scalar, ScalarKind } from '../../../wire/format.js';
import { anyCodec } from '../../../wire/schemaless/write.js';
import { type ByteForm, byteFormOf } from '../../converters/byte-forms.js';
import { leafCodec } from '../../leaf-codecs.js';
import { styleOf } from '../../record-codec.js';
import type { Field, LeafType, MapType, RecordType, Type } from '../../type.js';
import { expectMap } from '../map-source.js';
import { expectWritable, isWritable, staysUndefined } from '../record-source.js';
import { heldAs, isValid, MOST_INLINED_NAMES } from '../scalars.js';
import { BAIL, literal, putConstant, Source } from '../source.js';
import { type Layout, ONE_LINE } from './layouts.js';
import { MOST_NUMBER_BYTES, putBigInt, putInteger } from './put-numbers.js';
import { MOST_BYTES_A_UNIT } from './put-strings.js';
import type { Put, Syntax } from './syntaxes.js';

/** Returns where the record ends. If it gives up or throws, `bytes.writeAt` is as far as it got. */
export type GeneratedWrite = (bytes: Bytes, at: number, record: unknown) => number;

type WriteOf = (nested: RecordType, layout: Layout) => GeneratedWrite;

const RELOAD = 'data = bytes.data; view = bytes.view;';
/** Reserved beyond what is needed, so that most records ask only once. */
const SPARE_BYTES = 256;
/** A longer string is not worth the room that its worst case would take. */
const LONGEST_STRING = 1 << 18;

export function generateWrite(type: RecordType, layout: Layout, writeOf: WriteOf): GeneratedWrite {
  return new WriteGenerator(layout.syntax, writeOf).generate(type, layout);
}

/** The function says whether the general codec would write a record as the fields of this type, with no tag. */
export function generateTest(type: RecordType): (record: unknown) => boolean {
  const source = new Source();
  source.add(`return ${isWritable(source, type)};`);
  return source.compile('record', 'generatedTest');
}

class WriteGenerator {
  private readonly source = new Source();
  /** Constant bytes that are due, and will be stored along with what follows them. */
  private pending: number[] = [];

  constructor(
    private readonly syntax: Syntax,
    private readonly writeOf: WriteOf,
  ) {}

  generate(type: RecordType, layout: Layout): GeneratedWrite {
    const { source } = this;
    source.add('let room = 0, data, view, end;', 'try {');
    source.attempt(() => this.record(type, layout));
    // A getter may throw, and what has been written must then be erased from a file.
    source.add('} catch (error) { if (at > bytes.writeAt) bytes.writeAt = at; throw error; }');
    source.add('bytes.writeAt = at;', 'return -1;');
    return source.compile('bytes, at, record', 'generatedTextWrite');
  }

  private record(type: RecordType, layout: Layout): void {
    expectWritable(this.source, type);
    const inside = layout.inside(styleOf(type));
    this.mapping(layout, inside, () => {
      for (const field of type.fields) this.field(field, inside);
    });
    this.flush();
    this.source.add('return at;');
  }

  private field({ name, type }: Field, layout: Layout): void {
    const value = this.source.variable('value');
    this.source.add(`const ${value} = record[${literal(name)}];`);
    if (!this.syntax.isSimpleKey(name)) this.source.add(BAIL);
    const write = (): void => {
      this.punctuate(layout.gap);
      this.pending = [...this.pending, ...this.spell('text', name)];
      this.entryValue(type, value, layout);
    };
    if (staysUndefined(type)) this.block(`if (${value} !== undefined)`, write);
    else write();
  }

  private entryValue(type: Type, value: string, layout: Layout): void {
    this.punctuate(this.syntax.colon);
    this.value(type, value, layout);
    this.punctuate(',');
  }

  private value(type: Type, value: string, layout: Layout): void {
    switch (type.kind) {
      case 'optional':
      case 'default':
      case 'checked':
      case 'renamed':
        this.value(type.inner, value, layout);
        break;
      case 'nullable':
        this.block(`if (${value} === null)`, () => this.pending.push(...this.spell('null', null)));
        this.block('else', () => this.value(type.inner, value, layout));
        break;
      case 'any':
        this.source.expect(this.source.call(isCommonScalar, value));
        this.flush();
        this.general(anyCodec, value);
        break;
      case 'list':
        this.list(type.item, value, layout);
        break;
      case 'map':
        this.map(type, value, layout);
        break;
      case 'record':
        this.flush();
        this.source.add(this.outside(this.source.call(this.writeOf(type, layout), 'bytes', 'at', value)));
        break;
      default:
        this.leaf(type as LeafType, value);
    }
  }

  /** Adds a chain of quick ways, which ends in the general one. */
  private leaf(type: LeafType, value: string): void {
    const { source, syntax } = this;
    const held = type.kind === 'converted' ? undefined : heldAs(type);
    const form = type.kind === 'converted' && type.width === 'int64' ? byteFormOf(type.converter) : undefined;
    if (held === 'bool') {
      this.choices('bool', [true, false], value);
    } else if (type.kind === 'enum' && type.names.length <= MOST_INLINED_NAMES) {
      this.choices('text', type.names, value);
    } else if (held === 'text') {
      source.add(`const ${value}Fits = typeof ${value} === 'string' && ${value}.length <= ${LONGEST_STRING};`);
      this.flush(`(${value}Fits ? ${roomForString(value)} : 0)`);
      source.add(`if (${value}Fits) ${this.put(syntax.putString, value)} else`);
    } else if (held === 'float64') {
      this.number(`Number.isFinite(${value})`, syntax.putFloat, value);
    } else if (held !== undefined) {
      this.number(isValid(type, held, value), held === 'int64' ? putBigInt : putInteger, value);
    } else if (form !== undefined) {
      this.converted(form, value);
    } else {
      this.flush();
    }
    this.general(leafCodec(type), value);
  }

  private general({ write }: Codec, value: string): void {
    const { source, syntax } = this;
    const spelled = source.call(syntax.spell, source.bind(write), value);
    // A value may be left to its default, and that should not cost an exception.
    source.add(
      `if (${value} === undefined) ${BAIL} else`,
      this.outside(source.call(putSpelled, 'bytes', 'at', spelled)),
    );
  }

  private choices(kind: ScalarKind, choices: readonly (string | boolean)[], value: string): void {
    const spellings = choices.map((choice) => this.spell(kind, choice));
    this.flush(String(Math.max(0, ...spellings.map(({ length }) => length))));
    choices.forEach((choice, i) => {
      const constant = typeof choice === 'string' ? literal(choice) : choice;
      this.source.add(`if (${value} === ${constant}) { ${putConstant(spellings[i])} } else`);
    });
  }

  private number(test: string, put: Put<never>, value: string): void {
    this.flush(String(MOST_NUMBER_BYTES));
    this.source.add(`if (${test}) ${this.put(put, value)} else`);
  }

  private converted(form: ByteForm, value: string): void {
    const { source } = this;
    const { quote, areSimpleSymbols } = this.syntax;
    const start = `at + ${quote.length}`;
    const tests = [
      `typeof ${value} === 'bigint'`,
      `(end = ${source.call(form.put, 'data', 'view', start, value)}) >= 0`,
    ];
    if (!form.isTime) tests.push(source.call(areSimpleSymbols, 'data', start, 'end'));
    const putQuote = quote === '' ? '' : putConstant(Uint8Array.of(quote.charCodeAt(0)));
    this.flush(String(form.mostBytes + 2 * quote.length));
    source.add(`if (${tests.join(' && ')}) { ${putQuote} at = end; ${putQuote} } else`);
  }

  private list(itemType: Type, list: string, layout: Layout): void {
    const item = this.source.variable('item');
    const inside = layout.inside();
    this.source.expect(`Array.isArray(${list})`);
    this.block(`if (${list}.length === 0)`, () => this.punctuate(this.syntax.emptyList));
    this.block('else', () => {
      this.punctuate('[');
      this.block(`for (const ${item} of ${list})`, () => {
        this.punctuate(inside.gap);
        this.value(itemType, item, inside);
        this.punctuate(',');
      });
      this.close(`${layout.gap}]`);
    });
  }

  private map(type: MapType, map: string, layout: Layout): void {
    const { source, syntax } = this;
    const [key, value] = [source.variable('key'), source.variable('value')];
    const isMap = type.heldAs === 'Map';
    const inside = layout.inside('nested');
    expectMap(source, type, map);
    this.mapping(layout, inside, () =>
      this.block(
        isMap ? `for (const [${key}, ${value}] of ${map})` : `for (const ${key} of Object.keys(${map}))`,
        () => {
          if (!isMap) source.add(`const ${value} = ${map}[${key}];`);
          this.source.expect(`typeof ${key} === 'string' && ${source.call(syntax.isSimpleKey, key)}`);
          this.punctuate(inside.gap);
          this.flush(roomForString(key));
          source.add(this.put(syntax.putString, key));
          this.entryValue(type.value, value, inside);
        },
      ),
    );
  }

  private mapping(layout: Layout, inside: Layout, entries: () => void): void {
    this.punctuate('{');
    entries();
    this.close(`${inside === ONE_LINE ? inside.gap : layout.gap}}`);
  }

  private close(closer: string): void {
    this.flush();
    this.source.add(`if (data[at - 1] === ${','.charCodeAt(0)}) at--;`);
    this.punctuate(closer);
  }

  private spell(kind: ScalarKind, value: Scalar): Uint8Array {
    const write: Codec['write'] = (sink) => sink.scalar(kind, value);
    return this.syntax.spell(write, value).slice();
  }

  private punctuate(ascii: string): void {
    for (const character of ascii) this.pending.push(character.charCodeAt(0));
  }

  private put(put: Put<never>, value: string): string {
    return `at = ${this.source.call(put, 'data', 'view', 'at', value)};`;
  }

  /** A statement for a call that reserves for itself, and so may move the bytes. */
  private outside(call: string): string {
    return `{ bytes.writeAt = at; at = ${call}; if (at < 0) return -1; ${RELOAD} }`;
  }

  private block(head: string, body: () => void): void {
    this.flush();
    this.source.add(`${head} {`);
    body();
    this.flush();
    this.source.add('}');
  }

  /** Stores the pending bytes, and makes room for `more` after them. */
  private flush(more?: string): void {
    const { source, pending } = this;
    if (pending.length === 0 && more === undefined) return;
    source.add(`end = at + ${pending.length} + ${more ?? 0};`);
    source.add(`if (end > room) { room = end + ${SPARE_BYTES};`);
    source.add(`bytes.writeAt = at; if (!bytes.tryReserve(room - at)) ${BAIL} ${RELOAD} }`);
    if (pending.length > 0) source.add(putConstant(Uint8Array.from(pending)));
    this.pending = [];
  }
}

/** Anything else with no schema may nest, or is a float, which TEXT and YAML spell differently. */
function isCommonScalar(value: unknown): boolean {
  return value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isSafeInteger(value);
}

/** One unit more than the text has leaves room for the quotes. */
function roomForString(text: string): string {
  return `${MOST_BYTES_A_UNIT} * (${text}.length + 1)`;
}

function putSpelled(bytes: Bytes, at: number, spelled: Uint8Array): number {
  if (!bytes.tryReserve(spelled.length)) return -1;
  bytes.data.set(spelled, at);
  return at + spelled.length;
}
