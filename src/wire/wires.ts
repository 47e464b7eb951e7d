// Each wire is the one Wire class put together with a format's reader, writer and framings.

import { checkOptions } from '../bytes/arguments.js';
import { Bytes } from '../bytes/bytes.js';
import { BinaryReader } from './binary/binary-reader.js';
import { type BinaryWireOptions, BinaryWriter } from './binary/binary-writer.js';
import { PADDING } from './binary/codes.js';
import { checkCompression } from './compression.js';
import { type CsvOptions, checkCsvOptions } from './csv/csv-options.js';
import { SizePrefixedFraming } from './documents/size-prefixed.js';
import { TextFraming, type TextSyntax } from './documents/text-documents.js';
import type { FormatWriter, RootKeys } from './format.js';
import { parseJsonDocument } from './json/json-parser.js';
import { JsonWriter } from './json/json-writer.js';
import { BINARY_LOSSES, JSON_LOSSES, TEXT_LOSSES } from './losses.js';
import { part } from './parts.js';
import { RawReader } from './raw/raw-reader.js';
import { RawWriter } from './raw/raw-writer.js';
import { skimJson } from './tape/json-skimmer.js';
import type { Skimmer } from './tape/outline.js';
import { Char } from './tape/scanner.js';
import type { DocumentParser } from './tape/tape.js';
import { TapeReader } from './tape/tape-reader.js';
import { textParser, yamlParser } from './text/document-parsers.js';
import { skimText } from './text/text-skimmer.js';
import { TextWriter } from './text/text-writer.js';
import { type Format, Wire } from './wire.js';

function textFormat(writer: FormatWriter, parse: DocumentParser, syntax: TextSyntax, skim?: Skimmer): Format {
  const reader = new TapeReader(writer.bytes, parse, syntax === 'json', skim);
  return {
    reader,
    writer,
    losses: syntax === 'json' ? JSON_LOSSES : TEXT_LOSSES,
    sizePrefixed: new SizePrefixedFraming(writer, Char.space, true),
    textDocuments: new TextFraming(writer, reader, syntax),
  };
}

/** @internal */
export function yamlFormat(bytes: Bytes, rootKeys: RootKeys): Format {
  return textFormat(new TextWriter(bytes, true), yamlParser(rootKeys), 'yaml');
}

export class BinaryWire extends Wire {
  constructor(bytes: Bytes = Bytes.elastic(), options: BinaryWireOptions = {}) {
    checkOptions(options, ['fieldless', 'numericFields', 'fixed', 'compression']);
    if (options.compression !== undefined) checkCompression(options.compression);
    super(bytes, () => {
      const writer = new BinaryWriter(bytes, { ...options });
      const reader = new BinaryReader(bytes, !options.fieldless, options.numericFields);
      return { reader, writer, losses: BINARY_LOSSES, sizePrefixed: new SizePrefixedFraming(writer, PADDING, false) };
    });
  }
}

export class RawWire extends Wire {
  constructor(bytes: Bytes = Bytes.elastic()) {
    super(bytes, () => {
      const writer = new RawWriter(bytes);
      return {
        reader: new RawReader(bytes),
        writer,
        losses: BINARY_LOSSES,
        sizePrefixed: new SizePrefixedFraming(writer, 0, false),
      };
    });
  }
}

/** Chronicle's text style, with text documents. */
export class TextWire extends Wire {
  constructor(bytes: Bytes = Bytes.elastic()) {
    super(bytes, () => textFormat(new TextWriter(bytes, false), textParser, 'yaml', skimText));
    this.useTextDocuments();
  }

  static from(text: string): TextWire {
    return new TextWire(Bytes.from(text));
  }
}

/** Writes Chronicle's text style and reads all of YAML 1.2, with text documents. */
export class YamlWire extends Wire {
  constructor(bytes: Bytes = Bytes.elastic()) {
    super(bytes, () => yamlFormat(bytes, 'repeatable'));
    this.useTextDocuments();
  }

  static from(text: string): YamlWire {
    return new YamlWire(Bytes.from(text));
  }
}

/** JSON, with a document a line. */
export class JSONWire extends Wire {
  constructor(bytes: Bytes = Bytes.elastic()) {
    super(bytes, () => textFormat(new JsonWriter(bytes, { isForJava: true }), parseJsonDocument, 'json', skimJson));
    this.useTextDocuments();
  }

  static from(text: string): JSONWire {
    return new JSONWire(Bytes.from(text));
  }
}

/** @internal */
export function jsonLinesWire(bytes: Bytes): Wire {
  const wire = new JSONWire(bytes);
  (wire.format.reader as TapeReader).hasLowerCaseEnums = true;
  return wire;
}

/** A header, then a row for each mapping or document. */
export class CSVWire extends Wire {
  constructor(bytes: Bytes = Bytes.elastic(), options: CsvOptions = {}) {
    super(bytes, () => part('./csv/csv-format.js').csvFormat(bytes, checkCsvOptions(options)));
  }

  static from(text: string, options?: CsvOptions): CSVWire {
    return new CSVWire(Bytes.from(text), options);
  }
}
