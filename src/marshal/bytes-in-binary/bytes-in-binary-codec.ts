// In binary, a bytes-in-binary class is a length, and then its fields with no names and no codes.
import { located, WireError } from '../../bytes/wire-error.js';
import type { BinaryReader } from '../../wire/binary/binary-reader.js';
import type { BinaryWriter } from '../../wire/binary/binary-writer.js';
import type { Codec } from '../../wire/codec.js';
import { begin, unexpected } from '../../wire/tokens.js';
import type { RecordFields } from '../record-fields.js';
import { packerOfClass } from './packers.js';

/** @param named the codec of the form with field names */
export function bytesInBinaryCodec(fields: RecordFields, named: Codec): Codec {
  const packer = packerOfClass(fields.type);

  /**
   * Text that was converted with no schema has names. Bytes that fit the class exactly are what they seem, even if
   * they start as one of its names would.
   */
  function hasNames(reader: BinaryReader): boolean {
    if (!fields.has(reader.nameInside())) return false;
    const { position, limit, depth } = reader;
    try {
      takeBytes(reader, undefined, true);
      return false;
    } catch (error) {
      if (!(error instanceof WireError)) throw error;
      return true;
    } finally {
      Object.assign(reader, { position, limit, depth });
    }
  }

  function takeBytes(reader: BinaryReader, into: unknown, isExact: boolean): unknown {
    const { bytes } = reader;
    const start = reader.position;
    const handle = reader.enterBytes();
    if (handle === undefined) throw unexpected(reader, 'the bytes of a class', reader.peek());
    const checkExcess = (): void => {
      const excess = isExact ? bytes.malformed('the bytes are not those of the class') : fields.excess(reader);
      if (excess !== undefined) throw excess;
    };
    try {
      const record = packer.take(bytes, reader.depth, { into, checkExcess });
      reader.leave(handle);
      return record;
    } catch (error) {
      throw located(error, reader.placeOf(start));
    }
  }

  return {
    write(sink, value) {
      const handle = begin(sink, 'mapping');
      packer.put((sink as BinaryWriter).bytes, value, sink.depth);
      sink.end(handle);
    },
    read: (reader, into) =>
      hasNames(reader as BinaryReader) ? named.read(reader, into) : takeBytes(reader as BinaryReader, into, false),
  };
}
