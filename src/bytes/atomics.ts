// `Atomics` works on integers alone, so a value of any width goes through the integer that has its bits.
import { checkOffset } from './arguments.js';
import type { RandomAccess } from './random-access.js';
import type { FixedWidth } from './widths.js';
import { located, WireError } from './wire-error.js';

/** Stands for whichever integer array has the width in hand: a value read from one is only ever given back to it. */
type Cells = Int32Array;

const CELL_TYPES = { 1: Int8Array, 2: Int16Array, 4: Int32Array, 8: BigInt64Array };

/** Arrays over a whole buffer, by the size of their cells. */
const cellsByBuffer = new WeakMap<ArrayBufferLike, Cells[]>();

const scratch = new DataView(new ArrayBuffer(8));
const scratchCells = cellsOf(scratch.buffer);

function cellsOf(buffer: ArrayBufferLike): Cells[] {
  let cells = cellsByBuffer.get(buffer);
  if (cells === undefined) {
    cells = [];
    for (const [key, type] of Object.entries(CELL_TYPES)) {
      const size = Number(key);
      cells[size] = new type(buffer as ArrayBuffer, 0, Math.floor(buffer.byteLength / size)) as Cells;
    }
    cellsByBuffer.set(buffer, cells);
  }
  return cells;
}

function toBits<T>(width: FixedWidth<T>, value: T): number {
  width.set(scratch, 0, value, true);
  return scratchCells[width.size][0];
}

function fromBits<T>(width: FixedWidth<T>, bits: number): T {
  scratchCells[width.size][0] = bits;
  return width.get(scratch, 0, true);
}

function cellAt(bytes: RandomAccess, size: number, offset: number, isWrite: boolean): { cells: Cells; index: number } {
  const at = bytes.share(checkOffset('the offset', offset), size, isWrite);
  const { buffer, byteOffset } = bytes.view;
  const excess = (byteOffset + at) % size;
  if (excess === 0) return { cells: cellsOf(buffer)[size], index: (byteOffset + at) / size };
  const reason = `an atomic value must be aligned to its ${size} bytes, and this one starts ${excess} past a boundary`;
  throw new WireError('INVALID_USE', reason, bytes.placeOf(offset));
}

export function load<T>(bytes: RandomAccess, width: FixedWidth<T>, offset: number): T {
  const { cells, index } = cellAt(bytes, width.size, offset, false);
  return fromBits(width, Atomics.load(cells, index));
}

export function store<B extends RandomAccess>(bytes: B, width: FixedWidth, offset: number, value: unknown): B {
  const bits = toBits(width, width.check(value));
  const { cells, index } = cellAt(bytes, width.size, offset, true);
  Atomics.store(cells, index, bits);
  return bytes;
}

export function compareAndSwap(
  bytes: RandomAccess,
  width: FixedWidth,
  offset: number,
  expected: unknown,
  value: unknown,
): boolean {
  const expectedBits = toBits(width, width.check(expected));
  const bits = toBits(width, width.check(value));
  const { cells, index } = cellAt(bytes, width.size, offset, true);
  return Atomics.compareExchange(cells, index, expectedBits, bits) === expectedBits;
}

interface Change<T> {
  readonly before: T;
  readonly after: T;
}

/** Calls `change` again whenever another thread gets in first. */
export function update<T>(bytes: RandomAccess, width: FixedWidth<T>, offset: number, change: (old: T) => T): Change<T> {
  const { cells, index } = cellAt(bytes, width.size, offset, true);
  for (let bits = Atomics.load(cells, index); ; ) {
    const before = fromBits(width, bits);
    const after = change(before);
    const found = Atomics.compareExchange(cells, index, bits, toBits(width, after));
    if (found === bits) return { before, after };
    bits = found;
  }
}

/** Not `Atomics.add`, which wraps around in silence. */
export function add<T>(bytes: RandomAccess, width: FixedWidth<T>, offset: number, delta: unknown): Change<T> {
  // Both are bigints or both are numbers.
  const checked = width.check(delta) as number;
  return update(bytes, width, offset, (old) => {
    try {
      return width.check((old as number) + checked);
    } catch (error) {
      throw located(error, bytes.placeOf(offset));
    }
  });
}

export function raise<B extends RandomAccess, T>(bytes: B, width: FixedWidth<T>, offset: number, least: unknown): B {
  const checked = width.check(least);
  // biome-ignore lint/complexity/useMathMinMax: these may be bigints
  update(bytes, width, offset, (old) => (old < checked ? checked : old));
  return bytes;
}
