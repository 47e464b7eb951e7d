import type { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import type { FormatWriter, Scalar, ScalarKind } from '../format.js';
import { TreeBuilder, type TreeNode } from '../tree.js';
import type { CsvOptions } from './csv-options.js';
import { BLANK_ROW, isBlankRow, type Row, RowSpeller } from './rows.js';

/**
 * A mapping is a row. So are top-level fields, until a name recurs; that row is written again with each field, so that
 * the output is always whole. The first row gives the header.
 */
export class CsvWriter extends TreeBuilder implements FormatWriter {
  readonly isTable = true;
  private readonly speller: RowSpeller;
  private columns: ReadonlySet<string> = new Set();
  /** Where the header starts, or -1 before there is one. */
  private headerAt = -1;
  private openRow: { readonly start: number; cells: Row } | undefined;
  private isLoneRoot = false;

  constructor(
    readonly bytes: Bytes,
    private readonly options: CsvOptions,
  ) {
    super(true);
    this.speller = new RowSpeller(options);
  }

  override scalar(kind: ScalarKind, value: Scalar, digits?: string): void {
    if (kind === 'bytes') refuse('bytes would become a string');
    super.scalar(kind, value, digits);
  }

  override comment(): void {
    // CSV has none.
  }

  pad(): void {
    throw new WireError('UNSUPPORTED', 'CSV has no padding');
  }

  rollback(position: number, depth: number): void {
    const { bytes, openRow } = this;
    this.abandon(depth);
    if (openRow !== undefined && position > openRow.start) {
      for (const cells = [...openRow.cells]; bytes.writeAt > position && cells.pop(); ) {
        this.rewrite(
          openRow.start,
          new Map(cells),
          cells.map(([name]) => name),
        );
      }
      return;
    }
    bytes.writeAt = position;
    this.openRow = undefined;
    if (position <= this.headerAt) this.headerAt = -1;
  }

  startRoot(isLone: boolean): void {
    this.openRow = undefined;
    this.rollback(this.bytes.writeAt, 0);
    this.isLoneRoot = isLone;
  }

  endRow(): void {
    if (!this.isLoneRoot && this.depth === 0) this.commit();
  }

  /** Ends the row that fields are filling. */
  commit(): void {
    const { openRow } = this;
    this.openRow = undefined;
    if (openRow !== undefined && isBlankRow(openRow.cells)) refuse(BLANK_ROW);
  }

  protected override attach(node: TreeNode): void {
    // A row's tag is its class, which a reader names anyway.
    if (node.tags.length > 0 && node.kind !== 'mapping') refuse(`the tag !${node.tags[0]} is dropped`);
    if (this.depth > 0) super.attach(node);
    else if (node.key === undefined) this.addRows(node);
    else this.addField(node, String(node.key));
  }

  private addRows(node: TreeNode): void {
    const rows = (node.kind === 'sequence' ? node.children : [node]).map((item) => this.speller.rowOf(item, refuse));
    if (rows.some(isBlankRow)) refuse(BLANK_ROW);
    const names = new Set(rows.flatMap((row) => [...row.keys()]));
    this.commit();
    for (const row of rows) this.rewrite(this.bytes.writeAt, row, names);
    this.openRow = undefined;
  }

  private addField(node: TreeNode, name: string): void {
    const { bytes, openRow, columns, isLoneRoot } = this;
    const isOpen = openRow !== undefined && bytes.readAt <= openRow.start && (isLoneRoot || !openRow.cells.has(name));
    const cells: Row = new Map(isOpen ? openRow.cells : []);
    const start = isOpen ? openRow.start : bytes.writeAt;
    const hasHeader = this.headerAt >= 0 && this.headerAt !== start;
    const order = [...columns];
    if (
      isOpen &&
      hasHeader &&
      !isLoneRoot &&
      columns.has(name) &&
      order.slice(order.indexOf(name)).some((later) => cells.has(later))
    ) {
      throw new WireError(
        'INVALID_USE',
        'a field out of column order may belong to either row; use writeDocument for each row',
      );
    }
    this.speller.addField(cells, node, refuse);
    if (hasHeader && cells.size === columns.size && isBlankRow(cells)) refuse(BLANK_ROW);
    if (!isOpen) this.commit();
    this.rewrite(start, cells, cells.keys());
  }

  /** @param names the columns, if this is the first row */
  private rewrite(start: number, cells: Row, names: Iterable<string>): void {
    const { bytes, speller } = this;
    const isFirst = this.headerAt < 0 || this.headerAt === start;
    if (this.headerAt < 0 && start > 0)
      throw new WireError('INVALID_USE', 'a CSV wire must start writing on empty bytes');
    const columns = isFirst ? new Set(this.options.columns ?? names) : this.columns;
    const text = (isFirst ? speller.header(columns) : '') + speller.line(cells, columns);
    const end = bytes.writeAt;
    bytes.writeAt = start;
    try {
      bytes.append(text);
    } catch (error) {
      bytes.writeAt = end;
      throw error;
    }
    if (isFirst) this.headerAt = start;
    this.columns = columns;
    this.openRow = { start, cells };
  }
}

function refuse(change: string): never {
  throw new WireError('UNSUPPORTED', `a CSV wire holds only rows of plain cells; in convert, ${change}`);
}
