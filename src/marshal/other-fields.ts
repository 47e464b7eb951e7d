// Fields that a schema does not name, where they are kept or refused.
import { WireError, within } from '../bytes/wire-error.js';
import type { Codec } from '../wire/codec.js';
import type { FormatReader, TokenSink } from '../wire/format.js';
import { setProperty } from '../wire/schemaless/plain-objects.js';
import { readMember } from '../wire/schemaless/read.js';
import { writeMember } from '../wire/schemaless/write.js';
import { namesInOrder, noteOrder, spellings } from '../wire/spellings.js';
import { failAt } from '../wire/tokens.js';
import { type ClassType, classTypeOf, type Fields, formerNamesOf, type RecordType } from './type.js';

/** A plain object has its other fields as properties. An instance has them here, where they cannot hide a method. */
export const keptFields = new WeakMap<object, Fields>();

export class OtherFields {
  private readonly declared: ReadonlySet<string>;
  private readonly isAny: boolean;

  constructor(
    private readonly type: RecordType,
    private readonly codec: Codec,
  ) {
    this.declared = new Set(type.fields.map(({ name }) => name));
    this.isAny = typeof type.others === 'object' && type.others.kind === 'any';
  }

  write(sink: TokenSink, record: Fields): void {
    const holder = classTypeOf(record) === undefined ? record : (keptFields.get(record) ?? {});
    const noted = spellings.get(holder);
    for (const name of namesInOrder(holder, noted)) {
      if (holder[name] === undefined || (holder === record && this.declared.has(name))) continue;
      try {
        if (this.declared.has(name)) throw new WireError('INVALID_USE', 'a declared field is among the unknown ones');
        if (!sink.hasNames) throw new WireError('UNSUPPORTED', 'a format without names cannot hold an unknown field');
        sink.field(name);
        if (this.isAny) writeMember(sink, noted, name, holder[name]);
        else this.codec.write(sink, holder[name]);
      } catch (error) {
        throw within(error, name);
      }
    }
  }

  /** @param at where the field began */
  read(reader: FormatReader, kept: Fields, name: string, at: number): void {
    if (Object.hasOwn(kept, name)) throw failAt(reader, 'MALFORMED', 'the field appears twice', at);
    setProperty(kept, name, this.isAny ? readMember(reader, kept, name) : this.codec.read(reader));
  }

  /** Replaces the other fields that the record had. */
  attach(record: Fields, kept: Fields, names: readonly string[]): void {
    noteOrder(kept, names);
    if (this.type.class !== undefined) {
      keptFields.set(record, kept);
      return;
    }
    for (const name of Object.keys(record)) if (!this.declared.has(name)) delete record[name];
    for (const name of names) setProperty(record, name, kept[name]);
    const noted = spellings.get(kept);
    if (noted === undefined) spellings.delete(record);
    else spellings.set(record, noted);
  }
}

/** Keeps or refuses the fields that a constructor was given and its class lacks. */
export function takeOtherFields(instance: object, init: Fields): void {
  const { fields, others, class: facts } = classTypeOf(instance) as ClassType;
  const source = classTypeOf(init);
  const holder = source === undefined ? init : (keptFields.get(init) ?? {});
  const noted = spellings.get(holder);
  const given = [
    ...(source?.fields ?? []).map(({ name }) => [name, init[name]] as const),
    ...namesInOrder(holder, noted).map((name) => [name, holder[name]] as const),
  ].filter(([name, value]) => value !== undefined && !fields.some((field) => field.name === name));
  if (given.length === 0) return;
  const kept: Fields = {};
  for (const [name, value] of given) {
    // Kept under a former name, it would be read back as a second value of that field.
    if (others === 'refuse' || fields.some(({ type }) => formerNamesOf(type).includes(name))) {
      throw within(new WireError('TYPE_MISMATCH', `${facts.typeName} has no such field`), name);
    }
    setProperty(kept, name, value);
  }
  if (noted !== undefined) spellings.set(kept, noted);
  keptFields.set(instance, kept);
}

/** An instance may have properties that are no fields, as a Java class may have transient ones. */
export function checkNoOtherFields(record: Fields, type: RecordType): void {
  if (type.class !== undefined && classTypeOf(record) !== undefined) return;
  const other = Object.keys(record).find((key) => !type.fields.some(({ name }) => name === key));
  if (other !== undefined) throw within(new WireError('TYPE_MISMATCH', 'the strict schema has no such field'), other);
}
