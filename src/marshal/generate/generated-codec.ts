// Puts generated code in front of a record's general codec. Generated code never reports an error: on anything
// unexpected, the cursor goes back and the general codec does the whole record, so both behave alike.
import type { Codec } from '../../wire/codec.js';
import type { FormatReader, LayoutName, TokenSink } from '../../wire/format.js';
import { settings } from '../../wire/settings.js';
import { isHandWritten, isLeaf, type RecordType, type Type } from '../type.js';
import { BINARY_LAYOUT } from './binary-layout.js';
import type { Entry, Layout } from './layout.js';
import { RAW_LAYOUT } from './raw-layout.js';
import { type GeneratedRead, ReadGenerator } from './read-source.js';
import { literal, type Source } from './source.js';
import { type GeneratedWrite, WriteGenerator } from './write-source.js';

/** V8 does not optimise a function for more than this, and one for many thousands overflows the stack. */
const MOST_FIELDS = 250;

let isEvalForbidden = false;

/** Changes the codec in place. Code is generated at first use, so `configure` may come after classes are defined. */
export function addGeneratedCode(type: RecordType, codec: Codec): void {
  const depth = depthOf(type);
  if (depth === Infinity) return;
  const isAllowed = (cursor: string, source: Source): string =>
    `${source.bind(settings)}.codegen && ${cursor}.depth + ${depth} <= ${source.bind(settings)}.maxDepth`;

  /** Returns a function that finds the code for a cursor's layout. That code then takes its place in the codec. */
  function dispatcher<Side extends 'write' | 'read'>(
    side: Side,
    generate: (layout: LayoutName, entry: Entry<Codec[Side]>) => Codec[Side],
  ): Codec[Side] {
    const general = codec[side];
    const generated: Record<LayoutName, Codec[Side] | undefined> = { binary: undefined, raw: undefined };
    const other = ((cursor: FormatReader & TokenSink, value: unknown): unknown => {
      const { layout } = cursor;
      if (layout === undefined || !settings.codegen || isEvalForbidden) return general(cursor, value);
      if (generated[layout] === undefined) {
        const isOwn = (name: string): string => `${name}.layout === ${literal(layout)}`;
        generated[layout] = tryGenerate(() => generate(layout, { isOwn, isAllowed, other, general })) ?? general;
        codec[side] = generated[layout];
      }
      return generated[layout](cursor, value);
    }) as Codec[Side];
    return other;
  }

  codec.write = dispatcher('write', (layout, entry) => GENERATORS[layout].writer().outermost(type, entry));
  codec.read = dispatcher('read', (layout, entry) => GENERATORS[layout].reader().outermost(type, entry));
}

interface Generators {
  writer(): WriteGenerator;
  reader(): ReadGenerator;
}

const GENERATORS: Record<LayoutName, Generators> = {
  binary: generatorsFor(BINARY_LAYOUT),
  raw: generatorsFor(RAW_LAYOUT),
};

function generatorsFor(layout: Layout): Generators {
  const writeOf: (type: RecordType) => GeneratedWrite = memoised((type) => writer().nested(type));
  const readOf: (type: RecordType) => GeneratedRead = memoised((type) => reader().nested(type));
  const writer = (): WriteGenerator => new WriteGenerator(layout, writeOf);
  const reader = (): ReadGenerator => new ReadGenerator(layout, readOf);
  return { writer, reader };
}

export function tryGenerate<F>(generate: () => F): F | undefined {
  if (isEvalForbidden) return undefined;
  try {
    return generate();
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
  // Generated code takes a value with no schema only if it is a scalar.
  if (isLeaf(type) || type.kind === 'any') return 0;
  switch (type.kind) {
    case 'list':
      return type.heldAs === 'Array' ? 1 + depthOf(type.item) : Infinity;
    case 'map':
      return type.key.kind === 'scalar' && type.key.scalar === 'text' ? 1 + depthOf(type.value) : Infinity;
    case 'record':
      if (!isPlainMapping(type) || type.fields.length > MOST_FIELDS) return Infinity;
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
