import { existsSync } from 'node:fs';
import { Bytes } from '../../bytes/bytes.js';
import { joinPath, located, show, WireError } from '../../bytes/wire-error.js';
import type { MapSizing } from '../../store/map/map-options.js';
import { USUAL_PLAN } from '../../store/map/sizing.js';
import { asMemory } from '../../store/map/translator.js';
import type { Codec } from '../../wire/codec.js';
import type { FormatReader, Key } from '../../wire/format.js';
import { ValueKey } from '../../wire/keys.js';
import { readEntries, readKeyAsValue } from '../../wire/schemaless/read.js';
import { anyCodec } from '../../wire/schemaless/write.js';
import { failAt, peekPastTags, skipValue, takeNull } from '../../wire/tokens.js';
import type { Warnings } from '../../wire/warnings.js';
import { forEachItemAsRoot, readDocuments } from '../documents.js';
import type { Streams } from '../io.js';
import { type InputFlags, readOptions } from '../options.js';
import { count, type Report, withReport } from '../report.js';
import { parseArgument } from './arguments.js';
import { plainKey, valueCodec, warnOfRounding } from './losses.js';
import { type CommandMap, type MapFlags, openForCommand, sizingOf, spelledCodec, typesFor } from './open.js';

interface ImportFlags extends MapFlags, InputFlags {
  readonly keyField?: string;
}

const PAGE_BYTES = 2 ** 24;

/** Encoded entries, held outside the heap until all of the input has proved sound. */
class Staging {
  count = 0;
  largest = 0;
  private keyBytes = 0;
  private valueBytes = 0;
  private readonly pages = [Bytes.elastic()];

  constructor(private readonly target: CommandMap) {}

  add(key: unknown, value: unknown): void {
    const { keys, values, store } = this.target.parts;
    const [keyData, valueData] = [keys.encode(key).toUint8Array(), values.encode(value).toUint8Array()];
    // A new map is yet to be sized for its input.
    if (store.file !== undefined) store.checkSize(keyData.length, valueData.length);
    if (this.pages[this.pages.length - 1].writeAt > PAGE_BYTES) this.pages.push(Bytes.elastic());
    for (const data of [keyData, valueData]) this.pages[this.pages.length - 1].writeStopBit(data.length).write(data);
    this.count++;
    this.keyBytes += keyData.length;
    this.valueBytes += valueData.length;
    this.largest = Math.max(this.largest, keyData.length + valueData.length);
  }

  /** Room for as many again. */
  sizing(): MapSizing {
    const { count } = this;
    if (count === 0) return {};
    const maxEntryBytes = Math.max(USUAL_PLAN.maxEntryBytes, this.largest);
    return {
      entries: 2 * count,
      averageKeySize: this.keyBytes / count,
      averageValueSize: this.valueBytes / count,
      maxEntryBytes,
    };
  }

  *[Symbol.iterator](): Generator<[Uint8Array, Uint8Array]> {
    for (const page of this.pages) {
      while (page.readRemaining > 0)
        yield [page.read(Number(page.readStopBit())), page.read(Number(page.readStopBit()))];
    }
  }
}

export async function importCommand(path: string, file: string, flags: ImportFlags, streams: Streams): Promise<void> {
  const types = await typesFor(path, flags, true);
  const isNew = !existsSync(path);
  let target = isNew
    ? openForCommand(undefined, { ...types, entries: 1, maxEntryBytes: 1 })
    : openForCommand(path, types);
  try {
    const staging = new Staging(target);
    await withReport(file, flags, streams, (report) => stage(file, flags, streams, report, target, staging));
    if (isNew) {
      if (staging.largest > (flags.maxEntryBytes ?? Infinity))
        throw new Error(`a key and value have ${staging.largest} bytes, which is more than --max-entry-bytes`);
      const given = Object.entries(sizingOf(flags)).filter(([, value]) => value !== undefined);
      target = openForCommand(path, { ...types, ...staging.sizing(), ...Object.fromEntries(given) });
    }
    const replaced = store(target, staging);
    const remark = replaced === 0 ? '' : `, of which ${replaced} replaced an earlier value`;
    streams.stderr.write(`imported ${count(staging.count, 'entry', 'entries')}${remark}\n`);
  } finally {
    target.map.close();
  }
}

/** Returns how many keys were there already. */
function store({ parts: { store } }: CommandMap, staging: Staging): number {
  let [done, replaced] = [0, 0];
  for (const [keyData, valueData] of staging) {
    const key = asMemory(keyData);
    try {
      const segment = store.lock(key);
      try {
        if (store.lookup.find(segment)) replaced++;
        store.put(key, asMemory(valueData));
      } finally {
        store.unlock();
      }
    } catch (error) {
      throw new Error(`${(error as Error).message}, after importing ${count(done, 'entry', 'entries')}`, {
        cause: error,
      });
    }
    done++;
  }
  return replaced;
}

async function stage(
  file: string,
  flags: ImportFlags,
  streams: Streams,
  report: Report,
  target: CommandMap,
  staging: Staging,
): Promise<void> {
  const options = await readOptions(file, { ...flags, schema: undefined, comments: false });
  let documents = 0;
  let isMapping = false;
  const add = (reader: FormatReader, mayBeMapping: boolean): void => {
    const start = reader.position;
    try {
      isMapping = stageDocument(reader, target, staging, flags.keyField, mayBeMapping, report.warnings);
    } catch (error) {
      throw located(
        report.warnings.withPath(error),
        (error as WireError).offset === undefined ? reader.placeOf(start) : {},
      );
    }
  };
  await readDocuments(file, options, streams, report, (source) => {
    const isTable = source.layout.format === 'csv';
    const addDocument = ({ format: { reader } }: { format: { reader: FormatReader } }): void => {
      if (isMapping) throw needsKeyField(reader);
      const isList = documents++ === 0 && reader.peek() === 'sequence';
      if (isList) forEachItemAsRoot(reader, () => add(reader, false));
      else add(reader, documents === 1 && !isTable && source.layout.format !== 'jsonl');
    };
    while (source.next(addDocument));
  });
}

/** Returns whether the document was taken as a mapping of keys to values. */
function stageDocument(
  reader: FormatReader,
  target: CommandMap,
  staging: Staging,
  keyField: string | undefined,
  mayBeMapping: boolean,
  warnings: Warnings,
): boolean {
  const { codecs, isSet } = target;
  const start = reader.position;
  const rewind = (): FormatReader => Object.assign(reader, { position: start });
  const keyCodec = codecs.key === anyCodec ? { read: () => plainKey(spelledCodec.read(reader), warnings) } : codecs.key;
  const values = valueCodec(target, warnings, keyField);
  if (isSet && keyField === undefined) {
    staging.add(keyCodec.read(reader), true);
    return false;
  }
  if (!/^(?:field|mapping)$/.test(peekPastTags(reader))) throw needsKeyField(reader);
  const names = new Set<string>();
  readEntries(rewind(), (name) => {
    names.add(String(name));
    skipValue(reader);
  });
  const field = (wanted: string, codec: Pick<Codec, 'read'>): unknown => {
    let found: unknown;
    readEntries(rewind(), (name) => {
      if (String(name) !== wanted) skipValue(reader);
      else if (found === undefined) found = codec.read(reader);
      else throw failAt(reader, 'MALFORMED', 'the record has this field twice');
    });
    return found;
  };
  const add = (key: unknown, value: unknown): void => {
    // Binary has no digits to lose.
    if (reader.layout !== 'binary') warnOfRounding(target, key, value, warnings);
    staging.add(key, value);
  };
  if (keyField !== undefined) {
    if (!names.has(keyField)) throw lacksKeyField(keyField, names);
    // A blank cell would be read as empty text, and all such rows would share that key.
    if (field(keyField, { read: skipAndSayIfNull }))
      throw new WireError('MISSING_FIELD', `the record's ${show(keyField)} is empty`);
    add(field(keyField, keyCodec), isSet || values.read(rewind()));
  } else if (names.size === 2 && names.has('key') && names.has('value')) {
    add(field('key', keyCodec), field('value', values));
  } else if (mayBeMapping) {
    readEntries(rewind(), (name, at) => add(keyOfEntry(reader, target, name, at, warnings), values.read(reader)));
    return true;
  } else {
    throw needsKeyField(rewind());
  }
  return false;
}

/** @param at where `name`, which has just been read, began */
function keyOfEntry(reader: FormatReader, target: CommandMap, name: Key, at: number, warnings: Warnings): unknown {
  if (target.codecs.key === anyCodec) {
    // The value of a key that is not a simple one starts one step in.
    reader.position = name instanceof ValueKey ? at + 1 : at;
    return name instanceof ValueKey ? plainKey(spelledCodec.read(reader), warnings) : readKeyAsValue(reader);
  }
  // JSON can spell a key of another type only as a string.
  const key = parseArgument(target, 'key', String(name));
  if (typeof key === 'string' && typeof name !== 'string')
    warnings.loss('in a map with string keys, a key becomes a string', { path: joinPath(key, '') });
  return key;
}

function skipAndSayIfNull(reader: FormatReader): boolean {
  if (takeNull(reader)) return true;
  skipValue(reader);
  return false;
}

function lacksKeyField(keyField: string, names: Set<string>): WireError {
  const near = [...names].find((name) => name.trim().toLowerCase() === keyField.trim().toLowerCase());
  const hint = near === undefined ? '' : `, but has ${show(near)}`;
  return new WireError('MISSING_FIELD', `the record has no field ${show(keyField)}${hint}`);
}

function needsKeyField(reader: FormatReader): WireError {
  return failAt(
    reader,
    'TYPE_MISMATCH',
    'expected a record of just key and value; for other records, give --key-field',
  );
}
