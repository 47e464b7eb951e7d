// One cycle's file.
//
//   header │ index2index │ index │ message │ message │ … │ index │ message │ … │ end-of-file mark or zero
import type { Bytes } from '../../bytes/bytes.js';
import { END_OF_FILE, HEADER_BYTES, META_DATA } from '../../wire/documents/header.js';
import { type Lens, MappedFile } from '../mapped/mapped-file.js';
import type { Access } from '../mapped/open-file.js';
import { allocateFor, loadHeader, nextHeader, parseDocument, publishDocument } from '../table/document-file.js';
import { initialise, isInitialised } from './new-roll-file.js';
import { sequenceBits } from './roll-cycles.js';
import { type RollHeader, readRollHeader } from './roll-header.js';
import { type Cursor, RollIndex } from './roll-index.js';
import type { RollSchedule } from './roll-schedule.js';

/** With more sequence bits than this, too little of the position is left to tell which message a count is for. */
const TRUSTED_SEQUENCE_BITS = 32n;

export class RollFile {
  /** Follows the messages. */
  readonly lens: Lens;
  private readonly index: RollIndex;
  private readonly header: RollHeader;
  private readonly sequenceBits: bigint;
  private readonly firstPosition: number;

  private constructor(
    readonly cycle: number,
    private readonly head: Lens,
  ) {
    this.lens = head.file.createLens();
    this.header = parseDocument(head, 0, readRollHeader);
    this.index = new RollIndex(head.file, head, this.header);
    this.sequenceBits = sequenceBits(this.header);
    this.firstPosition = nextHeader(0, head.loadInt32(0));
  }

  /**
   * Undefined if the file's maker has not finished it, or died trying. With `create`, which needs the write lock,
   * such a file is made anew.
   */
  static open(schedule: RollSchedule, cycle: number, access: Access, lockTimeoutMs: number): RollFile | undefined {
    const file = new MappedFile(schedule.pathOf(cycle), access, lockTimeoutMs);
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

  /** The header at `position`: positive for a whole document, or END_OF_FILE, or zero if nothing is there yet. */
  headerAt(position: number): number {
    const header = loadHeader(this.lens, position);
    if (header > 0 || header === END_OF_FILE) return header;
    // The write position moves only after a header is whole, so it must be read first.
    const lastMessage = this.head.loadInt64(this.header.writePositionAt);
    if (lastMessage < position) return 0;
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
      const next = nextHeader(cursor.position, header);
      if (!this.lens.file.reaches(next)) {
        throw this.lens.file.error('TRUNCATED', 'the file ends early, inside a document', cursor.position);
      }
      cursor.position = next;
      if (isMessage) cursor.sequence++;
    }
  }

  /** A cursor at or a little before message `sequence`. */
  near(sequence: number): Cursor {
    return this.index.floor(sequence) ?? this.start();
  }

  /** A cursor at or a little before the last message. */
  nearEnd(): Cursor {
    return this.lastMessage() ?? this.near(Infinity);
  }

  /** Under the write lock, writes a document at `end` and moves `end` past it. If this throws, nothing was written. */
  append(end: Cursor, content: Bytes, isMetaData: boolean): void {
    const { lens, head, header, index } = this;
    const { position, sequence } = end;
    if (isMetaData) {
      end.position = publishDocument(lens, position, content, META_DATA);
      return;
    }
    index.prepare(sequence, nextHeader(position, content.writeAt));
    const next = publishDocument(lens, position, content, 0);
    const bigPosition = BigInt(position);
    head.storeInt64(header.writePositionAt, bigPosition);
    head.storeInt64(header.lastSequenceAt, (bigPosition << this.sequenceBits) + BigInt(sequence));
    end.position = index.add(sequence, position, next);
    end.sequence++;
  }

  /** Where the end mark belongs, or undefined if it is there. */
  unsealedEnd(): number | undefined {
    const end = this.nearEnd();
    return this.advance(end, Infinity) === END_OF_FILE ? undefined : end.position;
  }

  /** Under the write lock, marks the end of the file, without which Java's tailers would not move on. */
  seal(end: number): void {
    allocateFor(this.lens, end);
    this.lens.storeInt32(end, END_OF_FILE);
  }

  close(): void {
    this.lens.file.close();
  }

  /** The header's account of the last message, if it can be trusted. */
  private lastMessage(): Cursor | undefined {
    const { head, header, sequenceBits } = this;
    if (sequenceBits > TRUSTED_SEQUENCE_BITS) return undefined;
    const position = this.index.positionAt(head, header.writePositionAt);
    const packed = BigInt.asUintN(64, head.loadInt64(header.lastSequenceAt));
    // The two are stored one after the other, so they may be about different messages.
    const isOneMessage = position > 0 && packed >> sequenceBits === BigInt(position % 2 ** 32);
    return isOneMessage ? { position, sequence: Number(BigInt.asUintN(32, packed)) } : undefined;
  }

  /** A damaged length or a stray end mark would otherwise hide every message after it. */
  private checkIsEnd({ position, sequence }: Cursor): void {
    const last = this.lastMessage();
    if (last === undefined || last.sequence < sequence || this.headerAt(position) > 0) return;
    const reason = `the messages break off after ${sequence}, though the file holds ${last.sequence + 1}`;
    throw this.lens.file.error('MALFORMED', reason, position);
  }
}
