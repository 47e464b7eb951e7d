import { located, type Place } from '../bytes/wire-error.js';
import { type MethodReader, methodReader } from '../methods/method-reader.js';
import { methodWriter } from '../methods/method-writer.js';
import { ChronicleQueue } from '../store/queue/chronicle-queue.js';
import type { DocumentIn } from '../wire/documents/document.js';
import { YamlWire } from '../wire/wires.js';
import { readDocuments } from './documents.js';
import { type HandlerModule, importHandler } from './handler-module.js';
import { isFolder, type Streams, UsageError } from './io.js';
import { type InputFlags, type ReadOptions, readOptions } from './options.js';
import { type Output, writeOutput } from './output.js';
import { count, withReport } from './report.js';
import { unlessStalled } from './stall.js';

export interface ReplayFlags extends InputFlags {
  readonly handler: string;
  readonly expect?: string;
  readonly regenerate?: boolean;
  readonly setup?: string;
  readonly vary?: boolean;
}

/** What a replay needs, whether it prints the output or compares it. */
export interface ReplayJob {
  readonly source: string;
  readonly flags: ReplayFlags;
  readonly options: ReadOptions;
  readonly streams: Streams;
  readonly module: HandlerModule;
  /** Notes which message is with the handler, in case it never comes back. */
  readonly onMessage: (path: string, number: number) => void;
}

export async function replayCommand(source: string, flags: ReplayFlags, streams: Streams): Promise<void> {
  const stray = (['regenerate', 'setup', 'vary'] as const).find((name) => flags[name] !== undefined);
  if (stray !== undefined && flags.expect === undefined) throw new UsageError(`--${stray} needs --expect`);
  const options = await readOptions(source, { ...flags, comments: false });
  let current: { path: string; number: number } | undefined;
  const onMessage = (path: string, number: number): void => {
    current = { path, number };
  };
  const describeWait = (): string =>
    current === undefined
      ? `the promise of ${flags.handler}`
      : `message ${current.number}${current.path === source ? '' : ` of ${current.path}`}: the handler's promise`;
  const work = async (): Promise<void> => {
    const job = { source, flags, options, streams, module: await importHandler(flags.handler), onMessage };
    if (flags.expect !== undefined) await (await import('./expect.js')).replayAndCompare(job, flags.expect);
    else await writeOutput(undefined, streams, (output) => new Replay(job, output).run());
  };
  await unlessStalled(work(), describeWait);
}

/** Streams the source through the handler, and prints what that writes. */
class Replay {
  private readonly written = new YamlWire();
  private readonly skipped = new Map<string, number>();
  private replayed = 0;

  constructor(
    private readonly job: ReplayJob,
    private readonly output: Output,
  ) {}

  async run(): Promise<void> {
    const { source, flags, options, streams, module } = this.job;
    const handler = (await module.createHandler(methodWriter(this.written, module.outputMethods))) as object;
    const onUnhandled = (event: string): unknown => this.skipped.set(event, (this.skipped.get(event) ?? 0) + 1);
    const readerOf = (documents: DocumentIn): MethodReader =>
      methodReader(documents, module.methods, handler, { onUnhandled });
    if (await isFolder(source)) {
      const queue = ChronicleQueue.open(source, { readOnly: true });
      try {
        await this.deliver(readerOf(queue.createTailer()), {});
      } finally {
        queue.close();
      }
    } else {
      const place = source === '-' ? {} : { file: source };
      await withReport(source, flags, streams, (report) =>
        readDocuments(source, options, streams, report, (documents) => this.deliver(readerOf(documents), place)),
      );
    }
    streams.stderr.write(`${this.summary()}\n`);
  }

  /** Replays all the messages that the source has for now. */
  private async deliver(reader: MethodReader, place: Place): Promise<void> {
    const { job, written } = this;
    for (; ; this.replayed++) {
      job.onMessage(job.source, this.replayed + 1);
      try {
        if (!(await reader.readOneAsync())) return;
      } catch (error) {
        located(error, place);
        const reason = error instanceof Error ? error.message : error;
        throw new Error(`message ${this.replayed + 1}: ${reason}`, { cause: error });
      } finally {
        if (written.bytes.writeAt > 0) await this.output.after(() => this.moveOutput());
      }
    }
  }

  private moveOutput(): void {
    this.output.add(this.written.bytes.toUint8Array());
    this.written.clear();
  }

  private summary(): string {
    const unhandled = [...this.skipped].map(([event, times]) => `${JSON.stringify(event)} (${times})`).join(', ');
    return `replayed ${count(this.replayed, 'message')}${unhandled === '' ? '' : `; no handler for ${unhandled}`}`;
  }
}
