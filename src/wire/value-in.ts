import { checkCallback, checkSynchronous, checkWireType } from '../bytes/arguments.js';
import { Bytes } from '../bytes/bytes.js';
import { WireError, within } from '../bytes/wire-error.js';
import { nameOfNumber } from './binary/codes.js';
import { BOUND_INT32, BOUND_INT64, readArray, readBoolean, readInteger } from './bound/bind.js';
import type { BoundBoolean, BoundInt32, BoundInt64, BoundInt64Array } from './bound/bound-values.js';
import { CODEC, type Codec, codecOf, codecOfValue, fieldsCodecOf, type Infer, type WireSchema } from './codec.js';
import { copyAsValue, copyContent } from './copy.js';
import { FieldFinder } from './field-finder.js';
import type { Container, FormatReader, TokenSink } from './format.js';
import { fieldNumber } from './keys.js';
import { type EnumNames, namesOf, toEnum } from './scalars/read-scalar.js';
import { type Decoder, orNull, SCALARS } from './scalars/scalar-readers.js';
import { readKeyAsValue, readRestAsMap } from './schemaless/read.js';
import { typeNameOf } from './schemaless/tags.js';
import { anyCodec } from './schemaless/write.js';
import { dropRest, dropValue, enter, failAt, skipValue, takeNull } from './tokens.js';
import type { Wire } from './wire.js';
import type { WireType } from './wire-type.js';

const SKIP: Decoder<void> = { read: skipValue };
const REFILL: Decoder<unknown> = { read: refill };

/**
 * Reads one value. A call that throws consumes nothing.
 * As in Java, a field that is not there reads as 0, false or null; `isPresent` tells the difference.
 */
export class ValueIn {
  /** The name of the field that the cursor is at, until its value is read. */
  private key: string | undefined;
  private isMissing = false;
  /** Where that field starts, and whether the caller asked for it by name and so may ask again. */
  private keyAt = 0;
  private isSought = false;
  private finder = new FieldFinder();
  private nesting = 0;

  /** @internal */
  constructor(
    private readonly wire: Wire,
    /** @internal READ_ANY replaces this once it has seen the data. */
    public reader: FormatReader,
  ) {}

  /** Whether there is a value to read. */
  isPresent(): boolean {
    this.wire.noticeClear();
    return !this.isMissing && this.reader.peek() !== 'end';
  }

  hasNextSequenceItem(): boolean {
    return this.isPresent();
  }

  bool(): boolean {
    return this.decode(SCALARS.bool, false);
  }

  int8(): number {
    return this.decode(SCALARS.int8, 0);
  }

  uint8(): number {
    return this.decode(SCALARS.uint8, 0);
  }

  int16(): number {
    return this.decode(SCALARS.int16, 0);
  }

  uint16(): number {
    return this.decode(SCALARS.uint16, 0);
  }

  int32(): number {
    return this.decode(SCALARS.int32, 0);
  }

  uint32(): number {
    return this.decode(SCALARS.uint32, 0);
  }

  int64(): bigint {
    return this.decode(SCALARS.int64, 0n);
  }

  float32(): number {
    return this.decode(SCALARS.float32, 0);
  }

  float64(): number {
    return this.decode(SCALARS.float64, 0);
  }

  text(): string | null {
    return this.decode(SCALARS.text, null);
  }

  /** Returns a copy. */
  bytes(): Uint8Array | null {
    return this.decode(SCALARS.bytes, null);
  }

  uuid(): string | null {
    return this.decode(SCALARS.uuid, null);
  }

  /** Returns ISO text, which keeps nanoseconds. So do `time`, `dateTime` and `zonedDateTime`. */
  date(): string | null {
    return this.decode(SCALARS.date, null);
  }

  time(): string | null {
    return this.decode(SCALARS.time, null);
  }

  dateTime(): string | null {
    return this.decode(SCALARS.dateTime, null);
  }

  zonedDateTime(): string | null {
    return this.decode(SCALARS.zonedDateTime, null);
  }

  /** Reads the name of an enum value, which must be in `allowed` if that is given. */
  asEnum<const T extends string = string>(allowed?: EnumNames<T>): T | null {
    if (allowed === undefined) return this.text() as T | null;
    const names = namesOf(allowed);
    return this.decode(
      orNull('text', (value, reader) => toEnum(value, reader, names)),
      null,
    );
  }

  typeLiteral(): string | null {
    return this.decode(SCALARS.typeLiteral, null);
  }

  /** Binds to what the same call wrote. So do the next three. A missing field is an error. */
  int32forBinding(): BoundInt32 {
    return this.bind((reader) => readInteger(reader, BOUND_INT32));
  }

  int64forBinding(): BoundInt64 {
    return this.bind((reader) => readInteger(reader, BOUND_INT64));
  }

  boolForBinding(): BoundBoolean {
    return this.bind(readBoolean);
  }

  int64array(): BoundInt64Array {
    return this.bind(readArray);
  }

  /** Passes a wire of another type, over the bytes of this value, to a callback. Null for a null or missing value. */
  embedded<T>(type: WireType, read: (wire: Wire) => T): T | null {
    checkWireType(type);
    checkCallback(read);
    const readWire = (reader: FormatReader): T | null => {
      const data = SCALARS.bytes.read(reader);
      const result = data === null ? null : read(type.apply(Bytes.wrap(data).markAsCopy()));
      checkSynchronous(result);
      return result;
    };
    return this.decode({ read: readWire }, null);
  }

  /** Returns what the callback returns, or null for a null or missing sequence. Items left unread are skipped. */
  sequence<T>(readItems: (items: ValueIn) => T): T | null {
    checkCallback(readItems);
    return this.decode({ read: () => this.descend('sequence', () => readItems(this)) }, null);
  }

  /** Passes the fields of a mapping to a callback, stepping over any type tag. Null for a null or missing one. */
  marshallable<T>(readFields: (wire: Wire) => T): T | null;
  /** Refills a Marshallable and returns it. On an error, it is left as it was. */
  marshallable<T extends object>(existing: T): T;
  marshallable(target: unknown): unknown {
    if (typeof target === 'function' && !('_zod' in target) && !(CODEC in target)) {
      return this.readFields(target as (wire: Wire) => unknown);
    }
    if (codecOfValue(target) === undefined) {
      throw new WireError('INVALID_USE', 'marshallable takes a callback or an instance; for a type, use object(type)');
    }
    return this.decode(REFILL, undefined, target);
  }

  /** Reads any value as plain data. Only a tag that `aliases` knows builds a class. */
  object(): unknown;
  /** Reads a value of a Marshallable class or zod schema. A missing field is an error unless the schema allows it. */
  object<S extends WireSchema>(schema: S): Infer<S>;
  object(schema?: WireSchema): unknown {
    return schema === undefined ? this.decode(anyCodec, null) : this.decode(codecOf(schema), undefined);
  }

  /** Consumes the type tag and returns it, or null if there is none. RAW cannot tell, and assumes one. */
  typePrefix(): string | null {
    this.wire.noticeClear();
    const token = this.isMissing ? 'end' : this.reader.peek();
    return token === 'tag' || token === 'opaque' ? this.reader.tag() : null;
  }

  skipValue(): void {
    const { key } = this;
    this.decode(this.reader.changes === undefined ? SKIP : { read: (reader) => dropValue(reader, key) }, null);
  }

  /** @internal Moves to the value of a field, which may go by its number. */
  seek(name: string, code?: number): this {
    const { reader } = this;
    const number = code ?? (reader.hasNumericFields ? fieldNumber(name) : undefined);
    if (name === this.key) this.isSought = true;
    this.leaveField();
    const start = reader.position;
    try {
      const isFound = this.finder.find(reader, name, number === undefined ? undefined : nameOfNumber(number));
      // With no names and no length around them, running out of fields can only mean that the input was cut.
      this.isMissing = !isFound && (reader.hasNames || reader.bytes.readLimit === reader.limit);
    } catch (error) {
      reader.position = start;
      throw error;
    }
    this.key = name;
    this.keyAt = this.finder.foundAt;
    this.isSought = true;
    return this;
  }

  /** @internal Moves to the value of the next field, and returns its name. */
  nextField(): string | null {
    const { reader } = this;
    this.leaveField();
    reader.openRoot();
    const token = reader.peek();
    this.keyAt = reader.position;
    this.isSought = false;
    if (token !== 'field' && token !== 'opaque') return null;
    this.key = String(reader.key());
    return this.key;
  }

  /** @internal Moves to the value of the next field, and returns its key as the value that it is. */
  nextKey(): unknown {
    const { reader } = this;
    if (this.nextField() === null) return undefined;
    reader.position = this.keyAt;
    return readKeyAsValue(reader);
  }

  /** @internal Moves to the value of the next field only if a number names it. */
  nextNumber(): number | null {
    const name = this.nextField();
    if (name === null || /^-?\d{1,10}$/.test(name)) return name === null ? null : Number(name);
    this.reader.position = this.keyAt;
    this.key = undefined;
    return null;
  }

  /** @internal Reads all the fields that are left, those that were passed over first. */
  restAsMap(): Map<unknown, unknown> {
    this.leaveField();
    const passed = this.finder.passedPositions();
    const map = this.decode({ read: (reader) => readRestAsMap(reader, passed) }, undefined);
    this.finder.reset();
    return map as Map<unknown, unknown>;
  }

  /** @internal */
  nextComment(): string | null {
    this.leaveField();
    const { reader } = this;
    const start = reader.position;
    let text = reader.comment();
    if (text !== undefined || !this.wire.format.writer.isText) return text ?? null;
    // YAML keeps a comment between top-level fields inside their mapping.
    if (reader.depth === 0 && reader.peek() === 'mapping') reader.position++;
    text = reader.comment();
    if (text === undefined) reader.position = start;
    return text ?? null;
  }

  /** @internal Copies all that is left to read, the fields that were passed over first. */
  copyRest(sink: TokenSink, target: 'value' | Container | undefined): void {
    this.leaveField();
    const source = { isText: this.wire.format.writer.isText, passed: this.finder.passedPositions() };
    const copy = (reader: FormatReader): void =>
      target === 'value' || target === 'sequence'
        ? copyAsValue(reader, sink, source)
        : copyContent(reader, sink, source, target);
    this.decode({ read: copy }, null);
    this.finder.reset();
  }

  /** @internal */
  get isInField(): boolean {
    return this.key !== undefined;
  }

  /** @internal */
  get isNested(): boolean {
    return this.nesting > 0;
  }

  /** @internal */
  reset(): void {
    this.key = undefined;
    this.isMissing = false;
    this.finder.reset();
    this.reader.reset();
  }

  /** @internal With `whenMissing` undefined, the codec decides what a missing field means. */
  decode<T, M>(codec: Decoder<T> & Pick<Codec<T>, 'whenMissing'>, whenMissing: M, into?: T): T | M {
    this.wire.noticeClear();
    const { reader, key } = this;
    if (this.isMissing) return this.missing(codec, whenMissing);
    const { position, limit, depth } = reader;
    let value: T;
    this.key = undefined;
    try {
      value = codec.read(reader, into);
    } catch (error) {
      reader.position = position;
      reader.limit = limit;
      reader.depth = depth;
      this.key = key;
      this.isMissing = false;
      throw within(error, key);
    }
    this.finder.resume(reader);
    return value;
  }

  /** Apart from `marshallable`, where a closure would be allocated even for a refill. */
  private readFields(callback: (wire: Wire) => unknown): unknown {
    return this.decode({ read: () => this.descend('mapping', () => callback(this.wire)) }, null);
  }

  private bind<T>(read: (reader: FormatReader) => T): T {
    return this.decode({ read }, undefined) as T;
  }

  /** Steps over the value of a field that was never read. */
  private leaveField(): void {
    const { key, keyAt } = this;
    if (key !== undefined && !this.isMissing) {
      if (this.isSought && this.reader.hasNames) {
        this.decode(SKIP, null);
        this.finder.keep(key, keyAt);
      } else {
        this.skipValue();
      }
    }
    this.key = undefined;
    this.isMissing = false;
  }

  private missing<T, M>(codec: Pick<Codec<T>, 'whenMissing'>, whenMissing: M): T | M {
    const { key, reader } = this;
    this.leaveField();
    if (whenMissing !== undefined) return whenMissing;
    if (codec.whenMissing !== undefined) return codec.whenMissing();
    throw within(new WireError('MISSING_FIELD', 'the field is missing', reader.placeOf(reader.position)), key);
  }

  private dropUnread(): void {
    const { reader } = this;
    if (reader.hasNames) this.leaveField();
    const start = reader.position;
    for (reader.position of this.finder.passedPositions()) dropValue(reader, String(reader.key()));
    reader.position = start;
    dropRest(reader);
  }

  private descend<T>(container: Container, callback: () => T): T | null {
    const { reader, finder } = this;
    if (takeNull(reader)) return null;
    const handle = enter(reader, container);
    this.finder = new FieldFinder();
    this.nesting++;
    try {
      const result = callback();
      checkSynchronous(result);
      if (reader.changes !== undefined) this.dropUnread();
      reader.leave(handle);
      return result;
    } finally {
      this.finder = finder;
      this.nesting--;
      this.key = undefined;
      this.isMissing = false;
    }
  }
}

function refill(reader: FormatReader, target: unknown): unknown {
  const codec = codecOfValue(target) as Codec;
  const start = reader.position;
  const value = fieldsCodecOf(codec).read(reader, target);
  if (value === target) return value;
  throw failAt(reader, 'TYPE_MISMATCH', `a ${typeNameOf(value)} cannot be read into a ${codec.typeName}`, start);
}
