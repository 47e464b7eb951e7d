// Each type of fixed width: its size, its range and its bytes. Accessors, atomics and struct fields all go by these.
import { getInt64, putInt64 } from './int64.js';
import { checkBoolean, checkFloat32, checkFloat64, checkInt64, checkRange, checkUint64 } from './ranges.js';
import { mismatch } from './wire-error.js';

/** Little-endian, which is the default everywhere, or big-endian. */
export type ByteOrder = 'LE' | 'BE';

export interface FixedWidth<T = unknown> {
  readonly size: number;
  /** Returns the value as it will be held, or throws. */
  check(value: unknown): T;
  get(view: DataView, at: number, isLittle: boolean): T;
  /** Takes a value that `check` returned. */
  set(view: DataView, at: number, value: T, isLittle: boolean): void;
}

export function isLittleEndian(order: ByteOrder | undefined): boolean {
  if (order === undefined || order === 'LE') return true;
  if (order === 'BE') return false;
  throw mismatch("a byte order, 'LE' or 'BE'", order);
}

type Bits<T> = Pick<FixedWidth<T>, 'get' | 'set'>;

function width<T>(size: number, check: (value: unknown) => T, { get, set }: Bits<T>): FixedWidth<T> {
  return { size, check, get, set };
}

function signed(size: number, bits: Bits<number>): FixedWidth<number> {
  const name = `int${8 * size}`;
  const bound = 2 ** (8 * size - 1);
  return width(size, (value) => checkRange(name, -bound, bound - 1, value), bits);
}

function unsigned(size: number, bits: Bits<number>): FixedWidth<number> {
  const name = `uint${8 * size}`;
  const most = 2 ** (8 * size) - 1;
  return width(size, (value) => checkRange(name, 0, most, value), bits);
}

/** A width that DataView lacks: its low 16 bits, and a high part that carries the sign. */
function joined(high: FixedWidth<number>): Bits<number> {
  return {
    get: (view, at, isLittle) =>
      high.get(view, isLittle ? at + 2 : at, isLittle) * 0x1_0000 +
      view.getUint16(isLittle ? at : at + high.size, isLittle),
    set(view, at, value, isLittle) {
      high.set(view, isLittle ? at + 2 : at, Math.floor(value / 0x1_0000), isLittle);
      view.setUint16(isLittle ? at : at + high.size, value, isLittle);
    },
  };
}

export const INT8 = signed(1, {
  get: (view, at) => view.getInt8(at),
  set: (view, at, value) => view.setInt8(at, value),
});

export const INT16 = signed(2, {
  get: (view, at, isLittle) => view.getInt16(at, isLittle),
  set: (view, at, value, isLittle) => view.setInt16(at, value, isLittle),
});

export const INT32 = signed(4, {
  get: (view, at, isLittle) => view.getInt32(at, isLittle),
  set: (view, at, value, isLittle) => view.setInt32(at, value, isLittle),
});

export const INT64 = width(8, (value) => BigInt(checkInt64(value)), {
  get: (view, at, isLittle) => (isLittle ? getInt64(view, at) : view.getBigInt64(at)),
  set: (view, at, value, isLittle) => (isLittle ? putInt64(view, at, value) : view.setBigInt64(at, value)),
});

// Writing keeps the low bits, which are the same with or without a sign.
export const UINT8 = unsigned(1, { get: (view, at) => view.getUint8(at), set: INT8.set });
export const UINT16 = unsigned(2, { get: (view, at, isLittle) => view.getUint16(at, isLittle), set: INT16.set });
export const UINT32 = unsigned(4, { get: (view, at, isLittle) => view.getUint32(at, isLittle), set: INT32.set });
export const UINT64 = width(8, checkUint64, {
  get: (view, at, isLittle) => view.getBigUint64(at, isLittle),
  set: INT64.set,
});

export const INT24 = signed(3, joined(INT8));
export const UINT24 = unsigned(3, joined(UINT8));
export const INT48 = signed(6, joined(INT32));
export const UINT48 = unsigned(6, joined(UINT32));

export const FLOAT32 = width(4, checkFloat32, {
  get: (view, at, isLittle) => view.getFloat32(at, isLittle),
  set: (view, at, value, isLittle) => view.setFloat32(at, value, isLittle),
});

export const FLOAT64 = width(8, checkFloat64, {
  get: (view, at, isLittle) => view.getFloat64(at, isLittle),
  set: (view, at, value, isLittle) => view.setFloat64(at, value, isLittle),
});

const [YES, NO, LOWER_CASE_NO] = Array.from('YNn', (letter) => letter.charCodeAt(0));

/** Java's `writeBoolean` writes Y or N. Its reader also takes zero and n for false, and all else for true. */
export const BOOLEAN = width(1, checkBoolean, {
  get(view, at) {
    const byte = view.getUint8(at);
    return byte !== 0 && byte !== NO && byte !== LOWER_CASE_NO;
  },
  set: (view, at, value) => view.setUint8(at, value ? YES : NO),
});
