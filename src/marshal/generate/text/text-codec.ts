// Puts generated code for JSON and TEXT in front of a record's general codec. As with BINARY, it never reports an
// error: on anything unexpected, the cursor goes back and the general codec does the whole record.
import { WireError } from '../../../bytes/wire-error.js';
import type { Codec } from '../../../wire/codec.js';
import { JsonWriter } from '../../../wire/json/json-writer.js';
import { settings } from '../../../wire/settings.js';
import { TapeReader } from '../../../wire/tape/tape-reader.js';
import { TextWriter } from '../../../wire/text/text-writer.js';
import type { RecordType } from '../../type.js';
import { depthOf, memoised, tryGenerate } from '../generated-codec.js';
import { type Layout, layoutOf } from './layouts.js';
import { type GeneratedRead, generateRead } from './read-source.js';
import { type GeneratedWrite, generateTest, generateWrite } from './write-source.js';

/** Each type's writers, by the number of their layout. */
const writesOf: (type: RecordType) => GeneratedWrite[] = memoised(() => []);
const readOf: (type: RecordType) => GeneratedRead = memoised((type) => generateRead(type, readOf));

function writeOf(type: RecordType, layout: Layout): GeneratedWrite {
  const writes = writesOf(type);
  writes[layout.number] ??= generateWrite(type, layout, writeOf);
  return writes[layout.number];
}

export function withTextCode(type: RecordType, general: Codec): Codec {
  const depth = depthOf(type);
  if (depth === Infinity) return general;
  const isAllowed = (outerDepth: number): boolean => settings.codegen && outerDepth + depth <= settings.maxDepth;
  // Generated at first use, so that `configure` may be called after classes are defined.
  const writes = writesOf(type);
  let isWritable: ((record: unknown) => boolean) | undefined;
  let read: GeneratedRead | undefined;

  const prepareWrite = (layout: Layout): GeneratedWrite | undefined =>
    tryGenerate(() => {
      isWritable ??= generateTest(type);
      return writeOf(type, layout);
    });

  function tryWrite(writer: JsonWriter | TextWriter, record: unknown): boolean {
    const layout = layoutOf(writer);
    if (layout === undefined || !isAllowed(writer.depth)) return false;
    const write = (isWritable && writes[layout.number]) ?? prepareWrite(layout);
    // A record of the wrong type must be refused before the writer can object to its place.
    return write !== undefined && isWritable?.(record) === true && writeWhole(write, writer, record);
  }

  function tryRead(reader: TapeReader, into: unknown): unknown {
    // Only the general codec notes what it changes.
    if (!isAllowed(reader.depth) || reader.changes !== undefined || reader.refusesCoercion) return undefined;
    if (reader.peek() === 'end' || reader.position < reader.outlineStart) return undefined;
    read ??= tryGenerate(() => readOf(type));
    return read && readWhole(read, reader, into);
  }

  return {
    ...general,
    write(sink, record) {
      const isWritten = (sink instanceof JsonWriter || sink instanceof TextWriter) && tryWrite(sink, record);
      if (!isWritten) general.write(sink, record);
    },
    read: (reader, into) =>
      (reader instanceof TapeReader ? tryRead(reader, into) : undefined) ?? general.read(reader, into),
  };
}

function writeWhole(write: GeneratedWrite, writer: JsonWriter | TextWriter, record: unknown): boolean {
  const { bytes } = writer;
  const start = writer.startWholeValue();
  let end = -1;
  try {
    end = write(bytes, bytes.writeAt, record);
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
  }
  if (end < 0) {
    bytes.rewind(start);
    return false;
  }
  bytes.writeAt = end;
  writer.endValue();
  return true;
}

function readWhole(read: GeneratedRead, reader: TapeReader, into: unknown): unknown {
  const { position, outline, outlineStart } = reader;
  const index = position - outlineStart;
  let record: unknown;
  try {
    record = read(reader, outline, index, into);
  } catch (error) {
    // A TypeError is how setting a field of a frozen object fails.
    if (!(error instanceof WireError || error instanceof TypeError)) throw error;
  }
  reader.position = record === undefined ? position : outlineStart + outline.after(index);
  return record;
}
