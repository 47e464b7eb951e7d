// Runs a handler, and gives what it wrote as YAML. What goes wrong is written there too, where a test must expect it.

import { inspect } from 'node:util';
import { located, show, WireError } from '../bytes/wire-error.js';
import type { KeptDocument } from '../methods/kept-document.js';
import { type MethodReader, methodReader } from '../methods/method-reader.js';
import type { AnyMethods } from '../methods/method-types.js';
import { methodWriter } from '../methods/method-writer.js';
import { TaggedValue } from '../wire/schemaless/tags.js';
import type { Wire } from '../wire/wire.js';
import { YamlWire } from '../wire/wires.js';
import type { Log } from './log.js';

export interface Subject {
  readonly methods: AnyMethods;
  readonly outputMethods: AnyMethods;
  readonly createHandler: (out: object) => unknown;
  readonly setup: Log | undefined;
  /** Told before each message is delivered. */
  readonly onMessage?: (path: string, number: number) => void;
}

/** One handler's life, from its creation and set-up through any messages. */
export class Run {
  /** What the handler wrote as it was created. */
  opening = '';
  private readonly output = new YamlWire();
  private reader!: MethodReader;
  private message!: KeptDocument;
  private isSettingUp = true;

  static async start({ methods, outputMethods, createHandler, setup, onMessage }: Subject): Promise<Run> {
    const run = new Run();
    const handler = await createHandler(methodWriter(run.output, outputMethods));
    run.reader = methodReader(run, methods, handler as object, { onUnhandled: (event) => run.noteUnhandled(event) });
    run.opening = run.takeOutput();
    for (const [index, message] of setup?.messages.entries() ?? []) {
      onMessage?.((setup as Log).path, index + 1);
      await run.setUp(message, (setup as Log).path, index + 1);
    }
    run.isSettingUp = false;
    return run;
  }

  /** Returns the output of this message. */
  async deliver(message: KeptDocument): Promise<string> {
    this.message = message;
    try {
      await this.reader.readOneAsync();
    } catch (error) {
      this.output.writeDocument((wire) => writeThrown(wire, error));
    }
    return this.takeOutput();
  }

  readDocument(read: (wire: Wire) => unknown): boolean {
    read(this.message());
    return true;
  }

  private async setUp(message: KeptDocument, file: string, number: number): Promise<void> {
    this.message = message;
    try {
      await this.reader.readOneAsync();
    } catch (error) {
      if (error instanceof WireError && error.offset !== undefined) throw located(error, { file });
      const reason = `set-up message ${number} failed: ${error instanceof Error ? error.message : textOf(error)}`;
      throw new WireError('INVALID_USE', reason, { file }, { cause: error });
    }
    this.output.clear();
  }

  private noteUnhandled(event: string): void {
    if (this.isSettingUp) throw new Error(`no handler takes ${show(event)}`);
    this.output.writeDocument((wire) => wire.write('unhandled').text(event));
  }

  private takeOutput(): string {
    const text = this.output.toString();
    this.output.clear();
    return text;
  }
}

/** The output of each message, under the comments that lead the message. */
export async function transcribe(subject: Subject, input: Log): Promise<string> {
  const run = await Run.start(subject);
  let text = run.opening;
  for (const [index, message] of input.messages.entries()) {
    subject.onMessage?.(input.path, index + 1);
    text += leadingComments(message()) + (await run.deliver(message));
  }
  return text;
}

function leadingComments(message: Wire): string {
  const comments = new YamlWire();
  for (let text = message.readComment(); text !== null; text = message.readComment()) comments.writeComment(text);
  return comments.toString();
}

function writeThrown(wire: Wire, error: unknown): void {
  if (error instanceof AggregateError && error.errors.length > 0) {
    for (const each of error.errors) writeThrown(wire, each);
  } else if (error instanceof WireError) {
    // Its wording may change between versions, so that is only a comment.
    wire.writeComment(error.message.replace(/ \(at .*\)$/s, ''));
    wire.write('thrown').object(new TaggedValue(error.name, { code: error.code, path: error.path }));
  } else {
    const { name, message } = Object(error) as Partial<Error>;
    wire.write('thrown').object(name && typeof message === 'string' ? new TaggedValue(name, message) : textOf(error));
  }
}

/** For what is thrown that is no error. As a string, every plain object would look the same. */
function textOf(thrown: unknown): string {
  return typeof thrown === 'object' ? inspect(thrown, { breakLength: Infinity }) : String(thrown);
}
