// Address ranges are reused and never unmapped. Their buffers cannot be detached, and waiting for the collector
// would let a busy loop run out of mappings. An idle range costs addresses but no memory.
import { type AddressRange, reserveAddresses, unmapFile } from './os.js';

const WINDOW_BYTES = 32 * 1024 * 1024;
const WINDOW_STEP = WINDOW_BYTES / 2;

/** Views of one mapped part of a file. They must never reach users, since the range will later show another file. */
export interface Window {
  readonly range: AddressRange;
  readonly data: Uint8Array;
  readonly view: DataView;
  readonly int32: Int32Array;
  readonly int64: BigInt64Array;
  /** The position in the file of `data[0]`. */
  origin: number;
}

const idle: Window[] = [];

/** Where a window that shows these bytes should start, and how large it must be. */
export function windowFor(position: number, length: number): { origin: number; size: number } {
  const origin = position - (position % WINDOW_STEP);
  let size = WINDOW_BYTES;
  while (origin + size < position + length) size *= 2;
  return { origin, size };
}

export function acquireWindow(size: number): Window {
  const index = idle.findLastIndex((window) => window.data.length === size);
  if (index >= 0) return idle.splice(index, 1)[0];
  const range = reserveAddresses(size);
  const { buffer } = range;
  return {
    range,
    data: new Uint8Array(buffer),
    view: new DataView(buffer),
    int32: new Int32Array(buffer),
    int64: new BigInt64Array(buffer),
    origin: 0,
  };
}

export function releaseWindow(window: Window): void {
  unmapFile(window.range);
  idle.push(window);
}
