import type { Bytes } from '../../bytes/bytes.js';
import { fitsInt64 } from '../../bytes/ranges.js';
import { cesu8Length, putCesu8 } from '../../bytes/utf8.js';
import { ByteSink } from '../byte-sink.js';
import { type Compression, compress, isCompression } from '../compression.js';
import type { Container, FixedKind, FormatWriter, Key, MappingStyle, Scalar, ScalarKind } from '../format.js';
import { isFieldNumber, ValueKey } from '../keys.js';
import { writeUuid } from '../scalars/uuid.js';
import { writeNode } from '../tree.js';
import * as Code from './codes.js';
import {
  MAX_NUMBER_BYTES,
  PUT_FIXED,
  putBigInt64,
  putFloat,
  putFloat32,
  putFloat64,
  putInt32,
  putInteger,
} from './encode.js';
import { tryPlainName, tryPlainText } from './plain-data.js';

const TEXT_CODES = {
  typeLiteral: Code.TYPE_LITERAL,
  date: Code.DATE,
  time: Code.TIME,
  dateTime: Code.DATE_TIME,
  zonedDateTime: Code.ZONED_DATE_TIME,
};

/** A code and a four-byte length. */
const LENGTH32_BYTES = 5;
/** Java's COMPRESSED_BINARY compresses bytes from this length on. */
const COMPRESSED_FROM = 128;

const spare = new DataView(new ArrayBuffer(MAX_NUMBER_BYTES));

export interface BinaryWireOptions {
  /** Leaves field names out, so that fields must be read in the order in which they were written. */
  readonly fieldless?: boolean;
  /** Writes a number for each field: its `code`, or else Java's hash of its name. A reader needs this option too. */
  readonly numericFields?: boolean;
  /** Writes each number at the width that was declared for it. */
  readonly fixed?: boolean;
  /** Compresses byte arrays of 128 bytes or more. */
  readonly compression?: Compression;
}

export class BinaryWriter extends ByteSink implements FormatWriter {
  readonly isSelfDescribing = true;
  readonly hasNames: boolean;
  readonly layout: 'binary' | undefined;
  /** The start of the content of the container begun last, if no schema will say that it is a mapping. */
  private schemalessStart = -1;
  /** Bytes that start here are compressed already. */
  private compressionTagEnd = -1;

  constructor(
    bytes: Bytes,
    private readonly options: BinaryWireOptions,
  ) {
    super(bytes);
    this.hasNames = !options.fieldless;
    this.layout = Object.values(options).some(Boolean) ? undefined : 'binary';
  }

  /** The bytes may have been cleared, and a position from before would then match by chance. */
  override startRoot(): void {
    super.startRoot();
    this.schemalessStart = -1;
  }

  field(name: string, code?: number): void {
    if (!this.hasNames) return;
    if (code !== undefined && this.options.numericFields) this.event(name, code);
    else if (!tryPlainName(this.bytes, name)) this.otherField(name);
  }

  private otherField(name: string): void {
    // With no class to go by, Java knows a mapping only by a short name or an event name at its start.
    const isFirst = this.bytes.writeAt === this.schemalessStart;
    if (isFirst && (isFieldNumber(name) || name.length > Code.LONGEST_SHORT)) this.event(name);
    else if (isFieldNumber(name)) this.bytes.put(Code.FIELD_NUMBER).writeStopBit(Number(name));
    else if (!isLatin1(name)) this.event(name);
    else if (name.length <= Code.LONGEST_SHORT) putLatin1(this.bytes.put(Code.SHORT_FIELD + name.length), name);
    else putLatin1(this.bytes.put(Code.LONG_FIELD).writeStopBit(name.length), name);
  }

  event(key: Key, id?: number): void {
    const { bytes } = this;
    if (id !== undefined) {
      bytes.put(Code.FIELD_NUMBER).writeStopBit(id);
    } else if (typeof key === 'string' && isLatin1(key)) {
      putLatin1(bytes.put(Code.EVENT_NAME).writeStopBit(key.length), key);
    } else {
      bytes.put(Code.KEY_VALUE);
      if (key instanceof ValueKey) writeNode(this, key.node);
      else if (typeof key === 'string') this.text(key);
      else this.scalar(typeof key === 'bigint' ? 'integer' : key === null ? 'null' : 'bool', key);
    }
  }

  tag(name: string): void {
    this.bytes.put(Code.TYPE_TAG).writeUtf8(name);
    this.compressionTagEnd = isCompression(name) ? this.bytes.writeAt : -1;
  }

  comment(text: string): void {
    this.bytes.put(Code.COMMENT).writeUtf8(text);
  }

  fixed(kind: FixedKind, value: number | bigint): void {
    this.number(PUT_FIXED[kind], value);
  }

  pad(length: number): void {
    writePadding(this.bytes, length);
  }

  scalar(kind: ScalarKind, value: Scalar): void {
    const { bytes } = this;
    if (this.layout === undefined && this.options.fixed && kind in PUT_FIXED) {
      this.fixed(kind as FixedKind, value as number | bigint);
      return;
    }
    switch (kind) {
      case 'text':
        this.text(value as string);
        break;
      case 'null':
        bytes.put(Code.NULL);
        break;
      case 'bool':
        bytes.put(value ? Code.TRUE : Code.FALSE);
        break;
      case 'int64':
        this.number(putBigInt64, BigInt(value as number | bigint));
        break;
      case 'integer':
        this.integer(value as number | bigint);
        break;
      case 'float':
        this.number(putFloat, value as number);
        break;
      case 'float32':
        this.number(putFloat32, value as number);
        break;
      case 'float64':
        this.number(putFloat64, value as number);
        break;
      case 'bytes':
        this.byteArray(value as Uint8Array);
        break;
      case 'uuid':
        writeUuid(bytes.put(Code.UUID), value as string);
        break;
      case 'typeLiteral':
      case 'date':
      case 'time':
      case 'dateTime':
      case 'zonedDateTime':
        bytes.put(TEXT_CODES[kind]).writeUtf8(value as string);
        break;
      default:
        this.number(putInt32, value as number);
    }
  }

  begin(_container: Container, style?: MappingStyle): number {
    this.bytes.put(Code.LENGTH32);
    const start = this.openLength();
    this.schemalessStart = style === 'schemaless' ? start : -1;
    return start;
  }

  end(start: number): void {
    const { bytes } = this;
    this.closeLength(start);
    if (bytes.writeAt === start && start === this.schemalessStart) this.shortenEmptyMapping();
  }

  /** Writes a mapping that must be seen to be one even if it is empty, whatever style it is begun with. */
  keepingMapping(write: () => void): void {
    const { bytes } = this;
    const start = bytes.writeAt;
    write();
    if (bytes.writeAt === start + LENGTH32_BYTES && bytes.data[start] === Code.LENGTH32) this.shortenEmptyMapping();
  }

  /** Java writes {} and [] alike, but never gives a sequence a short length. */
  private shortenEmptyMapping(): void {
    this.bytes.writeAt -= LENGTH32_BYTES;
    this.bytes.put(Code.LENGTH8).put(0);
    this.schemalessStart = -1;
  }

  private text(text: string): void {
    const { bytes } = this;
    if (tryPlainText(bytes, text)) return;
    const length = text.length <= Code.LONGEST_SHORT ? cesu8Length(text) : text.length;
    if (length > Code.LONGEST_SHORT) {
      bytes.put(Code.LONG_STRING).writeUtf8(text);
    } else {
      const at = bytes.put(Code.SHORT_STRING + length).claim(length);
      putCesu8(bytes.data, at, text);
    }
  }

  private integer(value: number | bigint): void {
    if (fitsInt64(value)) {
      this.number(putInteger, value);
    } else {
      this.tag(Code.BIG_INTEGER_TAG);
      this.text(String(value));
    }
  }

  private number<T>(put: (view: DataView, at: number, value: T) => number, value: T): void {
    const { bytes } = this;
    if (bytes.tryReserve(MAX_NUMBER_BYTES)) bytes.writeAt = put(bytes.view, bytes.writeAt, value);
    // Near the end of a fixed buffer, a number that shrinks may still fit.
    else bytes.write(new Uint8Array(spare.buffer, 0, put(spare, 0, value)));
  }

  private byteArray(given: Uint8Array): void {
    const { bytes } = this;
    const isPacked = bytes.writeAt === this.compressionTagEnd;
    this.compressionTagEnd = -1;
    const method = given.length >= COMPRESSED_FROM && !isPacked ? this.options.compression : undefined;
    if (method !== undefined) bytes.put(Code.TYPE_TAG).writeUtf8(method);
    const data = method === undefined ? given : compress(method, given);
    const length = data.length + 1;
    if (length <= 0xff) bytes.put(Code.LENGTH8).put(length);
    else if (length <= 0xffff) bytes.put(Code.LENGTH16).writeUint16(length);
    else bytes.put(Code.LENGTH32).writeUint32(length);
    bytes.put(Code.BYTE_ARRAY).write(data);
  }
}

export function writePadding(bytes: Bytes, length: number): void {
  const at = bytes.claim(length);
  const isShort = length < LENGTH32_BYTES;
  bytes.data.fill(isShort ? Code.PADDING : 0, at, at + length);
  if (isShort) return;
  bytes.data[at] = Code.PADDING32;
  bytes.view.setUint32(at + 1, length - LENGTH32_BYTES, true);
}

function isLatin1(text: string): boolean {
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) > 0xff) return false;
  return true;
}

function putLatin1(bytes: Bytes, text: string): void {
  const at = bytes.claim(text.length);
  for (let i = 0; i < text.length; i++) bytes.data[at + i] = text.charCodeAt(i);
}
