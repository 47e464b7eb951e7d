import { decodeInput } from '../wire/convert/decode-input.js';
import { DocumentSource } from '../wire/convert/document-source.js';
import type { InputLayout } from '../wire/convert/formats.js';
import { openInput, refuseQueueFile, type Streams } from './io.js';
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
  const { chunks, size } = await openInput(file, streams);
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
  let done = 0;
  for await (const chunk of chunks) {
    push(chunk, false);
    if (source !== undefined) await read(source, false);
    done += chunk.length;
    progress.update(done, size);
  }
  push(new Uint8Array(), true);
  await read(source as DocumentSource, true);
}
