// The start of a message that is too long to show, or that breaks off, as a document that is whole.
import type { Container, Key, MappingStyle, Scalar, ScalarKind, TokenSink } from '../../wire/format.js';
import { type Content, reasonOf } from './stores/store.js';

/** What a token costs besides its own text: about a line's indent and punctuation. */
const TOKEN_COST = 8;

export interface Excerpt {
  readonly isEmpty: boolean;
  readonly isCut: boolean;
  readonly error: string | undefined;
}

class Full extends Error {}

/** @param room about how many characters to write */
export function writeExcerpt(content: Content, sink: TokenSink, room: number): Excerpt {
  const clipped = new ClippedSink(sink, room);
  let fault: unknown;
  try {
    content(clipped);
  } catch (error) {
    fault = error;
  }
  clipped.endAll();
  const isCut = fault instanceof Full;
  return { isEmpty: clipped.isEmpty, isCut, error: isCut || fault === undefined ? undefined : reasonOf(fault) };
}

class ClippedSink implements TokenSink {
  readonly isText = true;
  readonly hasNames = true;
  readonly isSelfDescribing = true;
  isEmpty = true;
  private readonly handles: number[] = [];
  /** A name or tag waits for its value, which may never come. */
  private readonly held: (() => void)[] = [];

  constructor(
    private readonly sink: TokenSink,
    private room: number,
  ) {}

  get depth(): number {
    return this.handles.length;
  }

  field(name: string, code?: number): void {
    this.hold(name.length, () => this.sink.field(name, code));
  }

  event(key: Key, id?: number): void {
    this.hold(0, () => this.sink.event(key, id));
  }

  tag(name: string): void {
    this.hold(name.length, () => this.sink.tag(name));
  }

  comment(text: string): void {
    const isAlone = this.held.length === 0;
    this.hold(text.length, () => this.sink.comment(text));
    if (isAlone) this.release();
  }

  warn(reason: string): void {
    this.sink.warn?.(reason);
  }

  scalar(kind: ScalarKind, value: Scalar, digits?: string): void {
    const long = (kind === 'text' || kind === 'bytes') && value !== null ? (value as string | Uint8Array) : '';
    const kept = Math.max(this.room, TOKEN_COST);
    this.hold(long.length, () => this.sink.scalar(kind, long.length > kept ? long.slice(0, kept) : value, digits));
    this.release();
    if (long.length > kept) throw new Full();
  }

  begin(container: Container, style?: MappingStyle): number {
    this.hold(0, () => this.handles.push(this.sink.begin(container, style)));
    this.release();
    return this.depth;
  }

  end(): void {
    this.sink.end(this.handles.pop() as number);
  }

  endAll(): void {
    while (this.depth > 0) this.end();
  }

  private hold(length: number, write: () => void): void {
    if (this.room <= 0) throw new Full();
    this.room -= length + TOKEN_COST;
    this.held.push(write);
  }

  private release(): void {
    for (const write of this.held.splice(0)) write();
    this.isEmpty = false;
  }
}
