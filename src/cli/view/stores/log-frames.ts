// Finds where a log's documents lie without parsing them, so that one which does not parse hides no other.
import { Bytes } from '../../../bytes/bytes.js';
import { WireError } from '../../../bytes/wire-error.js';
import { tooLarge } from '../../../wire/convert/chunks.js';
import { type InputLayout, isBinaryFormat } from '../../../wire/convert/formats.js';
import { END_OF_FILE, HEADER_BYTES, LENGTH_MASK, META_DATA } from '../../../wire/documents/header.js';
import { nextHeaderAt } from '../../../wire/documents/size-prefixed.js';
import { settings } from '../../../wire/settings.js';
import { afterByteOrderMark, Char, isWhiteSpace } from '../../../wire/tape/scanner.js';
import { findDocument } from '../../../wire/yaml/document-span.js';
import { type FileWindow, int32At } from './file-window.js';

/** Offsets in the file. */
export interface Frame {
  readonly start: number;
  readonly end: number;
  readonly next: number;
  /** Whether more input could make it another document. */
  readonly isOpen: boolean;
  readonly isMetaData?: boolean;
  /** Why it cannot be read. */
  readonly fault?: WireError;
}

type Span = Pick<Frame, 'start' | 'end' | 'next'>;

const FIRST_LOOK_BYTES = 1024;
/** How much is shown of a document that cannot be read. */
const SAMPLE_BYTES = 64 * 1024;

/** The first document at or after `offset`, if there is one. Throws where the rest of the file cannot be framed. */
export function frameAt(window: FileWindow, offset: number, size: number, layout: InputLayout): Frame | undefined {
  if (offset >= size) return undefined;
  const { format, framing } = layout;
  if (framing === 'sized') return sizedFrame(window, offset, size, !isBinaryFormat(format));
  if (framing === 'bare') return checked({ start: 0, end: size, next: size, isOpen: true });
  for (let wanted = FIRST_LOOK_BYTES; ; wanted *= 4) {
    const data = window.from(offset, wanted).subarray(0, Math.min(wanted, size - offset));
    const span = format === 'json' || format === 'jsonl' ? jsonSpan(data, format === 'jsonl') : yamlSpan(data);
    const isAll = data.length < wanted;
    // The marker that ends a YAML document is not sure to be one until the byte after it has been seen.
    if (span !== undefined && (isAll || span.next + HEADER_BYTES < data.length)) {
      const isOpen = isAll && span.next === data.length && (span.end === span.next || data.at(-1) !== Char.newline);
      return checked({ start: offset + span.start, end: offset + span.end, next: offset + span.next, isOpen });
    }
    if (isAll) return undefined;
    if (data.length > settings.maxDocumentBytes) throw tooLarge().locate({ offset });
  }
}

function checked(frame: Frame): Frame {
  if (frame.end - frame.start <= settings.maxDocumentBytes) return frame;
  return { ...frame, end: Math.min(frame.end, frame.start + SAMPLE_BYTES), fault: tooLarge() };
}

function sizedFrame(window: FileWindow, offset: number, size: number, isAligned: boolean): Frame | undefined {
  const origin = offset - (offset % HEADER_BYTES);
  const data = window.from(origin, 3 * HEADER_BYTES);
  const at = nextHeaderAt({ data, readAt: offset - origin, readLimit: data.length }, isAligned);
  const start = origin + at + HEADER_BYTES;
  const header = int32At(data, at);
  if (header === 0 || header === END_OF_FILE) return undefined;
  const end = start + (header & LENGTH_MASK);
  if (header > 0 && end <= size)
    return checked({ start, end, next: end, isOpen: false, isMetaData: (header & META_DATA) !== 0 });
  const reason = header < 0 ? 'the document is marked as not complete' : 'the file ends early, inside the document';
  const fault = new WireError('TRUNCATED', `${reason}; any after it cannot be found`, { offset: origin + at });
  return { start: origin + at, end: Math.min(size, start + SAMPLE_BYTES), next: size, isOpen: true, fault };
}

function yamlSpan(data: Uint8Array): Span | undefined {
  try {
    return findDocument(Bytes.wrap(data));
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
    // Text follows an end marker. With that line in it, the document gives the same error when it is read.
    const end = data.indexOf(Char.newline, error.offset) + 1 || data.length;
    return { start: 0, end, next: end };
  }
}

/** A value ends with its last bracket, or with its line if it has none or the log has a value a line. */
function jsonSpan(data: Uint8Array, isLines: boolean): Span | undefined {
  let start = afterByteOrderMark(data, 0, data.length);
  while (start < data.length && isWhiteSpace(data[start])) start++;
  let hasBegun = false;
  let depth = 0;
  let isInString = false;
  for (let at = start; at < data.length; at++) {
    const byte = data[at];
    if (byte === Char.newline && hasBegun && (isLines || depth === 0)) return { start, end: at, next: at + 1 };
    if (isInString) {
      if (byte === Char.backslash && data[at + 1] !== Char.newline) at++;
      else isInString = byte !== Char.doubleQuote;
    } else if (byte === Char.slash && (data[at + 1] === Char.slash || data[at + 1] === Char.star)) {
      at = lastOfComment(data, at);
    } else if (!isWhiteSpace(byte)) {
      hasBegun = true;
      if (byte === Char.doubleQuote) isInString = true;
      else if (byte === Char.openBrace || byte === Char.openBracket) depth++;
      else if ((byte === Char.closeBrace || byte === Char.closeBracket) && --depth === 0)
        return { start, end: at + 1, next: at + (data[at + 1] === Char.newline ? 2 : 1) };
    }
  }
  return hasBegun ? { start, end: data.length, next: data.length } : undefined;
}

function lastOfComment(data: Uint8Array, start: number): number {
  const isLine = data[start + 1] === Char.slash;
  const found = Buffer.from(data.buffer, data.byteOffset, data.length).indexOf(isLine ? '\n' : '*/', start + 2);
  if (found < 0) return data.length;
  return isLine ? found - 1 : found + 1;
}
