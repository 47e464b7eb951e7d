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
      while (bytes.writeAt > position)
        this.rewrite(openRow.start, new Map([...(this.openRow?.cells ?? [])].slice(0, -1)));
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
    if (!this.isLoneRoot && this.depth === 0) this.openRow = undefined;
  }

  /** Ends a document. */
  commit(): void {
    if (this.openRow !== undefined && isBlankRow(this.openRow.cells)) refuse(BLANK_ROW);
  }

  protected override attach(node: TreeNode): void {
    if (this.depth > 0) {
      super.attach(node);
      return;
    }
    const { bytes, openRow, speller } = this;
    if (node.key === undefined) {
      for (const [row] of speller.rowsOf(node, refuse)) {
        if (isBlankRow(row)) refuse(BLANK_ROW);
        this.rewrite(bytes.writeAt, row);
        this.openRow = undefined;
      }
      return;
    }
    const isOpen =
      openRow !== undefined &&
      bytes.readAt <= openRow.start &&
      (this.isLoneRoot || !openRow.cells.has(String(node.key)));
    const cells: Row = new Map(isOpen ? openRow.cells : []);
    speller.addField(cells, node, refuse);
    this.rewrite(isOpen ? openRow.start : bytes.writeAt, cells);
  }

  private rewrite(start: number, cells: Row): void {
    const { bytes, speller } = this;
    const isFirst = this.headerAt < 0 || this.headerAt === start;
    if (this.headerAt < 0 && start > 0)
      throw new WireError('INVALID_USE', 'a CSV wire must start writing on empty bytes');
    const columns = isFirst ? new Set(this.options.columns ?? cells.keys()) : this.columns;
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
