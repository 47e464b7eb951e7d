// Opens and makes map files. As in Java, each user holds a shared system lock on the whole file, so whoever can get
// an exclusive one knows that nobody else has it open.
import { ftruncateSync, readSync, rmSync, statSync, writeSync } from 'node:fs';
import { CACHE_LINE_BYTES, roundUp } from '../../bytes/alignment.js';
import { LENGTH_MASK } from '../../wire/documents/header.js';
import { withFile } from '../mapped/io-error.js';
import { type Access, OpenFile } from '../mapped/open-file.js';
import { isByteLocked, platform, sleep, tryLockRange } from '../mapped/os.js';
import type { LockType } from '../mapped/platforms/platform.js';
import { LENGTH_AT, LONGEST_TEXT_BYTES, type MapHeader, parseHeader, TEXT_AT } from './header.js';
import { globalStatePosition, initialState, isStateWritten } from './layout.js';
import { FILE_STEP } from './map-memory.js';
import { MAP_TAG } from './signature.js';

/** Java holds no lock for a moment while it makes a file, so a maker is taken for dead only after this long. */
const MAKER_GRACE_MS = 1000;
const POLL_MS = 2;

export class MapFile extends OpenFile {
  /** Whether its maker, or Java's recovery, died at the work. */
  wasUnfinished = false;

  /** The lock changes in one step, and stays as it was if it cannot. */
  tryLock(type: LockType): boolean {
    return this.call((fd) => tryLockRange(fd, 0n, 0n, type));
  }

  isOpenElsewhere(): boolean {
    return this.call((fd) => isByteLocked(fd, 0n));
  }

  /** The same for every opening of this file. */
  identity(): string {
    const { dev, ino } = this.stat();
    return `${dev}:${ino}`;
  }

  /** Whether its name now means another file, as after a resize, or none. */
  isReplaced(): boolean {
    const named = withFile(this.path, () => statSync(this.path, { throwIfNoEntry: false }));
    return named === undefined || `${named.dev}:${named.ino}` !== this.identity();
  }

  /** Undefined if the file is empty. */
  readHeader(): { header: MapHeader; isReady: boolean } | undefined {
    const start = this.read(0, TEXT_AT + MAP_TAG.length);
    if (start.length === 0) return undefined;
    if (!MAP_TAG.startsWith(start.toString('latin1', TEXT_AT))) {
      throw this.error('MALFORMED', 'the file is not a Chronicle Map of version 3', 0);
    }
    const word = start.length < TEXT_AT ? 0 : start.readInt32LE(LENGTH_AT);
    const length = word & LENGTH_MASK;
    if (length > LONGEST_TEXT_BYTES)
      throw this.error('MALFORMED', `a map's header cannot have ${length} bytes`, LENGTH_AT);
    const data = this.read(0, TEXT_AT + length);
    if (data.length < TEXT_AT + length)
      throw this.error('TRUNCATED', "the file ends inside the map's header", data.length);
    return { header: withFile(this.path, () => parseHeader(data)), isReady: word > 0 };
  }

  /** Under the exclusive lock, makes a map of an empty file. If that fails, no file is left. */
  create(data: Uint8Array): MapHeader {
    try {
      const header = parseHeader(data);
      this.write(0, data);
      this.finish(header);
      return header;
    } catch (error) {
      // Whoever else has it open finds it empty, or gone.
      this.call((fd) => ftruncateSync(fd, 0));
      withFile(this.path, () => rmSync(this.path, { force: true }));
      throw error;
    }
  }

  /** Under the exclusive lock, does what is left after the header's text. */
  finish(header: MapHeader): void {
    const statePosition = globalStatePosition(header);
    if (!isStateWritten(this.read(statePosition, CACHE_LINE_BYTES))) {
      const { state, size } = initialState(header);
      this.call((fd) => platform().allocate(fd, 0, roundUp(size, FILE_STEP)));
      this.write(statePosition, state);
    }
    this.flush();
    this.write(LENGTH_AT, new Uint8Array(Int32Array.of(header.size - TEXT_AT).buffer));
  }

  private read(position: number, length: number): Buffer {
    const data = Buffer.alloc(length);
    return data.subarray(
      0,
      this.call((fd) => readSync(fd, data, 0, length, position)),
    );
  }

  private write(position: number, data: Uint8Array): void {
    for (let done = 0; done < data.length; )
      done += this.call((fd) => writeSync(fd, data, done, data.length - done, position + done));
  }
}

export interface OpenedFile {
  readonly file: MapFile;
  readonly header: MapHeader;
  /** Whether the lock is the exclusive one, which the caller should soon give up. */
  readonly isAlone: boolean;
}

/** @param newHeader with it, a file that is absent or empty is made into a map */
export function openMapFile(
  path: string,
  readOnly: boolean,
  timeoutMs: number,
  newHeader?: () => Uint8Array,
): OpenedFile {
  platform();
  const access: Access = readOnly ? 'read' : newHeader === undefined ? 'write' : 'create';
  const start = performance.now();
  for (; ; sleep(POLL_MS)) {
    const waited = performance.now() - start;
    const file = new MapFile(path, access, timeoutMs);
    let opened: OpenedFile | undefined;
    try {
      if (!file.stat().isFile()) throw file.error('INVALID_USE', 'this is not a regular file');
      opened = tryAttach(file, waited > Math.min(MAKER_GRACE_MS, timeoutMs), newHeader);
      if (opened !== undefined) return opened;
      if (waited > timeoutMs) {
        throw file.error(
          'LOCKED',
          `another process has been making, recovering or resizing the map for over ${timeoutMs} ms`,
        );
      }
    } finally {
      if (opened === undefined) file.close();
    }
  }
}

function tryAttach(file: MapFile, isLate: boolean, newHeader: (() => Uint8Array) | undefined): OpenedFile | undefined {
  const isAlone = file.access !== 'read' && file.tryLock('exclusive');
  if (!(isAlone || file.tryLock('shared')) || file.isReplaced()) return undefined;
  const found = file.readHeader();
  if (found?.isReady) return { file, header: found.header, isAlone };
  if (found === undefined && newHeader !== undefined)
    return isAlone ? { file, header: file.create(newHeader()), isAlone } : undefined;
  if (!isLate || file.isOpenElsewhere()) return undefined;
  if (found === undefined)
    throw file.error('TRUNCATED', 'the file is empty, so it needs key and value to become a map', 0);
  if (!isAlone) throw file.error('TRUNCATED', 'the map was never finished; opening it to write does that', LENGTH_AT);
  file.wasUnfinished = true;
  file.finish(found.header);
  return { file, header: found.header, isAlone };
}
