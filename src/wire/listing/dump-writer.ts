// The content of a document in Java's `--- !!data` form.
import { Bytes } from '../../bytes/bytes.js';
import { hexDump } from '../../bytes/hex.js';
import { decodeUtf8 } from '../../bytes/utf8.js';
import { WireError } from '../../bytes/wire-error.js';
import { BinaryReader } from '../binary/binary-reader.js';
import { INT8, INT16 } from '../binary/codes.js';
import { copyContent } from '../copy.js';
import { META_DATA } from '../documents/header.js';
import type { Container, Scalar, ScalarKind } from '../format.js';
import { isWidthTag, WIDTH_TAGS } from '../java-tags.js';
import { LossWatch } from '../loss-watch.js';
import { TEXT_LOSSES } from '../losses.js';
import { TextWriter } from '../text/text-writer.js';
import type { Warnings } from '../warnings.js';

/** Text that could not stand between two markers as it is. */
const UNFIT_TEXT = /^(?:---|\.\.\.)|[^\t\n\r -~\xa0-\uffff]/m;

/** Shows the widths that Java shows, and lays mappings out as it does. */
class DumpTextWriter extends TextWriter {
  constructor(private readonly reader: BinaryReader) {
    super(Bytes.elastic(), false);
  }

  override scalar(kind: ScalarKind, value: Scalar): void {
    const { code, bytes } = this.reader;
    // Today's Java never writes such a code, so these are the bytes of a class that does not describe itself.
    if (code <= 0x7f) throw bytes.malformed('a bare small integer');
    if (code === INT8 || code === INT16) super.tag(WIDTH_TAGS[code === INT8 ? 'int8' : 'int16'] as string);
    super.scalar(kind, value);
  }

  override tag(name: string): void {
    if (isWidthTag(name)) throw new WireError('UNSUPPORTED', 'such a tag would read back as a width');
    super.tag(name);
  }

  override begin(container: Container): number {
    return super.begin(container, container === 'mapping' ? 'flat' : undefined);
  }
}

export function markerOf(header: number, isBinary = true): string {
  return `--- !!${header < 0 ? 'not-ready-' : ''}${header & META_DATA ? 'meta-' : ''}data${isBinary ? ' #binary' : ''}\n`;
}

/** The marker and the readable bytes: as text if they describe themselves, and otherwise as hex. */
export function dumpDocument(
  bytes: Bytes,
  header: number,
  content: 'binary' | 'text' | 'raw',
  warnings: Warnings,
): string {
  const { data, readAt: start, readLimit: end, origin } = bytes;
  const asHex = (): string => markerOf(header) + hexDump(data, start, end, origin);
  const text = content === 'text' ? decodeUtf8(data, start, end) : undefined;
  if (text !== undefined && !UNFIT_TEXT.test(text)) return `${markerOf(header, false)}${text.trimEnd()}\n`;
  if (content !== 'binary') return asHex();
  try {
    const reader = new BinaryReader(bytes, true);
    const writer = new DumpTextWriter(reader);
    const watch = new LossWatch(writer, TEXT_LOSSES, warnings);
    copyContent(reader, watch, { isText: false, passed: [] });
    watch.finish();
    return markerOf(header) + writer.bytes.toString();
  } catch (error) {
    if (!(error instanceof WireError) || error.code === 'LOSSY') throw warnings.withPath(error);
    return asHex();
  }
}
