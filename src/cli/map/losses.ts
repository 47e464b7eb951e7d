// What a map cannot hold of the text that it is given.
import { joinPath, show } from '../../bytes/wire-error.js';
import type { Codec } from '../../wire/codec.js';
import { readThroughSchema } from '../../wire/convert/schema-losses.js';
import type { TokenSink } from '../../wire/format.js';
import { LossWatch } from '../../wire/loss-watch.js';
import { BINARY_LOSSES } from '../../wire/losses.js';
import { spellings } from '../../wire/spellings.js';
import type { Warnings } from '../../wire/warnings.js';
import { type CommandMap, spelledCodec } from './open.js';

const ignore = (): void => undefined;

const NOWHERE: TokenSink = {
  isText: false,
  hasNames: true,
  isSelfDescribing: true,
  depth: 0,
  field: ignore,
  event: ignore,
  tag: ignore,
  comment: ignore,
  scalar: ignore,
  begin: () => 0,
  end: ignore,
};

const MAP_LOSSES = { ...BINARY_LOSSES, name: 'a map' };

/**
 * The codec of the map's values, which warns of what a schema drops.
 * @param keyField is kept as the key, so the schema need not have it
 */
export function valueCodec({ codecs }: CommandMap, warnings: Warnings, keyField?: string): Pick<Codec, 'read'> {
  if (codecs.value === spelledCodec) return spelledCodec;
  return { read: (reader) => readThroughSchema(reader, codecs.value, MAP_LOSSES, warnings, keyField) };
}

/** Only for values of any kind: where a type asks for a double, rounding is what it means. */
export function warnOfRounding({ codecs }: CommandMap, key: unknown, value: unknown, warnings: Warnings): void {
  if (codecs.value === spelledCodec) watchDigits(key, value, warnings);
}

/** A key of any kind, from what `spelledCodec` read. It is stored as a program would store it, so that one can look it up. */
export function plainKey(spelled: unknown, warnings: Warnings): unknown {
  const [key] = spelled as unknown[];
  const wasFloat = spellings.get(spelled as object)?.members.get(0)?.kind === 'float';
  if (wasFloat && Number.isSafeInteger(key) && !Object.is(key, -0))
    warnings.loss('in a map, a key that is a whole float becomes an integer', { path: joinPath(nameOf(key), '') });
  watchDigits(key, spelled, warnings);
  return key;
}

function watchDigits(key: unknown, spelled: unknown, warnings: Warnings): void {
  const watch = new LossWatch(NOWHERE, MAP_LOSSES, warnings);
  watch.field(nameOf(key));
  spelledCodec.write(watch, spelled);
}

function nameOf(key: unknown): string {
  return typeof key === 'object' ? show(key) : String(key);
}
