import type { Codec } from '../wire/codec.js';
import type { FormatReader } from '../wire/format.js';
import { COERCIONS, readWith } from '../wire/scalars/read-scalar.js';
import { takeNull } from '../wire/tokens.js';
import { allowsNull, core, type Type, whenMissing } from './type.js';

/** What an optional or nullable type makes of values that are not there. */
export interface Absence {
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

export function maybeCodec(type: Type, inner: Codec): Codec {
  const { fill, isAbsent, absent } = absenceOf(type);
  // RAW has a null for text and bytes. Anything else gets a boolean first, to say whether it is there.
  const bare = core(type);
  const hasRawNull = bare.kind === 'enum' || (bare.kind === 'scalar' && /^(?:text|bytes)$/.test(bare.scalar));

  function takeRawNull(reader: FormatReader): boolean {
    if (!hasRawNull) return !readWith(reader, 'bool', COERCIONS.bool);
    const start = reader.position;
    if (reader.bytes.readStopBit() === -1) return true;
    reader.position = start;
    return false;
  }

  return {
    write(sink, given) {
      const value = fill(given);
      const isThere = !isAbsent(value);
      const needsFlag = !sink.isSelfDescribing && !hasRawNull;
      if (needsFlag) sink.scalar('bool', isThere);
      if (isThere) inner.write(sink, value);
      else if (!needsFlag) sink.scalar('null', null);
    },
    read: (reader) => ((reader.isSelfDescribing ? takeNull : takeRawNull)(reader) ? absent() : inner.read(reader)),
  };
}
