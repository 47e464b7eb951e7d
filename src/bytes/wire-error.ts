/** The stable cause of a failure. docs/errors.md explains each. */
export type WireErrorCode =
  | 'TRUNCATED'
  | 'MALFORMED'
  | 'TYPE_MISMATCH'
  | 'OUT_OF_RANGE'
  | 'INVALID_VALUE'
  | 'MISSING_FIELD'
  | 'LIMIT_EXCEEDED'
  | 'UNSUPPORTED'
  | 'LOSSY'
  | 'INVALID_SCHEMA'
  | 'INVALID_USE'
  | 'CLOSED'
  | 'LOCKED'
  | 'REFUSED'
  | 'TIMEOUT'
  | 'IO';

/** Where in the input a fault lies. Offsets count bytes from 0; lines and columns count from 1. */
export interface Place {
  readonly offset?: number;
  readonly line?: number;
  readonly column?: number;
  readonly file?: string;
}

const LONGEST_PATH_SHOWN = 160;
const LONGEST_VALUE_SHOWN = 60;

export class WireError extends Error {
  override readonly name = 'WireError';
  readonly code: WireErrorCode;
  /** The field path, such as `book.bids[2].price`; empty at the top level. */
  path = '';
  offset: number | undefined;
  line: number | undefined;
  column: number | undefined;
  file: string | undefined;
  readonly #reason: string;

  constructor(code: WireErrorCode, reason: string, place: Place = {}, options?: ErrorOptions) {
    super(reason, options);
    this.code = code;
    this.#reason = reason;
    this.locate(place);
  }

  /** @internal Fills in the parts of the place that are not yet known. */
  locate(place: Place): this {
    this.offset ??= place.offset;
    this.line ??= place.line;
    this.column ??= place.column;
    this.file ??= place.file;

    const parts: string[] = [];
    if (this.file !== undefined) parts.push(this.file);
    if (this.line !== undefined) parts.push(`line ${this.line}, column ${this.column}`);
    else if (this.offset !== undefined) parts.push(`byte ${this.offset}`);
    const message = withPlace(this.#reason, this.path, parts);
    this.stack = this.stack?.replace(this.message, () => message);
    this.message = message;
    return this;
  }
}

/** Adds a step to the front of an error's path. Paths are built while unwinding, so success pays nothing. */
export function within(error: unknown, step: string | number | undefined): unknown {
  if (!(error instanceof WireError) || step === undefined) return error;
  error.path = joinPath(step, error.path);
  return error.locate({});
}

export function joinPath(step: string | number | undefined, rest: string): string {
  if (step === undefined) return rest;
  const isPlainName = typeof step === 'string' && /^[\p{L}\p{N}_$-]+$/u.test(step);
  const head = isPlainName ? step : `[${JSON.stringify(step)}]`;
  return rest === '' || rest.startsWith('[') ? head + rest : `${head}.${rest}`;
}

export function withPlace(reason: string, path: string, others: readonly string[]): string {
  const shownPath = path.length > LONGEST_PATH_SHOWN ? `…${path.slice(-LONGEST_PATH_SHOWN)}` : path;
  const parts = path === '' ? others : [shownPath, ...others];
  return parts.length > 0 ? `${reason} (at ${parts.join(', ')})` : reason;
}

export function located(error: unknown, place: Place): unknown {
  return error instanceof WireError ? error.locate(place) : error;
}

/** Engines differ in the class and the words that they use. */
export function isStackOverflow(error: unknown): boolean {
  return error instanceof Error && /^(?:Maximum call stack|too much recursion)/.test(error.message);
}

/** A short, single-line form of a value, for messages. */
export function show(value: unknown): string {
  if (value instanceof Uint8Array) return 'bytes';
  if (Array.isArray(value)) return 'an array';
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) return kindOfObject(value);
  const whole = String(value);
  const text = whole.length > LONGEST_VALUE_SHOWN ? `${whole.slice(0, LONGEST_VALUE_SHOWN)}…` : whole;
  return typeof value === 'string' ? JSON.stringify(text) : text;
}

function kindOfObject(value: object): string {
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  return kind === 'Object' ? 'an object' : `${/^[AEIO]/.test(kind) ? 'an' : 'a'} ${kind}`;
}

/** For where a number would have done, and a bigint must not look like one. */
export function showWithType(value: unknown): string {
  return typeof value === 'bigint' ? `${show(value)}n` : show(value);
}

export function mismatch(expected: string, found: unknown): WireError {
  return new WireError('TYPE_MISMATCH', `expected ${expected}, found ${showWithType(found)}`);
}
