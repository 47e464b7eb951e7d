// JavaScript has one kind of number and one of string, and puts keys such as "2" first. What that blurs in an object
// or array is noted beside it, so that a value which has not been changed is written back as it was read.
import type { FormatReader, FormatWriter, FoundKind, Scalar, TokenSink } from './format.js';
import { isWidthTag } from './java-tags.js';
import { extraDigits } from './scalars/numbers.js';

interface Spelling {
  readonly value: Scalar;
  readonly kind: FoundKind;
  readonly digits: string | undefined;
  /** Such as `1.50`, `007` or `True`, which may be the text of a converted long. */
  readonly bare: string | undefined;
  /** Such as the `int` of Java's `!int 1`. */
  readonly widthTag: string | undefined;
}

export interface Spellings {
  readonly members: Map<unknown, Spelling>;
  /** The keys of an object, where their order is not the one that JavaScript gives them. */
  order?: readonly string[];
}

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?$/;
const BLURRED_STRINGS = new Set<FoundKind>(['uuid', 'date', 'time', 'dateTime', 'zonedDateTime']);

export const spellings = new WeakMap<object, Spellings>();

export function spellingsFor(holder: object): Spellings {
  const noted = spellings.get(holder) ?? { members: new Map() };
  spellings.set(holder, noted);
  return noted;
}

/** Notes the scalar that was read last, if its value does not tell all. */
export function noteScalar(holder: object, key: unknown, value: Scalar, reader: FormatReader, widthTag?: string): void {
  const { kind, source } = reader;
  const isWhole = kind === 'float' && Number.isInteger(value);
  const keepsSource = isWhole && JSON_NUMBER.test(source ?? '');
  const digits = kind !== 'float' ? undefined : keepsSource ? source : extraDigits(source);
  const bare = isOtherSpelling(source, value) ? source : undefined;
  if (isWhole || (digits ?? bare) !== undefined || widthTag !== undefined || BLURRED_STRINGS.has(kind)) {
    spellingsFor(holder).members.set(key, { value, kind, digits, bare, widthTag });
  }
}

/** Tells a conversion of the scalar that was read last, if JavaScript or some format would blur it. */
export function noteUntyped(reader: FormatReader, at: number, value: Scalar, keepsSpelling: boolean): void {
  const { kind } = reader;
  const digits = kind === 'float' ? extraDigits(reader.source) : undefined;
  const isOddFloat = kind === 'float' && (digits !== undefined || Number.isInteger(value) || !Number.isFinite(value));
  if (isOddFloat || BLURRED_STRINGS.has(kind))
    reader.changes?.push({ kind: 'untypedScalar', at, scalar: { kind, value, digits, keepsSpelling } });
}

/** Whether YAML reads `source` as this value, although the value may print otherwise. */
function isOtherSpelling(source: string | undefined, value: Scalar): boolean {
  // YAML's own words for these are .nan and .inf.
  if (typeof value === 'number' && !Number.isFinite(value) && source === String(value)) return true;
  if (source === undefined || source === String(value)) return false;
  if (typeof value === 'boolean') return /^(?:True|TRUE|False|FALSE)$/.test(source);
  if (typeof value !== 'number' && typeof value !== 'bigint') return false;
  return Number(source) === Number(value) || /^[-+]?\.(?:inf|nan)$/i.test(source);
}

/** Reads and notes a number under a width tag. Undefined, with nothing consumed, if something else is next. */
export function takeSizedNumber(reader: FormatReader, holder: object, key: unknown): Scalar | undefined {
  const start = reader.position;
  const tag = reader.tag();
  const value = isWidthTag(tag) && reader.peek() === 'scalar' ? reader.scalar('text') : undefined;
  if (typeof value === 'number' || typeof value === 'bigint') {
    noteScalar(holder, key, value, reader, tag);
    return value;
  }
  reader.position = start;
  return undefined;
}

/** False if the member has no spelling of its own, or has been changed. */
export function writeAsSpelled(sink: TokenSink, noted: Spellings | undefined, key: unknown, value: unknown): boolean {
  const spelling = noted?.members.get(key);
  if (spelling === undefined || !Object.is(spelling.value, value)) return false;
  // Only Chronicle's text says a width with a tag, and takes any spelling of YAML's.
  const isChronicleText = sink.isText && (sink as FormatWriter).fixed !== undefined;
  if (isChronicleText && spelling.widthTag !== undefined) sink.tag(spelling.widthTag);
  sink.scalar(spelling.kind, spelling.value, (isChronicleText ? spelling.bare : undefined) ?? spelling.digits);
  return true;
}

export function noteOrder(object: object, names: readonly string[]): void {
  if (names.some((name) => name.charCodeAt(0) <= 0x39)) spellingsFor(object).order = names;
}

/** The names of an object's properties: those that were read in their order, then any that were added. */
export function namesInOrder(object: object, noted: Spellings | undefined): string[] {
  const names = Object.keys(object);
  if (noted?.order === undefined) return names;
  return [...new Set([...noted.order.filter((name) => Object.hasOwn(object, name)), ...names])];
}
