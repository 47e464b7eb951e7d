// Reads both kinds of hex dump: pairs of digits with `#` remarks, and Java's lines of offset, bytes and characters.

import { Bytes } from '../../bytes/bytes.js';
import { BYTES_PER_LINE } from '../../bytes/hex.js';
import { encodeUtf8 } from '../../bytes/utf8.js';
import { show, WireError } from '../../bytes/wire-error.js';
import { type ChunkSink, drain, InputBuffer, tooLarge } from '../convert/chunks.js';
import { afterLastLine } from '../convert/text-cuts.js';
import { settings } from '../settings.js';
import { isLineEnd, Scanner } from '../tape/scanner.js';

/** The characters that follow may look like digits, so the bytes are known by their columns. */
export const OFFSET_LINE = /^([\da-f]{8})((?: [\da-f]{2}(?= |$)| {3}){1,8}(?: (?: [\da-f]{2}(?= |$)| {3}){1,8})?)/i;
/** Java puts this in place of lines that repeat the one before. */
const REPEAT_LINE = '........';

/** The characters beside the bytes may be in any encoding. */
const lenientDecoder = new TextDecoder();

export class HexParser {
  /** The offset that the next line should have, once one has been seen. */
  private nextOffset: number | undefined;
  private lastLine: Uint8Array = new Uint8Array();
  private isRepeating = false;

  constructor(private readonly output: Bytes) {}

  /** Parses whole lines, to the end of the scanner. */
  parse(scanner: Scanner): void {
    while (scanner.at < scanner.end) {
      const start = scanner.at;
      scanner.skipWhile((byte) => !isLineEnd(byte));
      try {
        this.parseLine(lenientDecoder.decode(scanner.data.subarray(start, scanner.at)), scanner.at === scanner.end);
      } catch (error) {
        throw scanner.locate(error, start);
      }
      scanner.at = Math.min(scanner.at + 1, scanner.end);
    }
  }

  private parseLine(line: string, isUnended: boolean): void {
    const withOffset = OFFSET_LINE.exec(line);
    if (withOffset !== null) {
      this.addOffsetLine(Number.parseInt(withOffset[1], 16), pairsOf(withOffset[2]));
    } else if (line.trim() === REPEAT_LINE && this.lastLine.length === BYTES_PER_LINE) {
      this.isRepeating = true;
    } else {
      const [digits] = line.split('#', 1);
      const isCut = isUnended && digits === line && arePairs(`${digits}0`);
      if (isCut) throw new WireError('TRUNCATED', 'the input ends early: expected a second hex digit');
      if (!arePairs(digits))
        throw new WireError('MALFORMED', `expected pairs of hex digits, found ${show(digits.trim())}`);
      this.output.write(pairsOf(digits));
    }
  }

  private addOffsetLine(offset: number, data: Uint8Array): void {
    const gap = offset - (this.nextOffset ?? offset);
    if (gap < 0 || (gap > 0 && !this.isRepeating))
      throw new WireError('MALFORMED', 'the offset does not follow from the line before');
    if (this.output.writeAt + gap > settings.maxDocumentBytes) throw tooLarge();
    for (let left = gap; left > 0; left -= BYTES_PER_LINE) this.output.write(this.lastLine);
    this.output.write(data);
    this.lastLine = data;
    this.nextOffset = offset + BYTES_PER_LINE;
    this.isRepeating = false;
  }
}

function arePairs(text: string): boolean {
  return !/[^\da-f\s]/i.test(text) && text.split(/\s/).every((word) => word.length % 2 === 0);
}

function pairsOf(text: string): Uint8Array {
  const digits = text.replace(/\s/g, '');
  return new Uint8Array(digits.length / 2).map((_, i) => Number.parseInt(digits.slice(2 * i, 2 * i + 2), 16));
}

export function hexReader(next: ChunkSink): ChunkSink {
  const input = new InputBuffer(true);
  const output = Bytes.elastic();
  const parser = new HexParser(output);
  return (chunk, isLast) =>
    drain(output, next, isLast, () => {
      input.append(chunk, isLast);
      const { bytes, filled } = input;
      const end = isLast ? filled : Math.max(afterLastLine(bytes.data, filled - chunk.length, filled), bytes.readAt);
      parser.parse(new Scanner(bytes, bytes.readAt, end));
      bytes.readAt = end;
      input.checkPending();
    });
}

export function parseHex(text: string): Uint8Array {
  const input = Bytes.wrap(encodeUtf8(text));
  const output = Bytes.elastic();
  new HexParser(output).parse(new Scanner(input, 0, input.writeAt));
  return output.toUint8Array();
}
