// Makes the start of a roll file, and recognises one whose maker did not finish.
import { linkSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Bytes } from '../../bytes/bytes.js';
import { META_DATA, NOT_COMPLETE } from '../../wire/documents/header.js';
import { withFile } from '../mapped/io-error.js';
import { type Lens, MappedFile } from '../mapped/mapped-file.js';
import { readBoundArray } from '../table/bound-values.js';
import { loadHeader, nextHeader, parseDocument, placeContent, publishDocument } from '../table/document-file.js';
import type { RollCycle } from './roll-cycles.js';
import { buildRollHeader } from './roll-header.js';
import { buildIndexArray, setEntry } from './roll-index.js';

/** Java's own limit on the first document. */
const LARGEST_HEADER_BYTES = 64 * 1024;

/** Only the holder of the write lock makes files, so one name will do. */
const DRAFT_NAME = '.next-file';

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

export function firstMessagePosition(rollCycle: RollCycle): number {
  return layOut(rollCycle).firstMessagePosition;
}

/** Makes the file under another name first, since Java's readers stall on one that a crash left half made. */
export function publishNewFile(path: string, rollCycle: RollCycle, isDurable: boolean): void {
  const draftPath = join(dirname(path), DRAFT_NAME);
  const removeDraft = (): void => withFile(draftPath, () => rmSync(draftPath, { force: true }));
  removeDraft();
  const draft = new MappedFile(draftPath, 'create', 0);
  try {
    initialise(draft.createLens(), rollCycle);
    if (isDurable) draft.flush();
    try {
      linkSync(draftPath, path);
    } catch {
      // Java has just made the file, or the file system has no links. Opening it to write will do, or say why not.
    }
  } finally {
    draft.close();
    removeDraft();
  }
}

/** The header's length goes in last, so that no reader takes up the file before its index is there. */
export function initialise(head: Lens, rollCycle: RollCycle): void {
  const { header, topIndex, topIndexPosition, firstIndex, firstIndexPosition } = layOut(rollCycle);
  placeContent(head, 0, header);
  publishDocument(head, topIndexPosition, topIndex, topIndex.writeAt | META_DATA);
  publishDocument(head, firstIndexPosition, firstIndex, firstIndex.writeAt | META_DATA);
  const top = parseDocument(head, topIndexPosition, (wire) => readBoundArray(wire, 'index2index'));
  setEntry(head, top, 0, firstIndexPosition);
  head.storeInt32(0, header.writeAt | META_DATA);
}

export function isInitialised(head: Lens, rollCycle: RollCycle): boolean {
  let header = loadHeader(head, 0);
  if (header === 0 || header === NOT_COMPLETE) {
    // A wiped header must not pass for an unfinished one, or the messages after it would be skipped or overwritten.
    if (!holdsMessages(head, firstMessagePosition(rollCycle))) return false;
    header = loadHeader(head, 0);
  }
  if (header >= META_DATA && header <= META_DATA + LARGEST_HEADER_BYTES) return true;
  throw head.file.error('MALFORMED', 'the file does not start with the header of a queue file', 0);
}

/** Looks over a stretch, since another maker's header may be a few bytes longer or shorter. */
function holdsMessages(head: Lens, position: number): boolean {
  for (let offset = 0; offset < 64; offset += 4) if (loadHeader(head, position + offset) !== 0) return true;
  return false;
}
