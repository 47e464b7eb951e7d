import { located, type Place } from '../bytes/wire-error.js';
import { type MethodReader, methodReader } from '../methods/method-reader.js';
import { methodWriter } from '../methods/method-writer.js';
import { ChronicleQueue } from '../store/queue/chronicle-queue.js';
import type { DocumentIn } from '../wire/documents/document.js';
import type { Wire } from '../wire/wire.js';
import { YamlWire } from '../wire/wires.js';
import { readDocuments } from './documents.js';
import { type HandlerModule, importHandler } from './handler-module.js';
import { isFolder, type Streams, UsageError } from './io.js';
import { type InputFlags, type ReadOptions, readOptions } from './options.js';
import { writeToStream } from './output.js';
import { count, withReport } from './report.js';
import { unlessStalled } from './stall.js';

interface ReplayFlags extends InputFlags {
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
    else await new Replay(job).run();
  };
  await unlessStalled(work(), describeWait);
}

/** Streams the source through the handler, and prints what that writes. */
class Replay {
  private readonly output = new YamlWire();
  private printing: Promise<unknown> | undefined;
  private readonly skipped = new Map<string, number>();
  private replayed = 0;

  constructor(private readonly job: ReplayJob) {}

  /** Prints at once, so that what a handler writes from a timer is not left behind. */
  writeDocument(write: (wire: Wire) => unknown): void {
    const { output } = this;
    output.clear().writeDocument(write);
    this.printing = Promise.all([this.printing, writeToStream(this.job.streams.stdout, output.bytes.toUint8Array())]);
    // A failure is reported once the handler is done with its message.
    this.printing.catch(() => undefined);
  }

  async run(): Promise<void> {
    const { source, flags, options, streams, module } = this.job;
    const handler = (await module.createHandler(methodWriter(this, module.outputMethods))) as object;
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
    const { job } = this;
    for (; ; this.replayed++) {
      job.onMessage(job.source, this.replayed + 1);
      try {
        if (!(await reader.readOneAsync())) return;
      } catch (error) {
        located(error, place);
        const reason = error instanceof Error ? error.message : error;
        throw new Error(`message ${this.replayed + 1}: ${reason}`, { cause: error });
      } finally {
        await this.printing;
      }
    }
  }

  private summary(): string {
    const unhandled = [...this.skipped].map(([event, times]) => `${JSON.stringify(event)} (${times})`).join(', ');
    return `replayed ${count(this.replayed, 'message')}${unhandled === '' ? '' : `; no handler for ${unhandled}`}`;
  }
}
