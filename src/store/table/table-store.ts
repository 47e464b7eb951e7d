// Java's table store: a header document, then one document for each named int64.
import { WireError } from '../../bytes/wire-error.js';
import { padTo } from '../../wire/bound/bind.js';
import { HEADER_BYTES, headerPadding, LENGTH_MASK, META_DATA } from '../../wire/documents/header.js';
import type { Wire } from '../../wire/wire.js';
import { type Lens, MappedFile } from '../mapped/mapped-file.js';
import { INT64_BYTES, readBoundInt64 } from './bound-values.js';
import {
  buildDocument,
  createReadingWire,
  loadHeader,
  parseStructure,
  publishDocument,
  showDocument,
} from './document-file.js';

/** The byte that Java locks while it reads the header or adds a key. */
const TABLE_LOCK_BYTE = 2n ** 63n - 2n;
const LONGEST_ENTRY_BYTES = 4096;
const WIRE_TYPE = 'BINARY_LIGHT';

interface TableEntry {
  readonly key: string;
  readonly position: number;
  readonly valueAt: number;
}

export function checkWireType(wireType: string | null): void {
  if (wireType === WIRE_TYPE || wireType === 'BINARY') return;
  throw new WireError('UNSUPPORTED', `the wire type is ${wireType}, and only ${WIRE_TYPE} is supported`, { offset: 0 });
}

export class TableStore {
  /** Reads and changes values, at the positions that `find` and `acquire` return. */
  readonly lens: Lens;
  /** Whether a new key is on the disk before it is used. */
  isDurable = false;
  private readonly file: MappedFile;
  /** The entries up to `end`. Others only add to them. */
  private readonly known: TableEntry[] = [];
  private end = 0;

  constructor(
    path: string,
    private readonly isReadOnly: boolean,
    lockTimeoutMs: number,
  ) {
    this.file = new MappedFile(path, isReadOnly ? 'read' : 'create', lockTimeoutMs);
    this.lens = this.file.createLens();
  }

  /** The other methods must be called inside this. */
  withLock<T>(action: () => T): T {
    return this.file.withLock(TABLE_LOCK_BYTE, this.isReadOnly ? 'shared' : 'exclusive', action);
  }

  hasHeader(): boolean {
    return loadHeader(this.lens, 0) > 0;
  }

  writeHeader(type: string, writeMetadata: (wire: Wire) => void): void {
    const content = buildDocument(0, (wire) =>
      wire.writeEventName('header').typedMarshallable('STStore', () => {
        wire.write('wireType').emit(
          {
            write(sink) {
              sink.tag('WireType');
              sink.scalar('text', WIRE_TYPE);
            },
          },
          undefined,
        );
        wire.write('metadata').typedMarshallable(type, writeMetadata);
        padTo(wire.bytes, HEADER_BYTES);
      }),
    );
    publishDocument(this.lens, 0, content, content.writeAt | META_DATA);
  }

  readHeader<T>(readMetadata: (wire: Wire) => T | null): T {
    const { file } = this;
    if (!this.hasHeader())
      throw file.error(file.reaches(HEADER_BYTES) ? 'MALFORMED' : 'TRUNCATED', 'the header is missing', 0);
    const metadata = this.parseWhole(0, (wire) =>
      wire.read('header').marshallable(() => {
        checkWireType(wire.read('wireType').text());
        return wire.read('metadata').marshallable(readMetadata);
      }),
    );
    if (metadata === null) throw file.error('MALFORMED', 'the header is not that of a queue', 0);
    return metadata;
  }

  /** The position of the key's value, if the table has the key. */
  find(key: string): number | undefined {
    return this.entryOf(key)?.valueAt;
  }

  /** The position of the key's value, which is added if need be. */
  acquire(key: string, initial: bigint): number {
    const found = this.find(key);
    if (found !== undefined) return found;
    const { end } = this;
    if (headerPadding(end) > 0) throw this.file.error('MALFORMED', 'the table does not end on a boundary', end);
    const content = buildDocument(end, (wire) => wire.writeEventName(key).int64forBinding(initial));
    publishDocument(this.lens, end, content, content.writeAt, this.isDurable);
    return this.find(key) as number;
  }

  /** Turns the entry into metadata, which Java steps over too. False if there is none. */
  remove(key: string): boolean {
    const position = this.entryOf(key)?.position;
    if (position !== undefined) this.lens.storeInt32(position, this.lens.loadInt32(position) | META_DATA);
    return position !== undefined;
  }

  entries(): TableEntry[] {
    const { lens, known } = this;
    for (let header = loadHeader(lens, this.end); header > 0; header = loadHeader(lens, this.end)) {
      if (this.end > 0) known.push(this.entryAt(this.end));
      // Every version pads inside its documents, or not at all.
      this.end += HEADER_BYTES + (header & LENGTH_MASK);
    }
    this.checkIsEnd();
    return known.filter(({ position }) => (lens.loadInt32(position) & META_DATA) === 0);
  }

  close(): void {
    this.file.close();
  }

  /** One that was removed is read too, since its length says where the next is, or is to go. */
  private entryAt(position: number): TableEntry {
    const key = parseStructure(this.lens, position, (wire) => wire.readEventName()) ?? '';
    return { key, position, valueAt: this.parseWhole(position, (wire) => readBoundInt64(wire, key)) };
  }

  /** A length that is too great would hide the entries after it, and a lost named tailer holds no file back. */
  private parseWhole<T>(position: number, parse: (wire: Wire) => T): T {
    return parseStructure(this.lens, position, (wire) => {
      const result = parse(wire);
      if (wire.format.reader.peek() === 'end') return result;
      throw this.file.error('MALFORMED', 'the document is longer than its content', position);
    });
  }

  /** A writer that died leaves at most one entry with no header, so anything beyond that is cut off by damage. */
  private checkIsEnd(): void {
    const { lens, file, end } = this;
    const start = end + HEADER_BYTES;
    if (loadHeader(lens, start) === 0) return;
    const wire = createReadingWire();
    showDocument(wire, lens, end, Math.min(file.knownSize - start, LONGEST_ENTRY_BYTES));
    let next: number;
    try {
      wire.readEventName();
      next = wire.valueIn.int64forBinding().binding.position + INT64_BYTES;
    } catch (error) {
      if (error instanceof WireError) return;
      throw error;
    }
    if (loadHeader(lens, next) > 0 && loadHeader(lens, end) <= 0) {
      throw file.error('MALFORMED', 'the entries break off before the last', end);
    }
  }

  /** As in Java, case does not matter. */
  private entryOf(key: string): TableEntry | undefined {
    const wanted = key.toLowerCase();
    return this.entries().find((entry) => entry.key.toLowerCase() === wanted);
  }
}
