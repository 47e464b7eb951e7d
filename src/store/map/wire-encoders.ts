// The forms that are binary wire.
import type { Bytes } from '../../bytes/bytes.js';
import { mismatch } from '../../bytes/wire-error.js';
import { BinaryReader } from '../../wire/binary/binary-reader.js';
import { BinaryWriter } from '../../wire/binary/binary-writer.js';
import { LENGTH8, LENGTH16, LENGTH32 } from '../../wire/binary/codes.js';
import { type Codec, codecOfValue, fieldsCodecOf } from '../../wire/codec.js';
import { failAt } from '../../wire/tokens.js';
import { type Encoder, otherClass } from './encoders.js';

const LENGTH_PREFIXES = new Map([
  [LENGTH8, 2],
  [LENGTH16, 3],
  [LENGTH32, 5],
]);

/** @param tagOf the tag to put before a value, if any */
export function wireEncoder(codec: Codec, tagOf?: (value: unknown) => string | undefined): Encoder {
  // An encoder meets the same two buffers every time.
  let writer: BinaryWriter | undefined;
  let reader: BinaryReader | undefined;
  return {
    write(bytes, value) {
      if (writer?.bytes !== bytes) writer = new BinaryWriter(bytes, {});
      writer.rollback(0, 0);
      const tag = tagOf?.(value);
      if (tag !== undefined) writer.tag(tag);
      codec.write(writer, value);
    },
    read(bytes, using) {
      if (reader?.bytes !== bytes) reader = new BinaryReader(bytes, true);
      reader.depth = 0;
      const value = codec.read(reader, using);
      if (bytes.readRemaining > 0 && reader.peek() !== 'end')
        throw failAt(reader, 'MALFORMED', 'bytes follow the value');
      return value;
    },
  };
}

/** A mapping's fields without its length. The length is put back for reading, as generated code looks for it. */
export function fieldsEncoder(codec: Codec): Encoder {
  const whole = wireEncoder(fieldsCodecOf(codec));
  return {
    write(bytes, value) {
      whole.write(bytes, value);
      const prefix = LENGTH_PREFIXES.get(bytes.data[0]);
      if (prefix === undefined) {
        const found = codecOfValue(value)?.typeName;
        throw found && codec.typeName ? otherClass(codec.typeName, found) : mismatch('an object with fields', value);
      }
      bytes.data.copyWithin(0, prefix, bytes.writeAt);
      bytes.writeAt -= prefix;
    },
    read: (bytes, using) => whole.read(withLength(bytes), using),
  };
}

/** There is always room before a value that is being read. */
function withLength(bytes: Bytes): Bytes {
  const length = bytes.readRemaining;
  bytes.readAt -= 5;
  bytes.data[bytes.readAt] = LENGTH32;
  bytes.view.setInt32(bytes.readAt + 1, length, true);
  return bytes;
}
