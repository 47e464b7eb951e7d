// A union adds nothing to its value where a reader can tell the option, and a tag where it cannot: the name of a
// class, or else a mark such as !Option2.
import { mismatch, within } from '../../bytes/wire-error.js';
import type { Codec } from '../../wire/codec.js';
import type { TokenSink } from '../../wire/format.js';
import { type ClassFacts, classTypeOf, type Fields, type UnionType } from '../type.js';
import { type Held, heldFormOf } from './forms.js';
import { describeOptions, fitsNone, indexOfOption, type Option, writeAs } from './options.js';
import { checkKnownWithNoTag, withChoiceByTrial } from './trial.js';
import { UnionReader } from './union-reader.js';

export function unionCodec(type: UnionType, codecs: readonly Codec[]): Codec {
  const { discriminator } = type;
  const options = describeOptions(type.options, codecs);
  const unionReader = new UnionReader(options, discriminator);

  function write(sink: TokenSink, value: unknown): void {
    const held = heldFormOf(value);
    const known = optionOfClass(value) ?? discriminate(value, held);
    const candidates =
      known === undefined ? options.filter((it) => it.held.has(held) || it.held.has('anything')) : [known];
    const [first] = candidates;
    if (first === undefined) throw mismatch('a value of the union', value);
    if (known !== undefined || (candidates.length === 1 && first.isDistinct)) {
      if (sink.isTable && first.needsClassTag) checkKnownWithNoTag(value, first, unionReader);
      writeAs(sink, value, first, first.isNamesake);
      return;
    }
    withChoiceByTrial(sink, value, candidates, unionReader, (choice) => {
      if (!Array.isArray(choice)) writeAs(sink, value, choice.option, choice.needsMark);
      else throw fitsNone(choice);
    });
  }

  function optionOfClass(value: unknown): Option | undefined {
    const own = classTypeOf(value)?.class;
    if (own === undefined) return undefined;
    const having = (test: (it: ClassFacts) => boolean): Option | undefined =>
      options.find(({ classes }) => classes.some(test));
    return (
      having((it) => it.typeName === own.typeName && value instanceof it.target) ??
      having((it) => it.typeName === own.typeName) ??
      having((it) => value instanceof it.target)
    );
  }

  function discriminate(value: unknown, held: Held): Option | undefined {
    if (discriminator === undefined || held !== 'object') return undefined;
    const given = (value as Fields)[discriminator.name];
    try {
      return given === undefined ? undefined : options[indexOfOption(discriminator, given)];
    } catch (error) {
      throw within(error, discriminator.name);
    }
  }

  return { write, read: (reader) => unionReader.read(reader) };
}
