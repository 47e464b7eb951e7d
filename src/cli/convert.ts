import { convert } from '../wire/convert/convert.js';
import type { FormatName } from '../wire/convert/formats.js';
import { readInput, type Streams } from './io.js';
import { writeOutput } from './output.js';
import { type FormatOptions, loadSchema } from './schema-option.js';

export interface OutputOptions extends FormatOptions {
  readonly to: FormatName;
  readonly output?: string;
}

export async function convertCommand(file: string, options: OutputOptions, streams: Streams): Promise<void> {
  const schema = await loadSchema(options);
  const input = await readInput(file, options.from, streams);
  const output = input.blame(() => convert(input.data, { from: input.format, to: options.to, schema }));
  await writeOutput(options.output, streams, (write) => write(output));
}
