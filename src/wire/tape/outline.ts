// Documents that keep to the common forms of their syntax are not parsed onto the tape, but only outlined: three
// numbers a token, in the tape's order. Generated code reads records from that, and any other reading gets the entry
// that the parser would have made.
//
//   {"a":[1,"x"]}   →   MAPPING 0 5 │ QUOTED+KEY 2 3 │ SEQUENCE 5 5 │ BARE 6 7 │ QUOTED 9 10

import type { Bytes } from '../../bytes/bytes.js';
import { decodeRecurring } from '../../bytes/string-cache.js';
import type { FoundKind, Scalar } from '../format.js';
import { addPlainScalar } from '../yaml/plain-scalar.js';
import { Tape, type TapeEntry } from './tape.js';

/** Hot code takes these apart into constants of its own, which V8 folds as it does not fold an import. */
export const Kind = {
  /** ASCII with no quotes, which may be a number. */
  BARE: 0,
  /** ASCII with no escapes. Its span leaves out the quotes. */
  QUOTED: 1,
  /** Any other string, which had to be decoded to be checked. */
  DECODED: 2,
  /** JSON's `true` or `false`, which unlike a bare word has no spelling. */
  LITERAL: 3,
  NULL: 4,
  /** Always followed by a mapping. */
  TAG: 5,
  /** A container ends at the index after all that it holds. */
  MAPPING: 6,
  SEQUENCE: 7,
  /** Added to the first three. */
  KEY: 8,
} as const;

const { BARE, QUOTED, LITERAL, NULL, TAG, MAPPING, SEQUENCE, KEY } = Kind;

/** What a skimmer returns for text that it leaves to the parser. */
export const DECLINED = -1;

/** Outlines the document at the read position, and returns where the next starts. It reports no errors. */
export type Skimmer = (outline: Outline, data: Uint8Array, at: number, end: number) => number;

const CELLS = 3;
const NO_CELLS = new Int32Array(0);
const FIRST_CELLS = 32 * CELLS;
const MOST_CELLS_KEPT = 1 << 16;
const TOKENS: readonly TapeEntry['token'][] = [
  ...Array<'scalar'>(TAG).fill('scalar'),
  'tag',
  'mapping',
  'sequence',
  ...Array<'field'>(LITERAL).fill('field'),
];

/** For generated code: expressions over the variables `cells` and `index`. */
export const [KIND, START, END] = [0, 1, 2].map((cell) => `cells[${CELLS} * index + ${cell}]`);

const scratch = new Tape();

export class Outline {
  count = 0;
  /** The kind, start and end of each token. A decoded token has its index in `texts` for an end. */
  cells: Int32Array = NO_CELLS;
  private texts: string[] = [];

  constructor(readonly bytes: Bytes) {}

  /** Returns the token's index. */
  add(kind: number, start: number, end: number): number {
    const { count } = this;
    const cells = CELLS * count < this.cells.length ? this.cells : this.grow();
    cells[CELLS * count] = kind;
    cells[CELLS * count + 1] = start;
    cells[CELLS * count + 2] = end;
    this.count = count + 1;
    return count;
  }

  addDecoded(kind: number, start: number, text: string): void {
    this.add(kind, start, this.texts.push(text) - 1);
  }

  close(container: number): void {
    this.cells[CELLS * container + 2] = this.count;
  }

  truncate(count: number): void {
    this.count = count;
    if (count > 0) return;
    if (this.texts.length > 0) this.texts = [];
    if (this.cells.length > MOST_CELLS_KEPT) this.cells = NO_CELLS;
  }

  kindOf(index: number): number {
    return this.cells[CELLS * index];
  }

  startOf(index: number): number {
    return this.cells[CELLS * index + 1];
  }

  endOf(index: number): number {
    return this.cells[CELLS * index + 2];
  }

  tokenOf(index: number): TapeEntry['token'] {
    return TOKENS[this.kindOf(index)];
  }

  /** The index after a value, with its tag and all that it holds. */
  after(index: number): number {
    const kind = this.kindOf(index);
    if (kind === TAG) return this.endOf(index + 1);
    return kind === MAPPING || kind === SEQUENCE ? this.endOf(index) : index + 1;
  }

  /** Of a key, a tag, a string or a bare scalar. */
  textOf(index: number): string {
    if ((this.kindOf(index) & ~KEY) > QUOTED) return this.texts[this.endOf(index)];
    const { data, view } = this.bytes;
    return decodeRecurring(data, view, this.startOf(index), this.endOf(index)) as string;
  }

  /** @param base the position on the tape at which the outline starts */
  entryOf(index: number, base: number): TapeEntry {
    const kind = this.kindOf(index);
    const token = TOKENS[kind];
    const start = this.startOf(index);
    const offset = (kind & ~KEY) === QUOTED ? start - 1 : start;
    const end = base + (kind === TAG ? index + 1 : this.after(index));
    if (kind === BARE) {
      addPlainScalar(scratch, this.textOf(index), offset);
      const plain = scratch.entries.pop() as TapeEntry;
      plain.end = end;
      return plain;
    }
    if (kind === LITERAL) return entry(token, 'bool', this.endOf(index) - start === 'true'.length, offset, end);
    if (kind === NULL || kind === MAPPING || kind === SEQUENCE) return entry(token, 'null', null, offset, end);
    return entry(token, 'text', this.textOf(index), offset, end);
  }

  private grow(): Int32Array {
    const cells = new Int32Array(Math.max(FIRST_CELLS, 2 * this.cells.length));
    cells.set(this.cells);
    this.cells = cells;
    return cells;
  }
}

function entry(token: TapeEntry['token'], kind: FoundKind, value: Scalar, offset: number, end: number): TapeEntry {
  return { token, kind, value, source: undefined, offset, end, shared: undefined };
}
