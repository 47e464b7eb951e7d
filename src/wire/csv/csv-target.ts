import type { Bytes } from '../../bytes/bytes.js';
import { joinPath } from '../../bytes/wire-error.js';
import type { TokenSink } from '../format.js';
import { CSV_LOSSES } from '../losses.js';
import { TreeBuilder } from '../tree.js';
import type { Warnings } from '../warnings.js';
import type { CsvOptions } from './csv-options.js';
import { BLANK_ROW, isBlankRow, type Row, RowSpeller } from './rows.js';

/** The header cannot change once it is out, so this many rows, or characters of them, are seen first. */
const ROWS_BEFORE_HEADER = 1000;
const CHARACTERS_BEFORE_HEADER = 2 ** 23;

interface PendingRow {
  readonly row: Row;
  readonly path: string;
  readonly document: number | undefined;
}

/** Writes documents of any shape as rows, with a warning for what does not fit. */
export class CsvTarget {
  readonly losses = CSV_LOSSES;
  private readonly speller: RowSpeller;
  private readonly columns: Set<string>;
  private pending: PendingRow[] = [];
  private pendingCharacters = 0;
  private hasHeader = false;

  constructor(
    private readonly output: Bytes,
    private readonly options: CsvOptions,
    private readonly warnings: Warnings,
  ) {
    this.speller = new RowSpeller(options);
    this.columns = new Set(options.columns);
  }

  write(fill: (sink: TokenSink) => void): void {
    const builder = new TreeBuilder(true);
    fill(builder);
    const top = builder.take();
    const { document } = this.warnings;
    const lose = (change: string, path: string): void => this.warnings.loss(`in CSV, ${change}`, { path });
    const isGrowing = !this.hasHeader && this.options.columns === undefined;
    for (const [row, path] of this.speller.rowsOf(
      top.kind === 'sequence' && top.children.length === 1 ? top.children[0] : top,
      lose,
    )) {
      if (isBlankRow(row)) lose(BLANK_ROW, path);
      this.pending.push({ row, path, document });
      if (!isGrowing) continue;
      for (const [name, cell] of row) {
        this.columns.add(name);
        this.pendingCharacters += cell.length;
      }
    }
    if (!isGrowing || this.pending.length >= ROWS_BEFORE_HEADER || this.pendingCharacters >= CHARACTERS_BEFORE_HEADER)
      this.end();
  }

  end(): void {
    const { columns, output, speller } = this;
    if (columns.size === 0) return;
    if (!this.hasHeader) output.append(speller.header(columns));
    this.hasHeader = true;
    for (const { row, path, document } of this.pending.splice(0)) {
      const line = speller.line(row, columns);
      for (const name of row.size < columns.size ? columns : []) {
        if (row.has(name)) continue;
        const field = joinPath(name, '');
        this.warnings.loss('in CSV, an absent field becomes null', {
          path: path && !field.startsWith('[') ? `${path}.${field}` : path + field,
          document,
        });
      }
      output.append(line);
    }
  }
}
