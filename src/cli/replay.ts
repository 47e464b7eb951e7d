import { located, type Place } from '../bytes/wire-error.js';
import type { MethodHandler, Methods } from '../methods/define-methods.js';
import { methodReader } from '../methods/method-reader.js';
import { untypedMethodReader } from '../methods/untyped-method-reader.js';
import { ChronicleQueue } from '../store/queue/chronicle-queue.js';
import type { DocumentIn } from '../wire/documents/document.js';
import { readDocuments } from './documents.js';
import { importModule, isFolder, type Streams, UsageError } from './io.js';
import { type InputFlags, readOptions } from './options.js';
import { count, withReport } from './report.js';

export interface ReplayFlags extends InputFlags {
  readonly handler: string;
}

export async function replayCommand(source: string, flags: ReplayFlags, streams: Streams): Promise<void> {
  const options = await readOptions(source, { ...flags, comments: false });
  const replay = new Replay(await importModule(flags.handler));
  if (await isFolder(source)) {
    const queue = ChronicleQueue.open(source, { readOnly: true });
    try {
      await replay.deliver(queue.createTailer());
    } finally {
      queue.close();
    }
  } else {
    const place = source === '-' ? {} : { file: source };
    await withReport(source, flags, streams, (report) =>
      readDocuments(source, options, streams, report, (documents) => replay.deliver(documents, place)),
    );
  }
  streams.stderr.write(`${replay.summary()}\n`);
}

class Replay {
  private readonly handler: object;
  private readonly methods: unknown;
  private readonly skipped = new Map<string, number>();
  private replayed = 0;

  constructor({ default: exported, methods }: Record<string, unknown>) {
    const handler =
      typeof exported === 'function' && exported.prototype ? new (exported as new () => object)() : exported;
    if (typeof handler !== 'object' || handler === null) {
      throw new UsageError("the handler module's default export must be an object or a class");
    }
    this.handler = handler;
    this.methods = methods;
  }

  /** Replays all the messages that the source has for now. */
  async deliver(source: DocumentIn, place: Place = {}): Promise<void> {
    const { handler, methods, skipped } = this;
    const pending: Promise<unknown>[] = [];
    const hooks = {
      onUnhandled: (event: string): void => void skipped.set(event, (skipped.get(event) ?? 0) + 1),
      onPromise: (promise: Promise<unknown>): void => void pending.push(promise),
    };
    const reader =
      methods === undefined
        ? untypedMethodReader(source, handler, hooks)
        : methodReader(source, methods as Methods, handler as MethodHandler<Methods>, hooks);
    try {
      for (; reader.readOne(); this.replayed++) if (pending.length > 0) await Promise.all(pending.splice(0));
    } catch (error) {
      located(error, place);
      throw new Error(`message ${this.replayed + 1}: ${error instanceof Error ? error.message : error}`, {
        cause: error,
      });
    }
  }

  summary(): string {
    const unhandled = [...this.skipped].map(([event, times]) => `${JSON.stringify(event)} (${times})`).join(', ');
    return `replayed ${count(this.replayed, 'message')}${unhandled === '' ? '' : `; no handler for ${unhandled}`}`;
  }
}
