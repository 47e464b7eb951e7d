// The flags that several commands share.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { FORMAT_NAMES } from '../wire/convert/formats.js';

export function example(line: string): string {
  return `\nExample:\n  cwire ${line}`;
}

/** Parses a flag's value. Its range is for the library to check. */
export function number(text: string): number {
  if (text.trim() === '' || Number.isNaN(Number(text))) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

export function withConversionFlags(command: Command): Command {
  return command
    .option('--schema <module>', 'a module whose default export is a class, a zod schema or defineMethods(…)')
    .option('--no-comments', 'leave comments out, with no warning')
    .option('--strict', 'fail where the output cannot hold something, instead of warning');
}

export function withOutputFlags(command: Command, defaultFormat: string): Command {
  return withConversionFlags(
    command
      .addOption(new Option('--to <format>', `the output's format (default: ${defaultFormat})`).choices(FORMAT_NAMES))
      .option('-o, --output <file>', 'replace this file, once all has succeeded')
      .option('--sort-keys', 'sort the keys of every mapping; JSON is then canonical')
      .option('--output-delimiter <character>', 'the delimiter of CSV output, or "tab"')
      .addOption(new Option('--output-decimal <mark>', 'the decimal mark of CSV output').choices(['.', ',']))
      .option('--columns <names>', 'the columns of CSV output, parted by commas'),
  );
}

export function withInputFlags(command: Command): Command {
  return command
    .addOption(new Option('--from <format>', "the input's format (default: detected)").choices(FORMAT_NAMES))
    .option('--encoding <name>', 'the encoding of text with no byte-order mark, such as windows-1252')
    .option('--delimiter <character>', 'the delimiter of CSV, or "tab" (default: detected, or a comma)')
    .addOption(new Option('--decimal <mark>', 'the decimal mark of CSV').choices(['.', ',']))
    .option('--skip-lines <count>', 'how many lines stand above the header of CSV', number)
    .option('--max-depth <count>', 'how deep values may nest', number)
    .option('--max-alias-values <count>', 'how many values YAML aliases may expand to', number)
    .option('--max-expanded-bytes <count>', 'how large a compressed value may become', number)
    .option('--max-yaml-bytes <count>', 'how large one YAML document may be', number)
    .option('--max-text-values <count>', 'how many keys and values one document of text may have', number)
    .option('--max-document-bytes <count>', 'how large one document may be', number);
}
