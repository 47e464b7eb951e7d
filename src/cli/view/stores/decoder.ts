import { isUtf8 } from 'node:buffer';
import { Bytes } from '../../../bytes/bytes.js';
import { BinaryReader } from '../../../wire/binary/binary-reader.js';
import { type Codec, codecOf } from '../../../wire/codec.js';
import { wireFor } from '../../../wire/convert/document-source.js';
import { type DocumentFormat, hasNoNames, isBinaryFormat } from '../../../wire/convert/formats.js';
import { copyDocument } from '../../../wire/copy.js';
import type { Change, FormatReader, TokenSink } from '../../../wire/format.js';
import { failAt } from '../../../wire/tokens.js';
import { type Message, reasonOf } from './store.js';

/** Makes messages of the bytes of single documents. */
export class Decoder {
  private readonly codec: Codec | undefined;
  private readonly lent = Bytes.wrap(new Uint8Array());

  constructor(
    private readonly format: DocumentFormat,
    schema: unknown,
  ) {
    this.codec = schema === undefined ? undefined : codecOf(schema);
  }

  message(data: Uint8Array, file: string, offset: number, isMetaData = false): Message {
    const isRaw = this.format === 'binary' && data[0] <= 0x7f;
    return {
      data,
      isBinaryWire: !isRaw && (this.format === 'binary' || this.format === 'fieldless'),
      file,
      offset,
      event: isMetaData ? '(metadata)' : isRaw ? '(raw)' : undefined,
      content: (sink) => (isRaw ? writeRaw(data, sink) : this.write(data, sink)),
      fitsSchema: () => !isRaw && this.fits(data),
    };
  }

  private fits(data: Uint8Array): boolean {
    if (this.codec === undefined) return false;
    try {
      readWhole(this.open(data), this.codec, {});
      return true;
    } catch {
      return false;
    }
  }

  private write(data: Uint8Array, sink: TokenSink): void {
    const { codec } = this;
    if (codec !== undefined) {
      const reader = this.open(data);
      let read: { value: unknown } | undefined;
      try {
        read = { value: readWhole(reader, codec, sink) };
      } catch (error) {
        if (hasNoNames(this.format)) throw error;
        sink.warn?.(`shown without the schema, which it does not fit: ${reasonOf(error)}`);
      }
      if (read !== undefined) {
        codec.write(sink, read.value);
        return;
      }
    }
    copyDocument(this.open(data), sink, 'repeatable');
  }

  /** Places in errors count from the start of the message, as the offsets beside its hex do. */
  private open(data: Uint8Array): FormatReader {
    const { format, lent } = this;
    if (format === 'binary') {
      lent.rebind({ data, view: new DataView(data.buffer, data.byteOffset, data.length), origin: 0 }, 0, data.length);
      return new BinaryReader(lent, true);
    }
    const wire = wireFor(Bytes.wrap(data), { format, framing: isBinaryFormat(format) ? 'bare' : 'text' }, 'repeatable');
    wire.readingDocument();
    return wire.format.reader;
  }
}

function readWhole(reader: FormatReader, codec: Codec, sink: Pick<TokenSink, 'warn'>): unknown {
  const changes: Change[] = [];
  Object.assign(reader, { refusesUnknown: true, hasPassedComment: false, changes });
  const value = codec.read(reader);
  if (reader.peek() !== 'end') throw failAt(reader, 'TYPE_MISMATCH', 'the document holds more than the schema does');
  if (reader.hasPassedComment || changes.some(({ kind }) => kind === 'tag' || kind === 'field'))
    sink.warn?.('the schema leaves out a comment, tag or field; the hex has it');
  return value;
}

function writeRaw(data: Uint8Array, sink: TokenSink): void {
  const isText = isUtf8(data);
  sink.warn?.(`a raw message, shown as one value of ${isText ? 'text' : 'bytes'}`);
  if (isText) sink.scalar('text', new TextDecoder().decode(data));
  else sink.scalar('bytes', data);
}
