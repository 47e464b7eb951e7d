// Where text that is still arriving can be cut without splitting a token. Each looks at `[from, end)` and returns a
// position after which nothing should be parsed yet, or -1.
import { Char, isLineEnd, isWhiteSpace } from '../tape/scanner.js';

export type Cut = (data: Uint8Array, from: number, end: number) => number;

export const afterLastLine: Cut = (data, from, end) => {
  for (let at = end - 1; at >= from; at--) if (isLineEnd(data[at])) return at + 1;
  return -1;
};

/** Java's JSON_ONLY puts nothing between documents. */
export const afterLastJsonLine: Cut = (data, from, end) => {
  const cut = afterLastLine(data, from, end);
  if (cut >= 0) return cut;
  for (let at = end - 1; at >= from; at--)
    if (data[at] === Char.openBrace && data[at - 1] === Char.closeBrace) return at;
  return -1;
};

/** Only a line that starts with --- or ... can end a YAML document. */
export const afterLastMarkerLine: Cut = (data, from, end) => {
  for (let cut = afterLastLine(data, from, end); cut > from; ) {
    const line = Math.max(afterLastLine(data, 0, cut - 1), 0);
    const first = data[line];
    const isMarker = first === Char.dash || first === Char.dot;
    if (isMarker && data[line + 1] === first && data[line + 2] === first && isWhiteSpace(data[line + 3])) return cut;
    cut = line;
  }
  return -1;
};
