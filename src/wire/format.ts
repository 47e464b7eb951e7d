// The core that each format implements: write or pull one token. Everything else is written once, over this.
import type { Bytes } from '../bytes/bytes.js';
import type { NarrowInteger } from '../bytes/ranges.js';
import type { Place } from '../bytes/wire-error.js';
import type { ValueKey } from './keys.js';

export type TemporalKind = 'date' | 'time' | 'dateTime' | 'zonedDateTime';

/** What a reader finds. `integer` has any size, and a writer never blurs it with `float`. */
export type FoundKind =
  'null' | 'bool' | 'integer' | 'float' | 'text' | 'bytes' | 'uuid' | 'typeLiteral' | TemporalKind;

/**
 * The sized kinds are declared by a caller or a schema, which lets binary shrink them as Java does.
 * `symbols` is a long converter's text, which Java leaves unquoted even where it looks like a number.
 */
export type ScalarKind = FoundKind | SizedKind | 'symbols';

type SizedKind = NarrowInteger | 'int64' | 'float32' | 'float64';

/** A number that keeps its width. `hex` is an int64 that text shows in hexadecimal. */
export type FixedKind = SizedKind | 'hex';

export type Scalar = null | boolean | number | bigint | string | Uint8Array;

/** A field name, or the key of a map entry. */
export type Key = SimpleKey | ValueKey;

export type SimpleKey = string | bigint | boolean | null;

/** A log may repeat an event name at the top of a document. A config may not repeat a key. */
export type RootKeys = 'repeatable' | 'unique';

export type Container = 'mapping' | 'sequence';

/** `opaque` is a value in a format that does not describe itself. */
export type Token = 'end' | 'field' | 'scalar' | 'tag' | 'opaque' | Container;

/**
 * `flat` has no nested record, so text may put it on one line.
 * `schemaless` must stay a mapping even when empty, since no schema will say so on reading.
 */
export type MappingStyle = 'flat' | 'nested' | 'schemaless';

/** The layouts of bytes that fast paths read and write directly. */
export type LayoutName = 'binary' | 'raw';

/** Takes tokens. Values reach it already checked against their kind. */
export interface TokenSink {
  /** Whether people read the output, in which case converted values are written as their text. */
  readonly isText: boolean;
  /** Whether `field` writes anything. */
  readonly hasNames: boolean;
  /** Whether a reader can tell a value's type without being told. */
  readonly isSelfDescribing: boolean;
  /** Whether records are rows, which have no tag and cannot tell a field that is left out from null. */
  readonly isTable?: boolean;
  /** Present on a writer whose bytes may be written directly. */
  readonly layout?: LayoutName | undefined;
  readonly depth: number;
  /** Where fields are numeric, binary writes `code` in place of the name. */
  field(name: string, code?: number): void;
  /** A name or key that is written even where fields have no names. Binary writes `id` in its place. */
  event(key: Key, id?: number): void;
  tag(name: string): void;
  comment(text: string): void;
  /** Text writes a float's `digits`, when given, in place of its value. */
  scalar(kind: ScalarKind, value: Scalar, digits?: string): void;
  /** Returns a handle for `end`. */
  begin(container: Container, style?: MappingStyle): number;
  end(handle: number): void;
  /** Present where binary is copied to binary: writes a value that is encoded already. */
  readonly encoded?: ((data: Uint8Array) => void) | undefined;
  /** Reports, at the current path, something that the source could not give. */
  warn?(reason: string): void;
}

/** A sink that writes to bytes as it goes, and so can stand behind a wire. */
export interface FormatWriter extends TokenSink {
  readonly bytes: Bytes;
  /** Absent where a number has one form only. */
  fixed?(kind: FixedKind, value: number | bigint): void;
  /** Writes this many bytes that mean nothing. */
  pad(length: number): void;
  /** Where top-level fields are gathered into rows, makes the next start a new one. */
  endRow?(): void;
  /** Undoes everything since the write position and `depth` had these values. */
  rollback(position: number, depth: number): void;
  /** Starts a new top level. A lone one is a text document, which in YAML and JSON holds a single root. */
  startRoot(isLone: boolean): void;
}

/** Something in the input that the value read from it lacks, or has in another form. */
export interface Change {
  /** The last two are in a value of any kind, whose type no schema will restore if another format blurs it. */
  readonly kind: 'field' | 'tag' | 'conversion' | 'rounding' | 'untypedKey' | 'untypedScalar';
  /** Where the tag or the value starts, or else where the scalar ends. */
  readonly at: number;
  /** Of the tag or the field, if it has one. */
  readonly name?: string | undefined;
  readonly scalar?: UntypedScalar;
}

export interface UntypedScalar {
  readonly kind: FoundKind;
  readonly value: Scalar;
  readonly digits: string | undefined;
  /** Whether it is in an object or an array, beside which its spelling is noted. */
  readonly keepsSpelling: boolean;
}

/** `position`, `limit` and `depth` are the whole cursor: setting them back undoes any reading. */
export interface FormatReader {
  readonly bytes: Bytes;
  readonly hasNames: boolean;
  readonly isSelfDescribing: boolean;
  /** Present where the bytes may be read directly. */
  readonly layout?: LayoutName | undefined;
  position: number;
  limit: number;
  depth: number;
  /** Whether, as in `JSON.parse`, a repeated key replaces the first. Otherwise plain data refuses it. */
  readonly lastKeyWins: boolean;
  /** Whether the name of an enum value may be in lower case, as Java's JSONL writes it. */
  readonly hasLowerCaseEnums?: boolean;
  /** Whether a name is also sought by its field number. */
  readonly hasNumericFields: boolean;
  /** Set while converting, where to step over data that a schema does not name would be to lose it. */
  refusesUnknown: boolean;
  /** Set while a union tries its options, where "5" must not pass for 5. */
  refusesCoercion: boolean;
  /** Gathered while converting, to warn of them, and while a union tries its options, to choose among them. */
  changes: Change[] | undefined;
  /** Set whenever `peek` steps over a comment. */
  hasPassedComment: boolean;
  /** The kind of the scalar last read. */
  readonly kind: FoundKind;
  /** How the scalar last read was spelled, if it was a number or boolean in text. */
  readonly source: string | undefined;
  /** The next token, after stepping over padding and comments. */
  peek(): Token;
  /** If the next value has a YAML anchor or is an alias: what each codec has built from it. */
  shared(): Map<unknown, unknown> | undefined;
  /** Consumes a comment, if one is next. */
  comment(): string | undefined;
  key(): Key;
  /** Consumes the field name if it is this one and plainly next. A shortcut: false does not mean that it is not. */
  acceptField(name: string): boolean;
  tag(): string;
  /** A format that does not describe itself reads `expected`. `null` and `symbols` take any scalar in text. */
  scalar(expected: ScalarKind): Scalar;
  /** Whether the value that `peek` reported as `token` can be entered as `container`. */
  canEnter(token: Token, container: Container): boolean;
  /** Returns a handle for `leave`. At a top-level field, enters the fields from there on as a mapping. */
  enter(): number;
  /** Just after entering a sequence: why it may be something else, if it may. */
  doubt?(): string | undefined;
  /** In binary, consumes the next value if it has a length, and returns a view of all its bytes. */
  takeEncoded?(): Uint8Array | undefined;
  /** In binary, the name that the content of the next value starts with, if it does. */
  nameInside?(): string | undefined;
  /** Moves past the end of the container, read or not. */
  leave(handle: number): void;
  /** Steps over the scalar or container that `peek` has just reported. */
  skip(): void;
  /** Where top-level fields are written inside braces, steps in among them. */
  openRoot(): void;
  /** Outside a document, moves the bytes' read position back over whole documents that were only looked at. */
  giveBack(): void;
  /** Forgets what was read ahead. */
  reset(): void;
  placeOf(position: number): Place;
}
