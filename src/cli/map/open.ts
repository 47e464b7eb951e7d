// Opens a map for a command, with a codec for showing and reading each side.
import { existsSync } from 'node:fs';
import { z } from 'zod';
import { compile } from '../../marshal/compile.js';
import { w } from '../../marshal/w.js';
import { ChronicleMap } from '../../store/map/chronicle-map.js';
import { describeForm } from '../../store/map/forms.js';
import type { MapHeader, Side } from '../../store/map/header.js';
import { openMapFile } from '../../store/map/map-file.js';
import type { MapSizing, MapType } from '../../store/map/map-options.js';
import { plainEncoder, plainTypeOfForm } from '../../store/map/map-types.js';
import { type AnyOptions, checkPath, LOCK_TIMEOUT_MS, type MapParts, openMap } from '../../store/map/open-map.js';
import { Translator } from '../../store/map/translator.js';
import { wireEncoder } from '../../store/map/wire-encoders.js';
import { type Codec, codecOf } from '../../wire/codec.js';
import { readMember } from '../../wire/schemaless/read.js';
import { anyCodec, writeMember } from '../../wire/schemaless/write.js';
import { spellings } from '../../wire/spellings.js';
import { importModule, UsageError } from '../io.js';
import '../../marshal/install.js';

const ANY = z.unknown();

/** Any value, in an array of one. A bare number would forget that it was `1.0`, and a bare string that it was a date. */
export const spelledCodec: Codec = {
  read(reader) {
    const holder: unknown[] = [];
    holder.push(readMember(reader, holder, 0));
    return holder;
  },
  write: (sink, holder: unknown[]) => writeMember(sink, spellings.get(holder), 0, holder[0]),
};

const NAMED_TYPES: Record<string, () => MapType> = {
  string: () => z.string(),
  int32: () => z.int32(),
  int64: () => z.int64(),
  double: w.float64,
  boolean: () => z.boolean(),
  bytes: w.bytes,
  any: () => ANY,
};

export interface MapFlags extends MapSizing {
  readonly schema?: string;
  readonly raw?: boolean;
  readonly keyType?: string;
  readonly valueType?: string;
}

export interface CommandMap {
  readonly map: ChronicleMap;
  readonly parts: MapParts;
  readonly codecs: Record<Side, Codec>;
  readonly isSet: boolean;
}

function readHeader(path: string): MapHeader {
  const { file, header } = openMapFile(checkPath(path), true, LOCK_TIMEOUT_MS);
  file.close();
  return header;
}

/** The types that the flags and the file call for. A new map has string keys and values of any kind by default. */
export async function typesFor(path: string, flags: MapFlags, mayCreate: boolean): Promise<AnyOptions> {
  const module = flags.schema === undefined ? {} : await importModule(flags.schema);
  const header = mayCreate && !existsSync(path) ? undefined : readHeader(path);
  const typeOf = (side: Side, given: unknown): MapType | undefined => {
    const named =
      flags[`${side}Type`] ?? (header === undefined ? ({ key: 'string', value: 'any' } as const)[side] : undefined);
    if (given !== undefined || named !== undefined) return (given ?? NAMED_TYPES[named as string]()) as MapType;
    const form = (header as MapHeader).forms[side];
    if (plainEncoder(form) !== undefined) return undefined;
    if (flags.raw) return 'raw';
    throw new UsageError(`the map's ${side}s are ${describeForm(form)}; give --schema, or --raw for their bytes`);
  };
  const { keyClass, valueClass } = module as AnyOptions;
  return { key: typeOf('key', module.key), value: typeOf('value', module.default), keyClass, valueClass };
}

/** With no path, the map is in memory. */
export function openForCommand(path: string | undefined, options: AnyOptions): CommandMap {
  let parts = openMap(path && checkPath(path), options, 'map');
  const { forms } = parts.store.header;
  const codecFor = (side: Side): Codec => {
    const type = options[side];
    if (type === 'raw') return codecOf(w.bytes());
    if (type === ANY) return anyCodec;
    if (type !== undefined) return typeof type === 'function' || '_zod' in type ? codecOf(type) : anyCodec;
    const plain = plainTypeOfForm(forms[side]);
    return plain === undefined ? anyCodec : compile(plain);
  };
  const codecs = { key: codecFor('key'), value: codecFor('value') };
  if (forms.value.kind === 'wire' && (options.value === undefined || options.value === ANY)) {
    codecs.value = spelledCodec;
    parts = {
      ...parts,
      values: new Translator('value', wireEncoder(spelledCodec), undefined, parts.store.memory.path),
    };
  }
  return { map: new ChronicleMap(parts), parts, codecs, isSet: forms.value.kind === 'nothing' };
}

/** Whether each of these has a type, with which its text reads back to the same values. */
export function isTyped(...codecs: Codec[]): boolean {
  return codecs.every((codec) => codec !== anyCodec && codec !== spelledCodec);
}

export function sizingOf({
  entries,
  averageKeySize,
  averageValueSize,
  segments,
  maxEntryBytes,
  maxBloatFactor,
}: MapSizing): MapSizing {
  return { entries, averageKeySize, averageValueSize, segments, maxEntryBytes, maxBloatFactor };
}
