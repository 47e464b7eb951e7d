import { WireError } from '../../bytes/wire-error.js';
import type { FormatWriter } from '../format.js';
import type { ValueIn } from '../value-in.js';
import type { ValueOut } from '../value-out.js';
import type { WriteDocumentOptions } from './document.js';
import type { DocumentKind, Framing } from './framing.js';

/** Tracks a wire's open documents, whatever their framing. */
export class Documents {
  /** Where each open document began. Those after the first are parts of it. */
  private readonly writeStarts: number[] = [];
  private readStart = -1;
  private openedWith: Framing | undefined;

  constructor(
    public framing: Framing,
    private readonly writer: FormatWriter,
    private readonly valueOut: ValueOut,
    private readonly valueIn: ValueIn,
  ) {}

  get isWriting(): boolean {
    return this.writeStarts.length > 0;
  }

  beginWriting(options: WriteDocumentOptions | undefined): void {
    const { writer, writeStarts } = this;
    if (this.valueOut.isNested) throw new WireError('INVALID_USE', 'a document cannot start inside a value');
    this.valueOut.startDocument();
    if (writeStarts.length === 0) this.framing.seekEnd?.();
    if (writeStarts.push(writer.bytes.writeAt) > 1) return;
    try {
      this.framing.begin(options?.metaData === true, options?.notComplete === true);
    } catch (error) {
      this.endWriting(true);
      throw error;
    }
  }

  endWriting(shouldRollBack: boolean): void {
    const { writer, writeStarts } = this;
    const start = writeStarts.pop();
    // The wire was cleared in the meantime.
    if (start === undefined) return;
    const isOutermost = writeStarts.length === 0;
    let isKept = false;
    try {
      if (!shouldRollBack && isOutermost) this.framing.commit();
      isKept = !shouldRollBack;
    } finally {
      if (!isKept) writer.rollback(start, 0);
      if (isOutermost) writer.startRoot(false);
    }
  }

  beginReading(framing: Framing): DocumentKind | undefined {
    if (this.openedWith !== undefined || this.valueIn.isNested) {
      throw new WireError('INVALID_USE', 'finish the document or value that is being read before reading a document');
    }
    this.valueIn.reset();
    this.readStart = this.writer.bytes.readAt;
    const kind = framing.open();
    if (kind !== undefined) this.openedWith = framing;
    return kind;
  }

  endReading(shouldRollBack: boolean): void {
    if (this.openedWith === undefined) return;
    const { bytes } = this.writer;
    this.openedWith.close();
    this.openedWith = undefined;
    this.valueIn.reset();
    if (!shouldRollBack) return;
    bytes.readAt = this.readStart;
  }

  reset(): void {
    if (this.writeStarts.length > 0) this.writeStarts.length = 0;
    this.openedWith = undefined;
  }
}
