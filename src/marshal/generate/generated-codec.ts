// Puts generated code in front of a record's general codec. Generated code never reports an error: on anything
// unexpected, the cursor goes back and the general codec does the whole record, so both behave alike.
import { WireError } from '../../bytes/wire-error.js';
import { BinaryReader } from '../../wire/binary/binary-reader.js';
import { BinaryWriter } from '../../wire/binary/binary-writer.js';
import type { Codec } from '../../wire/codec.js';
import { settings } from '../../wire/settings.js';
import { isHandWritten, isLeaf, type RecordType, type Type } from '../type.js';
import { type GeneratedRead, generateRead } from './read-source.js';
import { type GeneratedWrite, generateWrite } from './write-source.js';

const writeOf: (type: RecordType) => GeneratedWrite = memoised((type) => generateWrite(type, writeOf));
const readOf: (type: RecordType) => GeneratedRead = memoised((type) => generateRead(type, readOf));
let isEvalForbidden = false;

export function withGeneratedCode(type: RecordType, general: Codec): Codec {
  const depth = depthOf(type);
  if (depth === Infinity) return general;
  const isAllowed = (cursor: BinaryReader | BinaryWriter): boolean =>
    settings.codegen && cursor.depth + depth <= settings.maxDepth;
  // Generated at first use, so that `configure` may be called after classes are defined.
  let write: GeneratedWrite | undefined;
  let read: GeneratedRead | undefined;

  return {
    ...general,

    write(sink, record) {
      if (sink instanceof BinaryWriter && sink.isStandard && isAllowed(sink)) {
        write ??= tryGenerate(writeOf, type);
        const { bytes } = sink;
        const start = bytes.writeAt;
        try {
          if (write?.(sink, bytes, record)) return;
        } catch (error) {
          if (!(error instanceof WireError)) throw error;
        }
        bytes.writeAt = start;
      }
      general.write(sink, record);
    },

    read(reader, into) {
      if (reader instanceof BinaryReader && reader.hasNames && isAllowed(reader)) {
        read ??= tryGenerate(readOf, type);
        const { bytes } = reader;
        const { readAt, readFence } = bytes;
        let record: unknown;
        try {
          record = read?.(reader, bytes, bytes.readLimit, into);
        } catch (error) {
          // A TypeError is how setting a field of a frozen object fails.
          if (!(error instanceof WireError || error instanceof TypeError)) throw error;
        }
        bytes.readFence = readFence;
        if (record !== undefined) return record;
        bytes.readAt = readAt;
      }
      return general.read(reader, into);
    },
  };
}

export function tryGenerate<F>(generate: (type: RecordType) => F, type: RecordType): F | undefined {
  if (isEvalForbidden) return undefined;
  try {
    return generate(type);
  } catch (error) {
    // A content security policy, or Node's --disallow-code-generation-from-strings.
    if (!(error instanceof EvalError)) throw error;
    isEvalForbidden = true;
    return undefined;
  }
}

export function memoised<F>(generate: (type: RecordType) => F): (type: RecordType) => F {
  const generated = new WeakMap<RecordType, F>();
  return (type) => {
    if (!generated.has(type)) generated.set(type, generate(type));
    return generated.get(type) as F;
  };
}

/**
 * How deep a value of this type nests. Infinity rules out generated code: where values nest without bound, starting
 * over at each level would take exponential time, and the rarer types are not worth the code.
 */
export function depthOf(type: Type): number {
  if (isLeaf(type)) return 0;
  switch (type.kind) {
    case 'list':
      return type.heldAs === 'Array' ? 1 + depthOf(type.item) : Infinity;
    case 'map':
      return type.key.kind === 'scalar' && type.key.scalar === 'text' ? 1 + depthOf(type.value) : Infinity;
    case 'record':
      if (!isPlainMapping(type)) return Infinity;
      return 1 + type.fields.reduce((deepest, field) => Math.max(deepest, depthOf(field.type)), 0);
    default:
      return 'inner' in type ? depthOf(type.inner) : Infinity;
  }
}

/** Whether the record is its declared fields and no more. */
function isPlainMapping({ others, class: facts }: RecordType): boolean {
  const isSpecial = isHandWritten(facts) || facts?.isBytesInBinary || facts?.dropsDefaults || facts?.members;
  return typeof others === 'string' && !isSpecial;
}
