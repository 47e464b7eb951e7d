import { checkCallback, checkSynchronous } from '../bytes/arguments.js';
import { located, mismatch, WireError, within } from '../bytes/wire-error.js';
import { anyCodec, isPlainData } from './any-value.js';
import { CODEC, type Codec, codecOf, codecOfValue, type Infer, type WireSchema } from './codec.js';
import type { Container, FormatWriter, ScalarKind, TokenSink } from './format.js';
import { checkEnum, type EnumNames, namesOf } from './scalars/read-scalar.js';
import { writeScalar } from './scalars/write-scalar.js';
import { begin } from './tokens.js';
import type { Wire } from './wire.js';

function scalarCodec(kind: ScalarKind, isNullable = false): Pick<Codec, 'write'> {
  return { write: (sink, value) => writeScalar(sink, isNullable && value === null ? 'null' : kind, value) };
}

/** RAW has a null only for text and bytes; in place of anything else it would be misread. */
function orNull(kind: ScalarKind): Pick<Codec, 'write'> {
  return { write: (sink, value) => writeScalar(sink, value === null && sink.isSelfDescribing ? 'null' : kind, value) };
}

const SCALARS = {
  null: scalarCodec('null'),
  bool: scalarCodec('bool'),
  int8: scalarCodec('int8'),
  uint8: scalarCodec('uint8'),
  int16: scalarCodec('int16'),
  uint16: scalarCodec('uint16'),
  int32: scalarCodec('int32'),
  uint32: scalarCodec('uint32'),
  int64: scalarCodec('int64'),
  float32: scalarCodec('float32'),
  float64: scalarCodec('float64'),
  text: scalarCodec('text', true),
  bytes: scalarCodec('bytes', true),
  uuid: orNull('uuid'),
  date: orNull('date'),
  time: orNull('time'),
  dateTime: orNull('dateTime'),
  zonedDateTime: orNull('zonedDateTime'),
};

/** Writes one value. A call that throws leaves nothing behind, not even the field name. */
export class ValueOut {
  /** @internal Whether the last value call threw. */
  hasFailed = false;
  private key: string | undefined;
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

  sequence(writeItems: (out: ValueOut) => unknown): Wire {
    return this.emit({ write: (sink) => this.fill(sink, 'sequence', writeItems, this) }, undefined);
  }

  /** Writes a mapping with no type tag: the fields that a callback writes, or those of a Marshallable. */
  marshallable(source: ((wire: Wire) => unknown) | object | null): Wire {
    return this.emit(codecOfValue(source) ?? this.mappingCodec(source), source);
  }

  typedMarshallable(type: string, source: ((wire: Wire) => unknown) | object): Wire {
    const codec = codecOfValue(source) ?? this.mappingCodec(source);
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
  named(key: string, isEvent: boolean, eventId?: number): this {
    if (this.key !== undefined) throw this.abandonKey();
    this.key = key;
    this.isEvent = isEvent;
    this.eventId = eventId;
    return this;
  }

  /** @internal Forgets a name that never got its value, and any failure. */
  startDocument(): void {
    this.key = undefined;
    this.hasFailed = false;
  }

  /** @internal */
  get isNested(): boolean {
    return this.container !== undefined;
  }

  /** @internal */
  get isAtTopLevel(): boolean {
    return this.container === undefined && this.key === undefined;
  }

  /** @internal */
  emit(codec: Pick<Codec, 'write'>, value: unknown): Wire {
    const { writer, key } = this;
    this.wire.noticeClear();
    const position = writer.bytes.writeAt;
    const { depth } = writer;
    this.key = undefined;
    try {
      if (this.container !== undefined) this.checkNaming(key);
      if (key !== undefined) {
        if (this.isEvent) writer.event(key, this.eventId);
        else writer.field(key);
      }
      codec.write(writer, value);
    } catch (error) {
      writer.rollback(position, depth);
      this.hasFailed = true;
      throw located(within(error, key), writer.bytes.placeOf(position));
    }
    this.hasFailed = false;
    return this.wire;
  }

  private abandonKey(): unknown {
    const { key } = this;
    this.key = undefined;
    return within(new WireError('INVALID_USE', 'the field was named but got no value before the next'), key);
  }

  /** Text has no way to write these, and binary would read them back as something else. */
  private checkNaming(key: string | undefined): void {
    if (this.container === 'sequence' && key !== undefined) {
      throw new WireError('INVALID_USE', 'an item of a sequence cannot have a name');
    }
    if (this.container === 'mapping' && key === undefined && this.writer.isText) {
      throw new WireError('INVALID_USE', 'a value inside a mapping needs a name');
    }
  }

  private mappingCodec(source: unknown): Pick<Codec, 'write'> {
    if (source === null || source instanceof Map || isPlainData(source)) return anyCodec;
    return { write: (sink) => this.fill(sink, 'mapping', source as (wire: Wire) => unknown, this.wire) };
  }

  private fill<T>(sink: TokenSink, container: Container, callback: (argument: T) => unknown, argument: T): void {
    checkCallback(callback);
    if (CODEC in callback) throw mismatch('an instance or a callback', callback);
    const outer = this.container;
    const handle = begin(sink, container, container === 'mapping' ? 'flat' : undefined);
    this.container = container;
    try {
      checkSynchronous(callback(argument));
    } finally {
      this.container = outer;
      this.key = undefined;
    }
    sink.end(handle);
  }
}
