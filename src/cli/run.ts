// The command line. Each command's code is loaded only when it is run.
import { createRequire } from 'node:module';
import { Command, CommanderError, Option } from 'commander';
import { FORMAT_NAMES } from '../wire/convert/formats.js';
import { OutputClosed, type Streams, UsageError } from './io.js';

const EXIT_BAD_INPUT = 1;
const EXIT_BAD_USAGE = 2;

/** Runs `cwire` with these arguments, and returns its exit code. */
export async function run(args: readonly string[], streams: Streams): Promise<number> {
  // Each write reports its own failure.
  streams.stdout.on('error', () => undefined);
  try {
    await createProgram(streams).parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_BAD_USAGE;
    if (error instanceof OutputClosed) return 0;
    const message = error instanceof Error ? error.message : String(error);
    streams.stderr.write(`cwire: ${message.replace(/\s*[\r\n]\s*/g, ' ')}\n`);
    return error instanceof UsageError ? EXIT_BAD_USAGE : EXIT_BAD_INPUT;
  }
}

function createProgram(streams: Streams): Command {
  const { version } = createRequire(import.meta.url)('../../package.json');
  const program = new Command('cwire')
    .description('Converts Chronicle Wire data, and reads and writes Chronicle queues.')
    .version(version)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => streams.stdout.write(text),
      writeErr: (text) => streams.stderr.write(text),
    });
  const from = (): Option =>
    new Option('--from <format>', "the input's format (default: detected)").choices(FORMAT_NAMES);
  const to = (): Option => new Option('--to <format>', "the output's format").choices(FORMAT_NAMES);
  const schema = (): Option =>
    new Option('--schema <module>', 'a module whose default export is a class, a zod schema or defineMethods(…)');
  const output = (): Option => new Option('-o, --output <file>', 'replace this file, once all has succeeded');
  const example = (line: string): string => `\nExample:\n  cwire ${line}`;

  program
    .command('convert')
    .description('convert documents to another format')
    .argument('[file]', 'the input, or - for standard input', '-')
    .addOption(to().makeOptionMandatory())
    .addOption(from())
    .addOption(schema())
    .addOption(output())
    .addHelpText('after', example('convert config.yaml --to binary -o config.bin'))
    .action(async (file, options) => (await import('./convert.js')).convertCommand(file, options, streams));

  program
    .command('dump')
    .description('print the documents of a file or the messages of a queue')
    .argument('<source>', "a file, a queue's folder, or - for standard input")
    .addOption(to().default('text'))
    .addOption(from())
    .addOption(schema())
    .addOption(output())
    .addHelpText('after', example('dump orders --to jsonl'))
    .action(async (source, options) => (await import('./dump.js')).dumpCommand(source, options, streams));

  program
    .command('append')
    .description('append each document of a file to a queue')
    .argument('<queue>', "the queue's folder, which is created if need be")
    .argument('[file]', 'the input, or - for standard input', '-')
    .addOption(from())
    .addOption(schema())
    .option('--roll-cycle <name>', 'how often a new queue starts a new file (default: FAST_DAILY)')
    .addHelpText('after', example('append orders orders.yaml'))
    .action(async (queue, file, options) => (await import('./append.js')).appendCommand(queue, file, options, streams));

  program
    .command('replay')
    .description("call a handler's methods with the events of a log or queue")
    .argument('<source>', "a log file, a queue's folder, or - for standard input")
    .requiredOption('--handler <module>', 'a module that exports the handler as default, and optionally `methods`')
    .addOption(from())
    .addHelpText('after', example('replay orders --handler ./handler.js'))
    .action(async (source, options) => (await import('./replay.js')).replayCommand(source, options, streams));

  return program;
}
