import { WireError } from '../../bytes/wire-error.js';
import type { CsvWriter } from '../csv/csv-writer.js';
import type { TapeReader } from '../tape/tape-reader.js';
import type { DocumentKind, Framing } from './framing.js';

/** In CSV, each row is a document. */
export class RowFraming implements Framing {
  constructor(
    private readonly writer: CsvWriter,
    private readonly reader: TapeReader,
  ) {}

  begin(isMetaData: boolean, isNotComplete: boolean): void {
    if (isMetaData || isNotComplete) throw new WireError('UNSUPPORTED', 'a CSV row cannot be marked');
    this.writer.startRoot(true);
  }

  commit(): void {
    this.writer.commit();
  }

  open(): DocumentKind | undefined {
    return this.reader.loadDocument() ? 'data' : undefined;
  }

  close(): void {
    // Parsing has moved the read position already.
  }
}
