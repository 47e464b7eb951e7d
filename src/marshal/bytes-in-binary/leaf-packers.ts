// Scalars as Java's BytesMarshaller lays them out:
//
//   number   its full width          boolean   'Y' or 'N'
//   bytes    int32 length │ bytes    others    stop-bit length │ text
import type { Bytes } from '../../bytes/bytes.js';
import { narrowest } from '../../bytes/ranges.js';
import { located } from '../../bytes/wire-error.js';
import type { Scalar } from '../../wire/format.js';
import { formatFloat } from '../../wire/scalars/numbers.js';
import type { DeclaredKind, Found } from '../../wire/scalars/read-scalar.js';
import { leafCodec } from '../leaf-codecs.js';
import type { LeafType } from '../type.js';

export interface Packer {
  put(bytes: Bytes, value: unknown, depth: number): void;
  take(bytes: Bytes, depth: number): unknown;
}

interface Layout {
  readonly kind: Found['kind'];
  put(bytes: Bytes, value: never): unknown;
  take(bytes: Bytes): Scalar;
}

const [YES, NO, LOWER_NO] = [...'YNn'].map((letter) => letter.charCodeAt(0));

const TEXT: Layout = { kind: 'text', put: (bytes, text) => bytes.writeUtf8(text), take: (bytes) => bytes.readUtf8() };

const LAYOUTS: Partial<Record<DeclaredKind, Layout>> = {
  bool: {
    kind: 'bool',
    put: (bytes, flag) => bytes.put(flag ? YES : NO),
    take: (bytes) => ![0, NO, LOWER_NO].includes(bytes.readUint8()),
  },
  int8: { kind: 'integer', put: (bytes, it) => bytes.writeInt8(it), take: (bytes) => bytes.readInt8() },
  uint8: { kind: 'integer', put: (bytes, it) => bytes.writeUint8(it), take: (bytes) => bytes.readUint8() },
  int16: { kind: 'integer', put: (bytes, it) => bytes.writeInt16(it), take: (bytes) => bytes.readInt16() },
  uint16: { kind: 'integer', put: (bytes, it) => bytes.writeUint16(it), take: (bytes) => bytes.readUint16() },
  int32: { kind: 'integer', put: (bytes, it) => bytes.writeInt32(it), take: (bytes) => bytes.readInt32() },
  uint32: { kind: 'integer', put: (bytes, it) => bytes.writeUint32(it), take: (bytes) => bytes.readUint32() },
  int64: { kind: 'integer', put: (bytes, it) => bytes.writeInt64(it), take: (bytes) => narrowest(bytes.readInt64()) },
  float32: { kind: 'float', put: (bytes, it) => bytes.writeFloat32(it), take: (bytes) => bytes.readFloat32() },
  float64: { kind: 'float', put: (bytes, it) => bytes.writeFloat64(it), take: (bytes) => bytes.readFloat64() },
  bytes: {
    kind: 'bytes',
    put: (bytes, data: Uint8Array) => bytes.writeInt32(data.length).write(data),
    take(bytes) {
      const length = bytes.readInt32();
      if (length === -1) return null;
      bytes.require(length);
      return bytes.read(length);
    },
  },
};

/** Java writes a boxed number or boolean, which is what can be null, as its text. */
const BOXED: Layout = {
  ...TEXT,
  put: (bytes, value) => bytes.writeUtf8(Object.is(value, -0) ? formatFloat(value) : String(value)),
};

export function leafPacker(type: LeafType, mayBeNull: boolean): Packer {
  const { stored, check, coerce } = leafCodec(type);
  const isBoxed = mayBeNull && stored !== 'bytes' && type.kind !== 'converted';
  const layout = isBoxed ? BOXED : (LAYOUTS[stored] ?? TEXT);
  const found = { kind: layout.kind, source: undefined };
  return {
    put: (bytes, value) => void layout.put(bytes, check(value) as never),
    take(bytes) {
      const at = bytes.readAt;
      try {
        return coerce(layout.take(bytes), found);
      } catch (error) {
        throw located(error, bytes.placeOf(at));
      }
    },
  };
}
