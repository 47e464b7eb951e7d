// The first document of a roll file.
//
//   header: !SCQStore {
//     writePosition: [ the last message's position, (that position << sequence bits) + its sequence number ],
//     indexing: !SCQSIndexing { indexCount, indexSpacing, index2Index: a position, lastIndex: the next to index },
//     dataFormat: 1
//   }
//
// Version 4 and early version 5 have no dataFormat, and no padding between documents.
import type { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import { writeArray } from '../../wire/bound/bind.js';
import type { Wire } from '../../wire/wire.js';
import { INT64_BYTES, readBoundInt64, readBoundInt64OrArray } from '../table/bound-values.js';
import { buildDocument } from '../table/document-file.js';
import type { RollCycle } from './roll-cycles.js';

/** The format in which every header is aligned. */
const DATA_FORMAT = 1;
const LARGEST_INDEX_COUNT = 2 ** 20;

/** Names that end in `At` are the file positions of int64s. */
export interface RollHeader {
  readonly isAligned: boolean;
  readonly writePositionAt: number;
  /** Only in an aligned file. */
  readonly lastSequenceAt: number;
  readonly indexCount: number;
  readonly indexSpacing: number;
  readonly topIndexAt: number;
  readonly nextToIndexAt: number;
}

export function buildRollHeader({ indexCount, indexSpacing }: RollCycle, topIndexPosition: number): Bytes {
  return buildDocument(0, (wire) =>
    wire.writeEventName('header').typedMarshallable('SCQStore', () => {
      wire.write('writePosition').bind((writer) => writeArray(writer, 2, 2, 2 * INT64_BYTES));
      wire.write('indexing').typedMarshallable('SCQSIndexing', () => {
        wire.write('indexCount').int64(indexCount).write('indexSpacing').int64(indexSpacing);
        wire.write('index2Index').int64forBinding(topIndexPosition);
        wire.write('lastIndex').int64forBinding(0);
      });
      wire.write('dataFormat').int32(DATA_FORMAT);
    }),
  );
}

export function readRollHeader(wire: Wire): RollHeader {
  const header = wire.read('header').marshallable(() => {
    const dataFormat = wire.read('dataFormat').int32();
    if (dataFormat > DATA_FORMAT) {
      throw new WireError('UNSUPPORTED', `the file has data format ${dataFormat}, from a later version`, { offset: 0 });
    }
    const isAligned = dataFormat === DATA_FORMAT;
    const writePositionAt = readWritePosition(wire, isAligned);
    if (writePositionAt === undefined) return null;
    return wire.read('indexing').marshallable(() => ({
      isAligned,
      writePositionAt,
      lastSequenceAt: writePositionAt + INT64_BYTES,
      indexCount: wire.read('indexCount').int32(),
      indexSpacing: wire.read('indexSpacing').int32(),
      topIndexAt: readBoundInt64(wire, 'index2Index'),
      nextToIndexAt: readBoundInt64(wire, 'lastIndex'),
    }));
  });
  const isPowerOfTwo = (value: number): boolean => value > 0 && (value & (value - 1)) === 0;
  if (
    header === null ||
    ![header.indexCount, header.indexSpacing].every(isPowerOfTwo) ||
    header.indexCount > LARGEST_INDEX_COUNT
  ) {
    throw new WireError('MALFORMED', 'the first document is not the header of a queue file', { offset: 0 });
  }
  return header;
}

/** The oldest files have the position alone. */
function readWritePosition(wire: Wire, isAligned: boolean): number | undefined {
  const pair = readBoundInt64OrArray(wire, 'writePosition');
  return pair.capacity === 2 || (pair.capacity === 1 && !isAligned) ? pair.valuesAt : undefined;
}
