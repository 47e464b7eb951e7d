// Gives users' own writeMarshallable, readMarshallable and unexpectedField a wire in the middle of a value.
import { Bytes } from '../bytes/bytes.js';
import { WireError } from '../bytes/wire-error.js';
import type { Codec } from '../wire/codec.js';
import type { FormatReader, FormatWriter, TokenSink } from '../wire/format.js';
import { BINARY_LOSSES } from '../wire/losses.js';
import { RawReader } from '../wire/raw/raw-reader.js';
import { RawWriter } from '../wire/raw/raw-writer.js';
import { TapeReader } from '../wire/tape/tape-reader.js';
import { TextWriter } from '../wire/text/text-writer.js';
import { peekPastTags, takeNull, unexpected } from '../wire/tokens.js';
import type { ValueIn } from '../wire/value-in.js';
import { Wire } from '../wire/wire.js';
import { checkNotFrozen } from './build-record.js';
import type { Marshallable } from './marshallable.js';
import type { ClassFacts } from './type.js';

/** Stands behind the side of a wire that must not be used. */
const NO_BYTES = Bytes.wrap(new Uint8Array());

/** @param declared the codec of the declared fields, for the direction that has no method of its own */
export function handWrittenCodec({ target, overrides }: ClassFacts, declared: Codec): Codec {
  return {
    write(sink, value) {
      if (!overrides.writeMarshallable) return declared.write(sink, value);
      const writer = 'rollback' in sink ? (sink as FormatWriter) : new IrreversibleWriter(sink);
      wireOver(writer.bytes, new RawReader(NO_BYTES), writer).valueOut.marshallable((wire) =>
        (value as Marshallable).writeMarshallable(wire),
      );
    },

    read(reader, into) {
      if (!overrides.readMarshallable) return declared.read(reader, into);
      const start = reader.position;
      if (takeNull(reader)) {
        reader.position = start;
        throw unexpected(reader, 'a mapping', peekPastTags(reader));
      }
      const instance = (into ?? new target()) as Marshallable;
      checkNotFrozen(instance);
      valueInAt(reader).marshallable((wire) => instance.readMarshallable(wire));
      return instance;
    },
  };
}

export function valueInAt(reader: FormatReader): ValueIn {
  const writer = reader instanceof TapeReader ? new TextWriter(NO_BYTES, false) : new RawWriter(NO_BYTES);
  return wireOver(reader.bytes, reader, writer).valueIn;
}

function wireOver(bytes: Bytes, reader: FormatReader, writer: FormatWriter): Wire {
  return new Wire(bytes, () => ({ reader, writer, losses: BINARY_LOSSES })).useNoFraming();
}

/** Puts a wire on a sink that gathers tokens in place of writing bytes, and so cannot take any back. */
class IrreversibleWriter implements FormatWriter {
  readonly bytes = NO_BYTES;
  readonly isText: boolean;
  readonly hasNames: boolean;
  readonly isSelfDescribing: boolean;
  readonly field: TokenSink['field'];
  readonly event: TokenSink['event'];
  readonly tag: TokenSink['tag'];
  readonly comment: TokenSink['comment'];
  readonly scalar: TokenSink['scalar'];
  readonly begin: TokenSink['begin'];
  private hasFailed = false;

  constructor(private readonly sink: TokenSink) {
    this.isText = sink.isText;
    this.hasNames = sink.hasNames;
    this.isSelfDescribing = sink.isSelfDescribing;
    this.field = sink.field.bind(sink);
    this.event = sink.event.bind(sink);
    this.tag = sink.tag.bind(sink);
    this.comment = sink.comment.bind(sink);
    this.scalar = sink.scalar.bind(sink);
    this.begin = sink.begin.bind(sink);
  }

  get depth(): number {
    return this.sink.depth;
  }

  end(handle: number): void {
    if (this.hasFailed) throw new WireError('INVALID_USE', 'writeMarshallable went on after a value call had failed');
    this.sink.end(handle);
  }

  rollback(): void {
    this.hasFailed = true;
  }

  pad(): void {
    // Padding has no token.
  }

  startRoot(): void {
    // The sink is inside a value.
  }
}
