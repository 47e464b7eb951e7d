import type { Bytes } from '../../bytes/bytes.js';
import { hexByte } from '../../bytes/hex.js';
import { narrowest } from '../../bytes/ranges.js';
import { decodeRecurring } from '../../bytes/string-cache.js';
import { decodeLatin1 } from '../../bytes/utf8.js';
import { WireError } from '../../bytes/wire-error.js';
import { ByteCursor } from '../byte-cursor.js';
import type { Container, FormatReader, FoundKind, Key, Scalar, Token } from '../format.js';
import { parseInteger } from '../scalars/numbers.js';
import { readUuid } from '../scalars/uuid.js';
import * as Code from './codes.js';

const END = -1;

export class BinaryReader extends ByteCursor implements FormatReader {
  readonly isSelfDescribing = true;

  constructor(
    bytes: Bytes,
    readonly hasNames: boolean,
  ) {
    super(bytes);
  }

  peek(): Token {
    const code = this.peekCode();
    if (code === END) return 'end';
    if (isKeyCode(code)) return 'field';
    if (code === Code.TYPE_TAG) return this.isBigInteger() ? 'scalar' : 'tag';
    return isLengthCode(code) ? this.peekNested() : 'scalar';
  }

  comment(): string | undefined {
    if (this.skipPadding() !== Code.COMMENT) return undefined;
    this.bytes.readAt++;
    return this.prefixedText();
  }

  key(): Key {
    const { bytes } = this;
    const start = bytes.readAt;
    const code = bytes.readUint8();
    if (code === Code.FIELD_NUMBER) return String(bytes.readStopBitInt64());
    if (code !== Code.KEY_VALUE) {
      const length = code >= Code.SHORT_FIELD ? code - Code.SHORT_FIELD : bytes.readStopBit();
      const at = bytes.take(length);
      const name = decodeRecurring(bytes.data, bytes.view, at, at + length);
      // Latin-1 and UTF-8 agree only on ASCII, which is a byte a character.
      return name?.length === length ? name : decodeLatin1(bytes.data, at, at + length);
    }
    while (this.peek() === 'tag') this.tag();
    const token = this.peek();
    const key = token === 'scalar' || token === 'end' ? this.scalar() : undefined;
    if (key === undefined || key instanceof Uint8Array) {
      throw new WireError('UNSUPPORTED', 'a key must be text, a number, a boolean or null', this.placeOf(start));
    }
    if (typeof key !== 'number') return key;
    return this.kind === 'integer' ? BigInt(key) : String(key);
  }

  acceptField(name: string): boolean {
    const { bytes } = this;
    const { data, readAt } = bytes;
    const { length } = name;
    const end = readAt + 1 + length;
    if (end > bytes.readLimit || length > Code.LONGEST_SHORT || data[readAt] !== Code.SHORT_FIELD + length)
      return false;
    for (let i = 0; i < length; i++) if (data[readAt + 1 + i] !== name.charCodeAt(i)) return false;
    bytes.readAt = end;
    return true;
  }

  tag(): string {
    this.bytes.readAt++;
    return this.prefixedText();
  }

  scalar(): Scalar {
    const { bytes } = this;
    const code = bytes.readUint8();
    if (code >= Code.SHORT_STRING) return this.found('text', bytes.takeText(code - Code.SHORT_STRING));
    if (code <= 0x7f) return this.found('integer', code);
    switch (code) {
      case Code.UINT8:
        return this.found('integer', bytes.readUint8());
      case Code.UINT16:
        return this.found('integer', bytes.readUint16());
      case Code.UINT32:
        return this.found('integer', bytes.readUint32());
      case Code.INT8:
        return this.found('integer', bytes.readInt8());
      case Code.INT16:
        return this.found('integer', bytes.readInt16());
      case Code.INT32:
        return this.found('integer', bytes.readInt32());
      case Code.INT64:
      case Code.INT64_AS_HEX:
        return this.found('integer', narrowest(bytes.readInt64()));
      case Code.FLOAT32:
        return this.found('float', bytes.readFloat32());
      case Code.FLOAT64:
        return this.found('float', bytes.readFloat64());
      case Code.HUNDREDTHS:
        return this.found('float', bytes.readStopBit() / 1e2);
      case Code.TEN_THOUSANDTHS:
        return this.found('float', bytes.readStopBit() / 1e4);
      case Code.MILLIONTHS:
        return this.found('float', bytes.readStopBit() / 1e6);
      case Code.FALSE:
      case Code.TRUE:
        return this.found('bool', code === Code.TRUE);
      case Code.NULL:
        return this.found('null', null);
      case Code.UUID:
        return this.found('uuid', readUuid(bytes));
      case Code.LONG_STRING:
        return this.nullableText('text');
      case Code.DATE:
        return this.nullableText('date');
      case Code.TIME:
        return this.nullableText('time');
      case Code.DATE_TIME:
        return this.nullableText('dateTime');
      case Code.ZONED_DATE_TIME:
        return this.nullableText('zonedDateTime');
      case Code.TYPE_TAG:
        return this.bigInteger();
      default:
        bytes.readAt--;
        if (isLengthCode(code)) return this.found('bytes', bytes.read(this.readLength()).subarray(1));
        throw this.unreadable(code);
    }
  }

  /** A record without names looks like a sequence, as does an empty mapping of Java's. */
  canEnter(token: Token, container: Container): boolean {
    if (token !== 'sequence' || container !== 'mapping') return token === container;
    if (!this.hasNames) return true;
    const { position } = this;
    const isEmpty = this.readLength() === 0;
    this.position = position;
    return isEmpty;
  }

  enter(): number {
    if (isLengthCode(this.peekCode())) return this.confine(this.readLength());
    this.depth++;
    return this.limit;
  }

  skip(): void {
    const { bytes } = this;
    const code = this.peekCode();
    if (isLengthCode(code)) {
      bytes.take(this.readLength());
    } else if (code === Code.INT64_ARRAY) {
      bytes.readAt++;
      const capacity = Number(bytes.readInt64());
      bytes.take(8);
      bytes.take(capacity * 8);
    } else if (code === Code.TYPE_LITERAL) {
      this.tag();
    } else {
      this.scalar();
    }
  }

  /** The next code that is neither padding nor a comment. */
  peekCode(): number {
    let code = this.skipPadding();
    for (; code === Code.COMMENT; code = this.skipPadding()) this.comment();
    return code;
  }

  private skipPadding(): number {
    const { bytes } = this;
    while (bytes.readAt < bytes.readLimit) {
      const code = bytes.data[bytes.readAt];
      if (code !== Code.PADDING && code !== Code.PADDING32) return code;
      bytes.readAt++;
      if (code === Code.PADDING32) bytes.take(bytes.readUint32());
    }
    return END;
  }

  /** A length says nothing of what it holds, so the first token inside decides. */
  private peekNested(): Token {
    const { position, limit, depth, bytes } = this;
    try {
      this.confine(this.readLength());
      const isEmpty = bytes.readRemaining === 0;
      if (!isEmpty && bytes.data[bytes.readAt] === Code.BYTE_ARRAY) return 'scalar';
      const first = this.peekCode();
      const isMarkedEmptyMapping = first === END && !isEmpty && bytes.data[bytes.readAt - 1] === Code.PADDING;
      return isKeyCode(first) || isMarkedEmptyMapping ? 'mapping' : 'sequence';
    } finally {
      this.position = position;
      this.limit = limit;
      this.depth = depth;
    }
  }

  private readLength(): number {
    const { bytes } = this;
    const code = bytes.readUint8();
    if (code === Code.LENGTH32) return bytes.readUint32();
    return code === Code.LENGTH16 ? bytes.readUint16() : bytes.readUint8();
  }

  private prefixedText(): string {
    return this.bytes.takeText(this.bytes.readStopBit());
  }

  private nullableText(kind: FoundKind): string | null {
    const text = this.bytes.readUtf8();
    return this.found(text === null ? 'null' : kind, text);
  }

  private isBigInteger(): boolean {
    const { bytes, position } = this;
    if (bytes.data[position + 1] !== Code.BIG_INTEGER_TAG.length) return false;
    const isTagged = this.tag() === Code.BIG_INTEGER_TAG;
    const code = isTagged ? this.peekCode() : END;
    this.position = position;
    return code >= Code.SHORT_STRING || code === Code.LONG_STRING;
  }

  private bigInteger(): number | bigint {
    this.prefixedText();
    this.peekCode();
    const at = this.position;
    const value = parseInteger(String(this.scalar()));
    if (value === undefined) throw this.bytes.malformed(`a ${Code.BIG_INTEGER_TAG} holds no integer`, at);
    return this.found('integer', value);
  }

  private unreadable(code: number): WireError {
    if (code !== Code.INT64_ARRAY && code !== Code.TYPE_LITERAL) {
      return this.bytes.malformed(`0x${hexByte(code)} is not the code of a value`);
    }
    const what = code === Code.INT64_ARRAY ? 'a bound int64 array' : 'a type literal';
    return new WireError('UNSUPPORTED', `${what} can be skipped but not read`, this.placeOf(this.position));
  }
}

function isLengthCode(code: number): boolean {
  return code >= Code.LENGTH8 && code <= Code.LENGTH32;
}

function isKeyCode(code: number): boolean {
  if (code >= Code.SHORT_FIELD) return code < Code.SHORT_STRING;
  return code === Code.EVENT_NAME || code === Code.FIELD_NUMBER || code === Code.LONG_FIELD || code === Code.KEY_VALUE;
}
