// A source lends its wire only for the length of a callback. This keeps what is unread of a document for later.

import { Bytes } from '../bytes/bytes.js';
import { BinaryReader } from '../wire/binary/binary-reader.js';
import type { FormatReader } from '../wire/format.js';
import { RawReader } from '../wire/raw/raw-reader.js';
import type { Tape, TapeEntry } from '../wire/tape/tape.js';
import { TapeReader } from '../wire/tape/tape-reader.js';
import { Wire } from '../wire/wire.js';

/** Gives a wire of its own at each call, which reads the same values and reports the same places as the original. */
export type KeptDocument = () => Wire;

export function keepDocument(wire: Wire): KeptDocument {
  const { format } = wire;
  const { reader } = format;
  const createReader = reader instanceof TapeReader ? keepTape(reader) : keepBytes(reader);
  return () => new Wire(Bytes.elastic(0), () => ({ ...format, reader: createReader() }));
}

function keepBytes({ bytes, hasNames, hasNumericFields, isSelfDescribing }: FormatReader): () => FormatReader {
  const data = bytes.toUint8Array();
  const origin = bytes.origin + bytes.readAt;
  return () => {
    const copy = Bytes.wrap(data);
    copy.origin = origin;
    copy.readFence = data.length;
    return isSelfDescribing ? new BinaryReader(copy, hasNames, hasNumericFields) : new RawReader(copy);
  };
}

function keepTape(reader: TapeReader): () => FormatReader {
  const { bytes, position, lastKeyWins, hasLowerCaseEnums } = reader;
  // Text is parsed only as far as it has been looked at.
  while (reader.peek() !== 'end') reader.position++;
  reader.position = position;
  const entries = reader.entries.slice();
  return () => {
    const copy = new TapeReader(bytes, (_, tape) => copyEntries(entries, tape), lastKeyWins);
    copy.loadDocument();
    copy.hasLowerCaseEnums = hasLowerCaseEnums;
    copy.position = position;
    return copy;
  };
}

/** Each reading builds its own objects for YAML's anchors, since a handler may change them. */
function copyEntries(entries: readonly TapeEntry[], tape: Tape): true {
  const fresh = new Map<TapeEntry['shared'], TapeEntry['shared']>([[undefined, undefined]]);
  for (const entry of entries) {
    if (!fresh.has(entry.shared)) fresh.set(entry.shared, new Map());
    tape.entries.push({ ...entry, shared: fresh.get(entry.shared) });
  }
  return true;
}
