import { Bytes } from '../bytes/bytes.js';
import { ChronicleQueue } from '../store/queue/chronicle-queue.js';
import type { ExcerptTailer } from '../store/queue/tailer.js';
import { type ChunkSink, drain } from '../wire/convert/chunks.js';
import { type ConvertOptions, keepsBytes, openOutput, SIZED_BINARY } from '../wire/convert/converter.js';
import { checkSelfDescribing } from '../wire/convert/document-source.js';
import { isListing } from '../wire/convert/formats.js';
import { listingWriter } from '../wire/listing/listing-writer.js';
import type { Warnings } from '../wire/warnings.js';
import type { Wire } from '../wire/wire.js';
import { BinaryWire } from '../wire/wires.js';
import { convertCommand } from './convert.js';
import { isFolder, type Streams } from './io.js';
import { convertOptions, type OutputFlags } from './options.js';
import { writeOutput } from './output.js';
import { withReport } from './report.js';

const BATCH_BYTES = 64 * 1024;

/** Has some messages passed to a function, and writes their output. */
type MessageBatch = (feed: (dump: (wire: Wire) => void) => void, isLast: boolean) => void;

export async function dumpCommand(source: string, flags: OutputFlags, streams: Streams): Promise<void> {
  if (!(await isFolder(source))) return convertCommand(source, flags, streams, 'text');
  const options = await convertOptions('-', flags, 'text');
  const queue = ChronicleQueue.open(source, { readOnly: true });
  try {
    const tailer = queue.createTailer();
    await withReport('-', flags, streams, ({ warnings, progress }) =>
      writeOutput(flags.output, streams, async (output) => {
        const batch = openBatches(options, tailer, warnings, output.add);
        let done = 0;
        let hasMore = true;
        const feed = (dump: (wire: Wire) => void): void => {
          const count = (wire: Wire): void => {
            done += wire.bytes.readRemaining;
            dump(wire);
          };
          for (const goal = done + BATCH_BYTES; hasMore && done < goal; ) hasMore = tailer.readDocument(count);
        };
        for (; hasMore; progress.update(done, undefined)) await output.after(() => batch(feed, false));
        await output.after(() => batch(feed, true));
      }),
    );
  } finally {
    queue.close();
  }
}

function openBatches(
  options: ConvertOptions,
  tailer: ExcerptTailer,
  warnings: Warnings,
  output: ChunkSink,
): MessageBatch {
  const { to } = options;
  if (isListing(to) && keepsBytes(options)) {
    const messages = new BinaryWire(Bytes.elastic());
    const listing = listingWriter(to, SIZED_BINARY, warnings, output);
    const add = ({ bytes }: Wire): void => messages.writeDocument(() => messages.bytes.write(bytes.toUint8Array()));
    return (feed, isLast) => drain(messages.bytes, listing, isLast, () => feed(add));
  }
  const documents = openOutput(options, warnings, output);
  const showsIndexes = to === 'text' || to === 'yaml';
  return (feed, isLast) =>
    documents((transcoder) => {
      feed((wire) => {
        checkSelfDescribing(wire.bytes);
        transcoder.write(wire.format.reader, false, showsIndexes ? `index: 0x${tailer.index.toString(16)}` : undefined);
      });
    }, isLast);
}
