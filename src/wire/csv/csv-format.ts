import type { Bytes } from '../../bytes/bytes.js';
import { RowFraming } from '../documents/rows.js';
import { CSV_LOSSES } from '../losses.js';
import { TapeReader } from '../tape/tape-reader.js';
import { Warnings } from '../warnings.js';
import type { Format } from '../wire.js';
import type { CsvOptions } from './csv-options.js';
import { CsvParser } from './csv-parser.js';
import { CsvWriter } from './csv-writer.js';

/** @param isMoreToCome whether the bytes are only a part of the input */
export function csvFormat(
  bytes: Bytes,
  options: CsvOptions = {},
  warnings = new Warnings(),
  isMoreToCome = (): boolean => false,
): Format {
  const writer = new CsvWriter(bytes, options);
  const reader = new TapeReader(bytes, new CsvParser(options, warnings, isMoreToCome).parse, false);
  return { reader, writer, losses: CSV_LOSSES, textDocuments: new RowFraming(writer, reader) };
}
