export const BYTES_PER_LINE = 16;

export function hexByte(byte: number): string {
  return byte.toString(16).padStart(2, '0');
}

/** Lays out `[start, end)` as Java's `toHexString` does: an offset, sixteen bytes, then their characters. Offsets count from `origin`. */
export function hexDump(data: Uint8Array, start: number, end: number, origin = 0): string {
  if (start >= end) return '';
  let dump = '';
  for (let line = start - ((origin + start) % BYTES_PER_LINE); line < end; line += BYTES_PER_LINE) {
    let digits = '';
    let characters = '';
    for (let at = line; at < line + BYTES_PER_LINE; at++) {
      const gap = at === line + BYTES_PER_LINE / 2 ? ' ' : '';
      const isShown = at >= start && at < end;
      digits += `${gap} ${isShown ? hexByte(data[at]) : '  '}`;
      characters += gap + (isShown ? printable(data[at]) : ' ');
    }
    dump += `${((origin + line) % 2 ** 32).toString(16).padStart(8, '0')}${digits} ${characters}\n`;
  }
  return dump;
}

function printable(byte: number): string {
  return byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·';
}
