// Each row is a document: a mapping from the header's names to its cells.
import type { Bytes } from '../../bytes/bytes.js';
import { show } from '../../bytes/wire-error.js';
import { isLineEnd, Scanner, textPlace } from '../tape/scanner.js';
import type { Tape } from '../tape/tape.js';
import type { Warnings } from '../warnings.js';
import { CellReader } from './cell-reader.js';
import { BOOLEAN, unguard } from './cell-text.js';
import type { CsvOptions } from './csv-options.js';
import { DELIMITERS, findLayout, isNumber, type Layout } from './layout.js';
import { type Cell, filledWidth, readRecord } from './records.js';

const HEADER_ADVICE =
  'if the header is not the first line, set skipLines, and if the delimiter is wrong, set delimiter';

interface Table {
  readonly generation: number;
  readonly delimiter: string;
  readonly names: readonly string[];
  /** The offset in the whole input at which the rows start. */
  readonly start: number;
  readonly cells: CellReader;
  /** The line of the first row, if it holds only words. */
  textRowLine: number | undefined;
  rows: number;
}

export class CsvParser {
  private table: Table | undefined;

  /** @param isMoreToCome whether the bytes are only a part of the input */
  constructor(
    private readonly options: CsvOptions,
    private readonly warnings: Warnings,
    private readonly isMoreToCome: () => boolean,
  ) {}

  readonly parse = (bytes: Bytes, tape: Tape): boolean => {
    const scanner = new Scanner(bytes, bytes.readAt, bytes.readLimit);
    if (this.table?.generation !== bytes.generation) this.table = this.readHeader(scanner);
    const { table } = this;
    if (table === undefined) return false;
    scanner.at = Math.max(bytes.readAt, table.start - bytes.origin);
    const cells = readRecord(scanner, table.delimiter.charCodeAt(0));
    if (cells !== undefined) this.addRow(tape, cells, table, scanner);
    bytes.readAt = scanner.at;
    return cells !== undefined;
  };

  private readHeader(scanner: Scanner): Table | undefined {
    const { bytes } = scanner;
    const layout = findLayout(scanner, this.options, () => this.waitForMore(scanner));
    if (layout === undefined) return undefined;
    const { delimiter, header } = layout;
    const names = header.slice(0, filledWidth(header)).map(({ text }) => unguard(text));
    const seen = new Set<string>();
    const repeated = names.findIndex((name) => seen.size === seen.add(name).size);
    if (repeated >= 0)
      throw scanner.malformed(`the column ${show(names[repeated])} appears twice`, header[repeated].offset);
    this.warnOfHeader(layout, bytes);
    return {
      generation: bytes.generation,
      delimiter,
      names,
      start: bytes.origin + layout.end,
      cells: new CellReader(layout, this.options.decimal, this.warnings, (ahead) => this.waitForMore(ahead)),
      textRowLine: undefined,
      rows: 0,
    };
  }

  private warnOfHeader({ titles, header, delimiter, rival }: Layout, bytes: Bytes): void {
    const [{ text: first, isQuoted }] = header;
    const other = rival ?? (header.length === 1 && !isQuoted ? DELIMITERS.find((it) => first.includes(it)) : undefined);
    if (other !== undefined) {
      const reason = `the delimiter is taken to be ${show(delimiter)}; if it is ${show(other)}, set delimiter`;
      this.warnings.notice(reason, textPlace(bytes, header[0].offset));
    }
    for (const [{ text, offset }] of titles) {
      this.warnings.loss(`${show(text)} is taken as a title above the header, and dropped`, textPlace(bytes, offset));
    }
    if (this.options.skipLines === undefined && header.some(isNumber)) {
      this.warnings.notice(
        'the header holds a number, so it may be a row; a CSV needs a header',
        textPlace(bytes, header[0].offset),
      );
    }
  }

  private addRow(tape: Tape, cells: readonly Cell[], table: Table, scanner: Scanner): void {
    const { names } = table;
    const [{ offset }] = cells;
    if (cells.length < names.length || filledWidth(cells) > names.length) {
      const isCut = cells.length < names.length && !isLineEnd(scanner.data[scanner.at - 1]);
      if (isCut) throw scanner.cutShort(`${names.length} cells in the row`, scanner.at);
      throw scanner.malformed(
        `the header has ${names.length} cells and this row has ${cells.length}; ${HEADER_ADVICE}`,
        offset,
      );
    }
    if (names.length > 1 && names.every((name, i) => name === cells[i].text)) {
      this.warnings.notice('a row repeats the header', textPlace(scanner.bytes, offset));
    }
    table.cells.addRow(tape, names, cells, scanner);
    if (++table.rows <= 2 && this.options.skipLines === undefined) this.checkFirstRows(cells, table, scanner.bytes);
  }

  /** A title with as many cells as the header passes for one. */
  private checkFirstRows(cells: readonly Cell[], table: Table, bytes: Bytes): void {
    if (table.rows === 1) {
      const isAllText =
        cells.length > 1 &&
        cells.every(({ text, isQuoted }) => !isQuoted && /^\p{L}/u.test(text) && !BOOLEAN.test(text));
      table.textRowLine = isAllText ? textPlace(bytes, cells[0].offset).line : undefined;
    } else if (table.textRowLine !== undefined && cells.some(isNumber)) {
      const reason = 'this row has words where the next has numbers; if it is the header, set skipLines';
      this.warnings.notice(reason, { line: table.textRowLine });
    }
  }

  private waitForMore(scanner: Scanner): void {
    if (this.isMoreToCome()) throw scanner.cutShort('more rows', scanner.end);
  }
}
