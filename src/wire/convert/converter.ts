// Puts the stages of a conversion together:
//
//   input → encoding → hex or dump → documents → target format → hex or dump → output

import { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import type { WireSchema } from '../codec.js';
import { type CsvOptions, checkCsvOptions } from '../csv/csv-options.js';
import { part } from '../parts.js';
import type { WarningHandler, Warnings } from '../warnings.js';
import { type ChunkSink, drain } from './chunks.js';
import { decodeInput, type InputOptions } from './decode-input.js';
import type { DirectCopy } from './direct/direct-copy.js';
import { DocumentSource } from './document-source.js';
import {
  checkFormatName,
  type FormatName,
  hasNoNames,
  type InputLayout,
  isListing,
  sideThatNeedsSchema,
} from './formats.js';
import { Transcoder } from './transcoder.js';

export interface ConvertOptions extends InputOptions {
  readonly to: FormatName;
  /** What each document holds: a Marshallable class, a zod schema, or methods. `raw` and `fieldless` need it. */
  readonly schema?: WireSchema | { readonly methodNames: readonly string[] } | undefined;
  /** Makes it an error, `LOSSY`, when the output cannot hold something. */
  readonly strict?: boolean | undefined;
  /** Is told of each warning, in place of the `onWarning` setting. */
  readonly onWarning?: WarningHandler | undefined;
  /** Sorts the keys of every mapping, and leaves the white space out of JSON. */
  readonly sortKeys?: boolean | undefined;
  /** False leaves comments out, with no warning. */
  readonly comments?: boolean | undefined;
  /** For the input if that is CSV, and otherwise for the output. */
  readonly csv?: CsvOptions | undefined;
  /** For the output, whatever the input is. */
  readonly csvOutput?: CsvOptions | undefined;
}

export const SIZED_BINARY: InputLayout = { format: 'binary', framing: 'sized' };

export function createConverter(options: ConvertOptions, warnings: Warnings, output: ChunkSink): ChunkSink {
  const { from, to, schema, comments, csv = {} } = options;
  checkOutput(options);
  checkCsvOptions(csv);
  checkCsvOptions(options.csvOutput ?? {});
  const nameless = schema === undefined ? sideThatNeedsSchema(from, to) : undefined;
  if (nameless !== undefined)
    throw new WireError('INVALID_USE', `${nameless} has no field names, so it needs a schema`);

  function connect(layout: InputLayout): ChunkSink {
    if (isListing(to) && keepsBytes(options) && layout.framing !== 'text')
      return part('./listing/listing-writer.js').listingWriter(to, layout, warnings, output);
    const isTable = layout.format === 'csv';
    const source = new DocumentSource(layout, { rootKeys: 'unique', csv, comments, warnings });
    const documents = openOutput(
      { ...options, csv: isTable ? { columns: csv.columns } : csv },
      warnings,
      output,
      isTable,
    );
    const Direct = directCopyFor(layout, options);
    let direct: DirectCopy | undefined;
    const writeAll = (transcoder: Transcoder): void => {
      direct ??= Direct && new Direct(source.bytes, transcoder.output);
      do {
        while (direct !== undefined && source.copyNext(direct)) transcoder.countDocument();
      } while (source.next((wire, isMetaData) => transcoder.write(wire.format.reader, isMetaData)));
    };
    return (chunk, isLast) => {
      source.push(chunk, isLast);
      documents(writeAll, isLast);
    };
  }
  return decodeInput(options, {
    warnings,
    connect,
    listed: to === 'binary' && keepsBytes(options) ? output : undefined,
  });
}

function directCopyFor(
  { format, framing }: InputLayout,
  { to, schema, sortKeys }: ConvertOptions,
): (new (input: Bytes, output: Bytes) => DirectCopy) | undefined {
  if (schema !== undefined || sortKeys) return undefined;
  if (to === 'binary' && framing === 'text' && (format === 'jsonl' || format === 'json'))
    return part('./convert/direct/json-to-binary.js').JsonToBinary;
  if (to === 'jsonl' && framing === 'sized' && format === 'binary')
    return part('./convert/direct/binary-to-json.js').BinaryToJson;
  return undefined;
}

/** Whether binary may go through as it is. */
export function keepsBytes({ schema, sortKeys, comments }: Omit<ConvertOptions, 'to'>): boolean {
  return schema === undefined && !sortKeys && comments !== false;
}

/** Has some documents written, and passes their output on. */
type DocumentBatch = (write: (transcoder: Transcoder) => void, isLast: boolean) => void;

export function openOutput(
  options: ConvertOptions,
  warnings: Warnings,
  output: ChunkSink,
  isArray = false,
): DocumentBatch {
  const { to, schema, sortKeys, comments } = options;
  const csv = {
    ...options.csv,
    ...Object.fromEntries(Object.entries(options.csvOutput ?? {}).filter(([, it]) => it !== undefined)),
  };
  const bytes = Bytes.elastic();
  const transcoder = new Transcoder(isListing(to) ? 'binary' : to, bytes, {
    schema,
    sortKeys,
    comments,
    csv,
    warnings,
    isArray,
    rootKeys: 'unique',
  });
  const next = isListing(to)
    ? part('./listing/listing-writer.js').listingWriter(to, SIZED_BINARY, warnings, output)
    : output;
  return (write, isLast) =>
    drain(bytes, next, isLast, () => {
      write(transcoder);
      if (isLast) transcoder.end();
    });
}

function checkOutput({ to, sortKeys }: ConvertOptions): void {
  if (hasNoNames(checkFormatName(to)) && sortKeys)
    throw new WireError('INVALID_USE', `${to} knows its fields by their order, so they cannot be sorted`);
}
