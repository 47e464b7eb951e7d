import { checkCallback, checkSynchronous, checkWireType } from '../bytes/arguments.js';
import { Bytes } from '../bytes/bytes.js';
import { located, mismatch, WireError, within } from '../bytes/wire-error.js';
import { BOUND_INT32, BOUND_INT64, writeArray, writeBoolean, writeInteger } from './bound/bind.js';
import type { BoundBoolean, BoundInt32, BoundInt64, BoundInt64Array } from './bound/bound-values.js';
import { CODEC, type Codec, codecOf, codecOfValue, fieldsCodecOf, type Infer, type WireSchema } from './codec.js';
import { type Compression, writeCompressed } from './compression.js';
import type { Container, FormatWriter, Key, TokenSink } from './format.js';
import type { PreparedEvent } from './prepared-event.js';
import { checkEnum, type EnumNames, namesOf } from './scalars/read-scalar.js';
import { DROPPABLE, SCALARS } from './scalars/scalar-writers.js';
import { isPlainData } from './schemaless/plain-objects.js';
import { anyCodec, keyOfValue } from './schemaless/write.js';
import { begin } from './tokens.js';
import type { Wire } from './wire.js';
import type { WireType } from './wire-type.js';

/** Writes one value. A call that throws leaves nothing behind, not even the field name. */
export class ValueOut {
  /** @internal Whether the last value call threw. */
  hasFailed = false;
  /** @internal Whether a named zero or null is left out. */
  dropsDefaults = false;
  /** @internal Whether a codec is at work. What a getter or a converter wrote now would land inside its value. */
  isBusy = false;
  private key: Key | undefined;
  private isEvent = false;
  private eventId: number | undefined;
  /** What the caller's callback is filling. */
  private container: Container | undefined;

  /** @internal */
  constructor(
    private readonly wire: Wire,
    private readonly writer: FormatWriter,
  ) {}

  null(): Wire {
    return this.emit(SCALARS.null, null);
  }

  bool(value: boolean): Wire {
    return this.emit(SCALARS.bool, value);
  }

  int8(value: number): Wire {
    return this.emit(SCALARS.int8, value);
  }

  uint8(value: number): Wire {
    return this.emit(SCALARS.uint8, value);
  }

  int16(value: number): Wire {
    return this.emit(SCALARS.int16, value);
  }

  uint16(value: number): Wire {
    return this.emit(SCALARS.uint16, value);
  }

  int32(value: number): Wire {
    return this.emit(SCALARS.int32, value);
  }

  uint32(value: number): Wire {
    return this.emit(SCALARS.uint32, value);
  }

  /** A number must be within 2^53. */
  int64(value: number | bigint): Wire {
    return this.emit(SCALARS.int64, value);
  }

  /** Writes the nearest float32. */
  float32(value: number): Wire {
    return this.emit(SCALARS.float32, value);
  }

  float64(value: number): Wire {
    return this.emit(SCALARS.float64, value);
  }

  text(value: string | null): Wire {
    return this.emit(SCALARS.text, value);
  }

  bytes(value: Uint8Array | null): Wire {
    return this.emit(SCALARS.bytes, value);
  }

  uuid(value: string | null): Wire {
    return this.emit(SCALARS.uuid, value);
  }

  /** Takes ISO text, or a Date in UTC. So do `time`, `dateTime` and `zonedDateTime`. */
  date(value: string | Date | null): Wire {
    return this.emit(SCALARS.date, value);
  }

  time(value: string | Date | null): Wire {
    return this.emit(SCALARS.time, value);
  }

  dateTime(value: string | Date | null): Wire {
    return this.emit(SCALARS.dateTime, value);
  }

  zonedDateTime(value: string | Date | null): Wire {
    return this.emit(SCALARS.zonedDateTime, value);
  }

  /** Writes an enum value by its name, which must be among `names` if they are given. */
  asEnum<T extends string>(value: T | null, names?: EnumNames<T>): Wire {
    if (names === undefined || value === null) return this.text(value);
    return this.emit({ write: (sink) => sink.scalar('text', checkEnum(value, namesOf(names))) }, value);
  }

  /** Writes the name of a class, as Java writes a `Class`. */
  typeLiteral(name: string | null): Wire {
    return this.emit(SCALARS.typeLiteral, name);
  }

  /** Keeps its width in binary, where `int8` may shrink or grow. So do the other `fixed` calls. */
  fixedInt8(value: number): Wire {
    return this.emit(SCALARS.fixedInt8, value);
  }

  fixedInt16(value: number): Wire {
    return this.emit(SCALARS.fixedInt16, value);
  }

  fixedInt32(value: number): Wire {
    return this.emit(SCALARS.fixedInt32, value);
  }

  fixedInt64(value: number | bigint): Wire {
    return this.emit(SCALARS.fixedInt64, value);
  }

  fixedFloat32(value: number): Wire {
    return this.emit(SCALARS.fixedFloat32, value);
  }

  fixedFloat64(value: number): Wire {
    return this.emit(SCALARS.fixedFloat64, value);
  }

  /** An int64 that text shows in hexadecimal. */
  int64_0x(value: number | bigint): Wire {
    return this.emit(SCALARS.hex, value);
  }

  /** Writes a value that can be changed in place, and returns it bound. So do the next three. Binary and RAW only. */
  int32forBinding(value: number): BoundInt32 {
    return this.bind((writer) => writeInteger(writer, BOUND_INT32, value));
  }

  int64forBinding(value: number | bigint): BoundInt64 {
    return this.bind((writer) => writeInteger(writer, BOUND_INT64, value));
  }

  boolForBinding(value: boolean): BoundBoolean {
    return this.bind((writer) => writeBoolean(writer, value));
  }

  /** Every value starts as zero. */
  int64array(capacity: number): BoundInt64Array {
    return this.bind((writer) => writeArray(writer, capacity));
  }

  /** Writes bytes, or text as UTF-8, compressed from 64 bytes on. `bytes()` and `text()` expand them. */
  compress(method: Compression, data: Uint8Array | string): Wire {
    return this.emit({ write: (sink) => writeCompressed(sink, method, data) }, data);
  }

  /** Writes, as bytes, what a callback writes to a wire of another type. */
  embedded(type: WireType, write: (wire: Wire) => unknown): Wire {
    const writeWire = (sink: TokenSink): void => {
      checkWireType(type);
      checkCallback(write);
      const inner = type.apply(Bytes.elastic().markAsCopy());
      checkSynchronous(write(inner));
      sink.scalar('bytes', inner.bytes.toUint8Array());
    };
    return this.emit({ write: writeWire }, undefined);
  }

  sequence(writeItems: (out: ValueOut) => unknown): Wire {
    return this.emit({ write: (sink) => this.fill(sink, 'sequence', writeItems, this) }, undefined);
  }

  /** Writes a mapping with no type tag: the fields that a callback writes, or those of a Marshallable. */
  marshallable(source: ((wire: Wire) => unknown) | object | null): Wire {
    return this.emit(this.mappingCodec(source), source);
  }

  typedMarshallable(type: string, source: ((wire: Wire) => unknown) | object): Wire {
    const codec = this.mappingCodec(source);
    const write = (sink: TokenSink): void => {
      if (typeof type !== 'string' || type === '') throw mismatch('the name of a type', type);
      sink.tag(type);
      codec.write(sink, source);
    };
    return this.emit({ write }, undefined);
  }

  /** Writes any value. A Marshallable gets its type tag, unless a schema says what the value is. */
  object(value: unknown): Wire;
  object<S extends WireSchema>(value: Infer<S>, schema: S): Wire;
  object(value: unknown, schema?: WireSchema): Wire {
    return this.emit(schema === undefined ? anyCodec : codecOf(schema), value);
  }

  /** @internal Names the next value. */
  named(key: Key, isEvent: boolean, eventId?: number): this {
    this.wire.noticeClear();
    if (this.key !== undefined) throw this.abandonKey();
    this.key = key;
    this.isEvent = isEvent;
    this.eventId = eventId;
    return this;
  }

  /** @internal Makes any value the key of the next. */
  keyed(key: unknown): this {
    return this.named(keyOfValue(key, this.writer), true);
  }

  /** @internal Forgets a name that never got its value, and any failure. */
  startDocument(): void {
    this.key = undefined;
    this.hasFailed = false;
  }

  /** @internal */
  get isNested(): boolean {
    return this.container !== undefined || this.isBusy;
  }

  /** @internal What the next item must be: the value of a field, an entry, an item, or anything. */
  get expects(): 'value' | Container | undefined {
    return this.key === undefined ? this.container : 'value';
  }

  /** @internal Writes something that stands between items, or several whole items. */
  between(write: (writer: FormatWriter) => void): Wire {
    this.wire.noticeClear();
    if (this.key !== undefined) throw this.abandonKey();
    const { container } = this;
    this.container = undefined;
    try {
      return this.emit({ write: () => write(this.writer) }, undefined);
    } finally {
      this.container = container;
    }
  }

  /** @internal */
  emit(codec: Pick<Codec, 'write'>, value: unknown): Wire {
    this.wire.noticeClear();
    const { writer, key } = this;
    const position = writer.bytes.writeAt;
    const { depth } = writer;
    this.key = undefined;
    if (this.isBusy) throw new WireError('INVALID_USE', 'the wire is in the middle of another value');
    this.isBusy = true;
    try {
      if (this.container !== undefined) this.checkNaming(key);
      if (key === undefined) codec.write(writer, value);
      else if (!this.dropsDefaults || !this.isDefault(key, codec, value)) {
        if (this.isEvent) writer.event(key, this.eventId);
        else writer.field(key as string, this.eventId);
        codec.write(writer, value);
      }
    } catch (error) {
      this.isBusy = false;
      throw this.undo(error, key, position, depth);
    }
    this.isBusy = false;
    this.hasFailed = false;
    return this.wire;
  }

  /** @internal Like `named` and `emit`, for the first value of a document that has just been started. */
  emitEvent(event: PreparedEvent, codec: Pick<Codec, 'write'>, value: unknown): void {
    const { writer } = this;
    const { bytes } = writer;
    const position = bytes.writeAt;
    this.isBusy = true;
    try {
      const isDirect = writer.layout === 'binary' && bytes.tryReserve(event.binary.length);
      if (isDirect) bytes.writeAt = event.binary.put(bytes.view, position);
      else writer.event(event.name, event.id);
      codec.write(writer, value);
    } catch (error) {
      this.isBusy = false;
      throw this.undo(error, event.name, position, 0);
    }
    this.isBusy = false;
  }

  /** @internal Like `emit`, but returns what the callback bound. */
  bind<T>(write: (writer: FormatWriter) => T): T {
    let bound: T | undefined;
    const writeAndKeep = (): void => {
      bound = write(this.writer);
    };
    this.emit({ write: writeAndKeep }, undefined);
    return bound as T;
  }

  /** Takes back a value that failed, and returns the error to throw. */
  private undo(error: unknown, key: Key | undefined, position: number, depth: number): unknown {
    const { writer } = this;
    writer.rollback(position, depth);
    this.hasFailed = true;
    return located(within(error, key === undefined ? key : String(key)), writer.bytes.placeOf(position));
  }

  /** As in Java, false is kept. So is -0, which would read back as 0. */
  private isDefault(key: Key, codec: Pick<Codec, 'write'>, value: unknown): boolean {
    // Where a value is known by its place, as a cell is, each must hold it.
    if (this.isEvent || key === '' || !this.writer.hasNames || this.writer.endRow !== undefined) return false;
    const zero = DROPPABLE.get(codec);
    return zero !== undefined && Object.is(value === 0n ? 0 : value, zero);
  }

  private abandonKey(): unknown {
    const { key } = this;
    this.key = undefined;
    return within(new WireError('INVALID_USE', 'the field was named but got no value before the next'), String(key));
  }

  /** Text has no way to write these, and binary would read them back as something else. */
  private checkNaming(key: Key | undefined): void {
    if (this.container === 'sequence' && key !== undefined) {
      throw new WireError('INVALID_USE', 'an item of a sequence cannot have a name');
    }
    if (this.container === 'mapping' && key === undefined && this.writer.isText) {
      throw new WireError('INVALID_USE', 'a value inside a mapping needs a name');
    }
  }

  private mappingCodec(source: unknown): Pick<Codec, 'write'> {
    const codec = codecOfValue(source);
    return codec === undefined ? this.otherMappingCodec(source) : fieldsCodecOf(codec);
  }

  /** Apart, since a function that has a closure allocates for it on every call. */
  private otherMappingCodec(source: unknown): Pick<Codec, 'write'> {
    if (source === null || source instanceof Map || isPlainData(source)) return anyCodec;
    return { write: (sink) => this.fill(sink, 'mapping', source as (wire: Wire) => unknown, this.wire) };
  }

  private fill<T>(sink: TokenSink, container: Container, callback: (argument: T) => unknown, argument: T): void {
    checkCallback(callback);
    if (CODEC in callback) throw mismatch('an instance or a callback', callback);
    const outer = this.container;
    const handle = begin(sink, container, container === 'mapping' ? 'flat' : undefined);
    this.container = container;
    this.isBusy = false;
    try {
      checkSynchronous(callback(argument));
    } finally {
      this.container = outer;
      this.isBusy = true;
      this.key = undefined;
    }
    sink.end(handle);
  }
}
