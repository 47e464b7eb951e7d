import { existsSync } from 'node:fs';
import { Bytes } from '../bytes/bytes.js';
import { ChronicleQueue } from '../store/queue/chronicle-queue.js';
import { ROLL_CYCLES, type RollCycleName } from '../store/queue/roll-cycles.js';
import { keepsBytes } from '../wire/convert/converter.js';
import type { DocumentSource } from '../wire/convert/document-source.js';
import { Transcoder } from '../wire/convert/transcoder.js';
import type { FormatReader } from '../wire/format.js';
import { parseJsonDocument } from '../wire/json/json-parser.js';
import { Tape } from '../wire/tape/tape.js';
import type { Wire } from '../wire/wire.js';
import { BinaryWire } from '../wire/wires.js';
import { forEachItemAsRoot, readDocuments } from './documents.js';
import { checkIsQueue, type Streams, UsageError } from './io.js';
import { type InputFlags, type ReadOptions, readOptions } from './options.js';
import { count, type Report, withReport } from './report.js';

interface AppendFlags extends InputFlags {
  readonly rollCycle?: string;
  readonly sharedPidNamespace?: boolean;
}

export async function appendCommand(path: string, file: string, flags: AppendFlags, streams: Streams): Promise<void> {
  const { rollCycle, sharedPidNamespace } = flags;
  if (rollCycle !== undefined && !Object.hasOwn(ROLL_CYCLES, rollCycle)) {
    throw new UsageError(`--roll-cycle must be one of ${Object.keys(ROLL_CYCLES).join(', ')}`);
  }
  if (existsSync(path)) await checkIsQueue(path);
  const options = await readOptions(file, flags);
  // All of it is converted first, so that bad input appends nothing.
  const messages = new BinaryWire(Bytes.elastic());
  await withReport(file, flags, streams, (report) =>
    readDocuments(file, options, streams, report, (source, isLast) => {
      if (isLast) addMessages(source, messages, options, report);
    }),
  );

  const queue = ChronicleQueue.open(path, { rollCycle: rollCycle as RollCycleName | undefined, sharedPidNamespace });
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

function addMessages(source: DocumentSource, messages: Wire, options: ReadOptions, { warnings }: Report): void {
  const { schema, comments } = options;
  const transcoder = new Transcoder('binary', messages.bytes, { schema, comments, warnings, rootKeys: 'repeatable' });
  const { format, framing } = source.layout;
  // Binary goes in as it is, so that messages which only a Java class can decode are kept too.
  const isVerbatim = format === 'binary' && framing === 'sized' && keepsBytes(options);
  const addDocument = ({ bytes, format: { reader } }: Wire, metaData: boolean): void => {
    const add = (): void => transcoder.write(reader, metaData);
    if (isVerbatim) {
      messages.writeDocument(() => messages.bytes.write(bytes.toUint8Array()), { metaData });
    } else if (format === 'json' && messages.bytes.writeAt === 0 && isLoneArray(reader)) {
      // This is how `--to json` gives several documents.
      const hasDropped = forEachItemAsRoot(reader, add);
      if (hasDropped && comments !== false) warnings.loss('a comment that is in no item of the array is dropped', {});
    } else {
      add();
    }
  };
  while (source.next(addDocument));
}

function isLoneArray(reader: FormatReader): boolean {
  const { bytes, position } = reader;
  const isArray = reader.peek() === 'sequence';
  const { readAt } = bytes;
  const isLone = isArray && !parseJsonDocument(bytes, new Tape());
  bytes.readAt = readAt;
  reader.position = position;
  return isLone;
}
