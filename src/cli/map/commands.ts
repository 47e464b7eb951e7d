import { existsSync, statSync } from 'node:fs';
import { show } from '../../bytes/wire-error.js';
import { ChronicleMap } from '../../store/map/chronicle-map.js';
import type { AnyOptions } from '../../store/map/open-map.js';
import type { TokenSink } from '../../wire/format.js';
import { anyCodec } from '../../wire/schemaless/write.js';
import { begin } from '../../wire/tokens.js';
import type { Warnings } from '../../wire/warnings.js';
import { type Streams, UsageError } from '../io.js';
import type { OutputFlags } from '../options.js';
import { count, messageLine, withReport } from '../report.js';
import { parseArgument } from './arguments.js';
import { plainKey, valueCodec, warnOfRounding } from './losses.js';
import { type CommandMap, isTyped, type MapFlags, openForCommand, sizingOf, spelledCodec, typesFor } from './open.js';
import { printDocuments } from './print.js';

async function withMap<T>(path: string, options: AnyOptions, use: (opened: CommandMap) => T | Promise<T>): Promise<T> {
  const opened = openForCommand(path, options);
  try {
    return await use(opened);
  } finally {
    opened.map.close();
  }
}

function absent(key: string): Error {
  return new Error(`the map has no key ${show(key)}`);
}

export async function getCommand(
  path: string,
  key: string,
  flags: MapFlags & OutputFlags,
  streams: Streams,
): Promise<void> {
  await withMap(path, { ...(await typesFor(path, flags, false)), readOnly: true }, (opened) => {
    const value = opened.map.get(parseArgument(opened, 'key', key));
    if (value === undefined) throw absent(key);
    return printDocuments([value].values(), opened.codecs.value.write, isTyped(opened.codecs.value), flags, streams);
  });
}

export async function setCommand(
  path: string,
  key: string,
  value: string | undefined,
  flags: MapFlags,
  streams: Streams,
): Promise<void> {
  const options = { ...(await typesFor(path, flags, true)), ...sizingOf(flags) };
  const set = (opened: CommandMap, warnings?: Warnings): void => {
    if (opened.isSet !== (value === undefined))
      throw new UsageError(opened.isSet ? 'a set takes no value' : 'give a value');
    const parsed =
      value === undefined || parseArgument(opened, 'value', value, warnings && valueCodec(opened, warnings));
    opened.map.set(parseArgument(opened, 'key', key), parsed);
    if (warnings === undefined) return;
    if (opened.codecs.key === anyCodec) plainKey(parseArgument(opened, 'key', key, spelledCodec), warnings);
    warnOfRounding(opened, key, parsed, warnings);
  };
  // A trial in memory keeps a bad argument from leaving a new file behind.
  if (!existsSync(path)) set(openForCommand(undefined, { ...options, entries: 1 }));
  await withReport('-', {}, streams, ({ warnings }) => withMap(path, options, (opened) => set(opened, warnings)));
}

export async function deleteCommand(path: string, key: string, flags: MapFlags): Promise<void> {
  await withMap(path, await typesFor(path, { ...flags, raw: true }, false), (opened) => {
    if (!opened.map.delete(parseArgument(opened, 'key', key))) throw absent(key);
  });
}

export async function dumpMapCommand(path: string, flags: MapFlags & OutputFlags, streams: Streams): Promise<void> {
  await withMap(path, { ...(await typesFor(path, flags, false)), readOnly: true }, ({ map, codecs, isSet }) => {
    const write = (sink: TokenSink, [key, value]: [unknown, unknown]): void => {
      const handle = begin(sink, 'mapping');
      sink.field('key');
      codecs.key.write(sink, key);
      sink.field('value');
      codecs.value.write(sink, value);
      sink.end(handle);
    };
    if (isSet) return printDocuments(map.keys(), codecs.key.write, isTyped(codecs.key), flags, streams);
    return printDocuments(map.entries(), write, isTyped(codecs.key, codecs.value), flags, streams);
  });
}

export function resizeCommand(path: string, flags: MapFlags, { stderr }: Streams): void {
  ChronicleMap.resize(path, sizingOf(flags));
  stderr.write(`resized ${path} to ${count(statSync(path).size, 'byte')}\n`);
}

export function recoverCommand(path: string, { stderr }: Streams): void {
  const { segments, losses } = ChronicleMap.recover(path);
  for (const { message } of losses) stderr.write(messageLine(`dropped: ${message}`));
  if (losses.length > 0) throw new Error(`the map is usable again, after ${count(losses.length, 'loss', 'losses')}`);
  stderr.write(`recovered ${count(segments, 'segment')}, and lost nothing\n`);
}
