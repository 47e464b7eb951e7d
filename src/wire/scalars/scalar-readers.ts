// What each of ValueIn's scalar calls reads.
import type { Codec } from '../codec.js';
import type { FormatReader, Scalar } from '../format.js';
import { TYPE_LITERAL_TAG } from '../java-tags.js';
import { enter, failAt } from '../tokens.js';
import { COERCIONS, type Coercion, type DeclaredKind, type Found, readWith } from './read-scalar.js';

export type Decoder<T> = Pick<Codec<T>, 'read'>;

function required<K extends DeclaredKind>(kind: K): Decoder<ReturnType<(typeof COERCIONS)[K]>> {
  const coerce = COERCIONS[kind] as Coercion<ReturnType<(typeof COERCIONS)[K]>>;
  return { read: (reader) => readWith(reader, kind, coerce) };
}

export function orNull<T>(kind: DeclaredKind, coerce: Coercion<T>): Decoder<T | null> {
  const coerceOrNull = (value: Scalar, reader: Found): T | null => (value === null ? null : coerce(value, reader));
  return { read: (reader) => readWith(reader, kind, coerceOrNull) };
}

const TEXT = orNull('text', COERCIONS.text);

export const SCALARS = {
  bool: required('bool'),
  int8: required('int8'),
  uint8: required('uint8'),
  int16: required('int16'),
  uint16: required('uint16'),
  int32: required('int32'),
  uint32: required('uint32'),
  int64: required('int64'),
  float32: required('float32'),
  float64: required('float64'),
  text: TEXT,
  typeLiteral: { read: readTypeLiteral },
  bytes: orNull('bytes', COERCIONS.bytes),
  uuid: orNull('uuid', COERCIONS.uuid),
  date: orNull('date', COERCIONS.date),
  time: orNull('time', COERCIONS.time),
  dateTime: orNull('dateTime', COERCIONS.dateTime),
  zonedDateTime: orNull('zonedDateTime', COERCIONS.zonedDateTime),
};

/** Java's JSON has `{"@type":"Name"}`, which to any other reader is plain data. */
function readTypeLiteral(reader: FormatReader): string | null {
  if (reader.peek() !== 'mapping') return TEXT.read(reader);
  const at = reader.position;
  const handle = enter(reader, 'mapping');
  const name = reader.acceptField(`@${TYPE_LITERAL_TAG}`) ? TEXT.read(reader) : null;
  if (name === null || reader.peek() !== 'end')
    throw failAt(reader, 'TYPE_MISMATCH', 'expected a type literal, found a mapping', at);
  reader.leave(handle);
  return name;
}
