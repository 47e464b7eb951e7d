// Turns Java's `--- !!data` form back into size-prefixed binary documents.
import { Bytes } from '../../bytes/bytes.js';
import { decodeLatin1 } from '../../bytes/utf8.js';
import { BinaryWriter } from '../binary/binary-writer.js';
import { PADDING } from '../binary/codes.js';
import { type ChunkSink, drain, InputBuffer } from '../convert/chunks.js';
import { afterLastMarkerLine } from '../convert/text-cuts.js';
import { copyContent } from '../copy.js';
import { SizePrefixedFraming } from '../documents/size-prefixed.js';
import type { Scalar, ScalarKind } from '../format.js';
import { isWidthTag } from '../java-tags.js';
import { LossWatch } from '../loss-watch.js';
import { BINARY_LOSSES, STRAY_COMMENT } from '../losses.js';
import { Scanner, textPlace } from '../tape/scanner.js';
import type { Tape } from '../tape/tape.js';
import { TapeReader } from '../tape/tape-reader.js';
import { parseTextOrYaml } from '../text/document-parsers.js';
import type { Warnings } from '../warnings.js';
import { type DocumentSpan, findDocument } from '../yaml/document-span.js';
import { HexParser, OFFSET_LINE } from './hex-reader.js';

const MARKER = /^--- !!(not-ready-)?(meta-)?data\b( #binary)?(?: *#[^\n]*)?[ \r]*\n?/m;
/** Any comment but those that a dump itself has between documents. */
const OTHER_COMMENT = /^#(?! position: | \d+ bytes remaining)/m;
/** This line belongs to the document that follows it. */
const POSITION_LINE = /^# position: \d+, header: .*\r?\n?$(?![\s\S])/m;

/** The dump's `!short 314` only shows a code, and is no tag of the data. */
class WidthDroppingWriter extends BinaryWriter {
  private widthTag = { start: -1, end: -1 };

  override tag(name: string): void {
    const start = this.bytes.writeAt;
    super.tag(name);
    if (isWidthTag(name)) this.widthTag = { start, end: this.bytes.writeAt };
  }

  override scalar(kind: ScalarKind, value: Scalar): void {
    if (kind === 'integer' && this.widthTag.end === this.bytes.writeAt) this.bytes.writeAt = this.widthTag.start;
    this.widthTag.end = -1;
    super.scalar(kind, value);
  }
}

export function dumpReader(next: ChunkSink, warnings: Warnings): ChunkSink {
  const input = new InputBuffer(true);
  const { bytes } = input;
  const output = Bytes.elastic();
  return (chunk, isLast) =>
    drain(output, next, isLast, () => {
      input.append(chunk, isLast);
      if (!isLast)
        bytes.writeAt = Math.max(
          afterLastMarkerLine(bytes.data, input.filled - chunk.length, input.filled),
          bytes.readAt,
        );
      for (
        let span = findDocument(bytes);
        span !== undefined && (isLast || span.end < bytes.writeAt);
        span = findDocument(bytes)
      ) {
        addDocument(bytes, span, output, warnings);
        bytes.readAt = span.next;
      }
      input.checkPending();
    });
}

function addDocument(bytes: Bytes, span: DocumentSpan, output: Bytes, warnings: Warnings): void {
  // A character a byte, so that indexes are offsets.
  const text = decodeLatin1(bytes.data, span.start, span.end);
  const marker = MARKER.exec(text);
  if (marker === null)
    throw new Scanner(bytes, span.start, span.end).malformed('expected a line such as --- !!data', span.start);
  const comment = OTHER_COMMENT.exec(text.slice(0, marker.index));
  if (comment !== null) warnings.loss(STRAY_COMMENT, textPlace(bytes, span.start + comment.index));
  const [line, notReady, metaData, binary] = marker;
  const body = text.slice(marker.index + line.length).replace(POSITION_LINE, '');
  // Java shows the end mark so, and a queue's dump goes on with the next file.
  if (notReady && metaData && body.trim() === '') return;
  const start = span.start + marker.index + line.length;
  const end = start + body.length;
  const writer = new WidthDroppingWriter(output, {});
  const framing = new SizePrefixedFraming(writer, PADDING, false);
  const headerAt = output.writeAt;
  try {
    framing.begin(metaData !== undefined, notReady !== undefined);
    if (binary && OFFSET_LINE.test(body)) new HexParser(output).parse(new Scanner(bytes, start, end));
    else {
      const reader = readerOf(bytes, { start, end, next: end });
      const watch = new LossWatch(writer, BINARY_LOSSES, warnings);
      copyContent(reader, watch, { isText: !binary, passed: [] });
      watch.finish();
    }
    framing.commit();
  } catch (error) {
    output.writeAt = headerAt;
    throw warnings.withPath(error);
  }
}

function readerOf(bytes: Bytes, span: DocumentSpan): TapeReader {
  const parse = (_: Bytes, tape: Tape): boolean => {
    parseTextOrYaml(bytes, tape, span);
    return true;
  };
  const reader = new TapeReader(bytes, parse, false);
  reader.loadDocument();
  return reader;
}
