// The command line. Each command's code is loaded only when it is run.
import { createRequire } from 'node:module';
import { Command, CommanderError, Option } from 'commander';
import { example, withConversionFlags, withInputFlags, withOutputFlags } from './flags.js';
import { OutputClosed, type Streams, UsageError } from './io.js';
import { loadModule, prepareParts } from './loading.js';
import { addMapCommands } from './map/program.js';
import { addMirrorCommands } from './mirror/program.js';
import { asFlag, messageLine, plainSystemError } from './report.js';

const EXIT_BAD_INPUT = 1;
const EXIT_BAD_USAGE = 2;

/** Runs `cwire` with these arguments, and returns its exit code. */
export async function run(args: readonly string[], streams: Streams): Promise<number> {
  // Each write reports its own failure.
  streams.stdout.on('error', () => undefined);
  // With 2>&1, a closed pipe takes the warnings too.
  streams.stderr.on('error', () => undefined);
  try {
    await prepareParts();
    await createProgram(streams).parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_BAD_USAGE;
    if (error instanceof OutputClosed) return 0;
    const failure = blameFlag(error, args);
    streams.stderr.write(messageLine(plainSystemError(failure instanceof Error ? failure.message : String(failure))));
    return failure instanceof UsageError ? EXIT_BAD_USAGE : EXIT_BAD_INPUT;
  }
}

/** The library names an option that is out of range, where the user gave a flag. */
function blameFlag(error: unknown, args: readonly string[]): unknown {
  const match = error instanceof Error ? /^(\w+)( must be .*)/s.exec(error.message) : null;
  if (match === null) return error;
  const flag = asFlag(match[1]);
  return args.some((arg) => arg.split('=')[0] === flag) ? new UsageError(flag + match[2]) : error;
}

/** Commander's errors, in the form of ours. */
function usageLine(text: string): string {
  const hint = text.includes("too many arguments for 'convert'") ? ' Name the output with -o.' : '';
  return messageLine(text.replace(/^error: /, '').trimEnd() + hint);
}

export function createProgram(streams: Streams): Command {
  const { version } = createRequire(import.meta.url)('../../package.json');
  const program = new Command('cwire')
    .description('Converts Chronicle Wire data, and reads and writes Chronicle queues and maps.')
    .version(version)
    .addHelpText('after', example('convert config.yaml --to json'))
    .exitOverride()
    .configureOutput({
      writeOut: (text) => streams.stdout.write(text),
      writeErr: (text) => streams.stderr.write(text),
      outputError: (text, write) => write(usageLine(text)),
    });

  withInputFlags(withOutputFlags(program.command('convert'), 'from the extension of -o'))
    .description('convert documents to another format')
    .argument('[file]', 'the input, or - for standard input', '-')
    .addHelpText('after', example('convert config.yaml -o config.json'))
    .action(async (file, flags) =>
      (await loadModule<typeof import('./convert.js')>('./convert.js')).convertCommand(file, flags, streams),
    );

  withInputFlags(withOutputFlags(program.command('dump'), 'from the extension of -o, or text'))
    .description('print the documents of a file, the messages of a queue or the entries of a map')
    .argument('<source>', "a file, a queue's folder, or - for standard input")
    .addOption(new Option('--follow', 'go on printing new messages, until Ctrl-C').conflicts('output'))
    .option('--from-index <index>', 'start at this index, or the next that there is')
    .addOption(new Option('--last <count>', 'print only so many of the newest messages').conflicts('fromIndex'))
    .option('--event <name>', 'print only messages with this event; may be repeated', collect)
    .option('--raw', "print a map's stored bytes where they cannot be read without a schema")
    .addHelpText('after', example('dump orders --last 10 --follow --to jsonl'))
    .action(async (source, flags) => (await import('./dump.js')).dumpCommand(source, flags, streams));

  withInputFlags(withConversionFlags(program.command('append')))
    .description('append each document of a file to a queue')
    .argument('<queue>', "the queue's folder, which is created if need be")
    .argument('[file]', 'the input, or - for standard input', '-')
    .option('--roll-cycle <name>', 'how often a new queue starts a new file (default: FAST_DAILY)')
    .option('--shared-pid-namespace', "promise that the queue's Java writers have this process's PID namespace")
    .addHelpText('after', example('append orders orders.yaml'))
    .action(async (queue, file, flags) => (await import('./append.js')).appendCommand(queue, file, flags, streams));

  withInputFlags(
    program
      .command('replay')
      .requiredOption('--handler <module>', 'a module that exports the handler as default, and optionally `methods`')
      .option('--expect <file>', 'compare what the handler writes with this YAML file, and print a diff')
      .option('--regenerate', 'write the file of --expect, instead of comparing')
      .option('--setup <log>', 'with --expect, deliver this log first and drop its output')
      .option('--vary', 'with --expect, run variations of the input, such as each message dropped'),
  )
    .description("call a handler's methods with the events of a log or queue")
    .argument('<source>', "a log file, a queue's folder, or - for standard input")
    .addHelpText('after', example('replay orders --handler ./handler.js'))
    .action(async (source, flags) => (await import('./replay.js')).replayCommand(source, flags, streams));

  program
    .command('info')
    .description('print the settings and state of a queue or a map')
    .argument('<store>', "a queue's folder or a map's file")
    .addOption(new Option('--to <format>', "the output's format").choices(['yaml', 'json']).default('yaml'))
    .addHelpText('after', example('info orders'))
    .action(async (queue, flags) => (await import('./info.js')).infoCommand(queue, flags, streams));

  withInputFlags(
    program
      .command('view')
      .option('--port <number>', 'the port to listen on, at 127.0.0.1 (default: any that is free)')
      .option('--schema <module>', 'a module whose default export is a class, a zod schema or defineMethods(…)')
      .option('--raw', "show a map's stored bytes where they cannot be read without a schema"),
  )
    .description('serve a read-only page that shows a queue, a log or a map, and print its address')
    .argument('<store>', "a queue's folder, a log or a map's file, which is not changed")
    .addHelpText('after', example('view orders --port 8080'))
    .action(async (store, flags) => (await import('./view/command.js')).viewCommand(store, flags, streams));

  program
    .command('verify')
    .description('check a queue or a map, and print each fault with its file and offset')
    .argument('<store>', "a queue's folder or a map's file, which is not changed")
    .option('--salvage <folder>', 'copy all of a queue that can be trusted to a new one')
    .option('--strict', 'count notes as faults')
    .addHelpText('after', example('verify orders --salvage orders-saved'))
    .action(async (queue, flags) => (await import('./verify.js')).verifyCommand(queue, flags, streams));

  program
    .command('unlock')
    .description("free a queue's write lock, on your word that the Java process which holds it is dead")
    .argument('<queue>', "the queue's folder")
    .addHelpText('after', example('unlock orders'))
    .action(async (queue) => (await import('./unlock.js')).unlockCommand(queue, streams));

  addMapCommands(program, streams);
  addMirrorCommands(program, streams);
  return program;
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
