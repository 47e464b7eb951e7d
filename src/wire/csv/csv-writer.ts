import type { Bytes } from '../../bytes/bytes.js';
import { encodeUtf8 } from '../../bytes/utf8.js';
import { WireError } from '../../bytes/wire-error.js';
import type { FormatWriter, Scalar, ScalarKind } from '../format.js';
import { TreeBuilder, type TreeNode } from '../tree.js';
import { spellText } from './cell-text.js';
import type { CsvOptions } from './csv-options.js';
import { OpenRow } from './open-row.js';
import { BLANK_ROW, checkColumn, isBlankRow, type Row, RowSpeller } from './rows.js';

/**
 * A mapping is a row. So are top-level fields, until a name recurs; that row is in the bytes from its first field on, so that
 * the output is always whole. The first row gives the header.
 */
export class CsvWriter extends TreeBuilder implements FormatWriter {
  readonly isTable = true;
  private readonly speller: RowSpeller;
  private names: string[] = [];
  /** The index of each name. */
  private columns = new Map<string, number>();
  /** Where the header starts, or -1 before there is one. */
  private headerAt = -1;
  private openRow: OpenRow | undefined;
  /** The column of the open row's newest field. */
  private lastColumn = -1;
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
        const kept = cells.map(([name]) => name);
        this.rewrite(openRow.start, new Map(cells), kept);
        this.lastColumn = this.columns.get(kept[kept.length - 1]) ?? -1;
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
    const cells: Row = isOpen ? openRow.cells : new Map();
    const hasHeader = this.headerAt >= 0 && this.headerAt !== (isOpen ? openRow.start : bytes.writeAt);
    const column = columns.get(name);
    if (isOpen && hasHeader && !isLoneRoot && column !== undefined && column < this.lastColumn) {
      throw new WireError(
        'INVALID_USE',
        'a field out of column order may belong to either row; use writeDocument for each row',
      );
    }
    this.speller.addField(cells, node, refuse);
    try {
      if (hasHeader && cells.size === columns.size && isBlankRow(cells)) refuse(BLANK_ROW);
      if (!isOpen) this.commit();
      if (isOpen && cells.size > 1) this.addCell(openRow, name);
      else this.rewrite(isOpen ? openRow.start : bytes.writeAt, cells, [name]);
    } catch (error) {
      cells.delete(name);
      throw error;
    }
    this.lastColumn = this.columns.get(name) as number;
  }

  private addCell(row: OpenRow, name: string): void {
    const { columns, names, speller } = this;
    if (this.headerAt === row.start && this.options.columns === undefined) {
      const { delimiter } = speller;
      row.extend(delimiter + spellText(name, delimiter), delimiter + row.cells.get(name));
      columns.set(name, names.push(name) - 1);
    } else {
      checkColumn(name, columns);
      row.fill(names, columns.get(name) as number);
    }
  }

  /** @param names the columns, if this is the first row */
  private rewrite(start: number, cells: Row, names: Iterable<string>): void {
    const { bytes, speller } = this;
    const isFirst = this.headerAt < 0 || this.headerAt === start;
    if (this.headerAt < 0 && start > 0)
      throw new WireError('INVALID_USE', 'a CSV wire must start writing on empty bytes');
    const columns = isFirst ? indexed(this.options.columns ?? names) : this.columns;
    const header = isFirst ? speller.header(columns.keys()) : '';
    const text = header + speller.line(cells, columns);
    const end = bytes.writeAt;
    bytes.writeAt = start;
    try {
      bytes.append(text);
    } catch (error) {
      bytes.writeAt = end;
      throw error;
    }
    if (isFirst) {
      this.headerAt = start;
      this.columns = columns;
      this.names = [...columns.keys()];
    }
    this.openRow = new OpenRow(bytes, start, isFirst ? start + encodeUtf8(header).length : start, cells);
  }
}

function indexed(names: Iterable<string>): Map<string, number> {
  return new Map(Array.from(new Set(names), (name, index) => [name, index]));
}

function refuse(change: string): never {
  throw new WireError('UNSUPPORTED', `a CSV wire holds only rows of plain cells; in convert, ${change}`);
}
