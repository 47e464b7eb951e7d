import { checkCallback, checkOptions } from '../../bytes/arguments.js';
import { Bytes } from '../../bytes/bytes.js';
import { encodeUtf8 } from '../../bytes/utf8.js';
import { mismatch, WireError } from '../../bytes/wire-error.js';
import { Warnings } from '../warnings.js';
import { type ConvertOptions, createConverter } from './converter.js';
import { isBinaryFormat } from './formats.js';

type Chunk = string | Uint8Array;

const ENDS_IN_HALF_A_PAIR = /[\ud800-\udbff]$/;

/** Converts every document of the input to another format. */
export function convert(input: Chunk, options: ConvertOptions): Uint8Array {
  const conversion = new Conversion(options);
  conversion.push(input, true);
  return conversion.take();
}

/**
 * Converts as the input arrives, holding about one document at a time. The output is the same however the input is cut.
 * On an error, the documents before it come out first.
 */
export async function* convertStream(
  input: AsyncIterable<Chunk> | Iterable<Chunk>,
  options: ConvertOptions,
): AsyncGenerator<Uint8Array, void, undefined> {
  const conversion = new Conversion(options);
  function* step(chunk: Chunk, isLast: boolean): Generator<Uint8Array> {
    let failure: { error: unknown } | undefined;
    try {
      conversion.push(chunk, isLast);
    } catch (error) {
      failure = { error };
    }
    const output = conversion.take();
    if (output.length > 0) yield output;
    if (failure !== undefined) throw failure.error;
  }
  for await (const chunk of typeof input === 'string' || input instanceof Uint8Array ? [input] : input)
    yield* step(chunk, false);
  yield* step(new Uint8Array(), true);
}

class Conversion {
  private readonly output = Bytes.elastic();
  private readonly warnings: Warnings;
  private readonly write: (chunk: Uint8Array, isLast: boolean) => void;
  /** Half of a surrogate pair that ended the last string. */
  private heldText = '';

  constructor(private readonly options: ConvertOptions) {
    checkOptions(options, [
      'from',
      'to',
      'schema',
      'strict',
      'onWarning',
      'sortKeys',
      'comments',
      'encoding',
      'csv',
      'csvOutput',
    ]);
    if (options.onWarning !== undefined) checkCallback(options.onWarning);
    this.warnings = new Warnings(options.strict, options.onWarning);
    this.write = createConverter(options, this.warnings, (chunk) => this.output.write(chunk));
  }

  push(chunk: Chunk, isLast: boolean): void {
    if (typeof chunk === 'string') {
      this.write(this.encode(chunk, isLast), isLast);
    } else {
      if (!(chunk instanceof Uint8Array)) throw mismatch('a string or a Uint8Array', chunk);
      if (this.heldText !== '') this.write(this.encode('', true), false);
      this.write(chunk, isLast);
    }
    if (isLast) this.warnings.finish();
  }

  take(): Uint8Array {
    const data = this.output.toUint8Array();
    this.output.clear();
    return data;
  }

  private encode(chunk: string, isLast: boolean): Uint8Array {
    const { from, encoding } = this.options;
    if (isBinaryFormat(from)) throw mismatch(`a Uint8Array of ${from} data`, chunk);
    if (encoding !== undefined)
      throw new WireError('INVALID_USE', 'a string is decoded already; encoding is for bytes');
    const text = this.heldText + chunk;
    this.heldText = !isLast && ENDS_IN_HALF_A_PAIR.test(text.slice(-1)) ? text.slice(-1) : '';
    return encodeUtf8(text.slice(0, text.length - this.heldText.length));
  }
}
