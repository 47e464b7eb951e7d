import type { Bytes } from '../../bytes/bytes.js';
import { outOfRange } from '../../bytes/ranges.js';
import { located, type Place, show, WireError } from '../../bytes/wire-error.js';
import { readValueKey } from '../copy.js';
import type { Change, Container, FormatReader, FoundKind, Key, Scalar, ScalarKind, Token } from '../format.js';
import { textPlace } from './scanner.js';
import { type DocumentParser, Tape } from './tape.js';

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
  readonly entries = this.tape.entries;
  /** Where each document on the tape starts, there and in the bytes. */
  private starts: { index: number; offset: number }[] = [];

  constructor(
    readonly bytes: Bytes,
    private readonly parse: DocumentParser,
    readonly lastKeyWins: boolean,
  ) {}

  /** Parses the next text document, and confines reading to it until `reset`. */
  loadDocument(): boolean {
    this.reset();
    const isPresent = this.parseMore();
    if (isPresent) this.limit = this.entries.length;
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
    const { entries } = this;
    const index = entries.findIndex(
      ({ token, value }) => token === 'field' || token === 'scalar' || (token === 'comment' && value === text),
    );
    if (entries[index]?.token !== 'comment') return false;
    entries.splice(index, 1);
    for (const entry of entries) if (entry.end > index) entry.end--;
    this.limit--;
    return true;
  }

  peek(): Token {
    for (; this.hasEntry(); this.position++) {
      const { token } = this.entries[this.position];
      if (token !== 'comment') return token;
      this.hasPassedComment = true;
    }
    return 'end';
  }

  comment(): string | undefined {
    return this.hasEntry() && this.entries[this.position].token === 'comment' ? this.tag() : undefined;
  }

  key(): Key {
    const entry = this.entries[this.position++];
    return entry.end === this.position ? (entry.value as Key) : readValueKey(this);
  }

  shared(): Map<unknown, unknown> | undefined {
    return this.peek() === 'end' ? undefined : this.entries[this.position].shared;
  }

  acceptField(name: string): boolean {
    const entry = this.position < this.limit ? this.entries[this.position] : undefined;
    const isNext = entry?.token === 'field' && entry.value === name;
    if (isNext) this.position++;
    return isNext;
  }

  tag(): string {
    return this.entries[this.position++].value as string;
  }

  scalar(expected: ScalarKind): Scalar {
    const entry = this.entries[this.position++];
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
    return token === container || (token === 'sequence' && this.entries[this.position].end === this.position + 1);
  }

  enter(): number {
    const outerLimit = this.limit;
    const entry = this.entries[this.position];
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
    this.position = this.entries[this.position].end;
  }

  openRoot(): void {
    if (this.depth > 0) return;
    while (this.peek() !== 'end') {
      let at = this.position;
      while (this.entries[at].token === 'tag') at++;
      if (this.entries[at].token !== 'mapping') return;
      this.position = at + 1;
    }
  }

  giveBack(): void {
    if (this.limit !== UNLIMITED) return;
    const unread = this.starts.find(({ index }) => index >= this.position);
    if (unread === undefined) return;
    this.bytes.readAt = unread.offset;
    this.entries.length = unread.index;
    this.starts.length = this.starts.indexOf(unread);
  }

  reset(): void {
    this.starts = [];
    this.entries.length = 0;
    this.position = 0;
    this.limit = UNLIMITED;
    this.depth = 0;
  }

  placeOf(position: number): Place {
    const isPastTheEnd = position >= Math.min(this.limit, this.entries.length);
    const entry = this.entries[isPastTheEnd && this.depth > 0 ? position - 1 : position];
    return textPlace(this.bytes, entry?.offset ?? this.bytes.readAt);
  }

  private hasEntry(): boolean {
    if (this.limit !== UNLIMITED) return this.position < this.limit;
    while (this.position >= this.entries.length) if (!this.parseMore()) return false;
    return true;
  }

  private parseMore(): boolean {
    const { length } = this.entries;
    const offset = this.bytes.readAt;
    this.tape.startDocument();
    try {
      const isPresent = this.parse(this.bytes, this.tape);
      if (isPresent) this.starts.push({ index: length, offset });
      return isPresent;
    } catch (error) {
      this.entries.length = length;
      throw (error as Place).offset === undefined ? located(error, textPlace(this.bytes, offset)) : error;
    }
  }

  private endOfBareFields(): number {
    const { entries } = this;
    let at = this.position;
    let isValueNext = false;
    for (; at < entries.length; at = entries[at].end) {
      const { token } = entries[at];
      if (token === 'field') isValueNext = true;
      else if (token !== 'comment' && !isValueNext) break;
      else if (token !== 'comment' && token !== 'tag') isValueNext = false;
    }
    return at;
  }
}
