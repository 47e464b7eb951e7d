import type { Bytes } from '../../bytes/bytes.js';
import { encodeUtf8 } from '../../bytes/utf8.js';
import type { Row } from './rows.js';

/** The last line of the bytes, which cells are put into where it stands: spelling it again for each would be quadratic. */
export class OpenRow {
  /** The column that was filled last, and how far into the line its cell starts. */
  private cursor = { column: 0, offset: 0 };

  /**
   * @param start where the row starts, with the header if it is the first
   * @param lineAt where its own line starts
   */
  constructor(
    private readonly bytes: Bytes,
    readonly start: number,
    private lineAt: number,
    readonly cells: Row,
  ) {}

  /** Writes the cell of a column that was empty. Cells that come in order, or in reverse, each take one step to place. */
  fill(names: readonly string[], column: number): void {
    const cellIn = (index: number): Uint8Array => encodeUtf8(this.cells.get(names[index]) ?? '');
    // The new cell is not in the line yet, and a delimiter is one byte.
    const widthOf = (index: number): number => (index === column ? 0 : cellIn(index).length) + 1;
    let { column: at, offset } = this.cursor;
    while (at < column) offset += widthOf(at++);
    while (at > column) offset -= widthOf(--at);
    const cell = cellIn(column);
    this.insert(cell, this.lineAt + offset, this.bytes.claim(cell.length));
    this.cursor = { column, offset };
  }

  /** Adds text to the end of the header, and to the end of the line below it. */
  extend(headerText: string, lineText: string): void {
    const [heading, cell] = [encodeUtf8(headerText), encodeUtf8(lineText)];
    const end = this.bytes.claim(heading.length + cell.length);
    this.insert(cell, end - 1, end);
    this.insert(heading, this.lineAt - 1, end + cell.length);
    this.lineAt += heading.length;
  }

  /** The room after `end` has been claimed. */
  private insert(text: Uint8Array, at: number, end: number): void {
    this.bytes.data.copyWithin(at + text.length, at, end).set(text, at);
  }
}
