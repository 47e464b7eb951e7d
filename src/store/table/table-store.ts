// Java's table store: a header document, then one document for each named int64.

import { padTo } from '../../wire/bound/bind.js';
import { HEADER_BYTES, META_DATA } from '../../wire/documents/header.js';
import type { Wire } from '../../wire/wire.js';
import { type Lens, MappedFile } from '../mapped/mapped-file.js';
import { readBoundInt64 } from './bound-values.js';
import { buildDocument, loadHeader, nextHeader, parseDocument, publishDocument } from './document-file.js';

/** The byte that Java locks while it reads the header or adds a key. */
const TABLE_LOCK_BYTE = 2n ** 63n - 2n;
const WIRE_TYPE = 'BINARY_LIGHT';

export class TableStore {
  /** Reads and changes values, at the positions that `find` and `acquire` return. */
  readonly lens: Lens;
  private readonly file: MappedFile;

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
    publishDocument(this.lens, 0, content, META_DATA);
  }

  readHeader<T>(readMetadata: (wire: Wire) => T | null): T {
    const { file } = this;
    if (!this.hasHeader())
      throw file.error(file.reaches(HEADER_BYTES) ? 'MALFORMED' : 'TRUNCATED', 'the header is missing', 0);
    const metadata = parseDocument(this.lens, 0, (wire) =>
      wire.read('header').marshallable(() => {
        const wireType = wire.read('wireType').text();
        if (wireType === WIRE_TYPE || wireType === 'BINARY') return wire.read('metadata').marshallable(readMetadata);
        throw file.error('UNSUPPORTED', `the wire type is ${wireType}, and only ${WIRE_TYPE} is supported`, 0);
      }),
    );
    if (metadata === null) throw file.error('MALFORMED', 'the header is not that of a queue', 0);
    return metadata;
  }

  /** The position of the key's value, if the table has the key. */
  find(key: string): number | undefined {
    return this.scan(key).valueAt;
  }

  /** The position of the key's value, which is added if need be. */
  acquire(key: string, initial: bigint): number {
    const { end, valueAt } = this.scan(key);
    if (valueAt !== undefined) return valueAt;
    const content = buildDocument(end, (wire) => wire.writeEventName(key).int64forBinding(initial));
    publishDocument(this.lens, end, content, 0);
    return this.scan(key).valueAt as number;
  }

  close(): void {
    this.file.close();
  }

  private scan(key: string): { end: number; valueAt?: number } {
    const { lens } = this;
    let position = 0;
    for (let header = loadHeader(lens, 0); header > 0; header = loadHeader(lens, position)) {
      const isEntry = (header & META_DATA) === 0;
      if (isEntry && parseDocument(lens, position, (wire) => wire.readEventName()) === key) {
        return { end: position, valueAt: parseDocument(lens, position, (wire) => readBoundInt64(wire, key)) };
      }
      position = nextHeader(position, header);
    }
    return { end: position };
  }
}
