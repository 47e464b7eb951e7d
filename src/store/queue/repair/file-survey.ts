import { existsSync } from 'node:fs';
import { WireError } from '../../../bytes/wire-error.js';
import { END_OF_FILE } from '../../../wire/documents/header.js';
import { type Lens, MappedFile } from '../../mapped/mapped-file.js';
import { loadHeader } from '../../table/document-file.js';
import { firstMessagePosition } from '../new-roll-file.js';
import type { QueueContext } from '../queue-context.js';
import type { RollFile } from '../roll-file.js';
import type { Cursor } from '../roll-index.js';
import { countMessages, DocumentFinder, type FoundDocument, following, isCutAt, rescue } from './stretch.js';

/** More than lie between two index entries, so this bounds memory only where the index is lost. */
const MOST_UNCONFIRMED = 2 ** 21;

export interface Surveyor {
  /** Each document that can be trusted, in order. */
  document(lens: Lens, found: FoundDocument): void;
  damage(error: WireError): void;
  /** Something unusual that a sound queue may have too. */
  remark(error: WireError): void;
}

/** A message whose place the file records, and where it does so. */
interface Landmark extends Cursor {
  readonly entryAt: number;
}

export function surveyFile(queue: QueueContext, cycle: number, isNewest: boolean, surveyor: Surveyor): void {
  const path = queue.schedule.pathOf(cycle);
  let isOpened = false;
  const hasHeader = reporting(surveyor, () => {
    queue.withRollFile(cycle, (file) => {
      isOpened = true;
      const survey = new FileSurvey(new DocumentFinder(file.lens, file.header.isAligned), surveyor);
      survey.learnLandmarks(file);
      survey.run(file.start(), isNewest);
    });
  });
  // Retention may have deleted the file since it was listed.
  if (isOpened || !existsSync(path)) return;
  if (hasHeader) {
    surveyor.remark(new WireError('TRUNCATED', 'the file has no header yet, and no message', { file: path }));
  } else if (!queue.isOld) {
    // The header has the same length in every file.
    const file = new MappedFile(path, 'read', 0);
    try {
      const start = { position: firstMessagePosition(queue.schedule.rollCycle), sequence: 0 };
      if (file.reaches(start.position))
        new FileSurvey(new DocumentFinder(file.createLens(), true), surveyor).run(start, true);
    } finally {
      file.close();
    }
  }
}

/** False if the action met damage. */
export function reporting(surveyor: Pick<Surveyor, 'damage'>, action: () => void): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if (!(error instanceof WireError) || /^(?:IO|LOCKED|CLOSED|INVALID_USE)$/.test(error.code)) throw error;
    surveyor.damage(error);
    return false;
  }
}

/** Walks a file's documents, and checks the walk against each landmark. */
class FileSurvey {
  /** Those that the walk has yet to reach, by position. */
  private readonly landmarks = new Map<number, Landmark>();
  private writePosition = 0;
  /** The file's size when the walk began. Without this bound, a quick writer would never let it end. */
  private limit = 0;
  private undecoded = { count: 0, position: 0 };

  constructor(
    private readonly finder: DocumentFinder,
    private readonly surveyor: Surveyor,
  ) {}

  /** These are read before the walk, so a writer at work cannot put them ahead of it. */
  learnLandmarks(file: RollFile): void {
    const { landmarks, surveyor } = this;
    reporting(surveyor, () => {
      for (const entry of file.index.entries()) {
        if (landmarks.has(entry.position)) this.report('two index entries point at one message', entry.entryAt);
        else landmarks.set(entry.position, entry);
      }
    });
    reporting(surveyor, () => {
      const last = file.lastMessage();
      const entryAt = file.header.writePositionAt;
      const indexed = last && landmarks.get(last.position);
      if (last !== undefined && indexed === undefined) landmarks.set(last.position, { ...last, entryAt });
      if (indexed !== undefined && indexed.sequence !== last?.sequence) {
        this.report('the header and the index disagree on how many messages there are', file.header.lastSequenceAt);
      }
      this.writePosition = file.index.positionAt(file.lens, entryAt);
    });
  }

  run(start: Cursor, isNewest: boolean): void {
    const { lens } = this.finder;
    this.limit = lens.file.size();
    for (let next: Cursor | undefined = start; next !== undefined; ) next = this.walk(next, isNewest);
    for (const { entryAt, position } of this.landmarks.values()) {
      this.report(`the index points at byte ${position}, where no message starts`, entryAt);
    }
    const { count, position } = this.undecoded;
    if (count === 0) return;
    const reason = `messages that are raw or damaged, as they cannot be decoded without a schema: ${count}`;
    this.surveyor.remark(lens.file.error('MALFORMED', reason, position));
  }

  /** Goes on until the end or some damage. Returns the place after that damage, if any is known. */
  private walk(start: Cursor, isNewest: boolean): Cursor | undefined {
    const { finder, landmarks, writePosition } = this;
    let known = start;
    let unconfirmed: FoundDocument[] = [];
    let next = start;
    let hasMetLast = writePosition === 0;
    for (let found = finder.at(next); found !== undefined && found.position < this.limit; found = finder.at(next)) {
      hasMetLast ||= found.position === writePosition;
      const landmark = found.isMessage ? landmarks.get(found.position) : undefined;
      if (landmark !== undefined && landmark.sequence !== found.sequence) return this.recover(known, unconfirmed, next);
      if (landmark !== undefined || unconfirmed.length > MOST_UNCONFIRMED) {
        landmarks.delete(found.position);
        this.keep(unconfirmed);
        unconfirmed = [];
        known = found;
      }
      unconfirmed.push(found);
      next = following(found);
    }
    const header = loadHeader(finder.lens, next.position);
    hasMetLast ||= !finder.isAligned && next.position === writePosition;
    // A whole document here is one that a writer has just added.
    const isBroken = header > 0 && finder.at(next) === undefined;
    if (isBroken || !hasMetLast) return this.recover(known, unconfirmed, next);
    this.keep(unconfirmed);
    if (header !== END_OF_FILE && !isNewest) {
      const reason = "the file has no end mark, so Java's tailers may not move on from it";
      this.surveyor.remark(finder.lens.file.error('MALFORMED', reason, next.position));
    }
    return undefined;
  }

  private recover(known: Cursor, walked: FoundDocument[], stop: Cursor): Cursor | undefined {
    const { finder, landmarks } = this;
    const ahead = [...landmarks.values()].filter((it) => it.position >= known.position);
    const goal = ahead.find(
      (it) => it.sequence > known.sequence && it.position > known.position && finder.at(it)?.isMessage,
    );
    const { front, back } = rescue(finder, known, walked, goal);
    const passed = ahead.filter((it) => goal === undefined || it.position < goal.position);
    for (const { position } of passed) landmarks.delete(position);
    const expected = goal?.sequence ?? passed.reduce((most, it) => Math.max(most, it.sequence + 1), 0);
    const lost = expected - known.sequence - countMessages(front) - countMessages(back);
    const cause =
      goal === undefined && isCutAt(finder.lens, stop.position) ? 'the file ends early' : 'the messages break off';
    const resumption = goal === undefined ? '' : `, and go on at byte ${back[0]?.position ?? goal.position}`;
    this.keep(front);
    this.report(
      `${cause}${resumption}${lost > 0 ? `; messages lost: ${lost}` : ''}`,
      front.at(-1)?.end ?? known.position,
    );
    this.keep(back);
    return goal;
  }

  private keep(documents: readonly FoundDocument[]): void {
    const { finder, undecoded } = this;
    for (const found of documents) {
      if (found.isMessage && !finder.decodes(found) && undecoded.count++ === 0) undecoded.position = found.position;
      this.surveyor.document(finder.lens, found);
    }
  }

  private report(reason: string, offset: number): void {
    this.surveyor.damage(this.finder.lens.file.error('MALFORMED', reason, offset));
  }
}
