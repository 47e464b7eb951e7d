// Scalars as Java's BytesMarshaller lays them out:
//
//   number   its full width          boolean   'Y' or 'N'
//   bytes    int32 length │ bytes    others    stop-bit length │ text
import type { Bytes } from '../../bytes/bytes.js';
import * as Width from '../../bytes/widths.js';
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

const TEXT: Layout = { kind: 'text', put: (bytes, text) => bytes.writeUtf8(text), take: (bytes) => bytes.readUtf8() };

function fixed(kind: Layout['kind'], width: Width.FixedWidth<Scalar>): Layout {
  return { kind, put: (bytes, value) => bytes.writeFixed(width, value), take: (bytes) => bytes.readFixed(width) };
}

const LAYOUTS: Partial<Record<DeclaredKind, Layout>> = {
  bool: fixed('bool', Width.BOOLEAN),
  int8: fixed('integer', Width.INT8),
  uint8: fixed('integer', Width.UINT8),
  int16: fixed('integer', Width.INT16),
  uint16: fixed('integer', Width.UINT16),
  int32: fixed('integer', Width.INT32),
  uint32: fixed('integer', Width.UINT32),
  int64: fixed('integer', Width.INT64),
  float32: fixed('float', Width.FLOAT32),
  float64: fixed('float', Width.FLOAT64),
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
