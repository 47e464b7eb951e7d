// Decoders of the common encodings, for the fast paths. Each reads at `at`, stays before `end`, and returns the
// position after what it read, or NOT_TAKEN to leave it to the general reader.
import type { Bytes } from '../../bytes/bytes.js';
import { decodeRecurring } from '../../bytes/string-cache.js';
import * as Code from './codes.js';

export const NOT_TAKEN = -1;

/** Where a number is handed over. V8 puts a double on the heap to pass it to or from a call that it has not inlined. */
export const held = new Float64Array(1);

/** `| 0` keeps a small integer from being stored as a double. */
export function heldInteger(): number {
  return held[0] === (held[0] | 0) ? held[0] | 0 : held[0];
}

/** Takes an integer that a number holds exactly into `held`. */
export function takeInteger(view: DataView, at: number, end: number): number {
  if (at + 2 > end) return NOT_TAKEN;
  const code = view.getUint8(at);
  if (code === Code.UINT8 || code === Code.INT8) {
    held[0] = code === Code.UINT8 ? view.getUint8(at + 1) : view.getInt8(at + 1);
    return at + 2;
  }
  if ((code === Code.INT16 || code === Code.UINT16) && at + 3 <= end) {
    held[0] = code === Code.INT16 ? view.getInt16(at + 1, true) : view.getUint16(at + 1, true);
    return at + 3;
  }
  if ((code === Code.INT32 || code === Code.UINT32) && at + 5 <= end) {
    held[0] = code === Code.INT32 ? view.getInt32(at + 1, true) : view.getUint32(at + 1, true);
    return at + 5;
  }
  return code === Code.INT64 && at + 9 <= end ? takeSafeInt64(view, at + 1) : NOT_TAKEN;
}

/** Takes eight bytes, which the caller knows to be there, into `held`. */
export function takeSafeInt64(view: DataView, at: number): number {
  const value = view.getInt32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);
  held[0] = value;
  return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? at + 8 : NOT_TAKEN;
}

/** Takes a number under one of the float codes into `held`. */
export function takeFloat(view: DataView, at: number, end: number): number {
  if (at >= end) return NOT_TAKEN;
  const code = view.getUint8(at);
  if (code === Code.TEN_THOUSANDTHS || code === Code.HUNDREDTHS || code === Code.MILLIONTHS) {
    const next = takeStopBit(view, at + 1, end);
    held[0] /= code === Code.TEN_THOUSANDTHS ? 1e4 : code === Code.HUNDREDTHS ? 1e2 : 1e6;
    return next;
  }
  if (code === Code.FLOAT64 && at + 9 <= end) {
    held[0] = view.getFloat64(at + 1, true);
    return at + 9;
  }
  if (code !== Code.FLOAT32 || at + 5 > end) return NOT_TAKEN;
  held[0] = view.getFloat32(at + 1, true);
  return at + 5;
}

/** Takes a stop-bit number of at most seven bytes into `held`. */
function takeStopBit(view: DataView, at: number, end: number): number {
  let value = 0;
  for (let next = at, shift = 0; next < end && shift < 28; shift += 7) {
    const byte = view.getUint8(next++);
    value |= (byte & 0x7f) << shift;
    if (byte <= 0x7f) {
      held[0] = byte === 0 && shift > 0 ? ~value : value;
      return next;
    }
  }
  return takeLongStopBit(view, at, end);
}

function takeLongStopBit(view: DataView, at: number, end: number): number {
  let value = 0;
  for (let next = at, scale = 1; next < end && next < at + 7; scale *= 128) {
    const byte = view.getUint8(next++);
    value += (byte & 0x7f) * scale;
    if (byte <= 0x7f) {
      held[0] = byte === 0 && scale > 1 ? -value - 1 : value;
      return next;
    }
  }
  return NOT_TAKEN;
}

/** Takes the stop-bit length of something that is all there into `held`, and returns where that starts. */
export function takeLength(view: DataView, at: number, end: number): number {
  const start = takeStopBit(view, at, end);
  return start !== NOT_TAKEN && held[0] >= 0 && start + held[0] <= end ? start : NOT_TAKEN;
}

/** Unlike the others, reads at the cursor and moves it. There must be a byte before `end`. */
export function takeText(bytes: Bytes, end: number): string | undefined {
  const { data, view, readAt: at } = bytes;
  const isShort = data[at] >= Code.SHORT_STRING;
  if (!isShort && data[at] !== Code.LONG_STRING) return undefined;
  const start = isShort ? at + 1 : takeLength(view, at + 1, end);
  const next = start + (isShort ? data[at] - Code.SHORT_STRING : held[0] | 0);
  const text = start === NOT_TAKEN || next > end ? undefined : decodeRecurring(data, view, start, next);
  if (text !== undefined) bytes.readAt = next;
  return text;
}
