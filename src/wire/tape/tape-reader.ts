import type { Bytes } from '../../bytes/bytes.js';
import { outOfRange } from '../../bytes/ranges.js';
import { located, type Place, show, WireError } from '../../bytes/wire-error.js';
import { readValueKey } from '../copy.js';
import type { Change, Container, FormatReader, FoundKind, Key, Scalar, ScalarKind, Token } from '../format.js';
import { settings } from '../settings.js';
import { DECLINED, Outline, type Skimmer } from './outline.js';
import { textPlace } from './scanner.js';
import { type DocumentParser, Tape, type TapeEntry } from './tape.js';

/** At the top level, where reading runs on into whatever is parsed next. */
const UNLIMITED = 0x7fff_ffff;

export class TapeReader implements FormatReader {
  readonly hasNames = true;
  readonly isSelfDescribing = true;
  readonly hasNumericFields = false;
  position = 0;
  limit = UNLIMITED;
  depth = 0;
  hasLowerCaseEnums = false;
  refusesUnknown = false;
  refusesCoercion = false;
  changes: Change[] | undefined = undefined;
  hasPassedComment = false;
  kind: FoundKind = 'null';
  source: string | undefined;
  private readonly tape = new Tape();
  private readonly parsed = this.tape.entries;
  /** The tokens that come after those on the tape. Positions run on from the one to the other. */
  readonly outline: Outline;
  /** Where each document on the tape starts, there and in the bytes. */
  private starts: { index: number; offset: number }[] = [];

  constructor(
    readonly bytes: Bytes,
    private readonly parse: DocumentParser,
    readonly lastKeyWins: boolean,
    private readonly skim?: Skimmer,
  ) {
    this.outline = new Outline(bytes);
  }

  /** Every token so far, in a form that no longer needs the bytes. */
  get entries(): TapeEntry[] {
    this.moveOutlineToTape();
    return this.parsed;
  }

  /** The position of the outline's first token. */
  get outlineStart(): number {
    return this.parsed.length;
  }

  private get length(): number {
    return this.parsed.length + this.outline.count;
  }

  /** Parses the next text document, and confines reading to it until `reset`. */
  loadDocument(): boolean {
    this.reset();
    const isPresent = this.loadMore();
    if (isPresent) this.limit = this.length;
    return isPresent;
  }

  /** Parses every document that is left, as the items of one sequence. */
  loadAllAsSequence(): void {
    this.reset();
    const sequence = this.tape.open('sequence', this.bytes.readAt);
    while (this.parseMore());
    this.tape.close(sequence);
  }

  /** Removes this comment if it stands before the document's first value. */
  takeLeadingComment(text: string): boolean {
    // An outline has no comments.
    const entries = this.parsed;
    const index = entries.findIndex(
      ({ token, value }) => token === 'field' || token === 'scalar' || (token === 'comment' && value === text),
    );
    if (index < 0 || entries[index].token !== 'comment') return false;
    entries.splice(index, 1);
    for (const entry of entries) if (entry.end > index) entry.end--;
    this.limit--;
    return true;
  }

  peek(): Token {
    for (; this.hasEntry(); this.position++) {
      const token = this.tokenAt(this.position);
      if (token !== 'comment') return token;
      this.hasPassedComment = true;
    }
    return 'end';
  }

  comment(): string | undefined {
    return this.hasEntry() && this.tokenAt(this.position) === 'comment' ? this.tag() : undefined;
  }

  key(): Key {
    const entry = this.entryAt(this.position++);
    return entry.end === this.position ? (entry.value as Key) : readValueKey(this);
  }

  shared(): Map<unknown, unknown> | undefined {
    return this.peek() === 'end' || this.position >= this.outlineStart ? undefined : this.parsed[this.position].shared;
  }

  acceptField(name: string): boolean {
    const { position } = this;
    const isField = position < this.limit && position < this.length && this.tokenAt(position) === 'field';
    const isNext = isField && this.entryAt(position).value === name;
    if (isNext) this.position++;
    return isNext;
  }

  tag(): string {
    return this.entryAt(this.position++).value as string;
  }

  scalar(expected: ScalarKind): Scalar {
    const entry = this.entryAt(this.position++);
    this.kind = entry.kind;
    this.source = entry.source;
    if (entry.value !== null || entry.kind === 'null') return entry.value;
    if (expected === 'symbols' || expected === 'null') return entry.source as string;
    const place = textPlace(this.bytes, entry.offset);
    if (entry.kind === 'float') throw outOfRange(entry.source, 'float64').locate(place);
    throw new WireError('MALFORMED', `${show(entry.source)} needs quotes, or as YAML its anchor or alias`, place);
  }

  /** An empty mapping of Java's turns into `[]` on its way from binary, so that counts as one. */
  canEnter(token: Token, container: Container): boolean {
    return token === container || (token === 'sequence' && this.entryAt(this.position).end === this.position + 1);
  }

  enter(): number {
    const outerLimit = this.limit;
    const entry = this.entryAt(this.position);
    this.limit = entry.token === 'field' ? this.endOfBareFields() : entry.end;
    if (entry.token !== 'field') this.position++;
    this.depth++;
    return outerLimit;
  }

  leave(outerLimit: number): void {
    this.position = this.limit;
    this.limit = outerLimit;
    this.depth--;
  }

  skip(): void {
    this.position = this.entryAt(this.position).end;
  }

  openRoot(): void {
    if (this.depth > 0) return;
    while (this.peek() !== 'end') {
      let at = this.position;
      while (this.tokenAt(at) === 'tag') at++;
      if (this.tokenAt(at) !== 'mapping') return;
      this.position = at + 1;
    }
  }

  giveBack(): void {
    if (this.limit !== UNLIMITED) return;
    const unread = this.starts.find(({ index }) => index >= this.position);
    if (unread === undefined) return;
    this.bytes.readAt = unread.offset;
    this.outline.truncate(Math.max(unread.index - this.outlineStart, 0));
    if (unread.index < this.outlineStart) this.parsed.length = unread.index;
    this.starts.length = this.starts.indexOf(unread);
  }

  reset(): void {
    this.starts = [];
    if (this.parsed.length > 0) this.parsed.length = 0;
    this.outline.truncate(0);
    this.position = 0;
    this.limit = UNLIMITED;
    this.depth = 0;
  }

  placeOf(position: number): Place {
    const isPastTheEnd = position >= Math.min(this.limit, this.length);
    const at = isPastTheEnd && this.depth > 0 ? position - 1 : position;
    return textPlace(this.bytes, at >= 0 && at < this.length ? this.entryAt(at).offset : this.bytes.readAt);
  }

  private tokenAt(position: number): TapeEntry['token'] {
    const { parsed } = this;
    return position < parsed.length ? parsed[position].token : this.outline.tokenOf(position - parsed.length);
  }

  private entryAt(position: number): TapeEntry {
    const { parsed } = this;
    return position < parsed.length ? parsed[position] : this.outline.entryOf(position - parsed.length, parsed.length);
  }

  private hasEntry(): boolean {
    if (this.limit !== UNLIMITED) return this.position < this.limit;
    while (this.position >= this.length) if (!this.loadMore()) return false;
    return true;
  }

  private loadMore(): boolean {
    if (this.skim === undefined || !settings.codegen) return this.parseMore();
    // To look for more at the end must not cost the outline.
    return this.bytes.readRemaining > 0 && (this.outlineMore(this.skim) || this.parseMore());
  }

  private outlineMore(skim: Skimmer): boolean {
    const { bytes, outline, length: index } = this;
    const { count } = outline;
    const offset = bytes.readAt;
    const next = skim(outline, bytes.data, offset, bytes.readLimit);
    // The parser may count a few tokens twice, so it is left to judge a document that is anywhere near the limit.
    if (next === DECLINED || 2 * (outline.count - count) > settings.maxTextValues) {
      outline.truncate(count);
      return false;
    }
    bytes.readAt = next;
    this.starts.push({ index, offset });
    return true;
  }

  private moveOutlineToTape(): void {
    const { parsed, outline, outlineStart } = this;
    for (let index = 0; index < outline.count; index++) parsed.push(outline.entryOf(index, outlineStart));
    outline.truncate(0);
  }

  private parseMore(): boolean {
    this.moveOutlineToTape();
    const { length } = this.parsed;
    const offset = this.bytes.readAt;
    this.tape.startDocument();
    try {
      const isPresent = this.parse(this.bytes, this.tape);
      if (isPresent) this.starts.push({ index: length, offset });
      return isPresent;
    } catch (error) {
      this.parsed.length = length;
      throw (error as Place).offset === undefined ? located(error, textPlace(this.bytes, offset)) : error;
    }
  }

  private endOfBareFields(): number {
    let at = this.position;
    let isValueNext = false;
    for (; at < this.length; at = this.entryAt(at).end) {
      const token = this.tokenAt(at);
      if (token === 'field') isValueNext = true;
      else if (token !== 'comment' && !isValueNext) break;
      else if (token !== 'comment' && token !== 'tag') isValueNext = false;
    }
    return at;
  }
}
