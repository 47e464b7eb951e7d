// Writes and reads the fields of a record, with nothing around them. It works on every format, and reports the errors.

import { located, show, type WireError, within } from '../bytes/wire-error.js';
import type { BinaryReader } from '../wire/binary/binary-reader.js';
import type { Codec } from '../wire/codec.js';
import type { FormatReader, FormatWriter, TokenSink } from '../wire/format.js';
import { fieldNumber } from '../wire/keys.js';
import { dropValue, failAt, hasEntry } from '../wire/tokens.js';
import { buildRecord, UNREAD, valueOfMissing } from './build-record.js';
import { DirectField } from './direct-field.js';
import { FieldIndex } from './field-index.js';
import { valueInAt } from './hand-written.js';
import type { Marshallable } from './marshallable.js';
import { checkNoOtherFields, OtherFields } from './other-fields.js';
import { type Fields, type RecordType, type Type, valueOfField } from './type.js';
import { isEqual } from './values/equality.js';

export class RecordFields {
  private readonly codecs: readonly Codec[];
  private readonly names: readonly string[];
  private readonly numbers: readonly number[];
  private readonly index: FieldIndex;
  private readonly direct: readonly DirectField[];
  private readonly unread: readonly unknown[];
  private readonly others: OtherFields | undefined;

  constructor(
    readonly type: RecordType,
    compile: (type: Type) => Codec,
  ) {
    const { fields, others } = type;
    this.codecs = fields.map((field) => compile(field.type));
    this.names = fields.map((field) => field.name);
    this.index = new FieldIndex(fields);
    this.direct = fields.map((field) => new DirectField(field));
    this.unread = fields.map(() => UNREAD);
    this.numbers = this.names.map(fieldNumber);
    this.others = typeof others === 'string' ? undefined : new OtherFields(type, compile(others));
  }

  /** Whether anything is done with a field that the schema lacks. */
  get heedsOthers(): boolean {
    return this.type.others !== 'skip' || this.type.class?.overrides.unexpectedField === true;
  }

  has(name: string | undefined): boolean {
    return name !== undefined && this.index.find(name) !== undefined;
  }

  write(sink: TokenSink, record: Fields): void {
    const { names, codecs, direct } = this;
    const isDirect = sink.layout === 'binary' && this.type.class?.dropsDefaults !== true;
    if (this.type.others === 'refuse') checkNoOtherFields(record, this.type);
    for (let i = 0; i < names.length; i++) {
      try {
        const given = valueOfField(record, names[i]);
        if (isDirect && direct[i].tryWrite((sink as FormatWriter).bytes, given)) continue;
        const value = given === undefined ? valueOfMissing(codecs[i].whenMissing) : given;
        // Without names, every field must hold its place.
        if (sink.hasNames && (value === undefined || (!sink.isTable && this.isDropped(codecs[i], value)))) continue;
        sink.field(names[i], this.numbers[i]);
        codecs[i].write(sink, value);
      } catch (error) {
        throw within(error, names[i]);
      }
    }
    this.others?.write(sink, record);
  }

  /** Reads up to the reader's limit. @param start where the record began */
  read(reader: FormatReader, start: number, into: unknown): Fields {
    const values = this.unread.slice();
    const unknown: Unknown | undefined = this.heedsOthers ? { kept: {}, places: [] } : undefined;
    const hasBegun = reader.layout === 'binary' && this.readLeading(reader as BinaryReader, values);
    if (hasBegun || reader.peek() === 'field') this.readByName(reader, values, unknown);
    else this.readInOrder(reader, values);
    let record: Fields;
    try {
      record = buildRecord(this.type, values, into);
    } catch (error) {
      throw located(error, reader.placeOf(start));
    }
    if (unknown !== undefined) this.handOver(reader, record, unknown);
    return record;
  }

  /** The error, if there is to be one, for data that no field takes and that has no name to be kept under. */
  excess(reader: FormatReader): WireError | undefined {
    if (this.type.others !== 'skip' || reader.refusesUnknown)
      return failAt(reader, 'TYPE_MISMATCH', 'the record has more fields than the schema');
    reader.changes?.push({ kind: 'field', at: reader.position });
    return undefined;
  }

  private isDropped({ whenMissing }: Codec, value: unknown): boolean {
    return this.type.class?.dropsDefaults === true && whenMissing !== undefined && isEqual(value, whenMissing());
  }

  /** Reads the fields that come in the schema's order, and returns whether there were any. */
  private readLeading(reader: BinaryReader, values: unknown[]): boolean {
    const { direct } = this;
    const { bytes } = reader;
    const { readAt: start, readLimit: end } = bytes;
    if (!reader.isPlain) return false;
    for (let i = 0; i < direct.length; i++) {
      if (!direct[i].takeName(bytes, end)) continue;
      try {
        values[i] = direct[i].takeValue(bytes, end) ?? this.codecs[i].read(reader);
      } catch (error) {
        throw within(error, this.names[i]);
      }
    }
    return bytes.readAt !== start;
  }

  private readByName(reader: FormatReader, values: unknown[], unknown: Unknown | undefined): void {
    while (hasEntry(reader)) {
      const at = reader.position;
      const name = String(reader.key());
      try {
        const index = this.index.find(name, reader.hasNumericFields);
        if (index === undefined) this.readUnknown(reader, name, at, unknown);
        else if (values[index] === UNREAD) values[index] = this.codecs[index].read(reader);
        else throw failAt(reader, 'MALFORMED', 'the field appears twice', at);
      } catch (error) {
        throw within(error, name);
      }
    }
  }

  private readUnknown(reader: FormatReader, name: string, at: number, unknown: Unknown | undefined): void {
    const { others, type } = this;
    unknown?.places.push([name, reader.position]);
    if (others !== undefined) others.read(reader, (unknown as Unknown).kept, name, at);
    else if (type.others === 'skip' && !reader.refusesUnknown) dropValue(reader, name);
    else throw failAt(reader, 'TYPE_MISMATCH', `the schema has no field ${show(name)}`, at);
  }

  private readInOrder(reader: FormatReader, values: unknown[]): void {
    const { names } = this;
    for (let i = 0; i < names.length && reader.peek() !== 'end'; i++) {
      try {
        values[i] = this.codecs[i].read(reader);
      } catch (error) {
        throw within(error, names[i]);
      }
    }
    const excess = reader.peek() === 'end' ? undefined : this.excess(reader);
    if (excess !== undefined) throw excess;
  }

  /** The record has its fields by the time that it hears of the others. */
  private handOver(reader: FormatReader, record: Fields, { kept, places }: Unknown): void {
    this.others?.attach(
      record,
      kept,
      places.map(([name]) => name),
    );
    if (!this.type.class?.overrides.unexpectedField) return;
    const end = reader.position;
    for (const [name, position] of places) {
      reader.position = position;
      try {
        (record as unknown as Marshallable).unexpectedField(name, valueInAt(reader));
      } catch (error) {
        throw within(error, name);
      }
    }
    reader.position = end;
  }
}

interface Unknown {
  readonly kept: Fields;
  /** The name of each field, and where its value starts. */
  readonly places: [name: string, position: number][];
}
