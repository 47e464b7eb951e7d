// JavaScript has one value for 1 and 1.0, and one for a date and its text. A scalar argument has nothing around it
// to remember which it was, so the list of arguments does, for a writer that is given that same list.

import { anyCodec } from '../wire/any-value.js';
import type { FormatReader, FoundKind, Scalar, TokenSink } from '../wire/format.js';
import { extraDigits } from '../wire/scalars/numbers.js';

interface Original {
  readonly kind: FoundKind;
  readonly value: Scalar;
  readonly digits: string | undefined;
}

const originals = new WeakMap<unknown[], Original[]>();

/** Reads an argument of any type onto the end of `args`. */
export function readAnyArgument(reader: FormatReader, args: unknown[]): void {
  const value = anyCodec.read(reader);
  const { kind } = reader;
  const isBlurred = typeof value === 'number' ? kind === 'float' : typeof value === 'string' && kind !== 'text';
  if (isBlurred) {
    const known = originals.get(args) ?? [];
    const digits = kind === 'float' ? extraDigits(reader.source) : undefined;
    known[args.length] = { kind, value: value as Scalar, digits };
    originals.set(args, known);
  }
  args.push(value);
}

export function writeAnyArgument(sink: TokenSink, args: unknown[], index: number): void {
  const original = sink.isSelfDescribing ? originals.get(args)?.[index] : undefined;
  if (original === undefined || !Object.is(original.value, args[index])) anyCodec.write(sink, args[index]);
  else sink.scalar(original.kind, original.value, original.digits);
}
