// One cycle's file.
//
//   header │ index2index │ index │ message │ message │ … │ index │ message │ … │ end-of-file mark or zero
import { existsSync, lstatSync } from 'node:fs';
import { WireError } from '../../bytes/wire-error.js';
import { END_OF_FILE, HEADER_BYTES, LENGTH_MASK, META_DATA } from '../../wire/documents/header.js';
import { flushFolder } from '../mapped/flush-folder.js';
import { type Lens, MappedFile } from '../mapped/mapped-file.js';
import type { Access } from '../mapped/open-file.js';
import {
  allocateFor,
  loadHeader,
  nextHeader,
  parseDocument,
  parseStructure,
  publishDocument,
} from '../table/document-file.js';
import type { Parcel } from './batch.js';
import { initialise, isInitialised, publishNewFile } from './new-roll-file.js';
import { sequenceBits } from './roll-cycles.js';
import { type RollHeader, readRollHeader } from './roll-header.js';
import { type Cursor, isIndexArray, RollIndex } from './roll-index.js';
import type { RollSchedule } from './roll-schedule.js';

/** With more sequence bits than this, too little of the position is left to tell which message a count is for. */
const TRUSTED_SEQUENCE_BITS = 32n;

export class RollFile {
  /** Follows the messages. */
  readonly lens: Lens;
  readonly index: RollIndex;
  readonly header: RollHeader;
  private readonly sequenceBits: bigint;
  private readonly hasSequenceInLowHalf: boolean;
  private readonly firstPosition: number;

  private constructor(
    readonly cycle: number,
    private readonly head: Lens,
  ) {
    this.lens = head.file.createLens();
    this.header = parseStructure(head, 0, readRollHeader);
    this.index = new RollIndex(head.file, head, this.header);
    this.sequenceBits = sequenceBits(this.header);
    this.hasSequenceInLowHalf = this.sequenceBits === 32n;
    this.firstPosition = this.after(0, head.loadInt32(0));
  }

  /** Under the write lock, opens the file to write. It is made if it is absent, or its maker died at the work. */
  static create(schedule: RollSchedule, cycle: number, lockTimeoutMs: number, isDurable: boolean): RollFile {
    const path = schedule.pathOf(cycle);
    if (!existsSync(path)) publishNewFile(path, schedule.rollCycle, isDurable);
    if (isDurable) flushFolder(schedule.directory);
    return RollFile.open(schedule, cycle, 'create', lockTimeoutMs) as RollFile;
  }

  /** Undefined if the file has been deleted, or its maker has not finished it. */
  static open(schedule: RollSchedule, cycle: number, access: Access, lockTimeoutMs: number): RollFile | undefined {
    let file: MappedFile;
    try {
      file = new MappedFile(schedule.pathOf(cycle), access, lockTimeoutMs);
    } catch (error) {
      if (access !== 'create' && isDeleted(error)) return undefined;
      throw error;
    }
    let opened: RollFile | undefined;
    try {
      const head = file.createLens();
      if (!isInitialised(head, schedule.rollCycle)) {
        if (access !== 'create') return undefined;
        initialise(head, schedule.rollCycle);
      }
      opened = new RollFile(cycle, head);
      return opened;
    } finally {
      if (opened === undefined) file.close();
    }
  }

  start(): Cursor {
    return { position: this.firstPosition, sequence: 0 };
  }

  /** The place after the last document. */
  end(): Cursor {
    const end = this.nearEnd();
    this.advance(end, Infinity);
    return end;
  }

  /** The place of a message, or the end if there are not so many. */
  find(sequence: number): Cursor {
    const cursor = this.near(sequence);
    this.advance(cursor, sequence);
    return cursor;
  }

  /** The position of the header that follows a document. */
  after(position: number, header: number): number {
    return this.header.isAligned ? nextHeader(position, header) : position + HEADER_BYTES + (header & LENGTH_MASK);
  }

  /** The header at `position`: positive for a whole document, or END_OF_FILE, or zero if nothing is there yet. */
  headerAt(position: number): number {
    const header = loadHeader(this.lens, position);
    if (header > 0 || header === END_OF_FILE) return header;
    // The write position moves only after a header is whole, so it must be read first.
    const lastMessage = this.head.loadInt64(this.header.writePositionAt);
    // Some old versions stored the end of the last message.
    if (lastMessage < position + (this.header.isAligned ? 0 : 1)) return 0;
    const again = loadHeader(this.lens, position);
    if (again > 0) return again;
    const { file } = this.lens;
    const code = file.reaches(position + HEADER_BYTES) ? 'MALFORMED' : 'TRUNCATED';
    throw file.error(code, `the messages break off, though the file's last is at byte ${lastMessage}`, position);
  }

  /** Moves the cursor on until it is at message `sequence` or at the end, and returns the header there. */
  advance(cursor: Cursor, sequence: number): number {
    for (;;) {
      const header = this.headerAt(cursor.position);
      const isMessage = (header & META_DATA) === 0;
      if (header <= 0) this.checkIsEnd(cursor);
      if (header <= 0 || (isMessage && cursor.sequence === sequence)) return header;
      this.skip(cursor, header);
      if (isMessage) cursor.sequence++;
    }
  }

  /** Moves the cursor on to a message, users' metadata or the end, and returns the header there. */
  advanceToDocument(cursor: Cursor): number {
    for (;;) {
      const header = this.headerAt(cursor.position);
      if (header <= 0) this.checkIsEnd(cursor);
      if (header < META_DATA || !parseDocument(this.lens, cursor.position, isIndexArray)) return header;
      this.skip(cursor, header);
    }
  }

  /** The positions of the messages from the last indexed one up to `sequence`, which must be there. */
  trailTo(sequence: number): { firstSequence: number; positions: number[] } {
    const cursor = this.near(sequence);
    const trail = { firstSequence: cursor.sequence, positions: [] as number[] };
    for (let next = cursor.sequence; next <= sequence; next++) {
      if (this.advance(cursor, next) <= 0) {
        throw this.lens.file.error('MALFORMED', `the messages break off before number ${next}`, cursor.position);
      }
      trail.positions.push(cursor.position);
    }
    return trail;
  }

  /** A cursor at or a little before the last message. */
  nearEnd(): Cursor {
    return this.lastMessage() ?? this.near(Infinity);
  }

  /** Under the write lock, writes at `end` and moves it on. If this throws, nothing was written, or a sync failed. */
  append(end: Cursor, parcel: Parcel, isDurable: boolean): void {
    const { lens, header, index } = this;
    const { content, messageCount } = parcel;
    const { position, sequence } = end;
    const { indexSpacing } = header;
    let due = Math.ceil(sequence / indexSpacing) * indexSpacing;
    if (due < sequence + messageCount) index.prepare(sequence, messageCount, nextHeader(position, content.writeAt));
    let next = publishDocument(lens, position, content, parcel.firstHeader, isDurable);
    if (messageCount > 0) this.noteLast(position + parcel.lastMessageOffset, sequence + messageCount - 1);
    if (due < sequence + messageCount) {
      for (const cursor = { position, sequence }; due < sequence + messageCount; due += indexSpacing) {
        this.advance(cursor, due);
        next = index.add(cursor, next, isDurable);
      }
    }
    end.position = next;
    end.sequence += messageCount;
  }

  /** Where the end mark belongs, or undefined if it is there. */
  unsealedEnd(): number | undefined {
    const end = this.nearEnd();
    return this.advance(end, Infinity) === END_OF_FILE || !this.header.isAligned ? undefined : end.position;
  }

  /** Under the write lock, marks the end of the file, without which Java's tailers would not move on. */
  seal(end: number, isDurable: boolean): void {
    allocateFor(this.lens, end);
    this.lens.storeInt32(end, END_OF_FILE);
    if (isDurable) this.lens.file.flush();
  }

  close(): void {
    this.lens.file.close();
  }

  /** The header's account of the last message, if it can be trusted. */
  lastMessage(): Cursor | undefined {
    const { head, header, sequenceBits } = this;
    if (sequenceBits > TRUSTED_SEQUENCE_BITS || !header.isAligned) return undefined;
    const position = this.index.positionAt(head, header.writePositionAt);
    const packed = BigInt.asUintN(64, head.loadInt64(header.lastSequenceAt));
    // The two are stored one after the other, so they may be about different messages.
    const isOneMessage = position > 0 && packed >> sequenceBits === BigInt(position % 2 ** 32);
    return isOneMessage ? { position, sequence: Number(BigInt.asUintN(32, packed)) } : undefined;
  }

  private noteLast(position: number, sequence: number): void {
    const { head, header } = this;
    head.storeHalves(header.writePositionAt, position | 0, Math.floor(position / 2 ** 32));
    if (this.hasSequenceInLowHalf) head.storeHalves(header.lastSequenceAt, sequence | 0, position | 0);
    else head.storeInt64(header.lastSequenceAt, (BigInt(position) << this.sequenceBits) + BigInt(sequence));
  }

  /** A cursor at or a little before message `sequence`. */
  private near(sequence: number): Cursor {
    return this.index.floor(sequence) ?? this.start();
  }

  private skip(cursor: Cursor, header: number): void {
    const next = this.after(cursor.position, header);
    if (!this.lens.file.reaches(next)) {
      throw this.lens.file.error('TRUNCATED', 'the file ends early, inside a document', cursor.position);
    }
    cursor.position = next;
  }

  /** A damaged length or a stray end mark would otherwise hide every message after it. */
  private checkIsEnd({ position, sequence }: Cursor): void {
    const last = this.lastMessage();
    if (last === undefined || last.sequence < sequence || this.headerAt(position) > 0) return;
    const reason = `the messages break off after ${sequence}, though the file holds ${last.sequence + 1}`;
    throw this.lens.file.error('MALFORMED', reason, position);
  }
}

/** A link to nowhere is not a deleted file: its messages may be on a disk that is not mounted. */
function isDeleted(error: unknown): boolean {
  if (!(error instanceof WireError) || (error.cause as NodeJS.ErrnoException | undefined)?.code !== 'ENOENT')
    return false;
  return lstatSync(error.file as string, { throwIfNoEntry: false })?.isSymbolicLink() !== true;
}
