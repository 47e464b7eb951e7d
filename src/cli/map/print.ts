import { openOutput } from '../../wire/convert/converter.js';
import type { TokenSink } from '../../wire/format.js';
import type { Streams } from '../io.js';
import { convertOptions, type OutputFlags } from '../options.js';
import { writeOutput } from '../output.js';
import { withReport } from '../report.js';

const BATCH_DOCUMENTS = 500;

/** Prints a document for each item, in the format that the flags ask for. */
export async function printDocuments<T>(
  items: Iterator<T>,
  write: (sink: TokenSink, item: T) => void,
  hasSchema: boolean,
  flags: OutputFlags,
  streams: Streams,
): Promise<void> {
  // The schema is that of the map, and has done its work.
  const options = await convertOptions('-', { ...flags, schema: undefined }, 'text');
  await withReport('-', flags, streams, ({ warnings }) =>
    writeOutput(flags.output, streams, async (output) => {
      const documents = openOutput(options, warnings, output.add);
      for (let next = items.next(), isLast = false; !isLast; ) {
        isLast = next.done === true;
        await output.after(() =>
          documents((transcoder) => {
            for (let left = BATCH_DOCUMENTS; left > 0 && !next.done; left--, next = items.next()) {
              const item = next.value;
              transcoder.emit((sink) => write(sink, item), hasSchema);
            }
          }, isLast),
        );
      }
    }),
  );
}
