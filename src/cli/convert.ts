import type { ChunkSink } from '../wire/convert/chunks.js';
import { createConverter, SIZED_BINARY } from '../wire/convert/converter.js';
import { type FormatName, isListing } from '../wire/convert/formats.js';
import { part } from '../wire/parts.js';
import { feed, openInput, QUEUE_FILE, refuseMapFile, refuseQueueFile, type Streams } from './io.js';
import { convertOptions, type OutputFlags } from './options.js';
import { writeOutput } from './output.js';
import { withReport } from './report.js';

export async function convertCommand(
  file: string,
  flags: OutputFlags,
  streams: Streams,
  fallback?: FormatName,
): Promise<void> {
  const options = await convertOptions(file, flags, fallback);
  const { to } = options;
  if (!isListing(to)) refuseQueueFile(file);
  if (options.from === undefined && to !== 'hex') await refuseMapFile(file);
  const input = await openInput(file, streams);
  await withReport(file, flags, streams, ({ warnings, progress }) =>
    writeOutput(flags.output, streams, async (output) => {
      const push: ChunkSink =
        QUEUE_FILE.test(file) && isListing(to)
          ? part('./listing/listing-writer.js').listingWriter(
              to,
              { ...SIZED_BINARY, isQueueFile: true },
              warnings,
              output.add,
            )
          : createConverter(options, warnings, output.add);
      await feed(input, progress, (chunk, isLast) => output.after(() => push(chunk, isLast)));
    }),
  );
}
