// Makes the start of a roll file, and recognises one whose maker did not finish.
import type { Bytes } from '../../bytes/bytes.js';
import { META_DATA, NOT_COMPLETE } from '../../wire/documents/header.js';
import type { Lens } from '../mapped/mapped-file.js';
import { readBoundArray } from '../table/bound-values.js';
import { loadHeader, nextHeader, parseDocument, placeContent, publishDocument } from '../table/document-file.js';
import type { RollCycle } from './roll-cycles.js';
import { buildRollHeader } from './roll-header.js';
import { buildIndexArray, setEntry } from './roll-index.js';

/** Java's own limit on the first document. */
const LARGEST_HEADER_BYTES = 64 * 1024;

interface Layout {
  readonly header: Bytes;
  readonly topIndex: Bytes;
  readonly topIndexPosition: number;
  readonly firstIndex: Bytes;
  readonly firstIndexPosition: number;
  readonly firstMessagePosition: number;
}

function layOut(rollCycle: RollCycle): Layout {
  const topIndexPosition = nextHeader(0, buildRollHeader(rollCycle, 0).writeAt);
  const topIndex = buildIndexArray('index2index', topIndexPosition, rollCycle.indexCount);
  const firstIndexPosition = nextHeader(topIndexPosition, topIndex.writeAt);
  const firstIndex = buildIndexArray('index', firstIndexPosition, rollCycle.indexCount);
  return {
    header: buildRollHeader(rollCycle, topIndexPosition),
    topIndex,
    topIndexPosition,
    firstIndex,
    firstIndexPosition,
    firstMessagePosition: nextHeader(firstIndexPosition, firstIndex.writeAt),
  };
}

/** The header's length goes in last, so that no reader takes up the file before its index is there. */
export function initialise(head: Lens, rollCycle: RollCycle): void {
  const { header, topIndex, topIndexPosition, firstIndex, firstIndexPosition } = layOut(rollCycle);
  placeContent(head, 0, header);
  publishDocument(head, topIndexPosition, topIndex, META_DATA);
  publishDocument(head, firstIndexPosition, firstIndex, META_DATA);
  const top = parseDocument(head, topIndexPosition, (wire) => readBoundArray(wire, 'index2index'));
  setEntry(head, top, 0, firstIndexPosition);
  head.storeInt32(0, header.writeAt | META_DATA);
}

export function isInitialised(head: Lens, rollCycle: RollCycle): boolean {
  let header = loadHeader(head, 0);
  if (header === 0 || header === NOT_COMPLETE) {
    // A wiped header must not pass for an unfinished one, or the messages after it would be skipped or overwritten.
    if (!holdsMessages(head, layOut(rollCycle).firstMessagePosition)) return false;
    header = loadHeader(head, 0);
  }
  if (header >= META_DATA && header <= META_DATA + LARGEST_HEADER_BYTES) return true;
  throw head.file.error('MALFORMED', 'the file does not start with the header of a queue file', 0);
}

/** Looks over a stretch, since another maker's header may be a few bytes longer or shorter. */
function holdsMessages(head: Lens, firstMessagePosition: number): boolean {
  for (let offset = 0; offset < 64; offset += 4) if (loadHeader(head, firstMessagePosition + offset) !== 0) return true;
  return false;
}
