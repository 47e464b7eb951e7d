// What each of ValueOut's scalar calls writes.
import type { Codec } from '../codec.js';
import type { FixedKind, FormatWriter, ScalarKind } from '../format.js';
import { checkScalar, writeScalar } from './write-scalar.js';

type Encoder = Pick<Codec, 'write'>;

/** The value that each encoder leaves out under `dropDefault`. */
export const DROPPABLE = new Map<Encoder, 0 | null>();

function droppable(zero: 0 | null, write: Encoder['write']): Encoder {
  const encoder = { write };
  DROPPABLE.set(encoder, zero);
  return encoder;
}

function number(kind: ScalarKind): Encoder {
  return droppable(0, (sink, value) => writeScalar(sink, kind, value));
}

function fixed(kind: FixedKind): Encoder {
  const plainKind = kind === 'hex' ? 'int64' : kind;
  return droppable(0, (sink, given) => {
    const writer = sink as FormatWriter;
    const value = checkScalar(plainKind, given) as number | bigint;
    if (writer.fixed === undefined) writer.scalar(plainKind, value);
    else writer.fixed(kind, value);
  });
}

function nullable(kind: ScalarKind): Encoder {
  return droppable(null, (sink, value) => writeScalar(sink, value === null ? 'null' : kind, value));
}

/** RAW has a null only for text and bytes; in place of anything else it would be misread. */
function nullableUnlessRaw(kind: ScalarKind): Encoder {
  return droppable(null, (sink, value) =>
    writeScalar(sink, value === null && sink.isSelfDescribing ? 'null' : kind, value),
  );
}

export const SCALARS = {
  null: nullable('null'),
  bool: { write: (sink, value) => writeScalar(sink, 'bool', value) },
  int8: number('int8'),
  uint8: number('uint8'),
  int16: number('int16'),
  uint16: number('uint16'),
  int32: number('int32'),
  uint32: number('uint32'),
  int64: number('int64'),
  float32: number('float32'),
  float64: number('float64'),
  fixedInt8: fixed('int8'),
  fixedInt16: fixed('int16'),
  fixedInt32: fixed('int32'),
  fixedInt64: fixed('int64'),
  fixedFloat32: fixed('float32'),
  fixedFloat64: fixed('float64'),
  hex: fixed('hex'),
  text: nullable('text'),
  bytes: nullable('bytes'),
  typeLiteral: nullable('typeLiteral'),
  uuid: nullableUnlessRaw('uuid'),
  date: nullableUnlessRaw('date'),
  time: nullableUnlessRaw('time'),
  dateTime: nullableUnlessRaw('dateTime'),
  zonedDateTime: nullableUnlessRaw('zonedDateTime'),
} satisfies Record<string, Encoder>;
