// Where the form of a value leaves its option open, each is tried: written to a spare wire, and read back.
import { WireError } from '../../bytes/wire-error.js';
import type { Codec } from '../../wire/codec.js';
import type { FormatReader, TokenSink } from '../../wire/format.js';
import { JsonWriter } from '../../wire/json/json-writer.js';
import { isPlainData } from '../../wire/schemaless/plain-objects.js';
import { typeNameOf } from '../../wire/schemaless/tags.js';
import { settings, tooDeep } from '../../wire/settings.js';
import { TextWriter } from '../../wire/text/text-writer.js';
import { needsTag } from '../../wire/type-tags.js';
import type { Wire } from '../../wire/wire.js';
import { BinaryWire, JSONWire, RawWire, TextWire } from '../../wire/wires.js';
import { isEqual } from '../values/equality.js';
import { isMisfit, type Option, writeAs } from './options.js';

type Reading = Pick<Codec, 'read'>;

/** An option, or why each failed. */
type Choice = { readonly option: Option; readonly needsMark: boolean } | WireError[];

/** Makes wires that blur whatever a sink would. */
type Spares = () => Wire[];

const SPARES = {
  binary: () => [new BinaryWire()],
  fieldless: () => [new BinaryWire(undefined, { fieldless: true })],
  raw: () => [new RawWire()],
  json: () => [new JSONWire()],
  text: () => [new TextWire()],
  otherText: () => [new JSONWire(), new TextWire()],
} satisfies Record<string, Spares>;

function sparesFor(sink: TokenSink): Spares {
  if (sink instanceof JsonWriter) return SPARES.json;
  if (sink.isText) return sink instanceof TextWriter ? SPARES.text : SPARES.otherText;
  if (sink.hasNames) return SPARES.binary;
  return sink.isSelfDescribing ? SPARES.fieldless : SPARES.raw;
}

function mapAt<K, InnerKey, V>(maps: Map<K, Map<InnerKey, V>>, key: K): Map<InnerKey, V> {
  const map = maps.get(key) ?? new Map<InnerKey, V>();
  maps.set(key, map);
  return map;
}

/** The choices made while the outermost is in use. Nested unions would otherwise take exponential time. */
let choices: Map<Spares, Map<Reading, Map<unknown, Choice>>> | undefined;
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
    const spares = sparesFor(sink);
    const own = mapAt(mapAt(choices, spares), union);
    outerDepth += sink.depth;
    if (outerDepth > settings.maxDepth) throw tooDeep();
    const choice = own.get(value) ?? choose(spares, value, candidates, union);
    if (typeof value === 'object') own.set(value, choice);
    outerDepth = before.outerDepth;
    use(choice);
  } finally {
    ({ choices, outerDepth } = before);
  }
}

/**
 * Prefers the first option that gives the value back whole, and then the one that drops fewest fields, since a default
 * or a float32 is enough to change a value. Marks the option if a reader would take it for another.
 */
function choose(spares: Spares, value: unknown, candidates: readonly Option[], union: Reading): Choice {
  const errors: WireError[] = [];
  let best: { choice: Choice; dropped: number } | undefined;
  for (const option of candidates) {
    const formats = spares().map((wire) => wire.format);
    const failure = outcomeOf(() => {
      for (const { writer } of formats) writeAs(writer, value, option, false);
    });
    if (failure instanceof WireError) {
      errors.push(failure);
      continue;
    }
    // Without names there is always a tag, which the union alone reads.
    const own = readBack(formats[0].reader, formats[0].writer.hasNames ? option.codec : union);
    const isMisread = (found: unknown): boolean => !isEqual(found, value) && !isEqual(found, own);
    const choice = { option, needsMark: formats.some(({ reader }) => isMisread(readBack(reader, union))) };
    if (isEqual(own, value)) return choice;
    const dropped = own instanceof WireError ? Infinity : countDropped(value, own, new Set());
    if (best === undefined || dropped < best.dropped) best = { choice, dropped };
  }
  return best?.choice ?? errors;
}

/** How many fields of `given`, at any depth, are not in what was read back. */
function countDropped(given: unknown, found: unknown, seen: Set<unknown>): number {
  if (typeof given !== 'object' || typeof found !== 'object' || seen.size === seen.add(found ?? given).size) return 0;
  const kept = partsOf(found);
  let count = 0;
  for (const [key, part] of partsOf(given)) {
    if (part !== undefined)
      count += kept.has(key) ? countDropped(part, kept.get(key), seen) : 1 + countDropped(part, null, seen);
  }
  return count;
}

function partsOf(value: object | null): ReadonlyMap<unknown, unknown> {
  if (value instanceof Map) return value;
  if (Array.isArray(value) || value instanceof Set) return new Map([...value].entries());
  return new Map(isPlainData(value) ? Object.entries(value) : []);
}

/** A row loses the tag of its class, so its fields alone must tell the option. */
export function checkKnownWithNoTag(value: unknown, option: Option, union: Reading): void {
  const { reader, writer } = new JSONWire().format;
  option.codec.write(writer, value);
  const found = readBack(reader, union);
  const typeName = typeNameOf(value) as string;
  if (!(found instanceof WireError) && typeNameOf(found) !== typeName) throw needsTag(typeName);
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
