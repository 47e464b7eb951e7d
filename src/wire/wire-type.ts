import type { Bytes } from '../bytes/bytes.js';
import type { Wire } from './wire.js';
import { BinaryWire, JSONWire, RawWire, TextWire, YamlWire } from './wires.js';

/** The formats, under Java's names. As in Java, `writeDocument` puts a size first in all but the `_ONLY` ones. */
export class WireType {
  static readonly BINARY: WireType = new WireType('BINARY', (bytes) => new BinaryWire(bytes));
  static readonly BINARY_LIGHT: WireType = new WireType('BINARY_LIGHT', (bytes) => new BinaryWire(bytes));
  static readonly FIELDLESS_BINARY: WireType = new WireType(
    'FIELDLESS_BINARY',
    (bytes) => new BinaryWire(bytes, { fieldless: true }),
  );
  static readonly RAW: WireType = new WireType('RAW', (bytes) => new RawWire(bytes));
  static readonly TEXT: WireType = new WireType('TEXT', (bytes) => new TextWire(bytes).useBinaryDocumentsByDefault());
  static readonly YAML: WireType = new WireType('YAML', (bytes) => new YamlWire(bytes).useBinaryDocumentsByDefault());
  static readonly YAML_ONLY: WireType = new WireType('YAML_ONLY', (bytes) => new YamlWire(bytes));
  static readonly JSON: WireType = new WireType('JSON', (bytes) => new JSONWire(bytes).useBinaryDocumentsByDefault());
  static readonly JSON_ONLY: WireType = new WireType('JSON_ONLY', (bytes) => new JSONWire(bytes));

  private constructor(
    readonly name: string,
    private readonly create: (bytes: Bytes) => Wire,
  ) {}

  apply(bytes: Bytes): Wire {
    return this.create(bytes);
  }

  toString(): string {
    return this.name;
  }
}
