// Binary as a token a line, laid out as Java's HexDumpBytes does. Whatever the bytes are, each is shown once, in order.

import type { Bytes } from '../../bytes/bytes.js';
import { BYTES_PER_LINE, hexByte } from '../../bytes/hex.js';
import { WireError } from '../../bytes/wire-error.js';
import { BinaryReader } from '../binary/binary-reader.js';
import { EVENT_NAME, FIELD_NUMBER } from '../binary/codes.js';
import type { Container } from '../format.js';
import { formatFloat } from '../scalars/numbers.js';
import { enter } from '../tokens.js';

const INDENT = '   ';
export const LONGEST_REMARK = 80;
/** These could end the line, or make a terminal do more than print. */
const UNPRINTABLE = /[\p{C}\u2028\u2029]/gu;

/** Lists parts of `bytes` onto `output`. */
export class HexWriter {
  constructor(
    private readonly bytes: Bytes,
    private readonly output: Bytes,
  ) {}

  /** The lines for `[start, end)`, each after `indent`, with the remark beside the first. */
  lines(start: number, end: number, remark: string, indent = ''): void {
    for (let at = start; at < end; at += BYTES_PER_LINE) {
      const digits = Array.from(this.bytes.data.subarray(at, Math.min(end, at + BYTES_PER_LINE)), hexByte).join(' ');
      const line =
        at === start && remark !== '' ? `${digits.padEnd(3 * BYTES_PER_LINE)}# ${printable(remark)}` : digits;
      this.output.append(`${indent}${line}\n`);
    }
  }

  /** Lists the readable bytes a token a line, and consumes them. */
  tokens(reader = new BinaryReader(this.bytes, true), indent = ''): void {
    const { position, limit, depth } = reader;
    const [end, listed] = [this.bytes.readLimit, this.output.writeAt];
    try {
      while (reader.position < end && reader.doubt() === undefined) this.token(reader, indent);
      if (reader.position === end) return;
    } catch (error) {
      if (!(error instanceof WireError)) throw error;
    }
    Object.assign(reader, { position: end, limit, depth });
    this.output.writeAt = listed;
    this.lines(position, end, 'not self-describing', indent);
  }

  private token(reader: BinaryReader, indent: string): void {
    const start = reader.position;
    const remark = describeLeaf(reader);
    if (remark !== undefined) {
      this.lines(start, reader.position, remark, indent);
      return;
    }
    const container = reader.peek() as Container;
    const outerLimit = enter(reader, container);
    // The tokens of a packed value do not lie where their bytes do.
    if (reader.isInPacked) {
      this.lines(start, reader.limit, container === 'mapping' ? 'message history' : 'int64 array', indent);
    } else {
      this.lines(start, reader.position, container, indent);
      this.tokens(reader, container === 'mapping' ? indent + INDENT : indent);
    }
    reader.leave(outerLimit);
  }
}

/** Consumes the next token and says what it is, unless it is a container. */
function describeLeaf(reader: BinaryReader): string | undefined {
  const start = reader.position;
  const comment = reader.comment();
  if (comment !== undefined) return `comment: ${comment}`;
  if (reader.position > start) return 'padding';
  const token = reader.peek();
  const code = reader.bytes.data[start];
  if (token === 'field')
    return `${reader.key()}:${code === EVENT_NAME ? ' (event)' : ''}${code === FIELD_NUMBER ? ' (number)' : ''}`;
  if (token === 'tag') return `!${reader.tag()}`;
  return token === 'scalar' ? describeScalar(reader) : undefined;
}

function describeScalar(reader: BinaryReader): string {
  const value = reader.scalar();
  if (value instanceof Uint8Array) return `${value.length} bytes`;
  if (reader.kind === 'float') return formatFloat(value as number);
  return value === '' ? '""' : String(value);
}

function printable(remark: string): string {
  const short = remark.length > LONGEST_REMARK ? `${remark.slice(0, LONGEST_REMARK)}…` : remark;
  return short.replace(UNPRINTABLE, '·');
}
