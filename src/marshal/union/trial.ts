// Where the form of a value leaves its option open, each is tried: written to a spare wire, and read back.
import { WireError } from '../../bytes/wire-error.js';
import type { Codec } from '../../wire/codec.js';
import type { FormatReader, TokenSink } from '../../wire/format.js';
import { settings, tooDeep } from '../../wire/settings.js';
import { BinaryWire, JSONWire } from '../../wire/wires.js';
import { isEqual } from '../values/equality.js';
import { isMisfit, type Option, writeAs } from './options.js';

type Reading = Pick<Codec, 'read'>;

/** An option, or why each failed. */
type Choice = { readonly option: Option; readonly needsMark: boolean } | WireError[];

/** The choices made while the outermost is in use. Nested unions would otherwise take exponential time. */
let choices: Map<Reading, Map<unknown, Choice>> | undefined;
/** How deep the value lies that is on trial. A spare wire starts at the top, and so would never notice a cycle. */
let outerDepth = 0;

export function withChoiceByTrial(
  sink: TokenSink,
  value: unknown,
  candidates: readonly Option[],
  union: Reading,
  use: (choice: Choice) => void,
): void {
  const before = { choices, outerDepth };
  try {
    choices ??= new Map();
    const own = choices.get(union) ?? new Map<unknown, Choice>();
    choices.set(union, own);
    outerDepth += sink.depth;
    if (outerDepth > settings.maxDepth) throw tooDeep();
    const choice = own.get(value) ?? choose(sink.isText, value, candidates, union);
    if (typeof value === 'object') own.set(value, choice);
    outerDepth = before.outerDepth;
    use(choice);
  } finally {
    ({ choices, outerDepth } = before);
  }
}

/** Prefers the first option that gives the value back whole, and marks it if a reader would take it for another. */
function choose(isText: boolean, value: unknown, candidates: readonly Option[], union: Reading): Choice {
  const errors: WireError[] = [];
  const inexact: { choice: Choice; isValid: boolean }[] = [];
  for (const option of candidates) {
    // Of the text formats, JSON tells the least apart.
    const { reader, writer } = (isText ? new JSONWire() : new BinaryWire()).format;
    const failure = outcomeOf(() => writeAs(writer, value, option, false));
    if (failure instanceof WireError) {
      errors.push(failure);
      continue;
    }
    const [own, found] = [option.codec, union].map((codec) => readBack(reader, codec));
    const choice = { option, needsMark: !isEqual(found, value) && !isEqual(found, own) };
    if (isEqual(own, value)) return choice;
    inexact.push({ choice, isValid: !(own instanceof WireError) });
  }
  return (inexact.find(({ isValid }) => isValid) ?? inexact[0])?.choice ?? errors;
}

function readBack(reader: FormatReader, codec: Reading): unknown {
  const { position, limit, depth } = reader;
  const outcome = outcomeOf(() => codec.read(reader));
  Object.assign(reader, { position, limit, depth });
  return outcome;
}

function outcomeOf(action: () => unknown): unknown {
  try {
    return action();
  } catch (error) {
    if (isMisfit(error)) return error;
    throw error;
  }
}
