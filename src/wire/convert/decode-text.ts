// Turns text in any encoding into UTF-8. Anything else passes through as it is.
import { encodeUtf8 } from '../../bytes/utf8.js';
import { show, WireError } from '../../bytes/wire-error.js';
import { HEADER_BYTES } from '../documents/header.js';
import { afterByteOrderMark, isTextByte } from '../tape/scanner.js';
import { afterHead, type ChunkSink } from './chunks.js';
import { hasHeader, holdsWholeDocument, LEAST_HEAD_BYTES } from './detect.js';

const UTF16_MARKS: Record<number, string | undefined> = { 65534: 'utf-16le', 65279: 'utf-16be' };

export function checkEncoding(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw new WireError('INVALID_USE', `${show(label)} is not an encoding; try windows-1252, utf-16le or shift_jis`);
  }
}

/** @param encoding applies where no byte-order mark says otherwise */
export function decodeText(encoding: string | undefined, next: ChunkSink): ChunkSink {
  return afterHead(isEnough, (head) => {
    refuseArchive(head);
    const found =
      afterByteOrderMark(head, 0, head.length) > 0
        ? 'utf-8'
        : (markedEncoding(head) ?? encoding ?? unmarkedUtf16(head));
    return found === undefined || found === 'utf-8' ? next : decoding(found, next);
  });
}

function isEnough(head: Uint8Array): boolean {
  if (head.length >= HEADER_BYTES && head.subarray(0, HEADER_BYTES).every(isTextByte)) return true;
  return (
    head.length >= LEAST_HEAD_BYTES && (utf16Mark(head) === undefined || !mayBeBinary(head) || holdsWholeDocument(head))
  );
}

/** Each would pass for the header of a long binary document, but for the byte that starts its content. */
function refuseArchive(head: Uint8Array): void {
  const start = head.subarray(0, LEAST_HEAD_BYTES).join();
  const isGzip = start.startsWith('31,139,8,') && (head[3] % 0x40 !== 0 || head[HEADER_BYTES] < 0x80);
  if (!isGzip && !/^80,75,3,4,\d+,0,/.test(start)) return;
  const kind = isGzip ? 'a gzip file; unpack it' : 'a zip file or a workbook; unpack it, or save it as CSV';
  throw new WireError('UNSUPPORTED', `the input is ${kind}`, { offset: 0 });
}

function utf16Mark(head: Uint8Array): string | undefined {
  return UTF16_MARKS[(head[0] << 8) | head[1]];
}

/** The length of a binary document may happen to spell a byte-order mark. */
function mayBeBinary(head: Uint8Array): boolean {
  return hasHeader(head) && head[HEADER_BYTES] >= 0x80;
}

function markedEncoding(head: Uint8Array): string | undefined {
  const start = head.subarray(0, HEADER_BYTES).join();
  if (
    start === '0,0,254,255' ||
    (start === '255,254,0,0' && head[HEADER_BYTES + 2] === 0 && head[HEADER_BYTES + 3] === 0)
  ) {
    throw new WireError('UNSUPPORTED', 'the text is UTF-32; save it as UTF-8', { offset: 0 });
  }
  return mayBeBinary(head) && holdsWholeDocument(head) ? undefined : utf16Mark(head);
}

/** ASCII in UTF-16 has a zero for every other byte. */
function unmarkedUtf16(head: Uint8Array): string | undefined {
  const start = head.subarray(0, LEAST_HEAD_BYTES);
  const hasZerosAt = (parity: number): boolean =>
    start.every((byte, at) => (at % 2 === parity ? byte === 0 : isTextByte(byte)));
  if (start.length < LEAST_HEAD_BYTES) return undefined;
  if (hasZerosAt(1)) return 'utf-16le';
  return hasZerosAt(0) ? 'utf-16be' : undefined;
}

function decoding(encoding: string, next: ChunkSink): ChunkSink {
  // A decoder that fails forgets its state and gives no place, so a second one stays a chunk behind.
  const [decoder, behind] = [0, 1].map(() => new TextDecoder(encoding, { fatal: true }));
  let offset = 0;
  const decode = (using: typeof decoder, data?: Uint8Array): string | undefined => {
    try {
      // Outside a stream, some versions of Node decode windows-1252 as Latin-1, which has no €.
      return using.decode(data, { stream: data !== undefined });
    } catch {
      return undefined;
    }
  };
  return (chunk, isLast) => {
    const text = decode(decoder, chunk);
    if (text === undefined) {
      let valid = '';
      let at = 0;
      for (; at < chunk.length; at++) {
        const part = decode(behind, chunk.subarray(at, at + 1));
        if (part === undefined) break;
        valid += part;
      }
      next(encodeUtf8(valid), false);
      throw new WireError('MALFORMED', `the text is not valid ${encoding}`, { offset: offset + at });
    }
    decode(behind, chunk);
    offset += chunk.length;
    const isCut = isLast && decode(decoder) === undefined;
    next(encodeUtf8(text), isLast && !isCut);
    if (isCut) throw new WireError('TRUNCATED', `the input ends early, in a character of ${encoding}`, { offset });
  };
}
