// Text formats parse one document at a time into a flat list of tokens, which one reader then serves.
//
//   a: [1, 2], b: x   →   field a │ sequence (end: 4) │ 1 │ 2 │ field b │ x
import type { Bytes } from '../../bytes/bytes.js';
import type { Container, FoundKind, Key, Scalar } from '../format.js';

export interface TapeEntry {
  readonly token: 'field' | 'scalar' | 'tag' | 'comment' | Container;
  readonly kind: FoundKind;
  readonly value: Scalar;
  readonly source: string | undefined;
  /** The byte at which the token starts. */
  readonly offset: number;
  /** For a container, the index after its last entry. */
  end: number;
}

/** Parses the document at the read position onto the tape and moves past it. False if there is none. */
export type DocumentParser = (bytes: Bytes, tape: Tape) => boolean;

export class Tape {
  readonly entries: TapeEntry[] = [];

  field(key: Key, offset: number): void {
    this.add('field', 'text', key, undefined, offset);
  }

  scalar(kind: FoundKind, value: Scalar, offset: number, source?: string): void {
    this.add('scalar', kind, value, source, offset);
  }

  tag(name: string, offset: number): void {
    this.add('tag', 'text', name, undefined, offset);
  }

  comment(text: string, offset: number): void {
    this.add('comment', 'text', text, undefined, offset);
  }

  open(container: Container, offset: number): TapeEntry {
    return this.add(container, 'null', null, undefined, offset);
  }

  close(container: TapeEntry): void {
    container.end = this.entries.length;
  }

  private add(
    token: TapeEntry['token'],
    kind: FoundKind,
    value: Scalar,
    source: string | undefined,
    offset: number,
  ): TapeEntry {
    const entry = { token, kind, value, source, offset, end: this.entries.length + 1 };
    this.entries.push(entry);
    return entry;
  }
}
