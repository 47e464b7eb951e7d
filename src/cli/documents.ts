import { decodeInput } from '../wire/convert/decode-input.js';
import { DocumentSource } from '../wire/convert/document-source.js';
import type { InputLayout } from '../wire/convert/formats.js';
import type { FormatReader } from '../wire/format.js';
import { skipValue } from '../wire/tokens.js';
import { feed, openInput, refuseMapFile, refuseQueueFile, type Streams } from './io.js';
import type { ReadOptions } from './options.js';
import type { Report } from './report.js';

/** Calls `read` whenever more of the file's documents may have arrived. Top-level names may repeat, as events do. */
export async function readDocuments(
  file: string,
  options: ReadOptions,
  streams: Streams,
  { warnings, progress }: Report,
  read: (source: DocumentSource, isLast: boolean) => Promise<void> | void,
): Promise<void> {
  refuseQueueFile(file);
  if (options.from === undefined) await refuseMapFile(file);
  const input = await openInput(file, streams);
  let source: DocumentSource | undefined;
  const connect = (layout: InputLayout): DocumentSource['push'] => {
    source = new DocumentSource(layout, {
      rootKeys: 'repeatable',
      csv: options.csv,
      comments: options.comments,
      warnings,
    });
    return source.push.bind(source);
  };
  const push = decodeInput(options, { warnings, connect });
  await feed(input, progress, async (chunk, isLast) => {
    push(chunk, isLast);
    if (source !== undefined || isLast) await read(source as DocumentSource, isLast);
  });
}

/** Returns whether any comment stood outside the items. */
export function forEachItemAsRoot(reader: FormatReader, visit: () => void): boolean {
  const hasLeadingComment = reader.comment() !== undefined;
  reader.peek();
  const documentEnd = reader.enter();
  const end = reader.limit;
  reader.depth = 0;
  let start = reader.position;
  for (; reader.peek() !== 'end'; reader.limit = end) {
    skipValue(reader);
    reader.limit = reader.position;
    reader.position = start;
    visit();
    start = reader.limit;
  }
  return hasLeadingComment || start < documentEnd;
}
