import { Bytes } from '../bytes/bytes.js';
import { ChronicleQueue } from '../store/queue/chronicle-queue.js';
import { ROLL_CYCLES, type RollCycleName } from '../store/queue/roll-cycles.js';
import { transcoder } from '../wire/convert/convert.js';
import { DocumentSource } from '../wire/convert/document-source.js';
import { createTarget } from '../wire/convert/document-target.js';
import type { FormatReader } from '../wire/format.js';
import { skipValue } from '../wire/tokens.js';
import type { Wire } from '../wire/wire.js';
import { BinaryWire } from '../wire/wires.js';
import { type Input, readInput, type Streams, UsageError } from './io.js';
import { count } from './report.js';
import { type FormatOptions, loadSchema } from './schema-option.js';

export interface AppendOptions extends FormatOptions {
  readonly rollCycle?: string;
}

export async function appendCommand(
  path: string,
  file: string,
  options: AppendOptions,
  streams: Streams,
): Promise<void> {
  const { rollCycle } = options;
  if (rollCycle !== undefined && !Object.hasOwn(ROLL_CYCLES, rollCycle)) {
    throw new UsageError(`--roll-cycle must be one of ${Object.keys(ROLL_CYCLES).join(', ')}`);
  }
  const schema = await loadSchema(options);
  const input = await readInput(file, options.from, streams);
  // All of it is converted first, so that bad input appends nothing.
  const messages = new BinaryWire(input.blame(() => toMessages(input, schema)));

  const queue = ChronicleQueue.open(path, { rollCycle: rollCycle as RollCycleName | undefined });
  let appended = 0;
  try {
    const appender = queue.createAppender();
    for (let message = messages.readingDocument(); message.isPresent; message = messages.readingDocument()) {
      const content = messages.bytes.toUint8Array();
      appender.writeDocument((wire) => wire.bytes.write(content), { metaData: message.isMetaData });
      if (!message.isMetaData) appended++;
      message.close();
    }
    const last = appended === 0 ? '' : `; the last index is 0x${appender.lastIndexAppended.toString(16)}`;
    streams.stderr.write(`appended ${count(appended, 'message')}${last}\n`);
  } catch (error) {
    if (appended === 0) throw error;
    throw new Error(`${(error as Error).message}, after appending ${count(appended, 'message')}`, { cause: error });
  } finally {
    queue.close();
  }
}

function toMessages({ data, format }: Input, schema: unknown): Bytes {
  const messages = Bytes.elastic();
  const target = createTarget('binary', messages);
  const transcode = transcoder(schema);
  const source = new DocumentSource(data, format, 'repeatable');
  // Binary goes in as it is, so that messages which only a Java class can decode are kept too.
  const isVerbatim = source.format === 'binary' && schema === undefined;
  const addDocument = ({ bytes, format: { reader } }: Wire, isMetaData: boolean): void => {
    const add = (): void => target.write((sink) => transcode(reader, sink), isMetaData);
    // This is how `--to json` gives several documents.
    const isWholeArray = source.format === 'json' && messages.writeAt === 0 && bytes.readRemaining === 0;
    if (isVerbatim && !source.isBare) target.write(() => messages.write(bytes.toUint8Array()), isMetaData);
    else if (isWholeArray && reader.peek() === 'sequence') forEachItemAsRoot(reader, add);
    else add();
  };
  while (source.next(addDocument));
  return messages;
}

function forEachItemAsRoot(reader: FormatReader, visit: () => void): void {
  reader.enter();
  const end = reader.limit;
  reader.depth = 0;
  for (let start = reader.position; start < end; start = reader.limit) {
    reader.position = start;
    reader.limit = end;
    skipValue(reader);
    reader.limit = reader.position;
    reader.position = start;
    visit();
  }
}
