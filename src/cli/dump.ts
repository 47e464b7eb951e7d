import { Bytes } from '../bytes/bytes.js';
import { ChronicleQueue } from '../store/queue/chronicle-queue.js';
import { transcoder } from '../wire/convert/convert.js';
import { checkSelfDescribing } from '../wire/convert/document-source.js';
import { createTarget } from '../wire/convert/document-target.js';
import type { Wire } from '../wire/wire.js';
import { convertCommand, type OutputOptions } from './convert.js';
import { isFolder, type Streams } from './io.js';
import { writeOutput } from './output.js';
import { loadSchema } from './schema-option.js';

const CHUNK_BYTES = 64 * 1024;

export async function dumpCommand(source: string, options: OutputOptions, streams: Streams): Promise<void> {
  if (!(await isFolder(source))) return convertCommand(source, options, streams);
  const transcode = transcoder(await loadSchema(options));
  const output = Bytes.elastic();
  const target = createTarget(options.to, output);
  const showsIndexes = options.to === 'text' || options.to === 'yaml';
  const queue = ChronicleQueue.open(source, { readOnly: true });
  const tailer = queue.createTailer();

  function dumpMessage(wire: Wire): void {
    checkSelfDescribing(wire.bytes);
    target.write((sink) => {
      if (showsIndexes) sink.comment(`index: 0x${tailer.index.toString(16)}`);
      transcode(wire.format.reader, sink);
    }, false);
  }

  try {
    await writeOutput(options.output, streams, async (write) => {
      const flush = (): Promise<void> => {
        const chunk = output.toUint8Array();
        output.clear();
        return write(chunk);
      };
      try {
        while (tailer.readDocument(dumpMessage)) if (output.readRemaining >= CHUNK_BYTES) await flush();
        target.end?.();
      } finally {
        // The messages before a damaged one are still worth seeing.
        await flush();
      }
    });
  } finally {
    queue.close();
  }
}
