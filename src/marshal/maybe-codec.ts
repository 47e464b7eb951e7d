import { show, WireError } from '../bytes/wire-error.js';
import * as Code from '../wire/binary/codes.js';
import type { Codec } from '../wire/codec.js';
import type { FormatReader } from '../wire/format.js';
import { COERCIONS, readWith } from '../wire/scalars/read-scalar.js';
import { takeNull } from '../wire/tokens.js';
import { allowsNull, core, standsFor, type Type, whenMissing } from './type.js';
import { restore } from './values/stored-form.js';

/** What an optional or nullable type makes of values that are not there. */
interface Absence {
  /** Gives undefined its default, if there is one. */
  fill(given: unknown): unknown;
  isAbsent(value: unknown): boolean;
  /** What null on the wire stands for: null where the type allows it, and otherwise undefined or the default. */
  absent(): unknown;
}

export function absenceOf(type: Type): Absence {
  const isNullable = allowsNull(type);
  const missing = whenMissing(type);
  return {
    fill: (given) => (given === undefined ? missing?.() : given),
    isAbsent: (value) => (value === undefined ? missing !== undefined : value === null && isNullable),
    absent: () => (isNullable ? null : missing?.()),
  };
}

/** Whether a zod codec inside stores a value of its own as null, as one that stores '' so does. */
function givesNullAValue(type: Type, inner: Codec): boolean {
  if (!hasCodecOfNull(type)) return false;
  try {
    return (restore(inner, Uint8Array.of(Code.NULL)) ?? null) !== null;
  } catch (error) {
    if (error instanceof WireError) return false;
    throw error;
  }
}

function hasCodecOfNull(type: Type): boolean {
  return type.kind === 'mapped' ? mayBeStoredAsNull(type.stored) : standsFor(type).some(hasCodecOfNull);
}

function mayBeStoredAsNull(type: Type): boolean {
  return type.kind === 'optional' || allowsNull(type) || standsFor(type).some(mayBeStoredAsNull);
}

/** RAW has a null for text and bytes. Anything else gets a boolean first, to say whether it is there. */
export function hasRawNull(type: Type): boolean {
  const bare = core(type);
  return bare.kind === 'enum' || (bare.kind === 'scalar' && /^(?:text|bytes)$/.test(bare.scalar));
}

export function maybeCodec(type: Type, inner: Codec): Codec {
  const { fill, isAbsent, absent } = absenceOf(type);
  const isFlagged = !hasRawNull(type);

  // Found out at first use, so that defining a schema runs none of its codecs.
  let isNullTaken: boolean | undefined;
  const takesNull = (): boolean => (isNullTaken ??= givesNullAValue(type, inner));

  function takeRawNull(reader: FormatReader): boolean {
    if (isFlagged) return !readWith(reader, 'bool', COERCIONS.bool);
    const start = reader.position;
    if (reader.bytes.readStopBit() === -1) return true;
    reader.position = start;
    return false;
  }

  return {
    write(sink, given) {
      const value = fill(given);
      const isThere = !isAbsent(value);
      const needsFlag = !sink.isSelfDescribing && isFlagged;
      if (!isThere && sink.isSelfDescribing && takesNull()) {
        throw new WireError('UNSUPPORTED', `${show(value)} would be read as the value that the codec stores as null`);
      }
      if (needsFlag) sink.scalar('bool', isThere);
      if (isThere) inner.write(sink, value);
      else if (!needsFlag) sink.scalar('null', null);
    },
    read(reader) {
      const isNull = reader.isSelfDescribing ? !takesNull() && takeNull(reader) : takeRawNull(reader);
      return isNull ? absent() : inner.read(reader);
    },
  };
}
