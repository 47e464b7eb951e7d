import type { MethodHandler, Methods } from '../methods/define-methods.js';
import { methodReader } from '../methods/method-reader.js';
import { untypedMethodReader } from '../methods/untyped-method-reader.js';
import { ChronicleQueue } from '../store/queue/chronicle-queue.js';
import { DocumentSource } from '../wire/convert/document-source.js';
import type { FormatName } from '../wire/convert/formats.js';
import type { DocumentIn } from '../wire/documents/document.js';
import { importModule, isFolder, readInput, type Streams, UsageError } from './io.js';
import { count } from './report.js';

export interface ReplayOptions {
  readonly handler: string;
  readonly from?: FormatName;
}

export async function replayCommand(source: string, options: ReplayOptions, streams: Streams): Promise<void> {
  const module = await importModule(options.handler);
  if (await isFolder(source)) {
    const queue = ChronicleQueue.open(source, { readOnly: true });
    try {
      await replay(queue.createTailer(), module, streams);
    } finally {
      queue.close();
    }
    return;
  }
  const { data, format, blame } = await readInput(source, options.from, streams);
  const log = blame(() => new DocumentSource(data, format, 'repeatable'));
  await replay({ readDocument: (read) => blame(() => log.readDocument(read)) }, module, streams);
}

async function replay(source: DocumentIn, module: Record<string, unknown>, { stderr }: Streams): Promise<void> {
  const { default: exported, methods } = module;
  const handler =
    typeof exported === 'function' && exported.prototype ? new (exported as new () => object)() : exported;
  if (typeof handler !== 'object' || handler === null) {
    throw new UsageError("the handler module's default export must be an object or a class");
  }
  const skipped = new Map<string, number>();
  const pending: Promise<unknown>[] = [];
  const hooks = {
    onUnhandled: (event: string): void => void skipped.set(event, (skipped.get(event) ?? 0) + 1),
    onPromise: (promise: Promise<unknown>): void => void pending.push(promise),
  };
  const reader =
    methods === undefined
      ? untypedMethodReader(source, handler, hooks)
      : methodReader(source, methods as Methods, handler as MethodHandler<Methods>, hooks);

  let replayed = 0;
  try {
    for (; reader.readOne(); replayed++) if (pending.length > 0) await Promise.all(pending.splice(0));
  } catch (error) {
    throw new Error(`message ${replayed + 1}: ${error instanceof Error ? error.message : error}`, { cause: error });
  }
  const unhandled = [...skipped].map(([event, times]) => `${JSON.stringify(event)} (${times})`).join(', ');
  stderr.write(`replayed ${count(replayed, 'message')}${unhandled === '' ? '' : `; no handler for ${unhandled}`}\n`);
}
