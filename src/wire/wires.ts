// Each wire is the one Wire class put together with a format's reader, writer and framings.
import { Bytes } from '../bytes/bytes.js';
import { BinaryReader } from './binary/binary-reader.js';
import { BinaryWriter } from './binary/binary-writer.js';
import { PADDING } from './binary/codes.js';
import { SizePrefixedFraming } from './documents/size-prefixed.js';
import { TextFraming, type TextSyntax } from './documents/text-documents.js';
import type { FormatWriter } from './format.js';
import { parseJsonDocument } from './json/json-parser.js';
import { JsonWriter } from './json/json-writer.js';
import { RawReader } from './raw/raw-reader.js';
import { RawWriter } from './raw/raw-writer.js';
import { Char } from './tape/scanner.js';
import type { DocumentParser } from './tape/tape.js';
import { TapeReader } from './tape/tape-reader.js';
import { parseTextDocument } from './text/text-parser.js';
import { TextWriter } from './text/text-writer.js';
import { type Format, Wire } from './wire.js';
import { yamlParser } from './yaml/yaml-parser.js';

/** @internal */
export function textFormat(writer: FormatWriter, parse: DocumentParser, syntax: TextSyntax): Format {
  const reader = new TapeReader(writer.bytes, parse, syntax === 'json');
  return {
    reader,
    writer,
    sizePrefixed: new SizePrefixedFraming(writer, Char.space, true),
    textDocuments: new TextFraming(writer, reader, syntax),
  };
}

export interface BinaryWireOptions {
  /** Leaves field names out, so that fields must be read in the order in which they were written. */
  readonly fieldless?: boolean;
}

export class BinaryWire extends Wire {
  constructor(bytes: Bytes = Bytes.elastic(), { fieldless = false }: BinaryWireOptions = {}) {
    super(bytes, () => {
      const writer = new BinaryWriter(bytes, !fieldless);
      const reader = new BinaryReader(bytes, !fieldless);
      return { reader, writer, sizePrefixed: new SizePrefixedFraming(writer, PADDING, false) };
    });
  }
}

export class RawWire extends Wire {
  constructor(bytes: Bytes = Bytes.elastic()) {
    super(bytes, () => {
      const writer = new RawWriter(bytes);
      return { reader: new RawReader(bytes), writer, sizePrefixed: new SizePrefixedFraming(writer, 0, false) };
    });
  }
}

/** Chronicle's text style, with text documents. */
export class TextWire extends Wire {
  constructor(bytes: Bytes = Bytes.elastic()) {
    super(bytes, () => textFormat(new TextWriter(bytes, false), parseTextDocument, 'yaml'));
    this.useTextDocuments();
  }
}

/** Writes Chronicle's text style and reads all of YAML 1.2, with text documents. */
export class YamlWire extends Wire {
  constructor(bytes: Bytes = Bytes.elastic()) {
    super(bytes, () => textFormat(new TextWriter(bytes, true), yamlParser('repeatable'), 'yaml'));
    this.useTextDocuments();
  }
}

/** JSON, with a document a line. */
export class JSONWire extends Wire {
  constructor(bytes: Bytes = Bytes.elastic()) {
    super(bytes, () => textFormat(new JsonWriter(bytes, { isForJava: true }), parseJsonDocument, 'json'));
    this.useTextDocuments();
  }
}
