import { isUtf8 } from 'node:buffer';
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
import { untilInterrupted } from './interrupt.js';
import { isFolder, isMapFile, type Streams, UsageError } from './io.js';
import { convertOptions, type OutputFlags } from './options.js';
import { type Output, writeOutput } from './output.js';
import { type Report, withReport } from './report.js';
import { hasSelection, isRaw, type Selection, type SelectionFlags, select } from './selection.js';

const BATCH_BYTES = 64 * 1024;

/** Has some messages passed to a function, and writes their output. */
type MessageBatch = (feed: (dump: (wire: Wire) => void) => void, isLast: boolean) => void;

export async function dumpCommand(
  source: string,
  flags: OutputFlags & SelectionFlags,
  streams: Streams,
): Promise<void> {
  if (!(await isFolder(source))) {
    if (hasSelection(flags)) throw new UsageError("--follow, --from-index, --last and --event need a queue's folder");
    if (flags.to !== 'hex' && (await isMapFile(source)))
      return (await import('./map/commands.js')).dumpMapCommand(source, flags, streams);
    return convertCommand(source, flags, streams, 'text');
  }
  const options = await convertOptions('-', flags, 'text');
  const queue = ChronicleQueue.open(source, { readOnly: true });
  try {
    const selection = select(queue, flags, options.schema);
    const dump = (signal?: AbortSignal): Promise<void> =>
      withReport('-', flags, streams, (report) =>
        writeOutput(flags.output, streams, (output) => dumpMessages(selection, options, report, output, signal)),
      );
    await (flags.follow ? untilInterrupted(dump) : dump());
  } finally {
    queue.close();
  }
}

/** With a signal, goes on with new messages until it aborts. */
async function dumpMessages(
  { tailer, isWanted }: Selection,
  options: ConvertOptions,
  { warnings, progress }: Report,
  output: Output,
  signal: AbortSignal | undefined,
): Promise<void> {
  const batch = openBatches(options, tailer, warnings, output.add);
  let done = 0;
  let hasMore = true;
  const feed = (dump: (wire: Wire) => void): void => {
    const count = (wire: Wire): void => {
      done += wire.bytes.readRemaining;
      if (isWanted(wire)) dump(wire);
    };
    const goal = done + BATCH_BYTES;
    do hasMore = tailer.readDocument(count);
    while (hasMore && done < goal);
  };
  while (signal === undefined ? hasMore : await tailer.waitForMessage({ signal })) {
    await output.after(() => batch(feed, false));
    if (signal === undefined) progress.update(done, undefined);
  }
  await output.after(() => batch(() => undefined, true));
}

function openBatches(
  options: ConvertOptions,
  tailer: ExcerptTailer,
  warnings: Warnings,
  output: ChunkSink,
): MessageBatch {
  const { to } = options;
  if ((to === 'binary' || isListing(to)) && keepsBytes(options)) {
    const messages = new BinaryWire(Bytes.elastic());
    const sink = isListing(to) ? listingWriter(to, SIZED_BINARY, warnings, output) : output;
    const add = ({ bytes }: Wire): void => messages.writeDocument(() => messages.bytes.write(bytes.toUint8Array()));
    return (feed, isLast) => drain(messages.bytes, sink, isLast, () => feed(add));
  }
  const documents = openOutput(options, warnings, output);
  const showsIndexes = to === 'text' || to === 'yaml';
  const describing = (wire: Wire): Wire => {
    if (options.schema === undefined && isRaw(wire)) return asOneValue(wire.bytes, warnings);
    checkSelfDescribing(wire.bytes);
    return wire;
  };
  return (feed, isLast) =>
    documents((transcoder) => {
      feed((wire) => {
        const remark = showsIndexes ? `index: 0x${tailer.index.toString(16)}` : undefined;
        transcoder.write(describing(wire).format.reader, false, remark);
      });
    }, isLast);
}

function asOneValue(bytes: Bytes, warnings: Warnings): Wire {
  warnings.loss('a raw message becomes one value: text if it is UTF-8, or else bytes', bytes.placeOf(bytes.readAt));
  const data = bytes.toUint8Array();
  const wire = new BinaryWire().useNoFraming();
  if (isUtf8(data)) wire.valueOut.text(new TextDecoder().decode(data));
  else wire.valueOut.bytes(data);
  return wire;
}
