// Writes and finds the values that can be bound. In binary, padding aligns each within its file or buffer:
//
//   int32:    padding │ a6 │ int32
//   int64:    padding │ a7 │ int64
//   array:    padding │ 8d │ int64 capacity │ int64 used │ int64 × capacity
//   boolean:  b0 or b1
//
// RAW has neither the padding nor the code, and its false is zero.
import { checkBetween } from '../../bytes/arguments.js';
import type { Bytes } from '../../bytes/bytes.js';
import { hexByte } from '../../bytes/hex.js';
import { MAX_CAPACITY } from '../../bytes/random-access.js';
import { checkBoolean } from '../../bytes/ranges.js';
import { type FixedWidth, INT32, INT64 } from '../../bytes/widths.js';
import { located, WireError } from '../../bytes/wire-error.js';
import { BinaryReader } from '../binary/binary-reader.js';
import { writePadding } from '../binary/binary-writer.js';
import * as Code from '../binary/codes.js';
import type { FormatReader, FormatWriter } from '../format.js';
import { failAt, unexpected } from '../tokens.js';
import { Binding, BoundBoolean, BoundInt64Array, BoundInteger } from './bound-values.js';

interface IntegerForm<T> {
  readonly code: number;
  readonly width: FixedWidth<T>;
  /** The call that writes it. */
  readonly call: string;
}

export const BOUND_INT32: IntegerForm<number> = { code: Code.INT32, width: INT32, call: 'int32forBinding' };
export const BOUND_INT64: IntegerForm<bigint> = { code: Code.INT64, width: INT64, call: 'int64forBinding' };
const ARRAY: IntegerForm<bigint> = { code: Code.INT64_ARRAY, width: INT64, call: 'int64array' };

const LARGEST_ARRAY = Math.floor(MAX_CAPACITY / INT64.size);

function booleanWidth(falseByte: number): FixedWidth<boolean> {
  return {
    size: 1,
    check: checkBoolean,
    get(view, at) {
      const byte = view.getUint8(at);
      if (byte === Code.TRUE || byte === Code.FALSE || byte === falseByte) return byte === Code.TRUE;
      throw new WireError('TYPE_MISMATCH', `0x${hexByte(byte)} is not a boolean`);
    },
    set: (view, at, value) => view.setUint8(at, value ? Code.TRUE : falseByte),
  };
}

const BINARY_BOOLEAN = booleanWidth(Code.FALSE);
const RAW_BOOLEAN = booleanWidth(0);

/** Pads until the position `lead` bytes further on is a multiple of `alignment`, in the file or the whole buffer. */
export function padTo(bytes: Bytes, alignment: number, lead = 0): void {
  writePadding(bytes, -(bytes.origin + bytes.writeAt + lead) & (alignment - 1));
}

export function writeInteger<T, Given>(
  writer: FormatWriter,
  form: IntegerForm<T>,
  value: Given,
): BoundInteger<T, Given> {
  const binding = beginWriting(writer, form, form.width.size);
  writer.bytes.writeFixed(form.width, value);
  return new BoundInteger(binding, form.width);
}

export function readInteger<T, Given>(reader: FormatReader, form: IntegerForm<T>): BoundInteger<T, Given> {
  const binding = beginReading(reader, form);
  reader.bytes.take(form.width.size);
  return new BoundInteger(binding, form.width);
}

export function writeArray(writer: FormatWriter, capacity: number, used = 0, alignment = INT64.size): BoundInt64Array {
  const { bytes } = writer;
  const size = INT64.size * checkBetween('the capacity', capacity, 0, LARGEST_ARRAY);
  beginWriting(writer, ARRAY, alignment);
  const at = bytes.writeInt64(capacity).writeInt64(used).claim(size);
  bytes.data.fill(0, at, at + size);
  return new BoundInt64Array(new Binding(bytes, at), capacity);
}

export function readArray(reader: FormatReader): BoundInt64Array {
  const { bytes } = reader;
  beginReading(reader, ARRAY);
  const capacity = Number(bytes.readInt64());
  bytes.take(INT64.size);
  return new BoundInt64Array(new Binding(bytes, bytes.take(capacity * INT64.size)), capacity);
}

export function writeBoolean(writer: FormatWriter, value: boolean): BoundBoolean {
  const { bytes } = writer;
  checkBindable(bytes, writer.isText);
  const width = writer.isSelfDescribing ? BINARY_BOOLEAN : RAW_BOOLEAN;
  const binding = new Binding(bytes, bytes.writeAt);
  bytes.writeFixed(width, value);
  return new BoundBoolean(binding, width);
}

export function readBoolean(reader: FormatReader): BoundBoolean {
  const { bytes } = reader;
  const width = peekCode(reader) === undefined ? RAW_BOOLEAN : BINARY_BOOLEAN;
  const binding = new Binding(bytes, bytes.readAt);
  try {
    bytes.readFixed(width);
  } catch (error) {
    throw located(error, bytes.placeOf(binding.offset));
  }
  return new BoundBoolean(binding, width);
}

function beginWriting(writer: FormatWriter, { code, width }: IntegerForm<unknown>, alignment: number): Binding {
  const { bytes } = writer;
  checkBindable(bytes, writer.isText);
  if (writer.isSelfDescribing) {
    padTo(bytes, alignment, 1);
    bytes.put(code);
  }
  return bindAligned(bytes, bytes.writeAt, width.size, `in RAW, call writeAlignTo(${width.size}) first`);
}

function beginReading(reader: FormatReader, { code, width, call }: IntegerForm<unknown>): Binding {
  const { bytes } = reader;
  const found = peekCode(reader);
  if (found === undefined)
    return bindAligned(bytes, bytes.readAt, width.size, `in RAW, call readAlignTo(${width.size}) first`);
  if (found < 0) throw unexpected(reader, 'a bound value', 'end');
  if (found !== code)
    throw failAt(reader, 'TYPE_MISMATCH', `expected what ${call} writes, found the code 0x${hexByte(found)}`);
  return bindAligned(bytes, bytes.take(1) + 1, width.size, `write it with ${call}, and keep its place when copying it`);
}

/** Undefined in RAW, which has no codes. */
function peekCode(reader: FormatReader): number | undefined {
  const isBinary = reader instanceof BinaryReader;
  checkBindable(reader.bytes, !isBinary && reader.isSelfDescribing);
  return isBinary ? reader.peekCode() : undefined;
}

function checkBindable(bytes: Bytes, isText: boolean): void {
  if (isText) throw new WireError('UNSUPPORTED', 'a value can be bound only in a binary or RAW wire, not in text');
  if (bytes.isCopy) {
    throw new WireError(
      'UNSUPPORTED',
      'a value cannot be bound in an appender or an embedded wire, which works on a copy',
    );
  }
}

function bindAligned(bytes: Bytes, offset: number, size: number, advice: string): Binding {
  const binding = new Binding(bytes, offset);
  if (binding.position % size === 0) return binding;
  throw new WireError(
    'INVALID_USE',
    `a bound value must be aligned to ${size} bytes: ${advice}`,
    bytes.placeOf(offset),
  );
}
