import type { Bytes } from '../../bytes/bytes.js';
import { joinPath } from '../../bytes/wire-error.js';
import type { Container, TokenSink } from '../format.js';
import { CSV_LOSSES } from '../losses.js';
import { TreeBuilder, type TreeNode } from '../tree.js';
import type { Warnings } from '../warnings.js';
import type { CsvOptions } from './csv-options.js';
import { BLANK_ROW, isBlankRow, RowSpeller } from './rows.js';

/** The header cannot change once it is out, so this many rows, or characters of them, are seen first. */
const ROWS_BEFORE_HEADER = 1000;
const CHARACTERS_BEFORE_HEADER = 2 ** 23;

interface RowPlace {
  readonly index: number | undefined;
  readonly document: number | undefined;
}

/** Hands over each item of a root sequence as it ends, so that a long array is never a tree. */
class ItemBuilder extends TreeBuilder {
  isSequence = false;
  private count = 0;

  constructor(private readonly onItem: (item: TreeNode, index: number) => void) {
    super(true);
  }

  override begin(container: Container): number {
    if (this.depth === 0) this.isSequence = container === 'sequence' && !this.isNamed;
    return super.begin(container);
  }

  protected override attach(node: TreeNode): void {
    if (this.isSequence && this.depth === 1) this.onItem(node, this.count++);
    else super.attach(node);
  }
}

/** Writes documents of any shape as rows, with a warning for what does not fit. */
export class CsvTarget {
  readonly losses = CSV_LOSSES;
  private readonly speller: RowSpeller;
  private readonly columns: Set<string>;
  private hasHeader = false;
  /** The lines that wait for the header, each with the columns that were known for it. */
  private pending: { line: string; width: number }[] = [];
  private pendingCharacters = 0;
  private firstRow: RowPlace | undefined;

  constructor(
    private readonly output: Bytes,
    private readonly options: CsvOptions,
    private readonly warnings: Warnings,
  ) {
    this.speller = new RowSpeller(options);
    this.columns = new Set(options.columns);
  }

  write(fill: (sink: TokenSink) => void): void {
    const builder = new ItemBuilder((item, index) => this.addRow(item, index));
    fill(builder);
    const top = builder.take();
    if (!builder.isSequence)
      this.addRow(
        top.kind === 'sequence' && top.children.length > 0 ? top.children[0] : { ...top, kind: 'mapping' },
        undefined,
      );
    const hasSeenEnough =
      this.pending.length >= ROWS_BEFORE_HEADER || this.pendingCharacters >= CHARACTERS_BEFORE_HEADER;
    if (hasSeenEnough || !this.isGrowing) this.end();
  }

  end(): void {
    const { columns, output, speller } = this;
    if (columns.size === 0) return;
    if (!this.hasHeader) output.append(speller.header(columns));
    this.hasHeader = true;
    for (const { line, width } of this.pending) output.append(speller.widen(line, width, columns.size));
    this.pending = [];
  }

  private get isGrowing(): boolean {
    return !this.hasHeader && this.options.columns === undefined;
  }

  private addRow(item: TreeNode, index: number | undefined): void {
    const { columns, speller } = this;
    const place = { index, document: this.warnings.document };
    const row = speller.rowOf(item, (change, path) => this.lose(change, path, place));
    if (isBlankRow(row)) this.lose(BLANK_ROW, '', place);
    for (const name of this.isGrowing ? row.keys() : []) {
      const isNew = columns.size < columns.add(name).size;
      if (isNew && this.firstRow !== undefined) this.loseAbsence(name, this.firstRow);
    }
    const line = speller.line(row, columns);
    for (const name of row.size < columns.size ? columns : []) if (!row.has(name)) this.loseAbsence(name, place);
    this.firstRow ??= place;
    this.pending.push({ line, width: columns.size });
    this.pendingCharacters += line.length;
  }

  private loseAbsence(column: string, place: RowPlace): void {
    this.lose('an absent field becomes null', joinPath(column, ''), place);
  }

  private lose(change: string, path: string, { index, document }: RowPlace): void {
    this.warnings.loss(`in CSV, ${change}`, { path: joinPath(index, path), document });
  }
}
