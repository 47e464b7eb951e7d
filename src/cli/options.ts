// From flags to the library's options.
import { WireError } from '../bytes/wire-error.js';
import type { ConvertOptions } from '../wire/convert/converter.js';
import { checkEncoding } from '../wire/convert/decode-text.js';
import { type FormatName, sideThatNeedsSchema } from '../wire/convert/formats.js';
import { type CsvOptions, checkCsvOptions, type DecimalMark } from '../wire/csv/csv-options.js';
import { configure } from '../wire/settings.js';
import { formatOfFile, importModule, UsageError } from './io.js';

export interface InputFlags {
  readonly from?: FormatName;
  readonly schema?: string;
  readonly strict?: boolean;
  readonly comments?: boolean;
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly decimal?: DecimalMark;
  readonly skipLines?: number;
  readonly maxDepth?: number;
  readonly maxAliasValues?: number;
  readonly maxExpandedBytes?: number;
  readonly maxDocumentBytes?: number;
}

export interface OutputFlags extends InputFlags {
  readonly to?: FormatName;
  readonly output?: string;
  readonly sortKeys?: boolean;
  readonly columns?: string;
}

export type ReadOptions = Omit<ConvertOptions, 'to'>;

export async function readOptions(file: string, flags: OutputFlags): Promise<ReadOptions> {
  const { from = formatOfFile(file), encoding, maxDepth, maxAliasValues, maxExpandedBytes, maxDocumentBytes } = flags;
  let csv: CsvOptions;
  try {
    configure({ maxDepth, maxAliasValues, maxExpandedBytes, maxDocumentBytes });
    if (encoding !== undefined) checkEncoding(encoding);
    const delimiter = flags.delimiter?.replace(/^(?:tab|\\t)$/, '\t');
    csv = checkCsvOptions({
      delimiter,
      decimal: flags.decimal,
      skipLines: flags.skipLines,
      columns: flags.columns?.split(','),
    });
  } catch (error) {
    throw error instanceof WireError ? new UsageError(error.message) : error;
  }
  return { from, encoding, csv, comments: flags.comments, schema: await loadSchema(from, flags) };
}

/** @param fallback the format where neither --to nor the output's extension names one */
export async function convertOptions(file: string, flags: OutputFlags, fallback?: FormatName): Promise<ConvertOptions> {
  const to = flags.to ?? formatOfFile(flags.output) ?? fallback;
  if (to === undefined)
    throw new UsageError('give --to, or -o with an extension such as .json, .jsonl, .yaml, .csv or .bin');
  const options = await readOptions(file, { ...flags, to });
  const wantsTabs = options.from !== 'csv' && /\.tsv$/i.test(flags.output ?? '');
  const csv = { ...options.csv, delimiter: options.csv?.delimiter ?? (wantsTabs ? '\t' : undefined) };
  return { ...options, to, csv, sortKeys: flags.sortKeys };
}

async function loadSchema(
  from: FormatName | undefined,
  { to, schema }: OutputFlags,
): Promise<ConvertOptions['schema']> {
  if (schema !== undefined) {
    await import('../marshal/install.js');
    return (await importModule(schema)).default as ConvertOptions['schema'];
  }
  const nameless = sideThatNeedsSchema(from, to);
  if (nameless !== undefined) throw new UsageError(`${nameless} has no field names, so it needs --schema`);
  return undefined;
}
