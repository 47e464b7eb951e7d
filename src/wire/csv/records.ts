// RFC 4180 records. csv-parse says whether a cell was quoted only in a mode that is several times slower than all the
// rest of a conversion (docs/performance.md), and only quotes tell the text "1" from the number.
import { afterByteOrderMark, Char, END, isLineEnd, type Scanner } from '../tape/scanner.js';

export interface Cell {
  readonly text: string;
  readonly isQuoted: boolean;
  readonly offset: number;
}

export function isFilled({ text, isQuoted }: Cell): boolean {
  return isQuoted || text !== '';
}

/** The number of cells up to the last that holds anything. */
export function filledWidth(cells: readonly Cell[]): number {
  return cells.findLastIndex(isFilled) + 1;
}

/** Reads the next record that holds anything. Undefined at the end of the text. */
export function readRecord(scanner: Scanner, delimiter: number): Cell[] | undefined {
  while (scanner.peek() !== END) {
    scanner.at = afterByteOrderMark(scanner.data, scanner.at, scanner.end);
    const cells = [readCell(scanner, delimiter)];
    while (scanner.accept(delimiter)) cells.push(readCell(scanner, delimiter));
    skipLineEnd(scanner);
    if (cells.some(isFilled)) return cells;
  }
  return undefined;
}

export function skipLineEnd(scanner: Scanner): void {
  scanner.accept(Char.carriageReturn);
  scanner.accept(Char.newline);
}

/** Spaces around a cell are dropped, as in Java. */
function readCell(scanner: Scanner, delimiter: number): Cell {
  const isPadding = (byte: number): boolean => byte === Char.space || (byte === Char.tab && delimiter !== Char.tab);
  scanner.skipWhile(isPadding);
  const offset = scanner.at;
  if (scanner.peek() === Char.doubleQuote) {
    const text = readQuoted(scanner);
    scanner.skipWhile(isPadding);
    const next = scanner.peek();
    if (next !== delimiter && !isLineEnd(next)) throw scanner.expected('a delimiter after the closing quote');
    return { text, isQuoted: true, offset };
  }
  let end = offset;
  for (let byte = scanner.peek(); byte !== delimiter && !isLineEnd(byte); byte = scanner.peek()) {
    if (byte < Char.space && byte !== Char.tab) throw scanner.expected('text');
    scanner.at++;
    if (!isPadding(byte)) end = scanner.at;
  }
  return { text: scanner.text(offset, end), isQuoted: false, offset };
}

function readQuoted(scanner: Scanner): string {
  const opening = scanner.at++;
  do {
    scanner.skipWhile((byte) => byte !== Char.doubleQuote);
    if (!scanner.accept(Char.doubleQuote)) throw scanner.cutShort('this quote to be closed', opening);
  } while (scanner.accept(Char.doubleQuote));
  return scanner.text(opening + 1, scanner.at - 1).replaceAll('""', '"');
}
