// Text formats parse one document at a time into a flat list of tokens, which one reader then serves.
//
//   a: [1, 2], b: x   →   field a │ sequence (end: 4) │ 1 │ 2 │ field b │ x

import { fromBase64 } from '../../bytes/base64.js';
import type { Bytes } from '../../bytes/bytes.js';
import { type Compression, decompress, isCompression, looksCompressed } from '../compression.js';
import type { Container, FoundKind, Scalar, SimpleKey } from '../format.js';
import { TYPE_LITERAL_TAG } from '../java-tags.js';
import { overLimit, settings } from '../settings.js';

export interface TapeEntry {
  readonly token: 'field' | 'scalar' | 'tag' | 'comment' | Container;
  readonly kind: FoundKind;
  /** Null, under another kind, for what is valid only as a long converter's text, such as `16e360` or `*ab`. */
  readonly value: Scalar;
  readonly source: string | undefined;
  /** The byte at which the token starts. */
  readonly offset: number;
  /** The index after all that a container, or a key made of tokens, holds. */
  end: number;
  /** The same for a YAML anchor's value and for each of its aliases. */
  shared: Map<unknown, unknown> | undefined;
}

/** Parses the document at the read position onto the tape and moves past it. False if there is none. */
export type DocumentParser = (bytes: Bytes, tape: Tape) => boolean;

/** Enough Base64 to hold the header of compressed data. */
const HEADER_BASE64 = /^[A-Za-z\d+/]{4}/;

export class Tape {
  readonly entries: TapeEntry[] = [];
  private documentStart = 0;
  /** How much has been decompressed for the document. */
  private expandedBytes = 0;

  /** Limits count from here. */
  startDocument(): void {
    this.documentStart = this.entries.length;
    this.expandedBytes = 0;
  }

  field(key: SimpleKey, offset: number): void {
    this.add('field', 'text', key, undefined, offset);
  }

  scalar(kind: FoundKind, value: Scalar, offset: number, source?: string): void {
    const last = this.entries.at(-1);
    if (last?.token !== 'tag' || !this.absorbTag(last, value)) this.add('scalar', kind, value, source, offset);
  }

  /** Starts a key whose tokens follow, up to `close`. */
  openKey(offset: number): TapeEntry {
    return this.add('field', 'null', null, undefined, offset);
  }

  tag(name: string, offset: number): void {
    this.add('tag', 'text', name, undefined, offset);
  }

  comment(text: string, offset: number): void {
    this.add('comment', 'text', text, undefined, offset);
  }

  open(container: Container, offset: number): TapeEntry {
    return this.add(container, 'null', null, undefined, offset);
  }

  close(container: TapeEntry): void {
    container.end = this.entries.length;
  }

  /** Some tags only say how their scalar is encoded. Returns whether this was one. */
  private absorbTag({ value: name, offset }: TapeEntry, value: Scalar): boolean {
    const isLiteral = name === TYPE_LITERAL_TAG && typeof value === 'string';
    const packed = isCompression(name) ? compressedBytes(name, value) : undefined;
    if (!isLiteral && packed === undefined) return false;
    this.entries.pop();
    if (packed === undefined) {
      this.add('scalar', 'typeLiteral', value, undefined, offset);
    } else {
      const data = decompress(name as Compression, packed, this.expandedBytes);
      this.expandedBytes += data.length;
      this.add('scalar', 'bytes', data, undefined, offset);
    }
    return true;
  }

  private add(
    token: TapeEntry['token'],
    kind: FoundKind,
    value: Scalar,
    source: string | undefined,
    offset: number,
  ): TapeEntry {
    if (this.entries.length - this.documentStart >= settings.maxTextValues) {
      throw overLimit('maxTextValues', (limit) => `a document has more than ${limit} keys and values`);
    }
    const entry = { token, kind, value, source, offset, end: this.entries.length + 1, shared: undefined };
    this.entries.push(entry);
    return entry;
  }
}

function compressedBytes(method: Compression, value: Scalar): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value;
  const header = typeof value === 'string' ? HEADER_BASE64.exec(value)?.[0] : undefined;
  return header !== undefined && looksCompressed(method, fromBase64(header)) ? fromBase64(value as string) : undefined;
}
