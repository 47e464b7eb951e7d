// Shortcuts for the commonest data with no schema: mappings with short names, and scalars that JavaScript holds with
// nothing blurred. Each stops, or declines, at anything else, and the code in ../schemaless goes on from there.
import type { Bytes } from '../../bytes/bytes.js';
import { getInt64 } from '../../bytes/int64.js';
import { decodeRecurring } from '../../bytes/string-cache.js';
import * as Code from './codes.js';
import { held, heldInteger, NOT_TAKEN, takeFloat, takeInteger, takeText } from './decode.js';
import { MAX_NUMBER_BYTES, MAX_STRING_PREFIX_BYTES, putFloat, putInt32, putInteger, putString } from './encode.js';

const LAST_DIGIT = 0x39;
const LONGEST_PLAIN_TEXT = 1 << 16;

/** Writes a name that is short, Latin-1 and no number. One pass both writes it and finds that out. */
export function tryPlainName(bytes: Bytes, name: string): boolean {
  const { length } = name;
  if (length === 0 || length > Code.LONGEST_SHORT || name.charCodeAt(0) <= LAST_DIGIT) return false;
  if (!bytes.tryReserve(1 + length)) return false;
  const { data, writeAt } = bytes;
  for (let i = 0; i < length; i++) {
    const unit = name.charCodeAt(i);
    if (unit > 0xff) return false;
    data[writeAt + 1 + i] = unit;
  }
  data[writeAt] = Code.SHORT_FIELD + length;
  bytes.writeAt = writeAt + 1 + length;
  return true;
}

/** Reserves room for the worst case, so very long text is left to be measured first. */
export function tryPlainText(bytes: Bytes, text: string): boolean {
  if (text.length > LONGEST_PLAIN_TEXT || !bytes.tryReserve(MAX_STRING_PREFIX_BYTES + 3 * text.length)) return false;
  bytes.writeAt = putString(bytes.data, bytes.view, bytes.writeAt, text);
  return true;
}

export function tryPlainScalar(bytes: Bytes, value: unknown): boolean {
  if (typeof value === 'string') return tryPlainText(bytes, value);
  if (typeof value === 'object' || !bytes.tryReserve(MAX_NUMBER_BYTES)) return false;
  const { view, writeAt: at } = bytes;
  if (typeof value === 'number') {
    if (!Number.isSafeInteger(value) || Object.is(value, -0)) bytes.writeAt = putFloat(view, at, value);
    else bytes.writeAt = (value | 0) === value ? putInt32(view, at, value | 0) : putInteger(view, at, value);
  } else if (typeof value === 'boolean') {
    bytes.put(value ? Code.TRUE : Code.FALSE);
  } else if (typeof value === 'bigint' && BigInt.asIntN(64, value) === value) {
    bytes.writeAt = putInteger(view, at, value);
  } else {
    return false;
  }
  return true;
}

/** Takes a short ASCII name that does not start with a digit, which JavaScript might put first. */
export function takePlainName(bytes: Bytes, end: number): string | undefined {
  const { data, readAt: at } = bytes;
  if (at >= end) return undefined;
  const length = data[at] - Code.SHORT_FIELD;
  const next = at + 1 + length;
  if (length < 1 || length > Code.LONGEST_SHORT || next >= end || data[at + 1] <= LAST_DIGIT) return undefined;
  const name = decodeRecurring(data, bytes.view, at + 1, next);
  if (name === undefined || name.length !== length) return undefined;
  bytes.readAt = next;
  return name;
}

/** There must be a byte before `end`. */
export function takePlainScalar(bytes: Bytes, end: number): unknown {
  const { data, view, readAt: at } = bytes;
  const code = data[at];
  if (code >= Code.SHORT_STRING || code === Code.LONG_STRING) return takeText(bytes, end);
  if (code === Code.TRUE || code === Code.FALSE || code === Code.NULL) {
    bytes.readAt = at + 1;
    return code === Code.NULL ? null : code === Code.TRUE;
  }
  if (code < Code.UINT8) {
    const next = takeFloat(view, at, end);
    if (next === NOT_TAKEN || Number.isInteger(held[0])) return undefined;
    bytes.readAt = next;
    return held[0];
  }
  const next = takeInteger(view, at, end);
  if (next !== NOT_TAKEN) {
    bytes.readAt = next;
    return heldInteger();
  }
  if (code !== Code.INT64 || at + 9 > end) return undefined;
  bytes.readAt = at + 9;
  return getInt64(view, at + 1);
}

/** Where the value at `at` ends, if it has a four-byte length and starts with a short name made of word characters. */
export function endOfNamedRecord({ data, view }: Bytes, at: number, end: number): number {
  if (at + 7 > end || data[at] !== Code.LENGTH32) return NOT_TAKEN;
  const size = view.getInt32(at + 1, true);
  const length = data[at + 5] - Code.SHORT_FIELD;
  if (length < 1 || length > Code.LONGEST_SHORT || size <= length || size > end - at - 5) return NOT_TAKEN;
  for (let i = 0; i < length; i++) if (WORD_BYTES[data[at + 6 + i]] === 0) return NOT_TAKEN;
  return at + 5 + size;
}

const WORD_BYTES = Uint8Array.from({ length: 256 }, (_, byte) => Number(/[\w$]/.test(String.fromCharCode(byte))));

/** Whether the value at `at` is a sequence of nothing but what `endOfNamedRecord` takes. */
export function isListOfRecords(bytes: Bytes, at: number, end: number): boolean {
  if (at + 5 > end || bytes.data[at] !== Code.LENGTH32) return false;
  const size = bytes.view.getInt32(at + 1, true);
  if (size < 0 || size > end - at - 5) return false;
  let next = at + 5;
  while (next !== NOT_TAKEN && next < at + 5 + size) next = endOfNamedRecord(bytes, next, at + 5 + size);
  return next !== NOT_TAKEN;
}
