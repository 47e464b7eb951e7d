// Two values hold numbers with no codes between them. Each is shown to readers as the tokens that Java's text has
// for it, and each token is given a position of its own inside the value, so that the cursor stays one number.
//
//   int64 array:  8d │ int64 capacity │ int64 used │ int64 × capacity
//   history:      length │ 86 │ uint8 n │ int32 id × n │ int64 index × n │ uint8 m │ int64 timing × m

import type { Bytes } from '../../bytes/bytes.js';
import { narrowest } from '../../bytes/ranges.js';
import { HISTORY, LENGTH16 } from './codes.js';

const INT64_BYTES = 8;
const ID_BYTES = 4;
const SOURCE_BYTES = ID_BYTES + INT64_BYTES;
/** The code and the two counts. */
const HISTORY_FRAME_BYTES = 3;
/** Java shows no counts for a full array this short, which is how it writes a pair. */
const LONGEST_PLAIN_ARRAY = 2;

export interface PackedToken {
  readonly token: 'field' | 'comment' | 'scalar' | 'sequence';
  readonly value: string | number | bigint;
  /** The position after the token. */
  readonly next: number;
  /** The position after all that it holds. */
  readonly end: number;
}

export interface Packed {
  /** The position of the first token. */
  readonly start: number;
  readonly end: number;
  at(position: number): PackedToken;
}

/** For the array whose code is at the read position, which stays where it is. */
export function int64Array(bytes: Bytes): Packed {
  const code = bytes.readAt;
  const values = code + 1 + 2 * INT64_BYTES;
  bytes.require(values - code);
  const capacity = Number(bytes.view.getBigInt64(code + 1, true));
  const used = int64At(bytes, values - INT64_BYTES);
  if (capacity < 0) throw bytes.malformed(`a length of ${capacity} is negative`);
  bytes.require(values - code + capacity * INT64_BYTES);
  return {
    start: used === capacity && capacity <= LONGEST_PLAIN_ARRAY ? values : code + 1,
    end: values + capacity * INT64_BYTES,
    at: (position) =>
      position < values
        ? token('comment', `length: ${capacity}, used: ${used}`, values)
        : token('scalar', int64At(bytes, position), position + INT64_BYTES),
  };
}

/** For the content in `[code, end)`. Undefined unless that is exactly a message history. */
export function messageHistory(bytes: Bytes, code: number, end: number): Packed | undefined {
  const { data, view } = bytes;
  if (end - code < HISTORY_FRAME_BYTES || data[code] !== HISTORY) return undefined;
  const count = data[code + 1];
  const ids = code + 2;
  const timingCount = ids + count * SOURCE_BYTES;
  if (timingCount >= end || timingCount + 1 + data[timingCount] * INT64_BYTES !== end) return undefined;

  function at(position: number): PackedToken {
    if (position < code) return token('field', 'sources', code);
    if (position === code) return token('sequence', '', code + 1, timingCount - 1);
    if (position === timingCount - 1) return token('field', 'timings', timingCount);
    if (position === timingCount) return token('sequence', '', position + 1, end);
    if (position > timingCount) return token('scalar', int64At(bytes, position), position + INT64_BYTES);
    const source = Math.floor((position - code - 1) / SOURCE_BYTES);
    return position === code + 1 + source * SOURCE_BYTES
      ? token('scalar', view.getInt32(ids + source * ID_BYTES, true), position + ID_BYTES)
      : token('scalar', int64At(bytes, ids + count * ID_BYTES + source * INT64_BYTES), position + INT64_BYTES);
  }
  return { start: code - 1, end, at };
}

/** Each count must fit in a byte. */
export function writeMessageHistory(
  bytes: Bytes,
  sources: readonly { readonly id: number; readonly index: bigint }[],
  timings: readonly bigint[],
): void {
  bytes.put(LENGTH16).writeUint16(HISTORY_FRAME_BYTES + sources.length * SOURCE_BYTES + timings.length * INT64_BYTES);
  bytes.put(HISTORY).put(sources.length);
  for (const { id } of sources) bytes.writeInt32(id);
  for (const { index } of sources) bytes.writeInt64(index);
  bytes.put(timings.length);
  for (const timing of timings) bytes.writeInt64(timing);
}

function token(kind: PackedToken['token'], value: PackedToken['value'], next: number, end = next): PackedToken {
  return { token: kind, value, next, end };
}

function int64At({ view }: Bytes, position: number): number | bigint {
  return narrowest(view.getBigInt64(position, true));
}
