// A mapped file of size-prefixed binary documents, each header on a four-byte boundary.
// A writer fills in the content first and the header last, so a reader never sees part of a document.
import { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import { HEADER_BYTES, headerPadding, LENGTH_MASK } from '../../wire/documents/header.js';
import type { Wire } from '../../wire/wire.js';
import { BinaryWire } from '../../wire/wires.js';
import { withFile } from '../mapped/io-error.js';
import type { Lens } from '../mapped/mapped-file.js';

/** Room after the last document for the next header, or for an end-of-file mark. */
const TRAILER_BYTES = 8;

/** The position of the header after the one at `position`. */
export function nextHeader(position: number, header: number): number {
  const end = position + HEADER_BYTES + (header & LENGTH_MASK);
  return end + headerPadding(end);
}

/** Zero where the file does not reach. */
export function loadHeader(lens: Lens, position: number): number {
  return lens.file.reaches(position + HEADER_BYTES) ? lens.loadInt32(position) : 0;
}

export function createReadingWire(): Wire {
  return new BinaryWire(Bytes.wrap(new Uint8Array())).useNoFraming();
}

/** Points the wire at the content of the document, with no copy. */
export function showDocument(wire: Wire, lens: Lens, position: number, header: number): void {
  const length = header & LENGTH_MASK;
  const window = lens.focus(position, HEADER_BYTES + length);
  const start = position + HEADER_BYTES - window.origin;
  wire.bytes.rebind(window, start, start + length);
}

export function parseDocument<T>(lens: Lens, position: number, parse: (wire: Wire) => T): T {
  const wire = createReadingWire();
  showDocument(wire, lens, position, lens.loadInt32(position));
  return withFile(lens.file.path, () => parse(wire));
}

/** For a document of the format's own, in which anything that does not parse is damage. */
export function parseStructure<T>(lens: Lens, position: number, parse: (wire: Wire) => T): T {
  try {
    return parseDocument(lens, position, parse);
  } catch (cause) {
    if (!(cause instanceof WireError) || /^(?:MALFORMED|TRUNCATED|UNSUPPORTED|IO|CLOSED)$/.test(cause.code))
      throw cause;
    throw new WireError('MALFORMED', 'the document is damaged', { file: lens.file.path, offset: position }, { cause });
  }
}

/** Builds the content of a document for the header at `position`, which bound values need to know. */
export function buildDocument(position: number, write: (wire: Wire) => void): Bytes {
  const wire = new BinaryWire();
  wire.bytes.origin = position + HEADER_BYTES;
  write(wire);
  return wire.bytes;
}

/** Takes disk space for documents that end at `end`, so that writing them cannot fail. */
export function allocateFor(lens: Lens, end: number): void {
  lens.file.allocate(end + TRAILER_BYTES);
}

/** Writes the content but not the header, and returns the position of the next header. */
export function placeContent(lens: Lens, position: number, content: Bytes): number {
  const length = content.writeAt;
  const next = nextHeader(position, length);
  allocateFor(lens, next);
  const { data, int32, origin } = lens.focus(position, next + HEADER_BYTES - position);
  // A writer that died may have left part of a message where the padding and the next header go.
  int32[((next - origin) >> 2) - 1] = 0;
  int32[(next - origin) >> 2] = 0;
  data.set(content.data.subarray(0, length), position + HEADER_BYTES - origin);
  return next;
}

/**
 * Writes a whole document, and returns the position of the next header.
 * @param isDurable whether to wait for the disk, which might otherwise get the header before the content
 */
export function publishDocument(
  lens: Lens,
  position: number,
  content: Bytes,
  header: number,
  isDurable = false,
): number {
  const next = placeContent(lens, position, content);
  if (isDurable) lens.file.flush();
  lens.storeInt32(position, header);
  if (isDurable) lens.file.flush();
  return next;
}
