// What differs between the generated code of BINARY and of RAW. Source runs with `data`, `view` and `at` in scope.
import type { TokenSink } from '../../wire/format.js';
import type { LeafType } from '../type.js';
import type { Source } from './source.js';

/** How to write a scalar. */
export interface Put {
  /** Whether the value is one that `statement` writes. */
  readonly test: string;
  /** An expression for the most bytes that it takes. */
  readonly size: string;
  readonly leastSize: number;
  readonly statement: string;
}

/** One encoding of a scalar. `test` may use the variables `code` and `next`, and leaves `at` alone. */
export interface Take {
  readonly test: string;
  readonly statement: string;
}

export interface Layout {
  /** Whether fields have names, and null has a code. */
  readonly isSelfDescribing: boolean;
  /** What comes before the four-byte length of a mapping or a sequence. */
  readonly lengthCode: Uint8Array;
  /** The bytes that the general writer gives for something constant, such as a field name. */
  constant(write: (writer: TokenSink) => void): Uint8Array;
  /** Undefined leaves the type to its general codec. */
  put(type: LeafType, value: string, source: Source): Put | undefined;
  /** The encodings to try, in order. The general codec reads any other. */
  take(type: LeafType, value: string, end: string, source: Source): Take[];
}

/** What the code of an outermost record needs to stand as a codec's function `F`. */
export interface Entry<F> {
  /** Expressions for whether a reader or writer has this layout, and for whether generated code may run on it. */
  isOwn(cursor: string): string;
  isAllowed(cursor: string, source: Source): string;
  /** Takes any other layout. */
  readonly other: F;
  readonly general: F;
}
