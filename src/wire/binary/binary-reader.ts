import type { Bytes } from '../../bytes/bytes.js';
import { hexByte } from '../../bytes/hex.js';
import { narrowest } from '../../bytes/ranges.js';
import { decodeRecurring } from '../../bytes/string-cache.js';
import { decodeLatin1 } from '../../bytes/utf8.js';
import { located, WireError } from '../../bytes/wire-error.js';
import { ByteCursor } from '../byte-cursor.js';
import { type Compression, decompress, isCompression } from '../compression.js';
import { readValueKey } from '../copy.js';
import type { Container, FormatReader, FoundKind, Key, Scalar, Token } from '../format.js';
import { parseInteger } from '../scalars/numbers.js';
import { readUuid } from '../scalars/uuid.js';
import * as Code from './codes.js';
import { NOT_TAKEN } from './decode.js';
import { int64Array, messageHistory, type Packed, type PackedToken } from './packed.js';
import { endOfNamedRecord } from './plain-data.js';

const END = -1;

export class BinaryReader extends ByteCursor implements FormatReader {
  readonly isSelfDescribing = true;
  readonly layout: 'binary' | undefined;
  /** The code of the scalar last read. */
  code = END;
  /** The packed value entered last. It applies only while the cursor is inside it. */
  private packed: Packed | undefined;

  constructor(
    bytes: Bytes,
    readonly hasNames: boolean,
    hasNumericFields = false,
  ) {
    super(bytes, hasNumericFields);
    this.layout = hasNames ? 'binary' : undefined;
  }

  /** Whether the cursor is at the start of a packed value's content. */
  get isInPacked(): boolean {
    return this.packed?.start === this.position && this.packed.end === this.limit;
  }

  /** Whether the cursor is among ordinary bytes, which shortcuts may read for themselves. */
  get isPlain(): boolean {
    return this.packedToken() === undefined;
  }

  peek(): Token {
    if (this.packed !== undefined) return this.peekAny();
    const { bytes } = this;
    const { readAt, readLimit } = bytes;
    if (readAt >= readLimit) return 'end';
    const code = bytes.data[readAt];
    if (code >= Code.SHORT_FIELD) return code < Code.SHORT_STRING ? 'field' : 'scalar';
    if (code >= Code.FLOAT32 && code <= Code.TRUE) return 'scalar';
    return endOfNamedRecord(bytes, readAt, readLimit) === NOT_TAKEN ? this.peekAny() : 'mapping';
  }

  private peekAny(): Token {
    const packed = this.packedToken();
    if (packed?.token === 'comment') this.position = packed.next;
    if (packed !== undefined) return packed.token === 'comment' ? this.peek() : packed.token;
    const code = this.peekCode();
    if (code === END) return 'end';
    if (isKeyCode(code)) return 'field';
    if (code === Code.TYPE_TAG) return this.isTaggedScalar() ? 'scalar' : 'tag';
    if (code === Code.INT64_ARRAY) return 'sequence';
    return isLengthCode(code) ? this.peekNested() : 'scalar';
  }

  comment(): string | undefined {
    const packed = this.packedToken();
    if (packed !== undefined) return packed.token === 'comment' ? (this.takePacked(packed) as string) : undefined;
    if (!isCommentCode(this.skipPadding())) return undefined;
    this.bytes.readAt++;
    return this.prefixedText();
  }

  key(): Key {
    const { bytes } = this;
    const packed = this.packedToken();
    if (packed !== undefined) return this.takePacked(packed) as string;
    const code = bytes.readUint8();
    if (code === Code.KEY_VALUE) return readValueKey(this);
    if (code === Code.FIELD_NUMBER) return Code.nameOfNumber(bytes.readStopBitInt64());
    const length = code >= Code.SHORT_FIELD ? code - Code.SHORT_FIELD : bytes.readStopBit();
    const at = bytes.take(length);
    const name = decodeRecurring(bytes.data, bytes.view, at, at + length);
    // Latin-1 and UTF-8 agree only on ASCII, which is a byte a character.
    return name?.length === length ? name : decodeLatin1(bytes.data, at, at + length);
  }

  acceptField(name: string): boolean {
    const { bytes } = this;
    const { data, readAt } = bytes;
    const { length } = name;
    const end = readAt + 1 + length;
    if (end > bytes.readLimit || length > Code.LONGEST_SHORT || data[readAt] !== Code.SHORT_FIELD + length)
      return false;
    for (let i = 0; i < length; i++) if (data[readAt + 1 + i] !== name.charCodeAt(i)) return false;
    if (this.packedToken() !== undefined) return false;
    bytes.readAt = end;
    return true;
  }

  tag(): string {
    this.bytes.readAt++;
    return this.prefixedText();
  }

  scalar(): Scalar {
    const { bytes } = this;
    const packed = this.packedToken();
    this.code = packed === undefined ? bytes.readUint8() : Code.INT64;
    if (packed !== undefined) return this.found('integer', this.takePacked(packed));
    const { code } = this;
    if (code >= Code.SHORT_STRING) return this.found('text', bytes.takeText(code - Code.SHORT_STRING));
    if (code <= 0x7f) return this.found('integer', code);
    switch (code) {
      case Code.UINT8:
      case Code.LOW_UINT8:
        return this.found('integer', bytes.readUint8());
      case Code.UINT16:
      case Code.LOW_UINT16:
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
      case Code.TYPE_LITERAL:
        return this.nullableText('typeLiteral');
      case Code.TYPE_TAG:
        return this.taggedScalar();
      default:
        bytes.readAt--;
        if (isLengthCode(code)) return this.found('bytes', bytes.read(this.readLength()).subarray(1));
        throw this.unreadable(code);
    }
  }

  /** A record without names looks like a sequence, and Java writes an empty mapping and an empty sequence alike. */
  canEnter(token: Token, container: Container): boolean {
    if (token === container) return true;
    if (token !== 'sequence' && token !== 'mapping') return false;
    if (token === 'sequence' && !this.hasNames) return true;
    const { position } = this;
    const outerLimit = this.enter();
    const isEmpty = this.peek() === 'end';
    this.leave(outerLimit);
    this.position = position;
    return isEmpty;
  }

  enter(): number {
    const { bytes } = this;
    const end = this.packed === undefined ? endOfNamedRecord(bytes, bytes.readAt, bytes.readLimit) : NOT_TAKEN;
    return end === NOT_TAKEN ? this.enterAny() : this.enterTo(end);
  }

  /** Enters the value that is next, which has a four-byte length and ends at `end`. */
  enterTo(end: number): number {
    const { bytes } = this;
    const outerLimit = bytes.readFence;
    bytes.readAt += 5;
    bytes.readFence = end;
    this.depth++;
    return outerLimit;
  }

  private enterAny(): number {
    const { bytes } = this;
    const inner = this.packedToken();
    if (inner !== undefined) return this.enterRange(inner.next, inner.end);
    const code = this.peekCode();
    if (code === Code.INT64_ARRAY) {
      this.packed = int64Array(bytes);
      return this.enterRange(this.packed.start, this.packed.end);
    }
    if (!isLengthCode(code)) {
      this.depth++;
      return this.limit;
    }
    const outerLimit = this.confine(this.readLength());
    this.packed = messageHistory(bytes, bytes.readAt, bytes.readFence);
    if (this.packed !== undefined) this.position = this.packed.start;
    return outerLimit;
  }

  /** Enters a value without looking at its content, and returns the handle for `leave`. Undefined if it has no length. */
  enterBytes(): number | undefined {
    return this.packedToken() === undefined && isLengthCode(this.peekCode())
      ? this.confine(this.readLength())
      : undefined;
  }

  takeEncoded(): Uint8Array | undefined {
    const start = this.position;
    const handle = this.enterBytes();
    if (handle === undefined) return undefined;
    this.leave(handle);
    return this.bytes.data.subarray(start, this.position);
  }

  /** The name that the content of the next value starts with, if it has a length and starts as a name would. */
  nameInside(): string | undefined {
    const { position, bytes } = this;
    const handle = this.enterBytes();
    if (handle === undefined) return undefined;
    const { data, readAt, readLimit } = bytes;
    this.leave(handle);
    this.position = position;
    const code = data[readAt];
    const isShort = code >= Code.SHORT_FIELD && code < Code.SHORT_STRING;
    if (!isShort && code !== Code.EVENT_NAME && code !== Code.LONG_FIELD) return undefined;
    const start = readAt + (isShort ? 1 : 2);
    const end = start + (isShort ? code - Code.SHORT_FIELD : data[readAt + 1]);
    return end <= readLimit ? decodeLatin1(data, start, end) : undefined;
  }

  doubt(): string | undefined {
    const { bytes } = this;
    const startsBare = this.packedToken() === undefined && bytes.readRemaining > 0 && bytes.data[bytes.readAt] <= 0x7f;
    return startsBare
      ? 'what is read as a list of small integers may be the bytes of a bytes-in-binary class'
      : undefined;
  }

  skip(): void {
    const { bytes } = this;
    const packed = this.packedToken();
    if (packed !== undefined) {
      this.position = packed.end;
      return;
    }
    // A compressed value is not expanded just to be stepped over.
    if (this.peekCode() === Code.TYPE_TAG) this.tag();
    const code = this.peekCode();
    if (isLengthCode(code)) bytes.take(this.readLength());
    else if (code === Code.INT64_ARRAY) this.position = int64Array(bytes).end;
    else this.scalar();
  }

  override reset(): void {
    this.depth = 0;
    this.packed = undefined;
  }

  /** The next code that is neither padding nor a comment. */
  peekCode(): number {
    let code = this.skipPadding();
    for (; isCommentCode(code); code = this.skipPadding()) this.hasPassedComment = this.comment() !== undefined;
    return code;
  }

  private packedToken(): PackedToken | undefined {
    const { packed, bytes } = this;
    if (packed === undefined) return undefined;
    const at = bytes.readAt;
    return at >= packed.start && at < packed.end && at < bytes.readFence ? packed.at(at) : undefined;
  }

  private takePacked({ value, next }: PackedToken): PackedToken['value'] {
    this.position = next;
    return value;
  }

  private enterRange(start: number, end: number): number {
    this.position = start;
    return this.confine(end - start);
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
      if (bytes.readRemaining > 0 && bytes.data[bytes.readAt] === Code.BYTE_ARRAY) return 'scalar';
      if (messageHistory(bytes, bytes.readAt, bytes.readFence) !== undefined) return 'mapping';
      const first = this.firstCode();
      const isEmptyMapping = first === END && bytes.data[position] !== Code.LENGTH32;
      return isKeyCode(first) || isEmptyMapping ? 'mapping' : 'sequence';
    } finally {
      this.position = position;
      this.limit = limit;
      this.depth = depth;
    }
  }

  /** The bytes of a bytes-in-binary class need not parse. A reader that takes them for tokens meets the error then. */
  private firstCode(): number {
    const { hasPassedComment, position } = this;
    try {
      return this.peekCode();
    } catch (error) {
      if (!(error instanceof WireError)) throw error;
      return this.bytes.data[position];
    } finally {
      this.hasPassedComment = hasPassedComment;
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

  /** Whether the tag that is next only says how its scalar is encoded. */
  private isTaggedScalar(): boolean {
    const { position } = this;
    try {
      const name = this.tag();
      if (isCompression(name)) return isLengthCode(this.peekCode()) && this.peekNested() === 'scalar';
      const code = name === Code.BIG_INTEGER_TAG ? this.peekCode() : END;
      return code >= Code.SHORT_STRING || code === Code.LONG_STRING;
    } finally {
      this.position = position;
    }
  }

  private taggedScalar(): Scalar {
    const name = this.prefixedText();
    this.peekCode();
    const at = this.position;
    const content = this.scalar();
    if (content instanceof Uint8Array) {
      try {
        return decompress(name as Compression, content);
      } catch (error) {
        throw located(error, this.placeOf(at));
      }
    }
    const value = parseInteger(String(content));
    if (value === undefined) throw this.bytes.malformed(`a ${Code.BIG_INTEGER_TAG} holds no integer`, at);
    return this.found('integer', value);
  }

  private unreadable(code: number): WireError {
    const hex = `0x${hexByte(code)}`;
    if (code < Code.FIRST_DELTA || code > Code.LAST_DELTA)
      return this.bytes.malformed(`${hex} is not the code of a value`);
    return new WireError('UNSUPPORTED', `${hex} is a code of the commercial delta wire`, this.placeOf(this.position));
  }
}

function isCommentCode(code: number): boolean {
  return code === Code.COMMENT || code === Code.HINT;
}

function isLengthCode(code: number): boolean {
  return code >= Code.LENGTH8 && code <= Code.LENGTH32;
}

function isKeyCode(code: number): boolean {
  if (code >= Code.SHORT_FIELD) return code < Code.SHORT_STRING;
  return code === Code.EVENT_NAME || code === Code.FIELD_NUMBER || code === Code.LONG_FIELD || code === Code.KEY_VALUE;
}
