import { checkBetween, checkOptions } from '../../bytes/arguments.js';
import { mismatch, show, WireError } from '../../bytes/wire-error.js';

export type DecimalMark = '.' | ',';

export interface CsvOptions {
  /** One ASCII character. Reading detects a comma, semicolon, tab or bar; writing uses a comma. */
  readonly delimiter?: string | undefined;
  /** Reading detects it, and stops at a number such as 1.234 that the file leaves in doubt. */
  readonly decimal?: DecimalMark | undefined;
  /** How many lines stand above the header. Without this, a title of one cell is detected. */
  readonly skipLines?: number | undefined;
  /** The columns to write, in order. Without this, they are those of the first rows. */
  readonly columns?: readonly string[] | undefined;
}

export function checkCsvOptions(options: CsvOptions): CsvOptions {
  checkOptions(options, ['delimiter', 'decimal', 'skipLines', 'columns']);
  const { delimiter = ',', decimal = '.', skipLines = 0, columns = [] } = options;
  if (typeof delimiter !== 'string' || !/^[\t!#-&(-*,/:;<>?[-^`{-~]$/.test(delimiter)) {
    throw new WireError(
      'INVALID_USE',
      `${show(delimiter)} cannot be a delimiter; use a tab or a mark such as , ; or |`,
    );
  }
  if (decimal !== '.' && decimal !== ',') throw new WireError('INVALID_USE', 'the decimal mark must be . or ,');
  checkBetween('skipLines', skipLines, 0, Number.MAX_SAFE_INTEGER);
  if (!Array.isArray(columns) || columns.some((name) => typeof name !== 'string'))
    throw mismatch('a list of names', columns);
  if (new Set(columns).size < columns.length) throw new WireError('INVALID_USE', 'a column is named twice');
  return options;
}
