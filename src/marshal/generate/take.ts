// What generated readers call for the common encodings of a value. Each reads at `bytes.readAt`, stays before `end`,
// and moves the cursor only on success. Anything else is left to the general reader.
import type { Bytes } from '../../bytes/bytes.js';
import { getInt64 } from '../../bytes/int64.js';
import { decodeRecurring } from '../../bytes/string-cache.js';
import * as Code from '../../wire/binary/codes.js';

/** NaN unless an integer of at most 32 bits is next. */
export function takeInteger(bytes: Bytes, end: number): number {
  const { view, readAt: at } = bytes;
  if (at + 2 > end) return Number.NaN;
  const code = view.getUint8(at);
  if (code === Code.UINT8 || code === Code.INT8) {
    bytes.readAt = at + 2;
    return code === Code.UINT8 ? view.getUint8(at + 1) : view.getInt8(at + 1);
  }
  if ((code === Code.INT16 || code === Code.UINT16) && at + 3 <= end) {
    bytes.readAt = at + 3;
    return code === Code.INT16 ? view.getInt16(at + 1, true) : view.getUint16(at + 1, true);
  }
  if ((code === Code.INT32 || code === Code.UINT32) && at + 5 <= end) {
    bytes.readAt = at + 5;
    return code === Code.INT32 ? view.getInt32(at + 1, true) : view.getUint32(at + 1, true);
  }
  return Number.NaN;
}

export function takeInt64(bytes: Bytes, end: number): bigint | undefined {
  const { view, readAt: at } = bytes;
  if (at + 9 <= end && view.getUint8(at) === Code.INT64) {
    bytes.readAt = at + 9;
    return getInt64(view, at + 1);
  }
  const narrow = takeInteger(bytes, end);
  return Number.isNaN(narrow) ? undefined : BigInt(narrow);
}

/** NaN unless a number is next, and also for a NaN. */
export function takeFloat(bytes: Bytes, end: number): number {
  const { view, readAt: at } = bytes;
  if (at >= end) return Number.NaN;
  const code = view.getUint8(at);
  if (code === Code.HUNDREDTHS) return takeUnits(bytes, end) / 1e2;
  if (code === Code.TEN_THOUSANDTHS) return takeUnits(bytes, end) / 1e4;
  if (code === Code.MILLIONTHS) return takeUnits(bytes, end) / 1e6;
  if (code === Code.FLOAT64 && at + 9 <= end) {
    bytes.readAt = at + 9;
    return view.getFloat64(at + 1, true);
  }
  if (code === Code.FLOAT32 && at + 5 <= end) {
    bytes.readAt = at + 5;
    return view.getFloat32(at + 1, true);
  }
  return takeInteger(bytes, end);
}

/** The stop-bit number after a code, if it takes at most four bytes. */
function takeUnits(bytes: Bytes, end: number): number {
  const { data } = bytes;
  let units = 0;
  for (let at = bytes.readAt + 1, shift = 0; at < end && shift < 28; at++, shift += 7) {
    const byte = data[at];
    units |= (byte & 0x7f) << shift;
    if (byte <= 0x7f) {
      bytes.readAt = at + 1;
      return byte === 0 && shift > 0 ? ~units : units;
    }
  }
  return Number.NaN;
}

export function takeShortString(bytes: Bytes, end: number): string | undefined {
  const { data, readAt: at } = bytes;
  if (at >= end || data[at] < Code.SHORT_STRING) return undefined;
  const stop = at + 1 + data[at] - Code.SHORT_STRING;
  if (stop > end) return undefined;
  bytes.readAt = stop;
  return decodeRecurring(data, bytes.view, at + 1, stop);
}
