// Int64s inside a binary document that are aligned in the file, so that processes can change them atomically.
//
//   value:  padding │ a7 │ int64
//   array:  padding │ 8d │ int64 capacity │ int64 used │ int64 × capacity
import type { Bytes } from '../../bytes/bytes.js';
import type { BinaryReader } from '../../wire/binary/binary-reader.js';
import { writePadding } from '../../wire/binary/binary-writer.js';
import { INT64, INT64_ARRAY } from '../../wire/binary/codes.js';
import type { ValueOut } from '../../wire/value-out.js';
import type { Wire } from '../../wire/wire.js';

export const INT64_BYTES = 8;

/** The positions in the file of an array's parts. */
export interface BoundArray {
  readonly capacity: number;
  readonly usedAt: number;
  readonly valuesAt: number;
}

/** Pads until the file position `lead` bytes further on is a multiple of `alignment`. */
export function padTo(bytes: Bytes, alignment: number, lead = 0): void {
  writePadding(bytes, -(bytes.origin + bytes.writeAt + lead) & (alignment - 1));
}

export function writeBoundInt64(out: ValueOut, wire: Wire, value: bigint): void {
  const write = (): void => {
    padTo(wire.bytes, INT64_BYTES, 1);
    wire.bytes.put(INT64).writeInt64(value);
  };
  out.emit({ write }, undefined);
}

export function writeBoundArray(out: ValueOut, wire: Wire, capacity: number, used = 0, alignment = INT64_BYTES): void {
  const write = (): void => {
    padTo(wire.bytes, alignment, 1);
    wire.bytes
      .put(INT64_ARRAY)
      .writeInt64(capacity)
      .writeInt64(used)
      .write(new Uint8Array(capacity * INT64_BYTES));
  };
  out.emit({ write }, undefined);
}

/** Returns the file position of the field's int64. */
export function readBoundInt64(wire: Wire, name: string): number {
  const { bytes } = wire;
  const start = locate(wire, name, INT64);
  wire.valueIn.skipValue();
  return bytes.origin + start;
}

export function readBoundArray(wire: Wire, name: string): BoundArray {
  const { bytes } = wire;
  const start = locate(wire, name, INT64_ARRAY);
  wire.valueIn.skipValue();
  const at = bytes.origin + start;
  return {
    capacity: Number(bytes.view.getBigInt64(start, true)),
    usedAt: at + INT64_BYTES,
    valuesAt: at + 2 * INT64_BYTES,
  };
}

function locate(wire: Wire, name: string, code: number): number {
  const { bytes } = wire;
  const isFound = wire.read(name).isPresent() && (wire.format.reader as BinaryReader).peekCode() === code;
  const start = bytes.readAt + 1;
  if (!isFound || (bytes.origin + start) % INT64_BYTES !== 0) throw bytes.malformed(`expected an aligned ${name}`);
  return start;
}
