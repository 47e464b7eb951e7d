import { checkOptions } from '../../bytes/arguments.js';
import { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import { type Codec, codecOf, type WireSchema } from '../codec.js';
import { copyDocument } from '../copy.js';
import type { FormatReader, TokenSink } from '../format.js';
import { failAt } from '../tokens.js';
import { DocumentSource } from './document-source.js';
import { createTarget } from './document-target.js';
import { checkFormatName, type FormatName, needsSchema } from './formats.js';

export interface ConvertOptions {
  /** Detected when absent. */
  readonly from?: FormatName | undefined;
  readonly to: FormatName;
  /** What each document holds: a Marshallable class, a zod schema, or methods. `raw` and `fieldless` need it. */
  readonly schema?: WireSchema | { readonly methodNames: readonly string[] } | undefined;
}

/** Converts every document of the input to another format. */
export function convert(input: string | Uint8Array, options: ConvertOptions): Uint8Array {
  checkOptions(options, ['from', 'to', 'schema']);
  const { from, to, schema } = options;
  const output = Bytes.elastic();
  const target = createTarget(checkFormatName(to), output);
  const nameless = [from, to].find(needsSchema);
  if (nameless !== undefined && schema === undefined) {
    throw new WireError('INVALID_USE', `${nameless} has no field names, so it needs a schema`);
  }
  const transcode = transcoder(schema);
  const source = new DocumentSource(input, from, 'unique');
  while (source.next((wire, isMetaData) => target.write((sink) => transcode(wire.format.reader, sink), isMetaData)));
  target.end?.();
  return output.toUint8Array();
}

export type Transcoder = (reader: FormatReader, sink: TokenSink) => void;

/** Moves the content of one document to a sink: through a schema if there is one, otherwise token by token. */
export function transcoder(schema: unknown): Transcoder {
  return schema === undefined ? copyDocument : throughCodec(codecOf(schema));
}

function throughCodec(codec: Codec): Transcoder {
  return (reader, sink) => {
    reader.refusesUnknown = true;
    const value = codec.read(reader);
    if (reader.peek() !== 'end') throw failAt(reader, 'TYPE_MISMATCH', 'the document holds more than the schema does');
    codec.write(sink, value);
  };
}
