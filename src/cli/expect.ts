import { checkExpectedFile, differenceFrom, regenerate } from '../testing/expected-file.js';
import { keepMessages, type Log, readLog } from '../testing/log.js';
import { transcribe } from '../testing/transcript.js';
import { transcribeVariations } from '../testing/variations.js';
import { readDocuments } from './documents.js';
import { isFolder, UsageError } from './io.js';
import type { ReplayJob } from './replay.js';
import { count, withReport } from './report.js';

/** `cwire replay --expect` */
export async function replayAndCompare(job: ReplayJob, expected: string): Promise<void> {
  const { source, flags, streams, module, onMessage } = job;
  if (!module.takesOutput) {
    throw new UsageError('with --expect, the default export must be a class or a function, which is given the writer');
  }
  const inputs = flags.setup === undefined ? [source] : [source, flags.setup];
  checkExpectedFile(expected, inputs, flags.regenerate ? undefined : 'add --regenerate');
  const setup = flags.setup === undefined ? undefined : readLog(flags.setup, flags.encoding);
  const input = await readInput(job);
  const subject = { ...module, setup, onMessage };
  const actual = await (flags.vary
    ? transcribeVariations(subject, input, module.variations)
    : transcribe(subject, input));
  const replayed = `replayed ${count(input.messages.length, 'message')}`;
  if (flags.regenerate) {
    regenerate(expected, actual, flags.encoding);
    streams.stderr.write(`${replayed}; wrote ${expected}\n`);
    return;
  }
  const difference = differenceFrom(expected, actual, flags.encoding);
  if (difference === undefined) {
    streams.stderr.write(`${replayed}; the output is as expected\n`);
    return;
  }
  // The file's lines may hold anything, and a terminal must not obey them.
  streams.stdout.write(difference.replace(/(?![\n\t])\p{Cc}/gu, '·'));
  throw new Error(`the output differs from ${expected}; to accept it, add --regenerate`);
}

async function readInput({ source, flags, options, streams }: ReplayJob): Promise<Log> {
  if (await isFolder(source)) return readLog(source);
  let messages: Log['messages'] = [];
  await withReport(source, flags, streams, (report) =>
    readDocuments(source, options, streams, report, (documents, isLast) => {
      if (isLast) messages = keepMessages(documents);
    }),
  );
  return { path: source, messages };
}
