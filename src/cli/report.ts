import { located } from '../bytes/wire-error.js';
import { WarningPrinter, Warnings } from '../wire/warnings.js';
import type { Streams } from './io.js';
import type { OutputFlags } from './options.js';
import { Progress } from './progress.js';

export interface Report {
  readonly warnings: Warnings;
  readonly progress: Progress;
}

export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount} ${amount === 1 ? noun : plural}`;
}

/** With nothing in it that a terminal would obey. */
export function oneLine(message: string): string {
  return message.replace(/\s*[\r\n]\s*/g, ' ').replace(/\p{Cc}/gu, '·');
}

export function asFlag(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Drops the code and the system call from Node's wording, and puts the file where other errors have it. */
export function plainSystemError(message: string): string {
  return message
    .replace(/^E[A-Z]+: ([^,]+), \w+ '(.*)'$/s, '$1 (at $2)')
    .replace(/^(cannot write .*: )?E[A-Z]+: ([^,(]+)(?:, \w+)?(?=$| \(at )/s, '$1$2');
}

/** One line, with options named as flags. */
export function messageLine(message: string): string {
  const line = oneLine(message);
  return `cwire: ${line.replace(/(?<=\bset (?:by )?)(?:max[A-Z]\w+|sharedPidNamespace|skipLines|delimiter|decimal|columns|encoding|from)\b/g, asFlag)}\n`;
}

/** Runs a command's work with its warnings and progress on standard error, naming the file in any error. */
export async function withReport<T>(
  file: string,
  flags: OutputFlags,
  streams: Streams,
  work: (report: Report) => Promise<T>,
): Promise<T> {
  const progress = new Progress(streams, flags.output === undefined || flags.output === '-');
  const printer = new WarningPrinter((line) => {
    progress.erase();
    streams.stderr.write(messageLine(line));
  });
  try {
    return await work({ warnings: new Warnings(flags.strict, printer.add), progress });
  } catch (error) {
    throw file === '-' ? error : located(error, { file });
  } finally {
    progress.erase();
    printer.finish();
  }
}
