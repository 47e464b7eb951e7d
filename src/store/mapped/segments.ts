// A file of any size as overlapping mappings. A range of up to 2 GiB lies whole in the segment in which it starts.
//
//   GiB  0       2       4       6
//        ├── segment 0 ──┤
//                ├── segment 1 ──┤
import { fstatSync } from 'node:fs';
import { roundUp } from '../../bytes/alignment.js';
import type { OpenFile } from './open-file.js';
import { platform } from './os.js';
import { SECTOR_BYTES } from './platforms/platform.js';
import { releaseWindow, type Window } from './window.js';

const SEGMENT_STEP = 2 ** 31;
/** Disk space is taken this much at a time, so that a sparse file stays sparse. A multiple of every page size. */
const BLOCK_BYTES = 64 * 1024;

/** How many sets of segments in this thread show each file, by its device and inode. */
const mappers = new Map<string, number>();

/** Maps a file, and sees to it that touching a page cannot be a signal. No segment moves until `release`. */
export class Segments {
  // Truly private, so that no logger or clone reads the pages past the end of the file.
  readonly #windows = new Map<number, Window>();
  /** For each block, how far into the file the disk is known to hold it. */
  readonly #heldTo = new Map<number, number>();
  readonly #identity: string;
  #recent: Window | undefined;
  /** The range that was reserved last. */
  #reserved = { start: 0, end: 0 };
  /** The size at which `#holesNeedRoom` was worked out. */
  #checkedSize = 0;
  #holesNeedRoom = false;

  constructor(private readonly file: OpenFile) {
    const { dev, ino } = file.call((fd) => fstatSync(fd, { bigint: true }));
    this.#identity = `${dev}:${ino}`;
  }

  get isMapped(): boolean {
    return this.#windows.size > 0;
  }

  get isMappedByAnother(): boolean {
    return (mappers.get(this.#identity) ?? 0) > (this.isMapped ? 1 : 0);
  }

  at(position: number): Window {
    const recent = this.#recent;
    if (recent !== undefined && position >= recent.origin && position < recent.origin + SEGMENT_STEP) return recent;
    const origin = position - (position % SEGMENT_STEP);
    let window = this.#windows.get(origin);
    if (window === undefined) {
      window = this.file.map(origin, 2 * SEGMENT_STEP);
      if (!this.isMapped) this.#countMapper(1);
      this.#windows.set(origin, window);
    }
    this.#recent = window;
    return window;
  }

  /**
   * Makes a range safe to write, and returns the position up to which that now holds.
   * @param step the file grows to a multiple of this
   */
  reserve(start: number, end: number, step: number): number {
    if (start >= this.#reserved.start && end <= this.#reserved.end) return this.#reserved.end;
    const first = roundDown(start);
    if (!this.#isHeld(first, end)) this.#allocate(first, end, step);
    this.#reserved = { start: first, end: this.#heldTo.get(roundDown(end - 1)) as number };
    return this.#reserved.end;
  }

  /** Makes a range of the file safe to read. In a file system in memory, even reading a hole takes room. */
  fillHoles(start: number, end: number): void {
    const { file } = this;
    if (file.knownSize !== this.#checkedSize) this.#checkForHoles();
    if (!this.#holesNeedRoom) return;
    for (let block = roundDown(start); block < end; block += BLOCK_BYTES) {
      const blockEnd = Math.min(block + BLOCK_BYTES, file.knownSize);
      if (this.#isHeld(block, blockEnd)) continue;
      const { range, origin } = this.at(block);
      file.call(() => platform().populate(range.address + block - origin, blockEnd - block));
      this.#heldTo.set(block, blockEnd);
    }
  }

  /** Nothing may go on showing the segments, since their addresses will show another file. */
  release(): void {
    if (this.isMapped) this.#countMapper(-1);
    for (const window of this.#windows.values()) releaseWindow(window);
    this.#windows.clear();
    this.#heldTo.clear();
    this.#recent = undefined;
    this.#reserved = { start: 0, end: 0 };
    this.#checkedSize = 0;
  }

  #isHeld(firstBlock: number, end: number): boolean {
    for (let block = firstBlock; block < end; block += BLOCK_BYTES) {
      if ((this.#heldTo.get(block) ?? 0) < Math.min(end, block + BLOCK_BYTES)) return false;
    }
    return true;
  }

  #allocate(firstBlock: number, end: number, step: number): void {
    const { file } = this;
    const size = file.size();
    // Writing inside the file must not change its size.
    const wanted = end <= size ? Math.min(roundUp(end, BLOCK_BYTES), size) : roundUp(end, step);
    const held = file.grow(firstBlock, wanted, end);
    for (let block = firstBlock; block < held; block += BLOCK_BYTES) {
      this.#heldTo.set(block, Math.min(block + BLOCK_BYTES, held));
    }
  }

  #checkForHoles(): void {
    const { file } = this;
    const { blocks, size } = file.stat();
    this.#holesNeedRoom = blocks * SECTOR_BYTES < size && file.call(platform().holesNeedRoom);
    this.#checkedSize = file.knownSize;
  }

  #countMapper(change: number): void {
    const count = (mappers.get(this.#identity) ?? 0) + change;
    if (count > 0) mappers.set(this.#identity, count);
    else mappers.delete(this.#identity);
  }
}

function roundDown(position: number): number {
  return position - (position % BLOCK_BYTES);
}
