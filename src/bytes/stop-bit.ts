// Seven bits a byte, lowest first; a set top bit means that another byte follows.
// A negative number is its complement with every top bit set, then a zero byte:
//   300 → ac 02      -1 → 80 00
// A double goes highest bits first, and stops where the rest are zero:
//   1.0 → 9f 7c       0.0 → 00

/** The most bytes that a 64-bit value takes. */
export const MAX_STOP_BIT_BYTES = 10;

const double = new DataView(new ArrayBuffer(8));

/** How many bytes a safe integer takes. */
export function stopBitSize(value: number): number {
  let size = value < 0 ? 2 : 1;
  for (let rest = value < 0 ? -value - 1 : value; rest > 0x7f; rest = Math.floor(rest / 128)) size++;
  return size;
}

/** Writes a safe integer without a bounds check, and returns the position after it. */
export function putStopBit(view: DataView, at: number, value: number): number {
  let position = at;
  let rest = value < 0 ? -value - 1 : value;
  while (rest > 0x7fff_ffff) {
    view.setUint8(position++, (rest % 128) | 0x80);
    rest = Math.floor(rest / 128);
  }
  let low = rest | 0;
  while (low > 0x7f) {
    view.setUint8(position++, low | 0x80);
    low >>= 7;
  }
  if (value < 0) {
    view.setUint8(position++, low | 0x80);
    low = 0;
  }
  view.setUint8(position, low);
  return position + 1;
}

export function encodeStopBit(value: bigint): Uint8Array {
  const groups: number[] = [];
  let rest = value < 0n ? ~value : value;
  for (; rest > 0x7fn; rest >>= 7n) groups.push(Number(rest & 0x7fn) | 0x80);
  if (value < 0n) groups.push(Number(rest) | 0x80, 0);
  else groups.push(Number(rest));
  return Uint8Array.from(groups);
}

/** Decodes the complete encoding in `[start, end)`. Exact for up to seven bytes. */
export function decodeShortStopBit(data: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let at = end - 1; at >= start; at--) value = value * 128 + (data[at] & 0x7f);
  return end - start > 1 && data[end - 1] === 0 ? -value - 1 : value;
}

export function decodeLongStopBit(data: Uint8Array, start: number, end: number): bigint {
  let value = 0n;
  for (let at = end - 1; at >= start; at--) value = (value << 7n) | BigInt(data[at] & 0x7f);
  return end - start > 1 && data[end - 1] === 0 ? ~value : value;
}

export function encodeStopBitFloat64(value: number): Uint8Array {
  double.setFloat64(0, value);
  const groups: number[] = [];
  let rest = double.getBigUint64(0);
  do {
    const group = Number(rest >> 57n);
    rest = BigInt.asUintN(64, rest << 7n);
    groups.push(rest === 0n ? group : group | 0x80);
  } while (rest !== 0n);
  return Uint8Array.from(groups);
}

/** Undefined if the encoding has more than 64 bits. */
export function decodeStopBitFloat64(data: Uint8Array, start: number, end: number): number | undefined {
  let bits = 0n;
  for (let at = start; at < start + MAX_STOP_BIT_BYTES; at++)
    bits = (bits << 7n) | BigInt(at < end ? data[at] & 0x7f : 0);
  // Ten groups hold 70 bits.
  if (BigInt.asUintN(6, bits) !== 0n) return undefined;
  double.setBigUint64(0, bits >> 6n);
  return double.getFloat64(0);
}
