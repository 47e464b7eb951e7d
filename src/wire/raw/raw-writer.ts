// Values at their full width, with no names and no type codes. A mapping or sequence is an int32 length, then its content.
import type { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import { TRUE } from '../binary/codes.js';
import { ByteSink } from '../byte-sink.js';
import type { FormatWriter, Key, Scalar, ScalarKind } from '../format.js';
import { ValueKey } from '../keys.js';
import { parseDate, parseTime } from '../scalars/temporal.js';
import { writeUuid } from '../scalars/uuid.js';

const WRITERS: Record<ScalarKind, (bytes: Bytes, value: never) => unknown> = {
  null: (bytes) => bytes.writeUtf8(null),
  bool: (bytes, value: boolean) => bytes.put(value ? TRUE : 0),
  int8: (bytes, value: number) => bytes.writeInt8(value),
  uint8: (bytes, value: number) => bytes.writeUint8(value),
  int16: (bytes, value: number) => bytes.writeInt16(value),
  uint16: (bytes, value: number) => bytes.writeUint16(value),
  int32: (bytes, value: number) => bytes.writeInt32(value),
  uint32: (bytes, value: number) => bytes.writeUint32(value),
  int64: (bytes, value: bigint) => bytes.writeInt64(value),
  integer: (bytes, value: bigint) => bytes.writeInt64(value),
  float32: (bytes, value: number) => bytes.writeFloat32(value),
  float64: (bytes, value: number) => bytes.writeFloat64(value),
  float: (bytes, value: number) => bytes.writeFloat64(value),
  text: (bytes, value: string) => bytes.writeUtf8(value),
  symbols: (bytes, value: string) => bytes.writeUtf8(value),
  bytes: (bytes, value: Uint8Array) => bytes.writeStopBit(value.length).write(value),
  typeLiteral: (bytes, value: string) => bytes.writeUtf8(value),
  uuid: writeUuid,
  date: writeDate,
  time: writeTime,
  dateTime: (bytes, value: string) => {
    const [date, time] = value.split('T');
    writeDate(bytes, date);
    writeTime(bytes, time);
  },
  zonedDateTime: (bytes, value: string) => bytes.writeUtf8(value),
};

function writeDate(bytes: Bytes, date: string): void {
  bytes.writeStopBit(parseDate(date) as number);
}

function writeTime(bytes: Bytes, time: string): void {
  bytes.writeInt64(parseTime(time) as number);
}

export class RawWriter extends ByteSink implements FormatWriter {
  readonly hasNames = false;
  readonly isSelfDescribing = false;
  readonly layout = 'raw';

  field(): void {
    // Fields are known by their order alone.
  }

  event(key: Key): void {
    if (key instanceof ValueKey) throw new WireError('UNSUPPORTED', 'RAW holds a key only as text');
    this.bytes.writeUtf8(String(key));
  }

  tag(name: string): void {
    this.bytes.writeUtf8(name);
  }

  comment(): void {
    // A reader could not tell a comment from a value.
  }

  scalar(kind: ScalarKind, value: Scalar): void {
    WRITERS[kind](this.bytes, value as never);
  }

  pad(length: number): void {
    const at = this.bytes.claim(length);
    this.bytes.data.fill(0, at, at + length);
  }

  begin(): number {
    return this.openLength();
  }

  end(start: number): void {
    this.closeLength(start);
  }
}
