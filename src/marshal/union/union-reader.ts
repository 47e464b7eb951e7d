// Finds out which option of a union the next value is, and reads it.

import { show, type WireError, within } from '../../bytes/wire-error.js';
import { type Codec, registeredCodecs } from '../../wire/codec.js';
import type { Change, FormatReader } from '../../wire/format.js';
import { readWith } from '../../wire/scalars/read-scalar.js';
import { enter, failAt, hasEntry, peekPastTags, skipValue } from '../../wire/tokens.js';
import type { UnionType } from '../type.js';
import { Costs } from './cost.js';
import { storedFormAt } from './forms.js';
import { fitsNone, indexOfOption, isMisfit, type Option } from './options.js';

interface Fit {
  readonly value: unknown;
  readonly end: number;
  readonly changes: readonly Change[];
}

type Outcome = Fit | { readonly errors: readonly WireError[] };

interface Attempt {
  readonly outcomes: Map<UnionReader, Map<number, Outcome>>;
  readonly costs: Costs;
}

/** What came of each try, while the outermost lasts. Nested unions would otherwise take exponential time. */
const attempts = new WeakMap<FormatReader, Attempt>();

export class UnionReader {
  constructor(
    private readonly options: readonly Option[],
    private readonly discriminator: UnionType['discriminator'],
  ) {}

  read(reader: FormatReader): unknown {
    const named = this.takeTag(reader);
    if (named.length > 1) return this.tryOptions(reader, named);
    const known = named[0]?.codec ?? this.discriminate(reader);
    if (known !== undefined) return known.read(reader);
    const form = storedFormAt(reader);
    const alike = this.options.filter(({ stored }) => stored.has(form) || stored.has('anything'));
    // A class needs no tag where nothing else fits.
    if (form === 'mapping') alike.push(...this.options.filter((it) => it.stored.has('tagged') && !alike.includes(it)));
    if (alike.length === 1) return alike[0].codec.read(reader);
    return this.tryOptions(reader, alike.length === 0 ? this.options : alike);
  }

  /** The options that a tag calls for: the mark of an option, or the name of a class. */
  private takeTag(reader: FormatReader): readonly Option[] {
    const token = reader.peek();
    if (token !== 'tag' && token !== 'opaque') return [];
    const start = reader.position;
    const name = reader.tag();
    const marked = this.options.find(({ mark }) => mark === name);
    if (marked !== undefined) return [marked];
    if (token === 'opaque') throw failAt(reader, 'MALFORMED', `${show(name)} is no option of the union`, start);
    reader.position = start;
    const typeName = registeredCodecs.get(name)?.typeName ?? name;
    const isNamed = ({ classes }: Option): boolean =>
      classes.some((it) => it.typeName === name || it.typeName === typeName);
    const isParent = ({ classes }: Option): boolean => classes.some((it) => it.subtypeNames.has(typeName));
    const named = this.options.filter(isNamed);
    return named.length > 0 ? named : this.options.filter(isParent).slice(0, 1);
  }

  private discriminate(reader: FormatReader): Codec | undefined {
    const { discriminator } = this;
    if (discriminator === undefined || storedFormAt(reader) !== 'mapping' || !reader.hasNames) return undefined;
    const { position, limit, depth } = reader;
    try {
      // The option may yet keep a tag, so none counts as dropped here.
      peekPastTags(reader);
      enter(reader, 'mapping');
      while (hasEntry(reader) && reader.key() !== discriminator.name) skipValue(reader);
      if (peekPastTags(reader) !== 'scalar') return undefined;
      return this.options[readOptionIndex(reader, discriminator)].codec;
    } finally {
      Object.assign(reader, { position, limit, depth });
    }
  }

  private tryOptions(reader: FormatReader, options: readonly Option[]): unknown {
    const outer = attempts.get(reader);
    const attempt: Attempt = outer ?? { outcomes: new Map(), costs: new Costs(reader) };
    const { outcomes, costs } = attempt;
    const own = outcomes.get(this) ?? new Map<number, Outcome>();
    const start = reader.position;
    const recall = (isExact: boolean): Outcome => {
      const key = 2 * start + Number(isExact);
      if (!own.has(key)) own.set(key, bestFit(reader, options, isExact, costs));
      return own.get(key) as Outcome;
    };
    outcomes.set(this, own);
    attempts.set(reader, attempt);
    try {
      // An option that takes all of the value as it is comes before one that would skip a field or convert a scalar.
      let outcome = recall(true);
      // A class that reads by hand cannot be kept from leaving a field unread.
      const isInexact = 'errors' in outcome || outcome.changes.some(({ kind }) => kind === 'field');
      if (isInexact && !reader.refusesCoercion) outcome = recall(false);
      if ('errors' in outcome) throw fitsNone(outcome.errors).locate(reader.placeOf(start));
      reader.position = outcome.end;
      for (const change of outcome.changes) reader.changes?.push(change);
      return outcome.value;
    } finally {
      if (outer === undefined) attempts.delete(reader);
    }
  }
}

/** The first of the options that change the value least. */
function bestFit(reader: FormatReader, options: readonly Option[], isExact: boolean, costs: Costs): Outcome {
  const { position, limit, depth, refusesUnknown, refusesCoercion, changes } = reader;
  const errors: WireError[] = [];
  let best: Fit | undefined;
  for (const { codec } of options) {
    reader.refusesUnknown ||= isExact;
    reader.refusesCoercion = isExact;
    reader.changes = [];
    let fit: Fit;
    try {
      fit = { value: codec.read(reader), end: reader.position, changes: reader.changes };
    } catch (error) {
      if (!isMisfit(error)) throw error;
      errors.push(error);
      continue;
    } finally {
      Object.assign(reader, { position, limit, depth, refusesUnknown, refusesCoercion, changes });
    }
    if (costs.isNone(fit.changes)) return fit;
    if (best === undefined || costs.isLess(fit.changes, best.changes)) best = fit;
  }
  return best ?? { errors };
}

function readOptionIndex(reader: FormatReader, discriminator: NonNullable<UnionType['discriminator']>): number {
  try {
    return readWith(reader, 'text', (value, found) => indexOfOption(discriminator, found.source ?? value));
  } catch (error) {
    throw within(error, discriminator.name);
  }
}
