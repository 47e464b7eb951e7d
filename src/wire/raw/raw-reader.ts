import { hexByte } from '../../bytes/hex.js';
import { narrowest } from '../../bytes/ranges.js';
import { WireError } from '../../bytes/wire-error.js';
import { FALSE, NULL, TRUE } from '../binary/codes.js';
import { ByteCursor } from '../byte-cursor.js';
import type { FormatReader, Scalar, ScalarKind, Token } from '../format.js';
import { formatDate, formatTime, NANOS_PER_DAY } from '../scalars/temporal.js';
import { readUuid } from '../scalars/uuid.js';

export class RawReader extends ByteCursor implements FormatReader {
  readonly hasNames = false;
  readonly isSelfDescribing = false;
  readonly layout = 'raw';

  peek(): Token {
    return this.bytes.readRemaining > 0 ? 'opaque' : 'end';
  }

  comment(): undefined {
    return undefined;
  }

  key(): string {
    return this.tag();
  }

  acceptField(): boolean {
    return false;
  }

  tag(): string {
    return this.bytes.takeText(this.bytes.readStopBit());
  }

  scalar(expected: ScalarKind): Scalar {
    const { bytes } = this;
    switch (expected) {
      case 'bool':
        return this.found('bool', this.bool());
      case 'int8':
        return this.found('integer', bytes.readInt8());
      case 'uint8':
        return this.found('integer', bytes.readUint8());
      case 'int16':
        return this.found('integer', bytes.readInt16());
      case 'uint16':
        return this.found('integer', bytes.readUint16());
      case 'int32':
        return this.found('integer', bytes.readInt32());
      case 'uint32':
        return this.found('integer', bytes.readUint32());
      case 'int64':
      case 'integer':
        return this.found('integer', narrowest(bytes.readInt64()));
      case 'float32':
        return this.found('float', bytes.readFloat32());
      case 'float64':
      case 'float':
        return this.found('float', bytes.readFloat64());
      case 'bytes':
        return this.found('bytes', this.byteArray());
      case 'uuid':
        return this.found('uuid', readUuid(bytes));
      case 'date':
        return this.found('date', formatDate(bytes.readStopBit()));
      case 'time':
        return this.found('time', this.time());
      case 'dateTime':
        return this.found('dateTime', `${formatDate(bytes.readStopBit())}T${this.time()}`);
      default:
        return this.found('text', bytes.readUtf8());
    }
  }

  canEnter(token: Token): boolean {
    return token === 'opaque';
  }

  enter(): number {
    return this.confine(this.bytes.readUint32());
  }

  skip(): never {
    throw new WireError('UNSUPPORTED', 'RAW cannot skip a value of unknown type', this.placeOf(this.position));
  }

  private bool(): boolean | null {
    const byte = this.bytes.readUint8();
    if (byte === NULL) return null;
    if (byte === 0 || byte === FALSE || byte === TRUE) return byte === TRUE;
    throw this.bytes.malformed(`0x${hexByte(byte)} is not a boolean`, this.position - 1);
  }

  private byteArray(): Uint8Array | null {
    const length = this.bytes.readStopBit();
    if (length === -1) return null;
    this.bytes.require(length);
    return this.bytes.read(length);
  }

  private time(): string {
    const nanoOfDay = this.bytes.readInt64();
    if (nanoOfDay >= 0 && nanoOfDay < NANOS_PER_DAY) return formatTime(Number(nanoOfDay));
    throw this.bytes.malformed(`${nanoOfDay} nanoseconds is not a time of day`, this.position - 8);
  }
}
