import { checkOptions } from '../bytes/arguments.js';
import { located, mismatch, show, WireError, within } from '../bytes/wire-error.js';
import type { KeptDocument } from '../methods/kept-document.js';
import { isPlainData } from '../wire/schemaless/plain-objects.js';
import { YamlWire } from '../wire/wires.js';
import { fieldsOf } from './fields.js';
import type { Log } from './log.js';
import { Run, type Subject } from './transcript.js';

/** Each variation makes one change to the input, and runs all of it on a new handler. */
export interface Variations {
  /** Leaves out each message in turn. */
  readonly dropMessage?: boolean;
  /** Delivers each message twice in turn. */
  readonly doubleMessage?: boolean;
  /** Leaves out each named field in turn, at any depth. */
  readonly dropField?: boolean;
  /** Values to try in each field of this name, or whose path ends so: `seats`, `reserve.seats`, `cancel[1]`. */
  readonly overrideField?: Readonly<Record<string, readonly unknown[]>>;
}

interface Variation {
  readonly title: string;
  /** What is delivered in place of the message. */
  readonly replacements: readonly KeptDocument[];
}

const DEFAULT_VARIATIONS: Variations = { dropMessage: true, doubleMessage: true, dropField: true };

/** Each variation's title, then the output of each message for which that differs from the unchanged input's. */
export async function transcribeVariations(
  subject: Subject,
  input: Log,
  variations: Variations = DEFAULT_VARIATIONS,
): Promise<string> {
  const planned = plan(input, checkVariations(variations));
  const usual: string[] = [];
  const plain = await Run.start(subject);
  for (const [index, message] of input.messages.entries()) {
    subject.onMessage?.(input.path, index + 1);
    usual.push(await plain.deliver(message));
  }

  let text = '';
  for (const [varied, ofMessage] of planned.entries()) {
    for (const { title, replacements } of ofMessage) {
      text += heading('variation', `message ${varied + 1} ${title}`);
      const run = await Run.start(subject);
      for (const [index, original] of input.messages.entries()) {
        subject.onMessage?.(input.path, index + 1);
        const messages = index === varied ? replacements : [original];
        let output = '';
        for (const message of messages) output += await run.deliver(message);
        if (messages.length > 0 && output !== usual[index]) text += heading('outputOf', index + 1) + output;
      }
    }
  }
  return text;
}

function checkVariations(variations: Variations): Variations {
  checkOptions(variations, ['dropMessage', 'doubleMessage', 'dropField', 'overrideField']);
  const { overrideField = {}, ...switches } = variations;
  for (const [name, value] of Object.entries(switches)) {
    if (value !== undefined && typeof value !== 'boolean') throw within(mismatch('true or false', value), name);
  }
  if (!isPlainData(overrideField)) throw within(mismatch('an object of lists', overrideField), 'overrideField');
  for (const [name, values] of Object.entries(overrideField)) {
    if (!Array.isArray(values)) throw within(within(mismatch('a list of values', values), name), 'overrideField');
  }
  return variations;
}

/** The variations of each message. */
function plan({ path: file, messages }: Log, variations: Variations): Variation[][] {
  const overrides = Object.entries(variations.overrideField ?? {});
  const unused = new Set(overrides.map(([name]) => name));

  function* vary(message: KeptDocument): Generator<Variation> {
    if (variations.dropMessage) yield { title: 'dropped', replacements: [] };
    if (variations.doubleMessage) yield { title: 'doubled', replacements: [message, message] };
    if (!variations.dropField && overrides.length === 0) return;
    for (const field of fieldsOf(message)) {
      const { path } = field;
      if (variations.dropField && field.canDrop) yield { title: `without ${path}`, replacements: [field.dropped()] };
      for (const [name, values] of overrides) {
        if (path !== name && !path.endsWith(`.${name}`)) continue;
        unused.delete(name);
        for (const value of values) {
          yield { title: `with ${path} set to ${show(value)}`, replacements: [field.overridden(value)] };
        }
      }
    }
  }

  try {
    const planned = messages.map((message) => [...vary(message)]);
    for (const name of unused) throw new WireError('INVALID_USE', `no message has a field ${show(name)} to override`);
    if (planned.flat().length === 0) throw new WireError('INVALID_USE', 'there is nothing to vary');
    return planned;
  } catch (error) {
    throw located(error, { file });
  }
}

function heading(name: string, value: unknown): string {
  const wire = new YamlWire();
  wire.writeDocument(() => wire.write(name).object(value));
  return wire.toString();
}
