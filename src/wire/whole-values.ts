// Strings and files that hold values and nothing else, for the wire types' helpers.

import { WireError } from '../bytes/wire-error.js';
import { BinaryReader } from './binary/binary-reader.js';
import { codecOf, type WireSchema } from './codec.js';
import { checkSelfDescribing } from './convert/document-source.js';
import { checkEndOfDocuments, startsWithDocument } from './documents/size-prefixed.js';
import { CSV_LOSSES, TEXT_LOSSES } from './losses.js';
import { isPlainData } from './schemaless/plain-objects.js';
import { typeNameOf } from './schemaless/tags.js';
import { writeMember } from './schemaless/write.js';
import { namesInOrder, spellings } from './spellings.js';
import type { TapeReader } from './tape/tape-reader.js';
import type { Wire } from './wire.js';

export function writeLoneValue(wire: Wire, value: unknown, schema: WireSchema | undefined): void {
  if (schema !== undefined) {
    wire.valueOut.object(value, schema);
    return;
  }
  // In YAML, the fields of a plain object stand at the top level, as a person would write them.
  const isPlain =
    isPlainData(value) && Object.getPrototypeOf(value) === Object.prototype && typeNameOf(value) === undefined;
  const fields = isPlain && wire.format.losses === TEXT_LOSSES ? value : {};
  const noted = spellings.get(fields);
  const names = namesInOrder(fields, noted).filter((name) => fields[name] !== undefined);
  for (const name of names) {
    wire.write(name).emit({ write: (sink, field) => writeMember(sink, noted, name, field) }, fields[name]);
  }
  if (names.length === 0) wire.valueOut.object(value);
}

export function readLoneValue(wire: Wire, schema: WireSchema | undefined): unknown {
  wire.noticeClear();
  const { bytes, format } = wire;
  // A table is the array of its rows, unless the schema is that of a row.
  const isTable = format.losses === CSV_LOSSES && (schema === undefined || codecOf(schema).isList);
  if (isTable) (format.reader as TapeReader).loadAllAsSequence();
  const values = isTable || !format.reader.isSelfDescribing ? valuesLeft(wire, schema) : readValues(wire, schema);
  const first = values.next();
  if (first.done)
    throw new WireError('TRUNCATED', 'the input ends early: expected a value', bytes.placeOf(bytes.writeAt));
  const place = bytes.placeOf(bytes.readAt);
  if (!values.next().done) throw new WireError('MALFORMED', 'the input holds more than one value', place);
  return first.value;
}

/** RAW cannot show whether it is in documents, so a stream of it must be. */
export function* readValues(wire: Wire, schema: WireSchema | undefined): Generator<unknown> {
  wire.noticeClear();
  const { bytes, format } = wire;
  const { isText } = format.writer;
  const isSized =
    format.sizePrefixed !== undefined && (!format.reader.isSelfDescribing || startsWithDocument(bytes, isText));
  if (!isSized && !isText) {
    yield* valuesLeft(wire, schema);
    return;
  }
  if (isSized) wire.useBinaryDocuments();
  else wire.useTextDocuments();
  let values: unknown[] = [];
  while (wire.readDocument(() => (values = [...valuesLeft(wire, schema)]))) yield* values;
  if (isSized) checkEndOfDocuments(bytes, isText);
}

function* valuesLeft({ valueIn, bytes, format }: Wire, schema: WireSchema | undefined): Generator<unknown> {
  while (valueIn.isPresent()) {
    if (format.reader instanceof BinaryReader) checkSelfDescribing(bytes);
    yield schema === undefined ? valueIn.object() : valueIn.object(schema);
  }
}
