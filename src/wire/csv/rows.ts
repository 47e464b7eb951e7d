// Turns values into rows of cells, and rows into text.
import { Bytes } from '../../bytes/bytes.js';
import { joinPath, show, WireError } from '../../bytes/wire-error.js';
import { JsonWriter } from '../json/json-writer.js';
import { isContainer, type TreeNode, writeNode } from '../tree.js';
import { spellCell, spellText } from './cell-text.js';
import type { CsvOptions, DecimalMark } from './csv-options.js';

/** The text of each cell, by column. */
export type Row = Map<string, string>;

type Columns = Pick<ReadonlySet<string>, 'has' | 'keys'>;

/** Is told of what a row cannot hold. */
type Loser = (change: string, path: string) => void;

const UNNAMED_COLUMN = 'value';

export class RowSpeller {
  readonly delimiter: string;
  private readonly decimal: DecimalMark;

  constructor({ delimiter = ',', decimal = '.' }: CsvOptions) {
    this.delimiter = delimiter;
    this.decimal = decimal;
  }

  rowOf(item: TreeNode, lose: Loser): Row {
    const row: Row = new Map();
    if (item.kind === 'mapping') {
      for (const field of item.children) this.addField(row, field, lose);
      return row;
    }
    lose(`a value with no name goes in the column ${show(UNNAMED_COLUMN)}`, '');
    return row.set(UNNAMED_COLUMN, this.cellOf(item));
  }

  addField(row: Row, field: TreeNode, lose: Loser, prefix = ''): void {
    const key = String(field.key);
    const name = prefix + key;
    if (field.kind === 'mapping' && field.children.length > 0) {
      lose('a nested mapping becomes columns with dotted names', joinPath(key, ''));
      for (const child of field.children)
        this.addField(row, child, (change, rest) => lose(change, joinPath(key, rest)), `${name}.`);
      return;
    }
    if (row.has(name)) throw new WireError('UNSUPPORTED', `two values of one row would go in the column ${show(name)}`);
    if (isContainer(field.kind)) lose(`a ${field.kind} becomes JSON in one cell`, joinPath(key, ''));
    row.set(name, this.cellOf(field));
  }

  header(columns: Iterable<string>): string {
    return `${Array.from(columns, (name) => spellText(name, this.delimiter)).join(this.delimiter)}\n`;
  }

  line(row: Row, columns: Columns): string {
    for (const name of row.keys()) checkColumn(name, columns);
    return `${Array.from(columns.keys(), (name) => row.get(name) ?? '').join(this.delimiter)}\n`;
  }

  /** Adds empty cells to a line. */
  widen(line: string, from: number, to: number): string {
    return from === to ? line : `${line.slice(0, -1)}${this.delimiter.repeat(to - Math.max(from, 1))}\n`;
  }

  private cellOf(node: TreeNode): string {
    if (!isContainer(node.kind)) return spellCell(node, this.delimiter, this.decimal);
    const json = new JsonWriter(Bytes.elastic(), {});
    writeNode(json, node);
    return spellText(json.bytes.toString(), this.delimiter);
  }
}

export function checkColumn(name: string, columns: Columns): void {
  if (!columns.has(name))
    throw new WireError('UNSUPPORTED', `the header has no column ${show(name)}; set columns to them all`);
}

export function isBlankRow(row: Row): boolean {
  for (const cell of row.values()) if (cell !== '') return false;
  return true;
}

export const BLANK_ROW = 'a row of nothing but nulls is an empty row, which readers skip';
