import { readSync } from 'node:fs';
import { roundUp } from '../../bytes/alignment.js';
import { OpenFile } from './open-file.js';
import { sizeOf } from './os.js';
import { releaseWindow, type Window, windowFor } from './window.js';

/** A file grows by a quarter at a time, within these bounds. */
const SMALLEST_GROWTH = 128 * 1024;
const LARGEST_GROWTH = 16 * 1024 * 1024;

/** On x64 an aligned store is whole, and is seen in order. It is several times cheaper than a call of `Atomics`. */
const ARE_STORES_ORDERED = process.arch === 'x64';

const scratch = new BigInt64Array(1);
const scratchHalves = new Int32Array(scratch.buffer);

/** A file that is filled from its start, and is read and written through `Lens`es. */
export class MappedFile extends OpenFile {
  private readonly lenses: Lens[] = [];
  private allocatedTo = 0;

  createLens(): Lens {
    const lens = new Lens(this);
    this.lenses.push(lens);
    return lens;
  }

  /** Makes sure that the disk holds everything before `end`, holes that Java left included. */
  allocate(end: number): void {
    if (end <= this.allocatedTo) return;
    const growth = Math.min(Math.max(end / 4, SMALLEST_GROWTH), LARGEST_GROWTH);
    const wanted = roundUp(end + growth - SMALLEST_GROWTH, SMALLEST_GROWTH);
    this.allocatedTo = this.grow(this.allocatedTo, wanted, roundUp(end, SMALLEST_GROWTH));
  }

  /** Learns the size anew, and forgets what was known beyond it if the file has been cut short. */
  override size(): number {
    this.knownSize = this.call(sizeOf);
    if (this.knownSize < this.allocatedTo) this.allocatedTo = 0;
    return this.knownSize;
  }

  override close(): void {
    this.allocatedTo = 0;
    for (const lens of this.lenses) lens.release();
    super.close();
  }
}

/** A mapping that moves to wherever it is asked to look. Positions are those of the file, and always checked. */
export class Lens {
  // Truly private, so that no logger or clone of a tailer reads the pages past the end of the file.
  #window: Window | undefined;
  #start = 0;
  #end = 0;

  constructor(readonly file: MappedFile) {}

  /** A window that shows these bytes. It is valid until this lens is next used. */
  focus(position: number, length: number): Window {
    const window = this.#window;
    const end = position + length;
    const isInView = window !== undefined && position >= this.#start && end <= this.#end;
    return isInView && end <= this.file.knownSize ? window : this.#refocus(position, length);
  }

  #refocus(position: number, length: number): Window {
    const { file } = this;
    const end = position + length;
    if (!file.reaches(end)) {
      throw file.error('TRUNCATED', `the file ends early: ${length} bytes should be here`, position);
    }
    if (this.#window !== undefined && position >= this.#start && end <= this.#end) return this.#window;
    if (position < 0) throw file.error('MALFORMED', `the position ${position} lies before the file`);
    this.release();
    const { origin, size } = windowFor(position, length);
    this.#window = file.map(origin, size);
    this.#start = origin;
    this.#end = origin + size;
    return this.#window;
  }

  /** Atomic if the position is aligned, as it is but in old files. */
  loadInt32(position: number): number {
    const { int32, view, origin } = this.focus(position, 4);
    const at = position - origin;
    return (at & 3) === 0 ? Atomics.load(int32, at >> 2) : view.getInt32(at, true);
  }

  /** The other calls need positions aligned to their width. This one is for what is changed only under a held lock. */
  loadGuardedInt32(position: number): number {
    const { int32, origin } = this.focus(position, 4);
    return int32[(position - origin) >> 2];
  }

  storeInt32(position: number, value: number): void {
    const { int32, origin } = this.focus(position, 4);
    Atomics.store(int32, (position - origin) >> 2, value);
  }

  loadInt64(position: number): bigint {
    const { int64, origin } = this.focus(position, 8);
    return Atomics.load(int64, (position - origin) >> 3);
  }

  /** For a value that no longer changes. If it is out of view, one read costs far less than moving the mapping. */
  peekInt64(position: number): bigint {
    const window = this.#window;
    const isInView =
      window === undefined || (position >= window.origin && position < window.origin + window.data.length);
    if (isInView || this.file.call((fd) => readSync(fd, scratch, 0, 8, position)) < 8) return this.loadInt64(position);
    return scratch[0];
  }

  storeInt64(position: number, value: bigint): void {
    const { int64, origin } = this.focus(position, 8);
    Atomics.store(int64, (position - origin) >> 3, value);
  }

  /** Like `storeInt64`, with no bigint to allocate. */
  storeHalves(position: number, low: number, high: number): void {
    const { int64, origin } = this.focus(position, 8);
    scratchHalves[0] = low;
    scratchHalves[1] = high;
    if (ARE_STORES_ORDERED) int64[(position - origin) >> 3] = scratch[0];
    else Atomics.store(int64, (position - origin) >> 3, scratch[0]);
  }

  addInt64(position: number, delta: bigint): void {
    const { int64, origin } = this.focus(position, 8);
    Atomics.add(int64, (position - origin) >> 3, delta);
  }

  /** Returns the value that was there. */
  compareExchangeInt64(position: number, expected: bigint, value: bigint): bigint {
    const { int64, origin } = this.focus(position, 8);
    return Atomics.compareExchange(int64, (position - origin) >> 3, expected, value);
  }

  release(): void {
    if (this.#window !== undefined) releaseWindow(this.#window);
    this.#window = undefined;
  }
}
