// From flags to the library's options.
import { WireError } from '../bytes/wire-error.js';
import { codecOf } from '../wire/codec.js';
import type { ConvertOptions } from '../wire/convert/converter.js';
import { checkEncoding } from '../wire/convert/decode-text.js';
import { type FormatName, sideThatNeedsSchema } from '../wire/convert/formats.js';
import { checkCsvOptions, type DecimalMark } from '../wire/csv/csv-options.js';
import { configure, type Limit, settings } from '../wire/settings.js';
import { formatOfFile, importModule, UsageError } from './io.js';

export interface InputFlags extends Partial<Record<Limit, number>> {
  readonly from?: FormatName;
  readonly schema?: string;
  readonly strict?: boolean;
  readonly comments?: boolean;
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly decimal?: DecimalMark;
  readonly skipLines?: number;
}

export interface OutputFlags extends InputFlags {
  readonly to?: FormatName;
  readonly output?: string;
  readonly sortKeys?: boolean;
  readonly columns?: string;
  readonly outputDelimiter?: string;
  readonly outputDecimal?: DecimalMark;
}

export type ReadOptions = Omit<ConvertOptions, 'to'>;

const TAB_FILE = /\.tsv$/i;

export async function readOptions(file: string, flags: OutputFlags): Promise<ReadOptions> {
  const { from = formatOfFile(file), encoding, comments, decimal, skipLines } = flags;
  const delimiterOf = (flag: string | undefined, name = ''): string | undefined =>
    flag?.replace(/^(?:tab|\\t)$/, '\t') ?? (TAB_FILE.test(name) ? '\t' : undefined);
  const csv = { delimiter: delimiterOf(flags.delimiter, file), decimal, skipLines };
  const csvOutput = {
    delimiter: delimiterOf(flags.outputDelimiter, flags.output),
    decimal: flags.outputDecimal,
    columns: flags.columns?.split(','),
  };
  try {
    configure(Object.fromEntries(Object.entries(flags).filter(([name]) => name.startsWith('max') && name in settings)));
    if (encoding !== undefined) checkEncoding(encoding);
    for (const options of [csv, csvOutput]) checkCsvOptions(options);
  } catch (error) {
    throw error instanceof WireError ? new UsageError(error.message) : error;
  }
  return { from, encoding, csv, csvOutput, comments, schema: await loadSchema(from, flags) };
}

/** @param fallback the format where neither --to nor the output's extension names one */
export async function convertOptions(file: string, flags: OutputFlags, fallback?: FormatName): Promise<ConvertOptions> {
  const to = flags.to ?? formatOfFile(flags.output) ?? fallback;
  if (to === undefined)
    throw new UsageError('give --to, or -o with an extension such as .json, .jsonl, .yaml, .csv or .bin');
  return { ...(await readOptions(file, { ...flags, to })), to, sortKeys: flags.sortKeys };
}

async function loadSchema(
  from: FormatName | undefined,
  { to, schema }: OutputFlags,
): Promise<ConvertOptions['schema']> {
  if (schema !== undefined) {
    await import('../marshal/install.js');
    const exported = (await importModule(schema)).default;
    try {
      codecOf(exported);
    } catch (error) {
      // Left until the first document, this would be blamed on the input.
      throw error instanceof WireError ? new UsageError(`the default export of ${schema}: ${error.message}`) : error;
    }
    return exported as ConvertOptions['schema'];
  }
  const nameless = sideThatNeedsSchema(from, to);
  if (nameless !== undefined) throw new UsageError(`${nameless} has no field names, so it needs --schema`);
  return undefined;
}
