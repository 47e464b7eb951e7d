import { WireError, withPlace } from '../bytes/wire-error.js';
import { settings } from './settings.js';

/** Something that did not survive, or a guess that was made about the input. */
export interface WireWarning {
  /** The reason, with its place. */
  readonly message: string;
  readonly reason: string;
  /** The field path, such as `book.bids[2].price`; empty at the top level. */
  readonly path: string;
  /** Which document of a conversion, from 1. */
  readonly document: number | undefined;
  /** The line of the input, from 1, where that says more than the path. */
  readonly line: number | undefined;
}

export type WarningHandler = (warning: WireWarning) => void;

type Where = Partial<Pick<WireWarning, 'path' | 'document' | 'line'>>;

const MOST_PRINTED = 20;

/** Where the warnings of one conversion, copy or wire go. */
export class Warnings {
  /** The document that is being converted. */
  document: number | undefined;
  private refused: { error: WireError; path: string } | undefined;
  private readonly printer = new WarningPrinter((line) => console.warn(`chronicle-wire-ts: ${line}`));

  constructor(
    private readonly isStrict = false,
    private readonly handler?: WarningHandler,
  ) {}

  /** Reports what the output will lack. */
  loss(reason: string, where: Where): void {
    if (!this.isStrict) {
      this.notice(reason, where);
      return;
    }
    const { path = '', line } = where;
    const error = new WireError('LOSSY', reason, line === undefined ? {} : { line, column: 1 });
    this.refused = { error, path };
    throw this.withPath(error);
  }

  /** Reports a reading of the input that loses nothing, but may not be what was meant. */
  notice(reason: string, { path = '', document = this.document, line }: Where): void {
    const other = line === undefined ? document && `document ${document}` : `line ${line}`;
    const message = withPlace(reason, path, other ? [other] : []);
    (this.handler ?? settings.onWarning ?? this.printer.add)({ message, reason, path, document, line });
  }

  /** Unwinding adds steps to an error's path, but that of a refused loss was whole already. */
  withPath(error: unknown): unknown {
    if (this.refused === undefined || error !== this.refused.error) return error;
    this.refused.error.path = this.refused.path;
    return this.refused.error.locate({});
  }

  finish(): void {
    this.printer.finish();
  }
}

/** Prints each kind of warning once for a field, and counts the rest. */
export class WarningPrinter {
  private readonly printed = new Set<string>();
  private unprinted = 0;

  constructor(private readonly print: (line: string) => void) {}

  readonly add: WarningHandler = ({ message, reason, path }) => {
    const kind = `${reason} ${path.replace(/\[\d+\]/g, '[]')}`;
    if (this.printed.has(kind) || this.printed.size >= MOST_PRINTED) {
      this.unprinted++;
      return;
    }
    this.printed.add(kind);
    this.print(`warning: ${message}`);
  };

  finish(): void {
    if (this.unprinted > 0)
      this.print(`${this.unprinted} more ${this.unprinted === 1 ? 'warning' : 'warnings'} not shown`);
    this.unprinted = 0;
  }
}
