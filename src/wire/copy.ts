// Copies tokens from any self-describing format to any other, with no schema.
import { located, within } from '../bytes/wire-error.js';
import type { FormatReader, TokenSink } from './format.js';
import { extraDigits } from './scalars/numbers.js';
import { settings, tooDeep } from './settings.js';
import { begin, enter, failAt, hasEntry, missingValue, skipValue } from './tokens.js';

/**
 * Copies everything up to the reader's limit as it stands: fields as fields, and unnamed values as values.
 * @param isText whether the source is text, where a lone root mapping is how top-level fields are written
 * @param passed the positions of unread fields behind the cursor
 */
export function copyContent(reader: FormatReader, sink: TokenSink, isText: boolean, passed: readonly number[]): void {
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
    else copyValue(reader, sink);
  }
}

/**
 * Copies a document's content as exactly one root. The entries of a root mapping become top-level fields, which
 * is where method readers look for events, and several unnamed values become a sequence.
 */
export function copyDocument(reader: FormatReader, sink: TokenSink): void {
  checkCopyable(reader, sink);
  copyComments(reader, sink);
  const token = reader.peek();
  if (token === 'end') {
    sink.end(begin(sink, 'mapping', 'schemaless'));
  } else if (token === 'field') {
    copyEntries(reader, sink);
  } else if (!isLastValue(reader)) {
    const handle = begin(sink, 'sequence');
    copyItems(reader, sink);
    sink.end(handle);
  } else if (token === 'mapping' && !isEmptyMapping(reader)) {
    const handle = enter(reader, 'mapping');
    copyEntries(reader, sink);
    reader.leave(handle);
  } else {
    copyValue(reader, sink);
  }
  copyComments(reader, sink);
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
    }
    if (token === 'end' || token === 'field') throw missingValue(reader, token);
    if (token === 'mapping' || token === 'sequence') {
      const outer = enter(reader, token);
      const handle = begin(sink, token, token === 'mapping' ? 'schemaless' : undefined);
      if (token === 'mapping') copyEntries(reader, sink);
      else copyItems(reader, sink);
      sink.end(handle);
      reader.leave(outer);
    } else {
      const value = reader.scalar('text');
      sink.scalar(reader.kind, value, reader.kind === 'float' ? extraDigits(reader.source) : undefined);
    }
  } catch (error) {
    throw (error as { offset?: number }).offset === undefined ? located(error, reader.placeOf(at)) : error;
  }
}

function copyEntries(reader: FormatReader, sink: TokenSink): void {
  for (copyComments(reader, sink); hasEntry(reader); copyComments(reader, sink)) copyEntry(reader, sink);
}

function copyEntry(reader: FormatReader, sink: TokenSink): void {
  const key = reader.key();
  // A comment between a key and its value goes first, where every format has room for it.
  copyComments(reader, sink);
  try {
    if (typeof key === 'string') sink.field(key);
    else sink.event(key);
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

function copyComments(reader: FormatReader, sink: TokenSink): void {
  for (let text = reader.comment(); text !== undefined; text = reader.comment()) sink.comment(text);
}
