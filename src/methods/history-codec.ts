// Binary packs a history. Elsewhere it is `history: { sources: [id, index, …], timings: [nanos, …] }`.

import { checkInt64 } from '../bytes/ranges.js';
import { show, WireError, within } from '../bytes/wire-error.js';
import { BinaryWriter } from '../wire/binary/binary-writer.js';
import { writeMessageHistory } from '../wire/binary/packed.js';
import type { Codec } from '../wire/codec.js';
import type { FormatReader, FormatWriter, TokenSink } from '../wire/format.js';
import { COERCIONS, readWith } from '../wire/scalars/read-scalar.js';
import { begin, enter, failAt, hasEntry } from '../wire/tokens.js';
import type { MessageHistory, MessageSource } from './message-history.js';

export const HISTORY_NAME = 'history';
export const HISTORY_ID = -1;

/** Java reads each count from a queue as a signed byte. */
const MOST_ENTRIES = 127;

export const historyCodec: Codec<MessageHistory> = { write, read };

/** Java's text has the id's digits in place of the name. */
export function isHistoryEvent(event: string): boolean {
  return event === HISTORY_NAME || event === '-1';
}

function write(sink: TokenSink, { sources, timings }: MessageHistory): void {
  if (Math.max(sources.length, timings.length) > MOST_ENTRIES) {
    const reason = `a history holds ${MOST_ENTRIES} sources and as many timings; do messages go round in a loop?`;
    throw new WireError('LIMIT_EXCEEDED', reason);
  }
  for (const timing of timings) checkInt64(timing);
  if (sink instanceof BinaryWriter) {
    writeMessageHistory(sink.bytes, sources, timings);
    return;
  }
  const handle = begin(sink, 'mapping', 'nested');
  writeList(sink, 'sources', sources, ({ id, index }) => {
    sink.scalar('int32', id);
    if ((sink as FormatWriter).fixed === undefined) sink.scalar('int64', index);
    else (sink as FormatWriter).fixed?.('hex', index);
  });
  writeList(sink, 'timings', timings, (timing) => sink.scalar('int64', timing));
  sink.end(handle);
}

function writeList<T>(sink: TokenSink, name: string, items: readonly T[], writeItem: (item: T) => void): void {
  sink.field(name);
  const handle = begin(sink, 'sequence');
  items.forEach(writeItem);
  sink.end(handle);
}

function read(reader: FormatReader): MessageHistory {
  const sources: MessageSource[] = [];
  const timings: bigint[] = [];
  const int64 = (): bigint => readWith(reader, 'int64', COERCIONS.int64);
  const itemReaders = new Map<string, () => unknown>([
    ['sources', () => sources.push({ id: readWith(reader, 'int32', COERCIONS.int32), index: int64() })],
    ['timings', () => timings.push(int64())],
  ]);
  const handle = enter(reader, 'mapping');
  if (!reader.isSelfDescribing) for (const [name, readItem] of itemReaders) readList(reader, name, readItem);
  while (hasEntry(reader)) {
    const at = reader.position;
    const name = String(reader.key());
    const readItem = itemReaders.get(name);
    if (readItem === undefined) throw failAt(reader, 'TYPE_MISMATCH', `a history has no field ${show(name)}`, at);
    readList(reader, name, readItem);
  }
  reader.leave(handle);
  return { sources, timings };
}

function readList(reader: FormatReader, name: string, readItem: () => unknown): void {
  try {
    const handle = enter(reader, 'sequence');
    while (reader.peek() !== 'end') readItem();
    reader.leave(handle);
  } catch (error) {
    throw within(error, name);
  }
}
