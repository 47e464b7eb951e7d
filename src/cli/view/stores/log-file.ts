// The file that a log's documents are read from: the log itself where that can be read at any offset, or else a copy.
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type ChunkSink, MOST_HEAD_BYTES } from '../../../wire/convert/chunks.js';
import { createConverter, SIZED_BINARY } from '../../../wire/convert/converter.js';
import { decodeText } from '../../../wire/convert/decode-text.js';
import { detectFormat, detectFraming } from '../../../wire/convert/detect.js';
import { type InputLayout, isBinaryFormat, isListing } from '../../../wire/convert/formats.js';
import { WarningPrinter, Warnings } from '../../../wire/warnings.js';
import type { ReadOptions } from '../../options.js';

const CHUNK_BYTES = 32 * 1024;

/** Undefined for a table, a listing or text that is not UTF-8, each of which must be read from its start. */
export function layoutInPlace(fd: number, { from, encoding }: ReadOptions): InputLayout | undefined {
  const buffer = new Uint8Array(MOST_HEAD_BYTES);
  const head = buffer.subarray(0, readSync(fd, buffer, 0, buffer.length, 0));
  let isUnchanged = true;
  const compare: ChunkSink = (chunk) => {
    isUnchanged = chunk === head;
  };
  if (!isBinaryFormat(from)) decodeText(encoding, compare)(head, head.length < buffer.length);
  if (!isUnchanged) return undefined;
  const format = from ?? detectFormat(head);
  return format === 'csv' || isListing(format) ? undefined : { format, framing: detectFraming(head, format) };
}

/** A log turned into binary, a chunk at a time, in a temporary file that has no name and so cannot be left behind. */
export class BinaryCopy {
  readonly layout = SIZED_BINARY;
  readonly fd: number;
  readonly notices = ['This file is shown from a binary copy, so the hex and the sizes are those of the copy.'];
  isDone = false;
  private readonly push: ChunkSink;
  private copied = 0;

  constructor(
    private readonly source: number,
    options: ReadOptions,
  ) {
    const { add } = new WarningPrinter((line) => this.notices.push(line));
    this.push = createConverter({ ...options, to: 'binary' }, new Warnings(false, add), (chunk) =>
      writeFileSync(this.fd, chunk),
    );
    const path = join(tmpdir(), `cwire-${randomUUID()}.tmp`);
    this.fd = openSync(path, 'wx+', 0o600);
    rmSync(path);
  }

  copyChunk(): void {
    const buffer = new Uint8Array(CHUNK_BYTES);
    const length = readSync(this.source, buffer, 0, buffer.length, this.copied);
    this.copied += length;
    // An error ends the copy too.
    this.isDone = true;
    this.push(buffer.subarray(0, length), length === 0);
    this.isDone = length === 0;
  }

  close(): void {
    closeSync(this.fd);
  }
}
