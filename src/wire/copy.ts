// Copies tokens from any self-describing format to any other, with no schema.
import { located, WireError, within } from '../bytes/wire-error.js';
import type { FormatReader, Key, RootKeys, TokenSink } from './format.js';
import { toKey } from './keys.js';
import { extraDigits } from './scalars/numbers.js';
import { settings, tooDeep } from './settings.js';
import { begin, enter, failAt, hasEntry, missingValue, skipValue, unexpected } from './tokens.js';
import { buildNode } from './tree.js';

export const REPEATED_KEY = 'a key appears twice, and only its last value is kept';

interface Remainder {
  /** Whether the source is text, where a lone root mapping is how top-level fields are written. */
  readonly isText: boolean;
  /** The positions of unread fields behind the cursor. */
  readonly passed: readonly number[];
}

/** Copies everything up to the reader's limit as it stands: fields as fields, and unnamed values as values. */
export function copyContent(
  reader: FormatReader,
  sink: TokenSink,
  { isText, passed }: Remainder,
  into?: 'mapping',
): void {
  checkCopyable(reader, sink);
  const start = reader.position;
  for (const position of passed) {
    reader.position = position;
    copyEntry(reader, sink);
  }
  reader.position = start;
  copyComments(reader, sink);
  if (isText && reader.peek() === 'mapping' && isLastValue(reader) && !isEmptyMapping(reader)) reader.openRoot();
  for (copyComments(reader, sink); reader.peek() !== 'end'; copyComments(reader, sink)) {
    if (reader.peek() === 'field') copyEntry(reader, sink);
    else if (into === undefined) copyValue(reader, sink);
    else throw unexpected(reader, 'a field name', reader.peek());
  }
}

/**
 * Copies a document's content as exactly one root. The entries of a root mapping become top-level fields, which
 * is where method readers look for events, and several unnamed values become a sequence.
 */
export function copyDocument(reader: FormatReader, sink: TokenSink, rootKeys: RootKeys = 'unique'): void {
  checkCopyable(reader, sink);
  copyComments(reader, sink);
  const token = reader.peek();
  if (token === 'end') {
    sink.end(begin(sink, 'mapping', 'schemaless'));
  } else if (token === 'field') {
    copyEntries(reader, sink, rootKeys);
  } else if (!isLastValue(reader)) {
    const handle = begin(sink, 'sequence');
    copyItems(reader, sink);
    sink.end(handle);
  } else if (token === 'mapping' && !mayBeBytes(reader, sink) && !isEmptyMapping(reader)) {
    const handle = enter(reader, 'mapping');
    copyEntries(reader, sink, rootKeys);
    reader.leave(handle);
  } else {
    copyValue(reader, sink);
  }
  copyComments(reader, sink);
}

/** Copies all that is left as one value: fields as a mapping, and several unnamed values as a sequence. */
export function copyAsValue(reader: FormatReader, sink: TokenSink, remainder: Remainder): void {
  checkCopyable(reader, sink);
  const start = reader.position;
  const token = reader.peek();
  const hasFields = token === 'field' || token === 'end' || remainder.passed.length > 0;
  const isLone = !hasFields && isLastValue(reader);
  reader.position = start;
  const handle = isLone
    ? undefined
    : begin(sink, hasFields ? 'mapping' : 'sequence', hasFields ? 'schemaless' : undefined);
  if (hasFields) copyContent(reader, sink, remainder, 'mapping');
  else copyItems(reader, sink);
  if (handle !== undefined) sink.end(handle);
}

/** Reads the value at the cursor as a key. */
export function readValueKey(reader: FormatReader): Key {
  return toKey(buildNode((sink) => copyValue(reader, sink)));
}

function checkCopyable(reader: FormatReader, sink: TokenSink): void {
  if (reader.isSelfDescribing && sink.hasNames) return;
  throw failAt(reader, 'UNSUPPORTED', 'copying from RAW, or to a format without field names, needs a schema');
}

function isLastValue(reader: FormatReader): boolean {
  const start = reader.position;
  skipValue(reader);
  const isLast = reader.peek() === 'end';
  reader.position = start;
  return isLast;
}

/** The bytes of a class may start as any mapping does, but seldom with a word. */
function mayBeBytes(reader: FormatReader, sink: TokenSink): boolean {
  return sink.encoded !== undefined && reader.nameInside !== undefined && !/^[\w$]+$/.test(reader.nameInside() ?? '');
}

function isEmptyMapping(reader: FormatReader): boolean {
  const start = reader.position;
  const handle = enter(reader, 'mapping');
  const isEmpty = reader.peek() === 'end';
  reader.leave(handle);
  reader.position = start;
  return isEmpty;
}

function copyValue(reader: FormatReader, sink: TokenSink): void {
  let token = reader.peek();
  const at = reader.position;
  try {
    for (let tags = 0; token === 'tag'; token = reader.peek()) {
      // In JSON each tag is a level of nesting.
      if (++tags > settings.maxDepth || sink.depth >= settings.maxDepth) throw tooDeep();
      sink.tag(reader.tag());
      copyComments(reader, sink);
    }
    if (token === 'end' || token === 'field') throw missingValue(reader, token);
    // Without its schema, a struct or a bytes-in-binary class cannot be told from other values that have a length.
    const data = sink.encoded === undefined ? undefined : reader.takeEncoded?.();
    if (data !== undefined) {
      sink.encoded?.(data);
    } else if (token === 'mapping' || token === 'sequence') {
      const outer = enter(reader, token);
      const doubt = token === 'sequence' ? reader.doubt?.() : undefined;
      const handle = begin(sink, token, token === 'mapping' ? 'schemaless' : undefined);
      if (token === 'mapping') copyEntries(reader, sink);
      else if (doubt === undefined) copyItems(reader, sink);
      else copyDoubtfulItems(reader, sink, at);
      sink.end(handle);
      reader.leave(outer);
      if (doubt !== undefined) sink.warn?.(doubt);
    } else {
      const value = reader.scalar('text');
      sink.scalar(reader.kind, value, reader.kind === 'float' ? extraDigits(reader.source) : undefined);
    }
  } catch (error) {
    throw (error as { offset?: number }).offset === undefined ? located(error, reader.placeOf(at)) : error;
  }
}

function copyEntries(reader: FormatReader, sink: TokenSink, keys: RootKeys = 'unique'): void {
  const repeated = reader.lastKeyWins && keys === 'unique' ? findRepeatedKeys(reader) : undefined;
  for (copyComments(reader, sink); hasEntry(reader); copyComments(reader, sink)) {
    if (repeated === undefined) copyEntry(reader, sink);
    else copyLastOfKey(reader, sink, repeated);
  }
}

/** Where the last value of each key starts, if any key is repeated. */
function findRepeatedKeys(reader: FormatReader): Map<Key, number> | undefined {
  const start = reader.position;
  const lastValues = new Map<Key, number>();
  let count = 0;
  for (; hasEntry(reader); count++) {
    lastValues.set(reader.key(), reader.position);
    skipValue(reader);
  }
  reader.position = start;
  return lastValues.size < count ? lastValues : undefined;
}

/** As in `JSON.parse`, a key has the place of its first entry and the value of its last. */
function copyLastOfKey(reader: FormatReader, sink: TokenSink, lastValues: Map<Key, number>): void {
  const start = reader.position;
  const key = reader.key();
  const [own, last] = [reader.position, lastValues.get(key)];
  lastValues.delete(key);
  if (last !== undefined) {
    reader.position = start;
    copyEntry(reader, sink, last === own ? undefined : last);
  }
  reader.position = own;
  skipValue(reader);
}

/** @param replacement where a later value of the same key starts */
function copyEntry(reader: FormatReader, sink: TokenSink, replacement?: number): void {
  const key = reader.key();
  // A comment between a key and its value goes first, where every format has room for it.
  copyComments(reader, sink);
  try {
    if (typeof key === 'string') sink.field(key);
    else sink.event(key);
    if (replacement !== undefined) {
      sink.warn?.(REPEATED_KEY);
      reader.position = replacement;
    }
    copyValue(reader, sink);
  } catch (error) {
    throw within(error, String(key));
  }
}

function copyItems(reader: FormatReader, sink: TokenSink): void {
  let index = 0;
  try {
    for (copyComments(reader, sink); reader.peek() !== 'end'; copyComments(reader, sink)) {
      if (reader.peek() === 'field') throw failAt(reader, 'MALFORMED', 'a field name stands among unnamed values');
      copyValue(reader, sink);
      index++;
    }
  } catch (error) {
    throw within(error, index);
  }
}

/** Where such content does not even parse, the fault to name is what it is. */
function copyDoubtfulItems(reader: FormatReader, sink: TokenSink, at: number): void {
  try {
    copyItems(reader, sink);
  } catch (error) {
    if (!(error instanceof WireError) || error.code !== 'MALFORMED') throw error;
    const reason = 'the value is damaged, or is of a bytes-in-binary class; the formats hex and dump show its bytes';
    throw new WireError('MALFORMED', reason, reader.placeOf(at), { cause: error });
  }
}

function copyComments(reader: FormatReader, sink: TokenSink): void {
  for (let text = reader.comment(); text !== undefined; text = reader.comment()) sink.comment(text);
}
