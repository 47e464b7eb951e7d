import { AssertionError } from 'node:assert';
import { fileURLToPath } from 'node:url';
import { checkCallback, checkOptions } from '../bytes/arguments.js';
import { mismatch, within } from '../bytes/wire-error.js';
import type { AnyMethods, MethodHandler, MethodWriter } from '../methods/method-types.js';
import { checkEncoding } from '../wire/convert/decode-text.js';
import { checkExpectedFile, differenceFrom, regenerate } from './expected-file.js';
import { type Log, readLog } from './log.js';
import { type Subject, transcribe } from './transcript.js';
import { transcribeVariations, type Variations } from './variations.js';

type Handlers<M extends AnyMethods> = MethodHandler<M> | readonly MethodHandler<M>[];

export interface HandlerTest<In extends AnyMethods = AnyMethods, Out extends AnyMethods = AnyMethods> {
  /** The methods that the handler takes. */
  readonly methods: In;
  /** The methods that it calls on `out`. */
  readonly outputMethods: Out;
  /** Makes a new handler for each run. */
  readonly createHandler: (out: MethodWriter<NoInfer<Out>>) => Handlers<NoInfer<In>> | Promise<Handlers<NoInfer<In>>>;
  /** A log file, such as `in.yaml`, or a queue's folder. */
  readonly input: string | URL;
  /** A YAML file, such as `out.yaml`. */
  readonly expected: string | URL;
  /** A log to deliver first. Its output is dropped, and none of it may fail. */
  readonly setup?: string | URL;
  /** Writes `expected` in place of comparing. Default: whether the environment has `CWIRE_REGENERATE=1`. */
  readonly regenerate?: boolean;
  /** The encoding of files that have no byte-order mark, such as `windows-1252`. Default: UTF-8. */
  readonly encoding?: string;
}

export interface VariationsTest<In extends AnyMethods = AnyMethods, Out extends AnyMethods = AnyMethods>
  extends HandlerTest<In, Out> {
  /** Default: each message dropped, each doubled, and each field dropped. */
  readonly variations?: Variations;
}

const OPTIONS = ['methods', 'outputMethods', 'createHandler', 'input', 'expected', 'setup', 'regenerate', 'encoding'];
const HOW_TO_REGENERATE = 'run with CWIRE_REGENERATE=1';

/** Delivers the input to a new handler, and rejects with a diff unless the handler writes what is expected. */
export async function testHandler<In extends AnyMethods, Out extends AnyMethods>(
  test: HandlerTest<In, Out>,
): Promise<void> {
  checkOptions(test, OPTIONS);
  await compare(test, transcribe);
}

/** The same for many small changes to the input. One file holds what each change does to the output. */
export async function testVariations<In extends AnyMethods, Out extends AnyMethods>(
  test: VariationsTest<In, Out>,
): Promise<void> {
  checkOptions(test, [...OPTIONS, 'variations']);
  await compare(test, (subject, input) => transcribeVariations(subject, input, test.variations));
}

async function compare<In extends AnyMethods, Out extends AnyMethods>(
  test: HandlerTest<In, Out>,
  produce: (subject: Subject, input: Log) => Promise<string>,
): Promise<void> {
  const { methods, outputMethods, regenerate: isRegenerating = process.env.CWIRE_REGENERATE === '1' } = test;
  checkCallback(test.createHandler);
  if (typeof isRegenerating !== 'boolean') throw within(mismatch('true or false', isRegenerating), 'regenerate');
  const encoding = test.encoding === undefined ? undefined : checkEncoding(test.encoding);
  const expected = pathOf(test.expected, 'expected');
  const input = readLog(pathOf(test.input, 'input'), encoding);
  const setup = test.setup === undefined ? undefined : readLog(pathOf(test.setup, 'setup'), encoding);
  const inputs = setup === undefined ? [input.path] : [input.path, setup.path];
  checkExpectedFile(expected, inputs, isRegenerating ? undefined : HOW_TO_REGENERATE);

  const createHandler = test.createHandler as Subject['createHandler'];
  const actual = await produce({ methods, outputMethods, createHandler, setup }, input);
  if (isRegenerating) return regenerate(expected, actual, encoding);
  const difference = differenceFrom(expected, actual, encoding);
  if (difference === undefined) return;
  throw new AssertionError({ message: `the output differs; to accept it, ${HOW_TO_REGENERATE}\n${difference}` });
}

function pathOf(path: unknown, option: string): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  if (typeof path !== 'string') throw within(mismatch('a path or a file URL', path), option);
  return path;
}
