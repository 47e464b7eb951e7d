// Binary as a token a line, laid out as Java's HexDumpBytes does. Whatever the bytes are, each is shown once, in order.
import type { Bytes } from '../../bytes/bytes.js';
import { hexByte } from '../../bytes/hex.js';
import { WireError } from '../../bytes/wire-error.js';
import { BinaryReader } from '../binary/binary-reader.js';
import { EVENT_NAME, FIELD_NUMBER } from '../binary/codes.js';
import { formatFloat } from '../scalars/numbers.js';
import { enter } from '../tokens.js';

const BYTES_PER_LINE = 16;
const INDENT = '   ';
const LONGEST_REMARK = 80;
/** These could end the line, or make a terminal do more than print. */
const UNPRINTABLE = /[\p{C}\u2028\u2029]/gu;

/** The lines for `[start, end)`, with the remark beside the first. */
export function hexLines({ data }: Bytes, start: number, end: number, remark: string, indent = ''): string {
  let lines = '';
  for (let at = start; at < end; at += BYTES_PER_LINE) {
    const digits = Array.from(data.subarray(at, Math.min(end, at + BYTES_PER_LINE)), hexByte).join(' ');
    lines +=
      at === start && remark !== ''
        ? `${indent}${digits.padEnd(3 * BYTES_PER_LINE)}# ${printable(remark)}\n`
        : `${indent}${digits}\n`;
  }
  return lines;
}

/** Lists the readable bytes, which it consumes. */
export function annotate(bytes: Bytes): string {
  return annotateContent(new BinaryReader(bytes, true), '');
}

function annotateContent(reader: BinaryReader, indent: string): string {
  const { bytes, position, limit, depth } = reader;
  const end = bytes.readLimit;
  try {
    let lines = '';
    while (reader.position < end && reader.doubt() === undefined) lines += annotateToken(reader, indent);
    if (reader.position === end) return lines;
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
  }
  Object.assign(reader, { position: end, limit, depth });
  return hexLines(bytes, position, end, 'not self-describing', indent);
}

function annotateToken(reader: BinaryReader, indent: string): string {
  const { bytes, position: start } = reader;
  const line = (remark: string): string => hexLines(bytes, start, reader.position, remark, indent);
  const comment = reader.comment();
  if (comment !== undefined) return line(`comment: ${comment}`);
  if (reader.position > start) return line('padding');
  const token = reader.peek();
  const code = bytes.data[start];
  if (token === 'field') {
    const key = reader.key();
    return line(`${key}:${code === EVENT_NAME ? ' (event)' : ''}${code === FIELD_NUMBER ? ' (number)' : ''}`);
  }
  if (token === 'tag') return line(`!${reader.tag()}`);
  if (token !== 'mapping' && token !== 'sequence') return line(describeScalar(reader));
  const outerLimit = enter(reader, token);
  // The tokens of a packed value do not lie where their bytes do.
  const isPacked = reader.isInPacked;
  const lines = isPacked ? '' : line(token) + annotateContent(reader, token === 'mapping' ? indent + INDENT : indent);
  reader.leave(outerLimit);
  return isPacked ? line(token === 'mapping' ? 'message history' : 'int64 array') : lines;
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
