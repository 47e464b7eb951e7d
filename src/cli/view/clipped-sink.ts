import type { Container, Key, MappingStyle, Scalar, ScalarKind, TokenSink } from '../../wire/format.js';

/** What a token costs besides its own text: about a line's indent and punctuation. */
const TOKEN_COST = 8;
const DROPPED = Number.MIN_SAFE_INTEGER;

/** Passes on the start of a document, and closes whatever that leaves open. */
export class ClippedSink implements TokenSink {
  readonly isText = true;
  readonly hasNames = true;
  readonly isSelfDescribing = true;
  depth = 0;
  isCut = false;
  /** Set only between values, so that no name or tag is left without one. */
  private isFull = false;

  /** @param room about how many characters to pass on */
  constructor(
    private readonly sink: TokenSink,
    private room: number,
  ) {}

  field(name: string, code?: number): void {
    if (this.admits(name.length)) this.sink.field(name, code);
  }

  event(key: Key, id?: number): void {
    if (this.admits(0)) this.sink.event(key, id);
  }

  tag(name: string): void {
    if (this.admits(name.length)) this.sink.tag(name);
  }

  comment(text: string): void {
    if (this.admits(text.length)) this.sink.comment(text);
  }

  warn(reason: string): void {
    this.sink.warn?.(reason);
  }

  scalar(kind: ScalarKind, value: Scalar, digits?: string): void {
    const isLong = (kind === 'text' || kind === 'bytes') && value !== null;
    const long = isLong ? (value as string | Uint8Array) : '';
    const kept = Math.max(this.room, TOKEN_COST);
    if (!this.admits(long.length)) return;
    this.isCut ||= long.length > kept;
    this.sink.scalar(kind, long.length > kept ? long.slice(0, kept) : value, digits);
    this.isFull = this.room <= 0;
  }

  begin(container: Container, style?: MappingStyle): number {
    this.depth++;
    return this.admits(0) ? this.sink.begin(container, style) : DROPPED;
  }

  end(handle: number): void {
    this.depth--;
    if (handle !== DROPPED) this.sink.end(handle);
    this.isFull = this.room <= 0;
  }

  private admits(length: number): boolean {
    this.room -= length + TOKEN_COST;
    this.isCut ||= this.isFull;
    return !this.isFull;
  }
}
