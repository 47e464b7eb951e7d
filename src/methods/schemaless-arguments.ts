// The data does not say whether a sequence is one argument or several, nor whether "" is one or none.
// With no schema, the number of parameters that the handler's function declares decides.

import type { FormatReader, TokenSink } from '../wire/format.js';
import { readMember } from '../wire/schemaless/read.js';
import { anyCodec } from '../wire/schemaless/write.js';
import { enter, skipValue } from '../wire/tokens.js';
import { writeAnyArgument } from './arguments-codec.js';
import type { ArgumentsCodec } from './method-table.js';

/** These arguments are written back as the same data, so a function of `...args` can pass them on. */
const OPEN = spreadingCodec(2, true);
const ONE = spreadingCodec(Infinity, false);
const SEVERAL = spreadingCodec(0, false);

export function schemalessArguments(parameterCount: number): ArgumentsCodec {
  if (parameterCount === 0) return OPEN;
  return parameterCount === 1 ? ONE : SEVERAL;
}

/** @param fewestItems how long a sequence must be to be taken for several arguments */
function spreadingCodec(fewestItems: number, isEmptyTextNone: boolean): ArgumentsCodec {
  function isSpread(reader: FormatReader): boolean {
    if (fewestItems === Infinity || reader.peek() !== 'sequence') return false;
    const start = reader.position;
    const handle = enter(reader, 'sequence');
    let count = 0;
    for (; count < fewestItems && reader.peek() !== 'end'; count++) skipValue(reader);
    reader.leave(handle);
    reader.position = start;
    return count === fewestItems;
  }

  function read(reader: FormatReader): unknown[] {
    if (isSpread(reader)) return anyCodec.read(reader) as unknown[];
    const args: unknown[] = [];
    args.push(readMember(reader, args, 0));
    return isEmptyTextNone && args[0] === '' ? [] : args;
  }

  function readFirst(reader: FormatReader): unknown {
    if (!isSpread(reader)) return read(reader)[0];
    const handle = enter(reader, 'sequence');
    const first = reader.peek() === 'end' ? undefined : anyCodec.read(reader);
    reader.leave(handle);
    return first;
  }

  return { write, read, readFirst };
}

function write(sink: TokenSink, args: unknown[]): void {
  if (args.length === 0) sink.scalar('text', '');
  else if (args.length === 1) writeAnyArgument(sink, args, 0);
  else anyCodec.write(sink, args);
}
