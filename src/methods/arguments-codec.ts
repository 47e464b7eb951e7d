// As in Java: no arguments are an empty string, one is itself, and several are a sequence.

import { mismatch, WireError, within } from '../bytes/wire-error.js';
import type { Codec } from '../wire/codec.js';
import type { FormatReader, TokenSink } from '../wire/format.js';
import { readWith } from '../wire/scalars/read-scalar.js';
import { readMember } from '../wire/schemaless/read.js';
import { anyCodec, writeMember } from '../wire/schemaless/write.js';
import { spellings } from '../wire/spellings.js';
import { begin, enter, failAt } from '../wire/tokens.js';
import type { ArgumentsCodec } from './method-table.js';

export function isLoneAndTyped(codecs: readonly Codec[]): boolean {
  return codecs.length === 1 && codecs[0].read !== anyCodec.read;
}

/** Reading refills those of the earlier arguments that are instances of a class. */
export function argumentsCodec(codecs: readonly Codec[]): ArgumentsCodec {
  const isAny = codecs.map((codec) => codec.read === anyCodec.read);
  const isLone = isLoneAndTyped(codecs);

  function write(sink: TokenSink, args: unknown[]): void {
    if (args.length > codecs.length) {
      throw new WireError('INVALID_USE', `too many arguments: the method takes ${codecs.length}, not ${args.length}`);
    }
    if (codecs.length === 0) sink.scalar('text', '');
    else if (codecs.length === 1) writeArgument(sink, args, 0);
    else writeSeveral(sink, args);
  }

  function writeSeveral(sink: TokenSink, args: unknown[]): void {
    const handle = begin(sink, 'sequence');
    for (let index = 0; index < codecs.length; index++) {
      try {
        writeArgument(sink, args, index);
      } catch (error) {
        throw within(error, index);
      }
    }
    sink.end(handle);
  }

  function writeArgument(sink: TokenSink, args: unknown[], index: number): void {
    if (isAny[index]) writeAnyArgument(sink, args, index);
    else codecs[index].write(sink, args[index]);
  }

  function read(reader: FormatReader, earlier?: unknown[]): unknown[] {
    if (isLone && earlier === undefined) return [codecs[0].read(reader)];
    if (codecs.length === 0) return readWith(reader, 'text', toNoArguments);
    if (codecs.length === 1) return readArgument(reader, [], earlier);
    const handle = enter(reader, 'sequence');
    const args = readItems(reader, codecs.length, earlier);
    if (reader.peek() !== 'end') {
      throw failAt(reader, 'TYPE_MISMATCH', `the call has more than the method's ${codecs.length} arguments`);
    }
    reader.leave(handle);
    return args;
  }

  function readFirst(reader: FormatReader): unknown {
    if (codecs.length <= 1) return read(reader)[0];
    const handle = enter(reader, 'sequence');
    const [first] = readItems(reader, 1);
    reader.leave(handle);
    return first;
  }

  function readItems(reader: FormatReader, count: number, earlier?: unknown[]): unknown[] {
    const args: unknown[] = [];
    try {
      while (args.length < count) {
        const { whenMissing } = codecs[args.length];
        if (reader.peek() !== 'end') readArgument(reader, args, earlier);
        else if (whenMissing !== undefined) args.push(whenMissing());
        else throw failAt(reader, 'MISSING_FIELD', 'the argument is missing');
      }
    } catch (error) {
      throw within(error, args.length);
    }
    return args;
  }

  function readArgument(reader: FormatReader, args: unknown[], earlier?: unknown[]): unknown[] {
    const index = args.length;
    const codec = codecs[index];
    if (isAny[index]) args.push(readMember(reader, args, index));
    else args.push(codec.read(reader, codec.target === undefined ? undefined : earlier?.[index]));
    return args;
  }

  return { write, read, readFirst };
}

/** A list that was read remembers what JavaScript blurs, such as 1.0. RAW refuses such a value as it does any other. */
export function writeAnyArgument(sink: TokenSink, args: unknown[], index: number): void {
  writeMember(sink, sink.isSelfDescribing ? spellings.get(args) : undefined, index, args[index]);
}

function toNoArguments(value: unknown): unknown[] {
  if (value === '' || value === null) return [];
  throw mismatch('no argument', value);
}
