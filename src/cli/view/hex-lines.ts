import { Bytes } from '../../bytes/bytes.js';
import { BYTES_PER_LINE, hexByte } from '../../bytes/hex.js';
import { LONG_STRING, SHORT_STRING } from '../../wire/binary/codes.js';
import { HexWriter, LONGEST_REMARK } from '../../wire/listing/hex-writer.js';
import type { Detail, HexLine } from './protocol.js';
import type { Message } from './stores/store.js';
import { displayed } from './summary.js';

/** More would make the page slow. A download has the whole. */
const SHOWN_BYTES = 8 * 1024;
/** How `HexWriter` indents a level, and marks a name. */
const INDENT_WIDTH = 3;
const NAME_REMARK = /:(?: \(\w+\))?$/;

class Full extends Error {}

export function hexOf({ data, isBinaryWire }: Message): Detail['hex'] {
  const lister = new HexLister(data);
  try {
    if (isBinaryWire) lister.tokens();
    else lister.lines(0, data.length, '');
  } catch (error) {
    if (!(error instanceof Full)) throw error;
  }
  return { lines: lister.found, isCut: lister.end < data.length };
}

/** Gathers the lines that the `hex` format would print. */
class HexLister extends HexWriter {
  readonly found: HexLine[] = [];
  /** How many bytes are listed. */
  end = 0;

  constructor(private readonly data: Uint8Array) {
    super(Bytes.wrap(data), Bytes.elastic());
  }

  override lines(start: number, end: number, remark: string, indent = ''): void {
    const { data, found } = this;
    const depth = indent.length / INDENT_WIDTH;
    // `HexWriter` goes back to the start of a container that it cannot read to its end.
    if (start < this.end && this.keepsWhatWasRead(start)) {
      this.lines(this.end, end, 'unreadable from here', indent);
      return;
    }
    const isName = NAME_REMARK.test(remark) && data[start] < SHORT_STRING && data[start] !== LONG_STRING;
    // The remark of a short string has all its characters already.
    const isSpelled = data[start] >= SHORT_STRING && end - start === data[start] - SHORT_STRING + 1 && remark !== '';
    for (let offset = start; offset < end; offset = this.end) {
      if (offset >= SHOWN_BYTES) throw new Full();
      const bytes = data.subarray(offset, Math.min(end, offset + BYTES_PER_LINE));
      const isFirst = offset === start && remark !== '';
      const characters = isSpelled ? '' : String.fromCharCode(...bytes).replace(/[^ -~]/g, '·');
      found.push({
        offset,
        depth,
        digits: Array.from(bytes, hexByte).join(' '),
        remark: isFirst ? displayed(remark, LONGEST_REMARK) : characters,
        isName: isFirst && isName && end - start <= BYTES_PER_LINE,
      });
      this.end = offset + bytes.length;
    }
  }

  /** What starts with a word is wire up to its damage. Anything else only seemed to be, and its lines are dropped. */
  private keepsWhatWasRead(start: number): boolean {
    const at = this.found.findIndex(({ offset }) => offset === start);
    const { isName, remark } = this.found[at];
    if (isName && /^[\w$]+:/.test(remark)) return true;
    this.found.length = at;
    this.end = start;
    return false;
  }
}
