// Each row is a document: a mapping from the header's names to its cells.
import type { Bytes } from '../../bytes/bytes.js';
import { show, WireError } from '../../bytes/wire-error.js';
import { parseFloat64, parseInteger } from '../scalars/numbers.js';
import { isLineEnd, Scanner, textPlace } from '../tape/scanner.js';
import type { Tape } from '../tape/tape.js';
import type { Warnings } from '../warnings.js';
import { BOOLEAN, DECIMAL, INTEGER, needsQuotes, unguard } from './cell-text.js';
import type { CsvOptions, DecimalMark } from './csv-options.js';
import { DELIMITERS, findLayout, isNumber, type Layout } from './layout.js';
import { type Cell, filledWidth, isFilled, readRecord } from './records.js';

/** A decimal in one country, and thousands in another. */
const AMBIGUOUS = /^-?[1-9]\d{0,2}[.,]\d{3}$/;
/** Each shows that its mark groups thousands. */
const GROUPED_BY = {
  ',': /^[-+]?\d{1,3},\d{3}(?:(?:,\d{3}){1,9}(?:\.\d+)?|\.\d+)$/,
  '.': /^[-+]?\d{1,3}\.\d{3}(?:(?:\.\d{3}){1,9}(?:,\d+)?|,\d+)$/,
};
/** Numbers as accounts and typesetters write them. */
const OTHER_NUMBER =
  /^(?:[-+]?\d{1,3}(?:['’ \xa0\u202f]\d{3}){1,9}(?:[.,]\d+)?|-?\.\d+|−\d[\d.,]*|\(\d+[.,]\d+\)|\d[\d.,]*-)$/;
const LOOKAHEAD_BYTES = 64 * 1024;
const HEADER_ADVICE =
  'if the header is not the first line, set skipLines, and if the delimiter is wrong, set delimiter';

interface Table {
  readonly generation: number;
  readonly delimiter: string;
  readonly names: readonly string[];
  /** The offset in the whole input at which the rows start. */
  readonly start: number;
  /** Whether every cell is quoted, so that quotes say nothing of its type. */
  quotesAll: boolean;
  /** The line of the first row, if it holds only words. */
  textRowLine: number | undefined;
  rows: number;
  decimal: DecimalMark | undefined;
  /** The columns that have had a notice about a number. */
  readonly noticed: Set<string>;
}

export class CsvParser {
  private table: Table | undefined;

  /** @param isMoreToCome whether the bytes are only a part of the input */
  constructor(
    private readonly options: CsvOptions,
    private readonly warnings: Warnings,
    private readonly isMoreToCome: () => boolean = () => false,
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
      quotesAll: isAllQuoted(header) && header.some(({ text }) => !needsQuotes(text, delimiter) && text !== ''),
      decimal: this.options.decimal ?? (delimiter === ',' ? '.' : undefined),
      noticed: new Set(),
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
    table.quotesAll &&= isAllQuoted(cells);
    const row = tape.open('mapping', offset);
    for (let i = 0; i < names.length; i++) {
      tape.field(names[i], cells[i].offset);
      try {
        this.addCell(tape, cells[i], names[i], table, scanner);
      } catch (error) {
        throw scanner.locate(error, cells[i].offset);
      }
    }
    tape.close(row);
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

  private addCell(tape: Tape, cell: Cell, name: string, table: Table, scanner: Scanner): void {
    const { text, offset } = cell;
    const isTyped = !cell.isQuoted || table.quotesAll;
    if (isTyped && text === '') tape.scalar('null', null, offset, text);
    else if (isTyped && INTEGER.test(text)) tape.scalar('integer', parseInteger(text) as number, offset, text);
    else if (isTyped && BOOLEAN.test(text)) tape.scalar('bool', /^t/i.test(text), offset, text);
    else if (this.isFloat(cell, table, scanner)) {
      // Files with semicolons mostly come from where a point groups thousands.
      const isDoubtful = table.delimiter === ';' && table.decimal === '.' && this.options.decimal === undefined;
      if (isDoubtful && AMBIGUOUS.test(text))
        this.noticeOnce(
          table,
          name,
          'is taken as a decimal; if its point groups thousands, set decimal',
          cell,
          scanner,
        );
      tape.scalar('float', parseFloat64(text.replace(',', '.')) as number, offset, text);
    } else {
      const isDecimal = DECIMAL.test(text) && (isTyped || text.includes(','));
      if (isDecimal || GROUPED_BY[','].test(text) || GROUPED_BY['.'].test(text) || OTHER_NUMBER.test(text)) {
        const advice = isDecimal ? '; for the other mark, set decimal' : '';
        this.noticeOnce(
          table,
          name,
          `is kept as text, since a number is written as -1234${table.decimal ?? '.'}5${advice}`,
          cell,
          scanner,
        );
      }
      tape.scalar('text', unguard(text), offset);
    }
  }

  private noticeOnce(
    { noticed }: Table,
    column: string,
    reason: string,
    { text, offset }: Cell,
    { bytes }: Scanner,
  ): void {
    if (noticed.size < noticed.add(column).size)
      this.warnings.notice(`${show(text)} ${reason}`, textPlace(bytes, offset));
  }

  private isFloat({ text, isQuoted, offset }: Cell, table: Table, scanner: Scanner): boolean {
    const match = DECIMAL.exec(text);
    const mark = match?.[1] as DecimalMark | undefined;
    // A decimal comma between commas has to be quoted.
    if (match === null || (isQuoted && !table.quotesAll && mark !== table.delimiter)) return false;
    if (mark === undefined) return true;
    if (table.decimal === undefined) {
      table.decimal = AMBIGUOUS.test(text) ? this.settleMark(text, offset, table, scanner) : mark;
      const isUnusual = table.decimal === ',' && table.delimiter !== ';';
      if (isUnusual) this.warnings.notice('the decimal mark is taken to be a comma', textPlace(scanner.bytes, offset));
    }
    return mark === table.decimal;
  }

  /** Looks on from an ambiguous number for one that is not. */
  private settleMark(
    text: string,
    offset: number,
    { delimiter, quotesAll }: Table,
    { bytes, end }: Scanner,
  ): DecimalMark {
    const scanner = new Scanner(bytes, offset, end);
    while (scanner.at < offset + LOOKAHEAD_BYTES) {
      const cells = readRecord(scanner, delimiter.charCodeAt(0));
      if (cells === undefined) {
        this.waitForMore(scanner);
        break;
      }
      for (const { text: other, isQuoted } of cells) {
        if (GROUPED_BY['.'].test(other)) return ',';
        if (GROUPED_BY[','].test(other)) return '.';
        const mark = (isQuoted && !quotesAll) || AMBIGUOUS.test(other) ? undefined : DECIMAL.exec(other)?.[1];
        if (mark !== undefined) return mark as DecimalMark;
      }
    }
    if (text.includes('.') && delimiter !== ';') return '.';
    throw new WireError('MALFORMED', `${text} may be a decimal or thousands; set decimal to . or ,`);
  }

  private waitForMore(scanner: Scanner): void {
    if (this.isMoreToCome()) throw scanner.cutShort('more rows', scanner.end);
  }
}

function isAllQuoted(cells: readonly Cell[]): boolean {
  return cells.every((cell) => cell.isQuoted || !isFilled(cell));
}
