import './marshal/install.js';

export * from './bytes/index.js';
export * from './marshal/index.js';
export * from './methods/index.js';
export type { BinaryWireOptions } from './wire/binary/binary-writer.js';
export type { BoundBoolean, BoundInt32, BoundInt64, BoundInt64Array } from './wire/bound/bound-values.js';
export type { Infer, WireSchema } from './wire/codec.js';
export type { Compression } from './wire/compression.js';
export { convert, convertStream } from './wire/convert/convert.js';
export type { ConvertOptions } from './wire/convert/converter.js';
export type { FormatName } from './wire/convert/formats.js';
export type { CsvOptions } from './wire/csv/csv-options.js';
export type {
  DocumentIn,
  DocumentOut,
  ReadingDocument,
  WriteDocumentOptions,
  WritingDocument,
} from './wire/documents/document.js';
export type { WireKey } from './wire/keys.js';
export { ReadAnyWire } from './wire/read-any-wire.js';
export { TaggedValue, typeNameOf } from './wire/schemaless/tags.js';
export { configure, type Settings } from './wire/settings.js';
export { defineStruct } from './wire/struct/define-struct.js';
export type { ValueIn } from './wire/value-in.js';
export type { ValueOut } from './wire/value-out.js';
export type { WireWarning } from './wire/warnings.js';
export { Wire } from './wire/wire.js';
export { WireType } from './wire/wire-type.js';
export { BinaryWire, CSVWire, JSONWire, RawWire, TextWire, YamlWire } from './wire/wires.js';
