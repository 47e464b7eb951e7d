// Strings and files that hold values and nothing else, for the wire types' helpers.

import { WireError } from '../bytes/wire-error.js';
import { isPlainData, typeNameOf } from './any-value.js';
import { codecOf, type WireSchema } from './codec.js';
import { detectFraming } from './convert/detect.js';
import { checkEndOfDocuments } from './documents/size-prefixed.js';
import { CSV_LOSSES, TEXT_LOSSES } from './losses.js';
import type { TapeReader } from './tape/tape-reader.js';
import { failAt } from './tokens.js';
import type { Wire } from './wire.js';

export function writeLoneValue(wire: Wire, value: unknown, schema: WireSchema | undefined): void {
  if (schema !== undefined) {
    wire.valueOut.object(value, schema);
    return;
  }
  // In YAML, the fields of a plain object stand at the top level, as a person would write them.
  const isPlain =
    isPlainData(value) && Object.getPrototypeOf(value) === Object.prototype && typeNameOf(value) === undefined;
  const fields =
    isPlain && wire.format.losses === TEXT_LOSSES ? Object.entries(value).filter(([, it]) => it !== undefined) : [];
  for (const [name, field] of fields) wire.write(name).object(field);
  if (fields.length === 0) wire.valueOut.object(value);
}

export function readLoneValue(wire: Wire, schema: WireSchema | undefined): unknown {
  wire.noticeClear();
  const { bytes, format } = wire;
  // A table is the array of its rows, unless the schema is that of a row.
  const isTable = format.losses === CSV_LOSSES && (schema === undefined || codecOf(schema).isList);
  if (isTable) (format.reader as TapeReader).loadAllAsSequence();
  const values = readValues(wire, schema);
  const first = values.next();
  if (first.done)
    throw new WireError('TRUNCATED', 'the input ends early: expected a value', bytes.placeOf(bytes.writeAt));
  const place = bytes.placeOf(bytes.readAt);
  if (!values.next().done) throw new WireError('MALFORMED', 'the input holds more than one value', place);
  return first.value;
}

export function* readValues(wire: Wire, schema: WireSchema | undefined): Generator<unknown> {
  wire.noticeClear();
  const { bytes, valueIn } = wire;
  const { reader, writer } = wire.format;
  const read = (): unknown => (schema === undefined ? valueIn.object() : valueIn.object(schema));
  const data = bytes.data.subarray(bytes.readAt, bytes.writeAt);
  const isSizePrefixed =
    reader.isSelfDescribing && detectFraming(data, writer.isText ? 'text' : 'binary') === 'sized' && data.length > 4;
  if (!isSizePrefixed || wire.format.sizePrefixed === undefined) {
    while (valueIn.isPresent()) yield read();
    return;
  }
  let value: unknown;
  const readWhole = (): void => {
    value = read();
    if (valueIn.isPresent()) throw failAt(reader, 'MALFORMED', 'the document holds more than one value');
  };
  for (wire.useBinaryDocuments(); wire.readDocument(readWhole); ) yield value;
  checkEndOfDocuments(bytes, writer.isText);
}
