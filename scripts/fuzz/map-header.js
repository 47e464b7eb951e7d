import { Bytes } from 'chronicle-wire-ts';
import { Hasher } from '../../dist/store/map/hasher.js';
import { LENGTH_AT, TEXT_AT } from '../../dist/store/map/header.js';

/** Nothing reads this line, so it makes room for edits that lengthen the header. */
const SPARE_LINE = '  skipCloseOnExitHook: false,\n';

export const headerEndOf = (file) => TEXT_AT + file.readInt32LE(LENGTH_AT);

/** A copy of a map's file with its header's text edited, and the checksum without which that would not be read. */
export function withHeader(file, edit, end = headerEndOf(file)) {
  const text = Buffer.from(file.toString('latin1', TEXT_AT, end).replace(SPARE_LINE, ''), 'latin1');
  const copy = Buffer.from(file).fill('\n', TEXT_AT, end);
  edit(text).copy(copy, TEXT_AT, 0, end - TEXT_AT);
  const { low, high } = new Hasher().copy(Bytes.wrap(copy), LENGTH_AT, end - LENGTH_AT).hash();
  copy.writeInt32LE(low | 0, 0);
  copy.writeInt32LE(high | 0, 4);
  return copy;
}
