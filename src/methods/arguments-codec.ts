// As in Java: no arguments are an empty string, one is itself, and several are a sequence.

import { mismatch, WireError, within } from '../bytes/wire-error.js';
import type { Codec } from '../wire/codec.js';
import type { FormatReader, TokenSink } from '../wire/format.js';
import { readWith } from '../wire/scalars/read-scalar.js';
import { begin, enter, failAt } from '../wire/tokens.js';

export function argumentsCodec(codecs: readonly Codec[]): Codec<unknown[]> {
  function write(sink: TokenSink, args: unknown[]): void {
    if (args.length > codecs.length) {
      throw new WireError('INVALID_USE', `the method takes ${codecs.length} arguments, not ${args.length}`);
    }
    if (codecs.length === 0) sink.scalar('text', '');
    else if (codecs.length === 1) codecs[0].write(sink, args[0]);
    else writeSeveral(sink, args);
  }

  function writeSeveral(sink: TokenSink, args: unknown[]): void {
    const handle = begin(sink, 'sequence');
    codecs.forEach((codec, index) => {
      try {
        codec.write(sink, args[index]);
      } catch (error) {
        throw within(error, index);
      }
    });
    sink.end(handle);
  }

  function read(reader: FormatReader): unknown[] {
    if (codecs.length === 1) return [codecs[0].read(reader)];
    if (codecs.length > 1) return readSeveral(reader);
    return readWith(reader, 'text', (value) => {
      if (value === '' || value === null) return [];
      throw mismatch('no argument', value);
    });
  }

  function readSeveral(reader: FormatReader): unknown[] {
    const handle = enter(reader, 'sequence');
    const args = codecs.map((codec, index) => {
      try {
        if (reader.peek() !== 'end') return codec.read(reader);
        if (codec.whenMissing !== undefined) return codec.whenMissing();
        throw failAt(reader, 'MISSING_FIELD', 'the argument is missing');
      } catch (error) {
        throw within(error, index);
      }
    });
    if (reader.peek() !== 'end') {
      throw failAt(reader, 'TYPE_MISMATCH', `the call has more than the method's ${codecs.length} arguments`);
    }
    reader.leave(handle);
    return args;
  }

  return { write, read };
}
