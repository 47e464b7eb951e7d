// Compressed bytes stand under a tag that names the method. What Java calls "lzw" is zlib's deflate.

import { toBase64 } from '../bytes/base64.js';
import { encodeUtf8 } from '../bytes/utf8.js';
import { mismatch, show, WireError } from '../bytes/wire-error.js';
import type { TokenSink } from './format.js';
import { part } from './parts.js';
import { overLimit, settings } from './settings.js';

export type Compression = 'gzip' | 'lzw';

/** Java leaves anything shorter as it is. */
const SHORTEST_COMPRESSED = 64;
/** Where a gzip header names the operating system, and Java's answer. */
const SYSTEM_AT = 9;
const UNKNOWN_SYSTEM = 0xff;

export function isCompression(name: unknown): name is Compression {
  return name === 'gzip' || name === 'lzw';
}

export function checkCompression(name: unknown): Compression {
  if (isCompression(name)) return name;
  throw new WireError('INVALID_USE', `${show(name)} is not a compression; use gzip or lzw`);
}

export function compress(method: Compression, data: Uint8Array): Uint8Array {
  const { deflate, gzip } = part('pako');
  // The classic hash gives the same bytes as Java's zlib.
  const packed = (method === 'gzip' ? gzip : deflate)(data, { legacyHash: true });
  if (method === 'gzip') packed[SYSTEM_AT] = UNKNOWN_SYSTEM;
  return packed;
}

export function writeCompressed(sink: TokenSink, method: Compression, given: Uint8Array | string): void {
  checkCompression(method);
  const data = typeof given === 'string' ? encodeUtf8(given) : given;
  if (!(data instanceof Uint8Array)) throw mismatch('a Uint8Array or a string', given);
  // RAW could not tell that a tag is there.
  if (data.length < SHORTEST_COMPRESSED || !sink.isSelfDescribing) {
    sink.scalar(typeof given === 'string' ? 'text' : 'bytes', given);
    return;
  }
  const packed = compress(method, data);
  sink.tag(method);
  if (sink.isText) sink.scalar('text', toBase64(packed));
  else sink.scalar('bytes', packed);
}

/** Whether the data starts with the method's header. */
export function looksCompressed(method: Compression, data: Uint8Array): boolean {
  const header = (data[0] << 8) | data[1];
  return method === 'gzip' ? header === 0x1f8b : (data[0] & 0x8f) === 0x08 && header % 31 === 0;
}

/** @param spent how much of the limit other values have used */
export function decompress(method: Compression, data: Uint8Array, spent = 0): Uint8Array {
  const { Inflate } = part('pako');
  const inflate = new Inflate();
  let length = spent;
  inflate.onData = (chunk): void => {
    length += chunk.length;
    if (length > settings.maxExpandedBytes)
      throw overLimit('maxExpandedBytes', (limit) => `${method} data expands to more than ${limit} bytes`);
    inflate.chunks.push(chunk);
  };
  if (!inflate.push(data, true)) throw new WireError('MALFORMED', `the ${method} data is damaged: ${inflate.msg}`);
  return inflate.result;
}
