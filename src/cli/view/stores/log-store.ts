import { closeSync, fstatSync, openSync, type Stats, statSync } from 'node:fs';
import { WireError } from '../../../bytes/wire-error.js';
import { MOST_HEAD_BYTES } from '../../../wire/convert/chunks.js';
import { type InputLayout, isBinaryFormat } from '../../../wire/convert/formats.js';
import { HEADER_BYTES, headerPadding } from '../../../wire/documents/header.js';
import type { ReadOptions } from '../../options.js';
import { parseInteger } from '../../selection.js';
import type { StoreFacts } from '../protocol.js';
import { Decoder } from './decoder.js';
import { FileWindow } from './file-window.js';
import { BinaryCopy, layoutInPlace } from './log-file.js';
import { type Frame, frameAt } from './log-frames.js';
import { type Message, reasonOf, type Store, type StoreChange, unreadable, type Visitor } from './store.js';

/** The offset of one document in so many is kept. */
const MARK_SPACING = 64;
/** So many bytes before the end of the last whole document tell a log that grew from one that was written anew. */
const SEAM_BYTES = 64;

/** A file's documents, numbered from 1 as in warnings. */
export class LogStore implements Store {
  readonly kind = 'log';
  count = 0;
  isCounting = true;
  private readonly fd: number;
  private readonly copy: BinaryCopy | undefined;
  private readonly layout: InputLayout;
  private readonly decoder: Decoder;
  private readonly window: FileWindow;
  private readonly marks: number[] = [];
  private stats: Stats;
  /** That of the file behind `window`. */
  private size: number;
  /** Where the search for further documents starts. */
  private end = 0;
  /** The last document, if it starts at `end` and may not be finished. */
  private open: Frame | undefined;
  /** After the last size-prefixed document, the file has been seen to hold only zeros up to here. */
  private zerosEnd = 0;
  private seam = '';
  private fault: string | undefined;

  constructor(
    private readonly path: string,
    private readonly options: ReadOptions,
  ) {
    this.fd = openSync(path, 'r');
    try {
      this.stats = fstatSync(this.fd);
      const layout = layoutInPlace(this.fd, options);
      this.copy = layout === undefined ? new BinaryCopy(this.fd, options) : undefined;
      this.layout = layout ?? (this.copy as BinaryCopy).layout;
      this.decoder = new Decoder(this.layout.format, options.schema);
    } catch (error) {
      this.close();
      throw error;
    }
    this.window = new FileWindow(this.copy?.fd ?? this.fd);
    this.size = this.copy === undefined ? this.stats.size : 0;
  }

  countMore(deadline: number): void {
    this.window.forget();
    try {
      while (this.isCounting && performance.now() < deadline)
        this.isCounting = this.countOne() || this.copyMore() || this.checkZeros();
    } catch (error) {
      this.fault = `The rest of the file is not shown: ${reasonOf(error)}`;
      this.isCounting = false;
    }
    this.seam = this.readSeam();
  }

  refresh(): StoreChange {
    const [before, now] = [this.stats, statSync(this.path)];
    const isTouched = now.mtimeMs !== before.mtimeMs || now.size !== before.size;
    if (now.ino !== before.ino || now.size < before.size) return 'replaced';
    if (this.copy !== undefined) return isTouched ? 'replaced' : 'none';
    this.window.forget();
    if (this.seam !== this.readSeam() || (isTouched && !this.isLayoutStill(before.size))) return 'replaced';
    this.stats = now;
    this.size = now.size;
    // A write to a mapped file changes neither its size nor, at once, its time.
    const mayHaveMore = isTouched || (this.layout.framing === 'sized' && this.hasHeaderChanged());
    if (!mayHaveMore) return 'none';
    const change = this.open === undefined ? 'none' : 'lastRevised';
    if (this.open !== undefined) this.count--;
    this.open = undefined;
    this.fault = undefined;
    this.isCounting = true;
    return change;
  }

  read(from: number, visit: Visitor): void {
    this.window.forget();
    let position = from - (from % MARK_SPACING);
    for (let offset = this.marks[position / MARK_SPACING]; position < this.count; position++) {
      const frame = this.frameAgain(offset);
      offset = frame?.next ?? offset;
      if (position >= from && !visit(this.message(frame), position)) return;
    }
  }

  labelOf(position: number): string {
    return String(position + 1);
  }

  locate(label: string): { position: number; isExact: boolean } {
    const position = Number(parseInteger('Go to', label)) - 1;
    return { position: Math.max(0, position), isExact: position >= 0 && position < this.count };
  }

  describe(): StoreFacts {
    const { copy, fault, layout, stats } = this;
    const facts = [...(copy ? [] : [layout.format]), `${stats.size.toLocaleString('en')} bytes`];
    return { facts, notices: [...(fault === undefined ? [] : [fault]), ...(copy?.notices ?? [])], tailers: [] };
  }

  close(): void {
    this.copy?.close();
    closeSync(this.fd);
  }

  private countOne(): boolean {
    const frame = this.open ? undefined : frameAt(this.window, this.end, this.size, this.layout);
    if (frame === undefined) return false;
    if (this.count % MARK_SPACING === 0) this.marks[this.count / MARK_SPACING] = this.end;
    if (frame.isOpen && this.copy?.isDone === false) return false;
    this.count++;
    if (frame.isOpen) this.open = frame;
    else this.end = frame.next;
    return !frame.isOpen;
  }

  private copyMore(): boolean {
    const { copy } = this;
    if (copy === undefined || copy.isDone) return false;
    try {
      copy.copyChunk();
    } catch (error) {
      this.fault = `The rest of the file is not shown: ${reasonOf(error)}`;
    }
    this.size = fstatSync(copy.fd).size;
    return true;
  }

  /** Returns whether there is more to check. */
  private checkZeros(): boolean {
    const { end, layout } = this;
    if (layout.framing !== 'sized' || this.open !== undefined) return false;
    const start = Math.max(
      this.zerosEnd,
      end + (isBinaryFormat(layout.format) ? 0 : headerPadding(end)) + HEADER_BYTES,
    );
    const data = this.window.from(start, 1);
    const stray = data.findIndex((byte) => byte !== 0);
    if (stray >= 0)
      throw new WireError('MALFORMED', 'data follows a header of zero or the end mark', { offset: start + stray });
    this.zerosEnd = start + data.length;
    return this.zerosEnd < this.size;
  }

  /** Undefined where a document that was counted is no longer there. */
  private frameAgain(offset: number): Frame | undefined {
    try {
      return frameAt(this.window, offset, this.size, this.layout);
    } catch (error) {
      if (!(error instanceof WireError)) throw error;
      return undefined;
    }
  }

  private message(frame: Frame | undefined): Message {
    const { path } = this;
    if (frame === undefined) return unreadable(new WireError('IO', 'the file has changed since it was read'), path);
    const { start, end, fault, isMetaData } = frame;
    const data = this.window.from(start, end - start).subarray(0, end - start);
    const message = fault ? unreadable(fault, path, data, start) : this.decoder.message(data, path, start, isMetaData);
    return this.copy === undefined ? message : { ...message, offset: undefined };
  }

  private readSeam(): string {
    const length = Math.min(SEAM_BYTES, this.end);
    return this.window
      .from(this.end - length, length)
      .subarray(0, length)
      .join();
  }

  private hasHeaderChanged(): boolean {
    const frame = this.frameAgain(this.end);
    return frame !== undefined && !frame.isOpen;
  }

  /** The format of a short file was a guess from less than detection looks at. */
  private isLayoutStill(sizeBefore: number): boolean {
    if (sizeBefore >= MOST_HEAD_BYTES) return true;
    const layout = layoutInPlace(this.fd, this.options);
    return layout?.format === this.layout.format && layout.framing === this.layout.framing;
  }
}
