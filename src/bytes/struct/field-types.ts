// What a field of a struct can be, at run time and to the compiler.
import { checkData, checkString } from '../arguments.js';
import { decodeUtf8, encodeUtf8 } from '../utf8.js';
import type { FixedWidth } from '../widths.js';
import * as Width from '../widths.js';
import { show, WireError } from '../wire-error.js';

/** In memory a boolean is 1 or 0, as it is in C and in a Java object. */
const FLAG: FixedWidth<boolean> = { ...Width.BOOLEAN, set: (view, at, value) => view.setUint8(at, value ? 1 : 0) };

export const SCALAR_WIDTHS = {
  bool: FLAG,
  int8: Width.INT8,
  uint8: Width.UINT8,
  int16: Width.INT16,
  uint16: Width.UINT16,
  int24: Width.INT24,
  uint24: Width.UINT24,
  int32: Width.INT32,
  uint32: Width.UINT32,
  int48: Width.INT48,
  uint48: Width.UINT48,
  int64: Width.INT64,
  uint64: Width.UINT64,
  float32: Width.FLOAT32,
  float64: Width.FLOAT64,
};

export type ScalarType = keyof typeof SCALAR_WIDTHS;

/** These take the `length` that a field gives them. */
export const SIZED_WIDTHS = { text: textWidth, bytes: bytesWidth };

export type FieldType = ScalarType | keyof typeof SIZED_WIDTHS;

/** A field's type, alone or with the offset at which the field lies. */
export type StructField =
  | ScalarType
  | { readonly type: ScalarType; readonly offset?: number }
  | { readonly type: keyof typeof SIZED_WIDTHS; readonly length: number; readonly offset?: number };

export type StructShape = Readonly<Record<string, StructField>>;

type TypeOfField<F> = F extends { readonly type: infer T } ? T : F;

type ValueOfType<T> = T extends 'int64' | 'uint64'
  ? bigint
  : T extends 'bool'
    ? boolean
    : T extends 'text'
      ? string
      : T extends 'bytes'
        ? Uint8Array
        : number;

export type StructFields<S extends StructShape> = {
  -readonly [K in keyof S]: ValueOfType<TypeOfField<S[K]>>;
};

function rangeOf(view: DataView, at: number, size: number): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset + at, size);
}

function bytesWidth(size: number): FixedWidth<Uint8Array> {
  return {
    size,
    check(value) {
      const data = checkData(value as Uint8Array);
      if (data.length === size) return data;
      throw new WireError('OUT_OF_RANGE', `the field holds exactly ${size} bytes, not ${data.length}`);
    },
    get: (view, at) => rangeOf(view, at, size).slice(),
    set: (view, at, value) => rangeOf(view, at, size).set(value),
  };
}

/** UTF-8, filled up with zeros. */
function textWidth(size: number): FixedWidth<string> {
  return {
    size,
    check(value) {
      const text = checkString(value);
      if (text.includes('\0')) throw new WireError('INVALID_VALUE', `${show(text)} would end at its zero character`);
      const { length } = encodeUtf8(text);
      if (length <= size) return text;
      throw new WireError('OUT_OF_RANGE', `${show(text)} takes ${length} bytes, and the field holds ${size}`);
    },
    get(view, at) {
      const data = rangeOf(view, at, size);
      const end = data.indexOf(0);
      const text = decodeUtf8(data, 0, end < 0 ? size : end);
      if (text === undefined) throw new WireError('MALFORMED', 'the text is not valid UTF-8');
      return text;
    },
    set: (view, at, value) => rangeOf(view, at, size).fill(0).set(encodeUtf8(value)),
  };
}
