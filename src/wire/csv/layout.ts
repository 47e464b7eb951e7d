// Finds a file's delimiter and header. It reads no further than it must, so that a stream gives the same answer.
import { WireError } from '../../bytes/wire-error.js';
import { afterByteOrderMark, isLineEnd, Scanner } from '../tape/scanner.js';
import { DECIMAL, INTEGER } from './cell-text.js';
import type { CsvOptions } from './csv-options.js';
import { type Cell, filledWidth, isFilled, readRecord, skipLineEnd } from './records.js';

/** Where two fit equally well, the later wins: a comma is the likeliest to be a part of the text. */
export const DELIMITERS = [',', '|', ';', '\t'];
const MOST_TITLES = 10;
/** Excel's way to name the delimiter. */
const SEPARATOR_LINE = /^"?sep=([\t -~])"?$/i;
const LONGEST_SEPARATOR_LINE = 7;

export interface Layout {
  readonly delimiter: string;
  /** The records above the header. */
  readonly titles: readonly Cell[][];
  readonly header: readonly Cell[];
  readonly firstRow: readonly Cell[] | undefined;
  /** Where the rows start. */
  readonly end: number;
  /** Whether a header of several columns has a row under it that fits. */
  readonly isConfirmed: boolean;
  /** Another delimiter that fits too. */
  readonly rival?: string | undefined;
}

/** Reads the records of one reading of the text, on demand. */
class Reading {
  readonly records: Cell[][] = [];
  private readonly ends: number[] = [];
  private readonly scanner: Scanner;
  failure: unknown;

  constructor(
    { bytes, at, end }: Scanner,
    readonly delimiter: string,
    private readonly atEnd: () => void,
  ) {
    this.scanner = new Scanner(bytes, at, end);
  }

  record(index: number): Cell[] | undefined {
    while (this.records.length <= index && this.failure === undefined) {
      let cells: Cell[] | undefined;
      try {
        cells = readRecord(this.scanner, this.delimiter.charCodeAt(0));
      } catch (error) {
        if (error instanceof WireError && error.code === 'TRUNCATED') this.atEnd();
        this.failure = error;
        break;
      }
      if (cells === undefined) {
        this.atEnd();
        break;
      }
      this.records.push(cells);
      this.ends.push(this.scanner.at);
    }
    return this.records[index];
  }

  layoutAt(index: number): Layout {
    const { delimiter, records } = this;
    const [header, firstRow] = [records[index], this.record(index + 1)];
    const fits =
      firstRow !== undefined && firstRow.length >= filledWidth(header) && filledWidth(firstRow) <= header.length;
    return {
      delimiter,
      titles: records.slice(0, index),
      header,
      firstRow,
      end: this.ends[index],
      isConfirmed: fits && header.length > 1,
    };
  }
}

/**
 * Undefined if there is no record.
 * @param atEnd is called when the text runs out, and throws if more is to come
 */
export function findLayout(scanner: Scanner, options: CsvOptions, atEnd: () => void): Layout | undefined {
  scanner.at = afterByteOrderMark(scanner.data, scanner.at, scanner.end);
  for (let left = options.skipLines ?? 0; left > 0 && scanner.at < scanner.end; left--) skipLine(scanner);
  const named = takeSeparatorLine(scanner);
  const given = options.delimiter ?? named;
  const readings = (given === undefined ? DELIMITERS : [given]).map((it) => new Reading(scanner, it, atEnd));
  let undecided = readings;
  let best: Layout | undefined;
  for (let index = 0; index <= (options.skipLines === undefined ? MOST_TITLES : 0) && undecided.length > 0; index++) {
    undecided = undecided.filter((reading) => reading.record(index) !== undefined);
    const found = undecided.filter((reading) => !isTitle(reading.records[index]));
    undecided = undecided.filter((reading) => !found.includes(reading));
    const layouts = found
      .map((reading) => reading.layoutAt(index))
      // Under a title, numbers are more likely the rows of one column, with decimal commas.
      .filter(({ header }) => index === 0 || !header.some(isNumber))
      .reverse()
      .sort((a, b) => Number(b.isConfirmed) - Number(a.isConfirmed) || b.header.length - a.header.length);
    if (layouts[0]?.isConfirmed)
      return { ...layouts[0], rival: layouts[1]?.isConfirmed ? layouts[1].delimiter : undefined };
    if (index === 0 || layouts[0]?.firstRow !== undefined) best ??= layouts[0];
  }
  const [plain] = readings;
  if (best !== undefined || plain.record(0) !== undefined) return best ?? plain.layoutAt(0);
  if (plain.failure !== undefined) throw plain.failure;
  return undefined;
}

export function isNumber({ text, isQuoted }: Cell): boolean {
  return !isQuoted && (INTEGER.test(text) || DECIMAL.test(text));
}

function isTitle(cells: readonly Cell[]): boolean {
  return (filledWidth(cells) === 1 && isFilled(cells[0])) || (!cells[0].isQuoted && /^#\s/.test(cells[0].text));
}

function skipLine(scanner: Scanner): void {
  scanner.skipWhile((byte) => !isLineEnd(byte));
  skipLineEnd(scanner);
}

function takeSeparatorLine(scanner: Scanner): string | undefined {
  const head = scanner.data.subarray(scanner.at, Math.min(scanner.end, scanner.at + LONGEST_SEPARATOR_LINE + 1));
  const match = SEPARATOR_LINE.exec(String.fromCharCode(...head).split(/[\r\n]/)[0]);
  if (match !== null) skipLine(scanner);
  return match?.[1];
}
