import { show, WireError } from '../../bytes/wire-error.js';
import { BinaryWriter } from '../../wire/binary/binary-writer.js';
import type { Codec } from '../../wire/codec.js';
import type { TokenSink } from '../../wire/format.js';
import { writeDistinctTag } from '../../wire/type-tags.js';
import { type ClassFacts, classTypeOf, standsFor, type Type, type UnionType } from '../type.js';
import { formsOf, type Held, type Stored } from './forms.js';

export interface Option {
  readonly codec: Codec;
  /** The tag that names the option where nothing else does. */
  readonly mark: string;
  readonly held: ReadonlySet<Held>;
  readonly stored: ReadonlySet<Stored>;
  /** Whether no other option is stored in a like form. */
  readonly isDistinct: boolean;
  /** Binary writes an empty record or map as it does an empty sequence. */
  readonly mayPassForSequence: boolean;
  readonly classes: readonly ClassFacts[];
  /** Whether the option writes an instance of its class with no tag. */
  readonly needsClassTag: boolean;
  /** Whether an earlier option has a class of the same name, as two versions of one type do. */
  readonly isNamesake: boolean;
}

export function describeOptions(types: readonly Type[], codecs: readonly Codec[]): Option[] {
  const forms = types.map(formsOf);
  const stored = forms.map((own) => new Set(own.map((form) => form.stored)));
  const classes = types.map(classesOf);
  return types.map((type, index) => {
    const earlier = new Set(classes.slice(0, index).flatMap((all) => all.map((it) => it.typeName)));
    const isNamesake = classes[index].some((it) => earlier.has(it.typeName));
    const others = new Set(stored.flatMap((set, other) => (other === index ? [] : [...set])));
    const overlaps = (form: Stored): boolean =>
      others.has('anything') || form === 'anything' || (form !== 'tagged' && others.has(form));
    return {
      codec: codecs[index],
      mark: `Option${index + 1}`,
      held: new Set(forms[index].map((form) => form.held)),
      stored: stored[index],
      isDistinct: ![...stored[index]].some(overlaps),
      mayPassForSequence: stored[index].has('mapping') && !stored[index].has('sequence') && overlaps('sequence'),
      classes: classes[index],
      needsClassTag: isBareClass(type) && !isNamesake,
      isNamesake,
    };
  });
}

export function writeAs(sink: TokenSink, value: unknown, option: Option, needsMark: boolean): void {
  const typeName = option.needsClassTag && sink.isSelfDescribing ? classTypeOf(value)?.class.typeName : undefined;
  if (typeName === undefined && (needsMark || !sink.hasNames)) writeDistinctTag(sink, option.mark);
  // The codec of a class tags a subclass by itself.
  if (typeName !== undefined && typeName === option.classes[0].typeName) sink.tag(typeName);
  if (option.mayPassForSequence && sink instanceof BinaryWriter)
    sink.keepingMapping(() => option.codec.write(sink, value));
  else option.codec.write(sink, value);
}

export function indexOfOption({ options }: NonNullable<UnionType['discriminator']>, value: unknown): number {
  const index = options.get(value);
  if (index !== undefined) return index;
  throw new WireError('INVALID_VALUE', `expected one of ${[...options.keys()].join(', ')}; found ${show(value)}`);
}

function classesOf(type: Type): ClassFacts[] {
  return type.kind === 'record' && type.class !== undefined ? [type.class] : standsFor(type).flatMap(classesOf);
}

function isBareClass(type: Type): boolean {
  if (type.kind === 'record') return type.class !== undefined;
  return type.kind !== 'union' && type.kind !== 'mapped' && standsFor(type).some(isBareClass);
}

/** Whether the error says only that a value is not of this option. */
export function isMisfit(error: unknown): error is WireError {
  return (
    error instanceof WireError && !/^(?:TRUNCATED|LIMIT_EXCEEDED|INVALID_SCHEMA|INVALID_USE|CLOSED)$/.test(error.code)
  );
}

/** The reason of each error that `fitsNone` made. */
const reasons = new WeakMap<WireError, string>();

/** Quotes the option that got furthest, which is most likely the one that was meant. */
export function fitsNone(errors: readonly WireError[]): WireError {
  const depthOf = (error: WireError): number => error.path.split(/[.[]/).length + Number(error.path !== '');
  const nearest = errors.reduce((best, error) => (depthOf(error) > depthOf(best) ? error : best), errors[0]);
  const inner = reasons.get(nearest);
  const reason =
    inner ?? `the value fits no option of the union${nearest ? `; for the nearest, ${nearest.message}` : ''}`;
  const error = new WireError('TYPE_MISMATCH', reason, {}, { cause: inner === undefined ? nearest : nearest.cause });
  reasons.set(error, reason);
  // Where the fault lies in a union further in, that one is named.
  return inner === undefined ? error : Object.assign(error, { path: nearest.path }).locate(nearest);
}
