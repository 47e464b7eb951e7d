// A struct, or a class that writes itself, is known only by what it writes. That is what is compared and copied.
import { Bytes } from '../../bytes/bytes.js';
import { BinaryReader } from '../../wire/binary/binary-reader.js';
import { BinaryWriter } from '../../wire/binary/binary-writer.js';
import { type Codec, codecOfValue, fieldsCodecOf } from '../../wire/codec.js';
import { settings } from '../../wire/settings.js';

export function ownCodecOf(instance: object): Codec {
  return fieldsCodecOf(codecOfValue(instance) as Codec);
}

export function store(codec: Codec, value: unknown): Uint8Array {
  const writer = new BinaryWriter(Bytes.elastic(), { fixed: true });
  codec.write(writer, value);
  return writer.bytes.toUint8Array();
}

export function restore(codec: Codec, data: Uint8Array, into?: unknown): unknown {
  return codec.read(new BinaryReader(Bytes.wrap(data), true), into);
}

/** A copy is of the value as it is, so refinements neither refuse nor rewrite it. */
export function copyByWriting(source: object, into?: object): object {
  const data = store(ownCodecOf(source), source);
  const { refinements } = settings;
  settings.refinements = false;
  try {
    return restore(ownCodecOf(into ?? source), data, into) as object;
  } finally {
    settings.refinements = refinements;
  }
}
