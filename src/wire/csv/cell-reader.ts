// Gives each cell its type, learning the file's decimal mark on the way.
import { show, WireError } from '../../bytes/wire-error.js';
import { parseFloat64, parseInteger } from '../scalars/numbers.js';
import { Scanner, textPlace } from '../tape/scanner.js';
import type { Tape } from '../tape/tape.js';
import type { Warnings } from '../warnings.js';
import { BOOLEAN, DECIMAL, INTEGER, needsQuotes, unguard } from './cell-text.js';
import type { DecimalMark } from './csv-options.js';
import type { Layout } from './layout.js';
import { type Cell, isFilled, readRecord } from './records.js';

/** A decimal in one country, and thousands in another. */
const AMBIGUOUS = /^-?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED_BY_COMMAS = /^[-+]?\d{1,3},\d{3}(?:(?:,\d{3}){1,9}(?:\.\d+)?|\.\d+)$/;
const GROUPED_BY_POINTS = /^[-+]?\d{1,3}\.\d{3}(?:(?:\.\d{3}){1,9}(?:,\d+)?|,\d+)$/;
/** Numbers as accounts and typesetters write them. */
const OTHER_NUMBER =
  /^(?:[-+]?\d{1,3}(?:['’ \xa0\u202f]\d{3}){1,9}(?:[.,]\d+)?|-?\.\d+|−\d[\d.,]*|\(\d+[.,]\d+\)|\d[\d.,]*-)$/;
const LOOKAHEAD_BYTES = 64 * 1024;

export class CellReader {
  private readonly delimiter: string;
  private decimal: DecimalMark | undefined;
  /** Whether every cell so far is quoted, so that quotes say nothing of its type. */
  private quotesAll: boolean;
  /** The columns that have had a notice. */
  private readonly noticed = new Set<number>();

  /** @param atEnd is called when the text runs out, and throws if more is to come */
  constructor(
    { delimiter, header }: Layout,
    private readonly givenDecimal: DecimalMark | undefined,
    private readonly warnings: Warnings,
    private readonly atEnd: (scanner: Scanner) => void,
  ) {
    this.delimiter = delimiter;
    this.decimal = givenDecimal ?? (delimiter === ',' ? '.' : undefined);
    this.quotesAll = isAllQuoted(header) && header.some(({ text }) => !needsQuotes(text, delimiter));
  }

  addRow(tape: Tape, names: readonly string[], cells: readonly Cell[], scanner: Scanner): void {
    this.quotesAll &&= isAllQuoted(cells);
    const row = tape.open('mapping', cells[0].offset);
    for (let column = 0; column < names.length; column++) {
      const { text, offset } = cells[column];
      tape.field(names[column], offset);
      try {
        const remark = this.addCell(tape, cells[column], scanner);
        if (remark === undefined || this.noticed.has(column)) continue;
        this.noticed.add(column);
        this.warnings.notice(`${show(text)} ${remark}`, textPlace(scanner.bytes, offset));
      } catch (error) {
        throw scanner.locate(error, offset);
      }
    }
    tape.close(row);
  }

  /** Returns a remark if the cell may have been meant otherwise. */
  private addCell(tape: Tape, cell: Cell, scanner: Scanner): string | undefined {
    const { text, offset } = cell;
    const isTyped = !cell.isQuoted || this.quotesAll;
    if (isTyped && text === '') {
      tape.scalar('null', null, offset, text);
    } else if (isTyped && INTEGER.test(text)) {
      tape.scalar('integer', parseInteger(text) as number, offset, text);
    } else if (isTyped && BOOLEAN.test(text)) {
      tape.scalar('bool', /^t/i.test(text), offset, text);
    } else if (this.isFloat(cell, scanner)) {
      tape.scalar('float', parseFloat64(text.replace(',', '.')) as number, offset, text);
      return this.remarkOnFloat(text);
    } else {
      tape.scalar('text', unguard(text), offset);
      return this.remarkOnText(text, isTyped);
    }
    return undefined;
  }

  /** Files with semicolons mostly come from where a point groups thousands. */
  private remarkOnFloat(text: string): string | undefined {
    const isDoubtful = this.delimiter === ';' && this.decimal === '.' && this.givenDecimal === undefined;
    return isDoubtful && AMBIGUOUS.test(text)
      ? 'is taken as a decimal; if its point groups thousands, set decimal'
      : undefined;
  }

  private remarkOnText(text: string, isTyped: boolean): string | undefined {
    const hasOtherMark = DECIMAL.test(text) && (isTyped || text.includes(','));
    if (!hasOtherMark && !GROUPED_BY_COMMAS.test(text) && !GROUPED_BY_POINTS.test(text) && !OTHER_NUMBER.test(text))
      return undefined;
    const remark = `is kept as text, since a number is written as -1234${this.decimal ?? '.'}5`;
    return hasOtherMark ? `${remark}; for the other mark, set decimal` : remark;
  }

  private isFloat(cell: Cell, scanner: Scanner): boolean {
    const match = DECIMAL.exec(cell.text);
    const mark = match?.[1] as DecimalMark | undefined;
    // A decimal comma between commas has to be quoted.
    if (match === null || (cell.isQuoted && !this.quotesAll && mark !== this.delimiter)) return false;
    if (mark === undefined) return true;
    if (this.decimal === undefined) {
      this.decimal = AMBIGUOUS.test(cell.text) ? this.settleMark(cell, scanner) : mark;
      if (this.decimal === ',' && this.delimiter !== ';') {
        this.warnings.notice('the decimal mark is taken to be a comma', textPlace(scanner.bytes, cell.offset));
      }
    }
    return mark === this.decimal;
  }

  /** Looks on from an ambiguous number for one that is not. */
  private settleMark(cell: Cell, { bytes, end }: Scanner): DecimalMark {
    const scanner = new Scanner(bytes, cell.offset, end);
    while (scanner.at < cell.offset + LOOKAHEAD_BYTES) {
      const cells = readRecord(scanner, this.delimiter.charCodeAt(0));
      if (cells === undefined) {
        this.atEnd(scanner);
        break;
      }
      for (const { text, isQuoted } of cells) {
        if (GROUPED_BY_POINTS.test(text)) return ',';
        if (GROUPED_BY_COMMAS.test(text)) return '.';
        const mark = (isQuoted && !this.quotesAll) || AMBIGUOUS.test(text) ? undefined : DECIMAL.exec(text)?.[1];
        if (mark !== undefined) return mark as DecimalMark;
      }
    }
    if (cell.text.includes('.') && this.delimiter !== ';') return '.';
    throw new WireError('MALFORMED', `${cell.text} may be a decimal or thousands; set decimal to . or ,`);
  }
}

function isAllQuoted(cells: readonly Cell[]): boolean {
  return cells.every((cell) => cell.isQuoted || !isFilled(cell));
}
