import { checkString } from '../bytes/arguments.js';
import { Bytes } from '../bytes/bytes.js';
import { encodeUtf8 } from '../bytes/utf8.js';
import { located } from '../bytes/wire-error.js';
import type { Infer, WireSchema } from './codec.js';
import { decodeText } from './convert/decode-text.js';
import { readFile, replaceFile } from './files.js';
import { parseHex } from './listing/hex-reader.js';
import { ReadAnyWire } from './read-any-wire.js';
import { readLoneValue, readValues, writeLoneValue } from './whole-values.js';
import type { Wire } from './wire.js';
import { BinaryWire, CSVWire, JSONWire, jsonLinesWire, RawWire, TextWire, YamlWire } from './wires.js';

/** The formats, under Java's names. As in Java, TEXT, YAML and JSON put a size before each document. */
export class WireType {
  static readonly BINARY: WireType = new WireType('BINARY', false, (bytes) => new BinaryWire(bytes));
  static readonly BINARY_LIGHT: WireType = new WireType('BINARY_LIGHT', false, (bytes) => new BinaryWire(bytes));
  static readonly FIELDLESS_BINARY: WireType = new WireType(
    'FIELDLESS_BINARY',
    false,
    (bytes) => new BinaryWire(bytes, { fieldless: true }),
  );
  static readonly COMPRESSED_BINARY: WireType = new WireType(
    'COMPRESSED_BINARY',
    false,
    (bytes) => new BinaryWire(bytes, { compression: 'lzw' }),
  );
  static readonly RAW: WireType = new WireType('RAW', false, (bytes) => new RawWire(bytes));
  static readonly TEXT: WireType = new WireType('TEXT', true, (bytes) =>
    new TextWire(bytes).useBinaryDocumentsByDefault(),
  );
  static readonly YAML: WireType = new WireType('YAML', true, (bytes) =>
    new YamlWire(bytes).useBinaryDocumentsByDefault(),
  );
  static readonly YAML_ONLY: WireType = new WireType('YAML_ONLY', true, (bytes) => new YamlWire(bytes));
  static readonly JSON: WireType = new WireType('JSON', true, (bytes) =>
    new JSONWire(bytes).useBinaryDocumentsByDefault(),
  );
  static readonly JSON_ONLY: WireType = new WireType('JSON_ONLY', true, (bytes) => new JSONWire(bytes));
  static readonly JSONL: WireType = new WireType('JSONL', true, jsonLinesWire);
  static readonly CSV: WireType = new WireType('CSV', true, (bytes) => new CSVWire(bytes));
  static readonly READ_ANY: WireType = new WireType('READ_ANY', true, (bytes) => new ReadAnyWire(bytes));

  private constructor(
    readonly name: string,
    private readonly takesText: boolean,
    private readonly create: (bytes: Bytes) => Wire,
  ) {}

  apply(bytes: Bytes): Wire {
    return this.create(bytes);
  }

  /** One value as text. As in Java, a binary type gives a hex dump. */
  asString(value: unknown): string;
  asString<S extends WireSchema>(value: Infer<S>, schema: S): string;
  asString(value: unknown, schema?: WireSchema): string {
    const bytes = this.encode(value, schema);
    return this.takesText ? bytes.toString() : bytes.toHexString();
  }

  /** Reads what `asString` gives. Anything after the one value is an error; in CSV, that value is the array of rows. */
  fromString(text: string): unknown;
  fromString<S extends WireSchema>(text: string, schema: S): Infer<S>;
  fromString(text: string, schema?: WireSchema): unknown {
    checkString(text);
    return readLoneValue(this.apply(Bytes.wrap(this.takesText ? encodeUtf8(text) : parseHex(text))), schema);
  }

  /** Writes one value, and replaces the file in one step. The file helpers need Node. */
  toFile(file: string, value: unknown): void;
  toFile<S extends WireSchema>(file: string, value: Infer<S>, schema: S): void;
  toFile(file: string, value: unknown, schema?: WireSchema): void {
    replaceFile(file, this.encode(value, schema).toUint8Array());
  }

  /** Reads a file of one value. Text may be UTF-8 or UTF-16. */
  fromFile(file: string): unknown;
  fromFile<S extends WireSchema>(file: string, schema: S): Infer<S>;
  fromFile(file: string, schema?: WireSchema): unknown {
    try {
      return readLoneValue(this.open(file), schema);
    } catch (error) {
      throw located(error, { file });
    }
  }

  /** Reads each value, data document or row of a file in turn. */
  streamFromFile(file: string): IterableIterator<unknown>;
  streamFromFile<S extends WireSchema>(file: string, schema: S): IterableIterator<Infer<S>>;
  *streamFromFile(file: string, schema?: WireSchema): IterableIterator<unknown> {
    try {
      yield* readValues(this.open(file), schema);
    } catch (error) {
      throw located(error, { file });
    }
  }

  toString(): string {
    return this.name;
  }

  private encode(value: unknown, schema: WireSchema | undefined): Bytes {
    const wire = this.apply(Bytes.elastic());
    writeLoneValue(wire, value, schema);
    return wire.bytes;
  }

  private open(file: string): Wire {
    let data = readFile(file);
    if (this.takesText) decodeText(undefined, (text) => (data = text))(data, true);
    return this.apply(Bytes.wrap(data));
  }
}
