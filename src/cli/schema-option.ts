import type { ConvertOptions } from '../wire/convert/convert.js';
import { type FormatName, needsSchema } from '../wire/convert/formats.js';
import { importModule, UsageError } from './io.js';

export interface FormatOptions {
  readonly from?: FormatName;
  readonly to?: FormatName;
  readonly schema?: string;
}

export async function loadSchema({ from, to, schema }: FormatOptions): Promise<ConvertOptions['schema']> {
  if (schema !== undefined) {
    await import('../marshal/install.js');
    return (await importModule(schema)).default as ConvertOptions['schema'];
  }
  const nameless = [from, to].find(needsSchema);
  if (nameless !== undefined) throw new UsageError(`${nameless} has no field names, so it needs --schema`);
  return undefined;
}
