import { Bytes } from '../../bytes/bytes.js';
import { encodeUtf8 } from '../../bytes/utf8.js';
import { mismatch, WireError } from '../../bytes/wire-error.js';
import type { DocumentIn } from '../documents/document.js';
import { HEADER_BYTES } from '../documents/header.js';
import { textPlace } from '../tape/scanner.js';
import { TextWriter } from '../text/text-writer.js';
import { Wire } from '../wire.js';
import { BinaryWire, JSONWire, RawWire, TextWire, textFormat } from '../wires.js';
import { type RootKeys, yamlParser } from '../yaml/yaml-parser.js';
import { asUtf8, detectFormat, hasHeader, isBareBinary } from './detect.js';
import { checkFormatName, type FormatName, isBinaryFormat } from './formats.js';

/** The documents of a whole input. Unlike a wire, which may yet be written to, it takes leftover bytes as an error. */
export class DocumentSource implements DocumentIn {
  readonly format: FormatName;
  private readonly wire: Wire;
  private readonly isSizePrefixed: boolean;
  /** Whether the input is binary values with no document around them. */
  readonly isBare: boolean;
  private count = 0;

  constructor(input: string | Uint8Array, from: FormatName | undefined, rootKeys: RootKeys) {
    if (typeof input !== 'string' && !(input instanceof Uint8Array)) throw mismatch('a string or a Uint8Array', input);
    const isBinary = from !== undefined && isBinaryFormat(checkFormatName(from));
    if (isBinary && typeof input === 'string') throw mismatch(`a Uint8Array of ${from} data`, input);
    const data = typeof input === 'string' ? encodeUtf8(input) : isBinary ? input : asUtf8(input);
    this.format = from ?? detectFormat(data);
    this.wire = createWire(Bytes.wrap(data), this.format, rootKeys);
    this.isBare = (this.format === 'binary' || this.format === 'fieldless') && isBareBinary(data);
    this.isSizePrefixed = isBinaryFormat(this.format) || (hasHeader(data) && data.subarray(0, 4).includes(0));
    if (this.isBare) this.wire.useNoFraming();
    else if (this.isSizePrefixed) this.wire.useBinaryDocuments();
  }

  /** Reads the next document, data or metadata. False at the end. */
  next(read: (wire: Wire, isMetaData: boolean) => unknown): boolean {
    const { wire } = this;
    const document = wire.readingDocument();
    if (!document.isPresent) {
      this.checkEnd();
      return false;
    }
    this.count++;
    try {
      if (this.format === 'binary') checkSelfDescribing(wire.bytes);
      read(wire, document.isMetaData);
    } finally {
      document.close();
    }
    return true;
  }

  readDocument(read: (wire: Wire) => unknown): boolean {
    let hasRead = false;
    const readData = (wire: Wire, isMetaData: boolean): void => {
      hasRead = !isMetaData;
      if (hasRead) read(wire);
    };
    while (!hasRead) if (!this.next(readData)) return false;
    return true;
  }

  private checkEnd(): void {
    const { bytes } = this.wire;
    if (this.format === 'json' && this.count === 0) {
      throw new WireError('TRUNCATED', 'the input ends early: expected a JSON value', textPlace(bytes, bytes.writeAt));
    }
    if (!this.isSizePrefixed) return;
    // Zeros may follow, as they do in a file that was sized ahead of its content.
    const stray = bytes.data.subarray(bytes.readAt, bytes.writeAt).findIndex((byte) => byte !== 0);
    if (stray < 0) return;
    if (stray >= HEADER_BYTES) throw bytes.malformed('data follows a document header of zero');
    throw new WireError('TRUNCATED', 'a document is marked as not complete', bytes.placeOf(bytes.readAt));
  }
}

/** Bytes under 0x80 are valid small integers, so text or raw data would otherwise come out as a list of numbers. */
export function checkSelfDescribing(bytes: Bytes): void {
  if (bytes.readRemaining > 0 && bytes.data[bytes.readAt] <= 0x7f) {
    throw bytes.malformed('the document is not self-describing binary');
  }
}

function createWire(bytes: Bytes, format: FormatName, rootKeys: RootKeys): Wire {
  switch (format) {
    case 'yaml':
      return new Wire(bytes, () =>
        textFormat(new TextWriter(bytes, true), yamlParser(rootKeys), 'yaml'),
      ).useTextDocuments();
    case 'text':
      return new TextWire(bytes);
    case 'json':
    case 'jsonl':
      return new JSONWire(bytes);
    case 'raw':
      return new RawWire(bytes);
    default:
      return new BinaryWire(bytes, { fieldless: format === 'fieldless' });
  }
}
