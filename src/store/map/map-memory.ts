import { roundUp } from '../../bytes/alignment.js';
import { WireError, type WireErrorCode } from '../../bytes/wire-error.js';
import type { OpenFile } from '../mapped/open-file.js';
import { platform, sizeOf } from '../mapped/os.js';
import { PauseWatch } from '../mapped/pause-watch.js';
import { SECTOR_BYTES } from '../mapped/platforms/platform.js';
import { Segments } from '../mapped/segments.js';
import type { Memory } from './hasher.js';

/** Java rounds a file's length up to a page, and might cut off our growth if it found the file shorter than that. */
export const FILE_STEP = 64 * 1024;

/** Views of one part of a map. They must never reach users, since the addresses may later show another file. */
export interface Region extends Memory {
  readonly int32: Int32Array;
  readonly int64: BigInt64Array;
}

export interface MapMemory {
  readonly path: string | undefined;
  /** Whether a part of the map may yet lack disk space. */
  readonly isSparse: boolean;
  /** Both numbers are multiples of eight. */
  region(position: number, length: number): Region;
  /** Takes disk space, so that writing there cannot be a signal. */
  reserve(position: number, length: number): void;
  /** Throws if the file has been cut short. */
  check(): void;
  flush(): void;
  close(): void;
  error(code: WireErrorCode, reason: string, offset?: number): WireError;
}

function regionOf(buffer: ArrayBufferLike, offset: number, length: number): Region {
  return {
    data: new Uint8Array(buffer, offset, length),
    view: new DataView(buffer, offset, length),
    int32: new Int32Array(buffer, offset, length / 4),
    int64: new BigInt64Array(buffer, offset, length / 8),
  };
}

export class FileMemory implements MapMemory {
  readonly path: string;
  isSparse = false;
  private readonly segments: Segments;
  private readonly pauses = new PauseWatch();
  private end = 0;

  constructor(private readonly file: OpenFile) {
    this.path = file.path;
    this.segments = new Segments(file);
  }

  region(position: number, length: number): Region {
    const { file, segments } = this;
    if (position + length > file.knownSize || this.end === 0) {
      const { size, blocks } = file.stat();
      file.knownSize = size;
      this.isSparse ||= blocks * SECTOR_BYTES + FILE_STEP < size;
    }
    this.end = Math.max(this.end, position + length);
    this.checkSize(file.knownSize);
    segments.fillHoles(position, position + length);
    const { data, origin } = segments.at(position);
    return regionOf(data.buffer, position - origin, length);
  }

  reserve(position: number, length: number): void {
    const end = roundUp(position + length, FILE_STEP);
    this.file.call((fd) => platform().allocate(fd, position, end - position));
  }

  check(): void {
    if (this.pauses.hasPaused()) this.checkSize(this.file.call(sizeOf));
  }

  flush(): void {
    this.file.flush();
  }

  close(): void {
    this.segments.release();
    this.file.close();
  }

  error(code: WireErrorCode, reason: string, offset?: number): WireError {
    return this.file.error(code, reason, offset);
  }

  private checkSize(size: number): void {
    if (size >= this.end) return;
    // The next call must look again, however soon it comes.
    this.pauses.reset();
    throw this.error('TRUNCATED', `the file ends early: the map reaches byte ${this.end}`, size);
  }
}

/** Buffers outside the JavaScript heap. Their pages take no memory until they are touched. */
export class PrivateMemory implements MapMemory {
  readonly path = undefined;
  readonly isSparse = false;
  private readonly regions = new Map<number, Region>();

  region(position: number, length: number): Region {
    let region = this.regions.get(position);
    try {
      region ??= regionOf(new ArrayBuffer(length), 0, length);
    } catch (cause) {
      throw new WireError('LIMIT_EXCEEDED', `there is no memory for ${length} more bytes of the map`, {}, { cause });
    }
    this.regions.set(position, region);
    return region;
  }

  reserve(): void {}

  check(): void {}

  flush(): void {}

  close(): void {
    this.regions.clear();
  }

  error(code: WireErrorCode, reason: string): WireError {
    return new WireError(code, reason);
  }
}
