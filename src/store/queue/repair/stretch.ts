// Documents have no checksum, so each is known to be whole only by where it leads. In a stretch with damage, those
// that lead from its start are its front, and those that lead to its end are its back:
//
//   known message │ front … │ damage │ … back │ known message
import { WireError } from '../../../bytes/wire-error.js';
import { checkSelfDescribing } from '../../../wire/convert/document-source.js';
import { copyDocument } from '../../../wire/copy.js';
import { HEADER_BYTES, headerPadding, LENGTH_MASK, META_DATA } from '../../../wire/documents/header.js';
import { TreeBuilder } from '../../../wire/tree.js';
import type { Lens } from '../../mapped/mapped-file.js';
import { loadHeader, parseDocument } from '../../table/document-file.js';
import type { Cursor } from '../roll-index.js';

export interface FoundDocument extends Cursor {
  readonly isMessage: boolean;
  /** Where the next header is. */
  readonly end: number;
}

/** Reads a roll file without trusting it. */
export class DocumentFinder {
  constructor(
    readonly lens: Lens,
    readonly isAligned: boolean,
  ) {}

  /** Undefined unless a header is there, and the file holds all that it promises. */
  at({ position, sequence }: Cursor): FoundDocument | undefined {
    const isPlace = Number.isSafeInteger(position) && position > 0 && !(this.isAligned && headerPadding(position) > 0);
    const header = isPlace ? loadHeader(this.lens, position) : 0;
    const end = position + HEADER_BYTES + (header & LENGTH_MASK);
    if (header <= 0 || !this.lens.file.reaches(end)) return undefined;
    return { position, sequence, isMessage: header < META_DATA, end: end + (this.isAligned ? headerPadding(end) : 0) };
  }

  decodes({ position }: Cursor): boolean {
    try {
      parseDocument(this.lens, position, ({ bytes, format }) => {
        checkSelfDescribing(bytes);
        copyDocument(format.reader, new TreeBuilder(false), 'repeatable');
      });
      return true;
    } catch (error) {
      if (error instanceof WireError) return false;
      throw error;
    }
  }

  /** The longest run of documents that starts after `start`, at none of the `excluded`, and leads exactly to `goal`. */
  runTo(goal: Cursor, start: number, excluded: ReadonlySet<number>): FoundDocument[] {
    const lengths = new Map([[goal.position, 0]]);
    const step = this.isAligned ? HEADER_BYTES : 1;
    let best = { position: goal.position, length: 0 };
    for (let position = goal.position - step; position > start; position -= step) {
      const header = loadHeader(this.lens, position);
      if (header <= 0 || position + (header & LENGTH_MASK) >= goal.position) continue;
      const found = this.at({ position, sequence: 0 }) as FoundDocument;
      const rest = lengths.get(found.end);
      if (rest === undefined) continue;
      const length = rest + Number(found.isMessage);
      lengths.set(position, length);
      if (length > best.length && !excluded.has(position)) best = { position, length };
    }
    const run: FoundDocument[] = [];
    for (
      let next = { position: best.position, sequence: goal.sequence - best.length };
      next.position < goal.position;
    ) {
      const found = this.at(next) as FoundDocument;
      run.push(found);
      next = following(found);
    }
    return run;
  }
}

export function following({ end, sequence, isMessage }: FoundDocument): Cursor {
  return { position: end, sequence: sequence + Number(isMessage) };
}

export function countMessages(documents: readonly FoundDocument[]): number {
  return documents.reduce((count, { isMessage }) => count + Number(isMessage), 0);
}

/**
 * Picks what can be trusted in a damaged stretch. Where a document next to the damage is in doubt, it is left out.
 * @param walked the documents that lead from `start`, which may have strayed into other bytes
 * @param goal the next known message, if there is one
 */
export function rescue(
  finder: DocumentFinder,
  start: Cursor,
  walked: readonly FoundDocument[],
  goal: Cursor | undefined,
): { front: FoundDocument[]; back: FoundDocument[] } {
  const front = walked.filter(({ end }) => goal === undefined || end <= goal.position);
  const isSelfDescribing = [goal, front[0]].some((it) => it !== undefined && finder.decodes(it));
  // A walk that arrives with the wrong count has gone astray somewhere, and not just at its end.
  const isMiscounted = goal !== undefined && front.at(-1)?.end === goal.position;
  const stray = isMiscounted && isSelfDescribing ? front.findIndex((it) => !finder.decodes(it)) : -1;
  if (stray >= 0) front.length = stray;
  if (isSelfDescribing) while (front.length > 0 && !finder.decodes(front[front.length - 1])) front.pop();
  if (goal === undefined) {
    const last = front.at(-1);
    // A cut leaves what is before it whole. Otherwise the last length may be the one that went astray.
    const isCut = last !== undefined && last === walked.at(-1) && isCutAt(finder.lens, last.end);
    return { front: isSelfDescribing || isCut ? front : front.slice(0, -1), back: [] };
  }
  const excluded = new Set(front.map(({ position }) => position));
  const isAnywhere = isMiscounted && stray < 0;
  let back: FoundDocument[];
  let kept: number;
  // The back may start inside the end of the front, which then had gone astray, and may have done so earlier still.
  do {
    kept = front.length;
    const last = isAnywhere ? undefined : front.at(-1);
    back = finder.runTo(goal, (isSelfDescribing ? last?.end : last?.position) ?? start.position, excluded);
    while (back.length > 0 && front.length > 0 && front[front.length - 1].end > back[0].position) front.pop();
  } while (front.length < kept);
  const excess = (): number => countMessages(front) + countMessages(back) - (goal.sequence - start.sequence - 1);
  if (excess() !== 0 && isAnywhere) return { front: [], back: [] };
  if (excess() !== 0) {
    // A length inside a message can pass for a header.
    back.shift();
    if (!isSelfDescribing) front.pop();
    while (excess() > 0 && (front.pop() ?? back.shift()));
  }
  return { front, back };
}

export function isCutAt(lens: Lens, position: number): boolean {
  const header = loadHeader(lens, position);
  return !lens.file.reaches(position + HEADER_BYTES + (header > 0 ? header & LENGTH_MASK : 0));
}
