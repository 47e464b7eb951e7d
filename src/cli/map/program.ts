// The `cwire map` commands. Their code is loaded only when one is run.
import { type Command, Option } from 'commander';
import { FORMAT_NAMES } from '../../wire/convert/formats.js';
import { example, number, withInputFlags } from '../flags.js';
import type { Streams } from '../io.js';

const TYPE_NAMES = ['string', 'int32', 'int64', 'double', 'boolean', 'bytes', 'any'];

export function addMapCommands(program: Command, streams: Streams): void {
  const map = program
    .command('map')
    .description('read and change a Chronicle Map file')
    .addHelpText('after', example('map get prices.cm3 EURUSD'));
  const command = (name: string, description: string, sample: string): Command =>
    map
      .command(name)
      .description(description)
      .argument('<map>', "the map's file")
      .addHelpText('after', example(`map ${sample}`));
  const commands = (): Promise<typeof import('./commands.js')> => import('./commands.js');

  withTypeFlags(command('get', 'print the value of a key', 'get prices.cm3 EURUSD --to json'))
    .argument('<key>')
    .addOption(new Option('--to <format>', "the output's format (default: text)").choices(FORMAT_NAMES))
    .action(async (path, key, flags) => (await commands()).getCommand(path, key, flags, streams));

  withNewMapFlags(
    command('set', 'give a key a value, and create the map if need be', "set prices.cm3 EURUSD '{bid: 1.08}'"),
  )
    .argument('<key>')
    .argument('[value]', 'YAML or JSON, or plain text in a map of strings; none for a set')
    .action(async (path, key, value, flags) => (await commands()).setCommand(path, key, value, flags, streams));

  withTypeFlags(command('delete', 'delete a key', 'delete prices.cm3 EURUSD'))
    .argument('<key>')
    .action(async (path, key, flags) => (await commands()).deleteCommand(path, key, flags));

  withInputFlags(
    withNewMapFlags(
      command(
        'import',
        'set the entries of a file, and create the map if need be',
        'import prices.cm3 prices.csv --key-field symbol',
      ),
    ),
  )
    .argument('[file]', 'records of key and value, or one mapping; - for standard input', '-')
    .option('--key-field <name>', 'take each record as a value, and this field of it as the key')
    .option('--strict', 'fail where the map cannot hold something, instead of warning')
    .action(async (path, file, flags) => (await import('./import.js')).importCommand(path, file, flags, streams));

  withSizingFlags(
    command(
      'resize',
      'replace the map with a copy laid out anew, by default for twice its entries',
      'resize prices.cm3 --entries 5000000',
    ),
  ).action(async (path, flags) => (await commands()).resizeCommand(path, flags, streams));

  command('recover', 'check every entry, drop damaged ones and free all locks', 'recover prices.cm3').action(
    async (path) => (await commands()).recoverCommand(path, streams),
  );
}

function withTypeFlags(command: Command): Command {
  return command
    .option('--schema <module>', "a module whose default export is the values' type, and whose `key` is the keys'")
    .option('--raw', 'use the stored bytes where they cannot be read without a schema');
}

function withNewMapFlags(command: Command): Command {
  return withSizingFlags(withTypeFlags(command))
    .addOption(new Option('--key-type <type>', "a new map's keys (default: string)").choices(TYPE_NAMES))
    .addOption(new Option('--value-type <type>', "a new map's values (default: any)").choices(TYPE_NAMES));
}

function withSizingFlags(command: Command): Command {
  return command
    .option('--entries <count>', 'how many entries to lay the map out for', number)
    .option('--average-key-size <bytes>', 'the size of a usual key', number)
    .option('--average-value-size <bytes>', 'the size of a usual value', number)
    .option('--segments <count>', 'how many parts the map has, each with its own lock', number)
    .option('--max-entry-bytes <count>', 'how large a key and its value may be', number)
    .option('--max-bloat-factor <factor>', 'how many times its first size the map may become', number);
}
